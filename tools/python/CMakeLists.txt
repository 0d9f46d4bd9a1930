find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.12 CONFIG REQUIRED)

pybind11_add_module(tarry_python MODULE NO_EXTRAS cluster.cpp drawings.cpp module.cpp)
set_target_properties(tarry_python PROPERTIES OUTPUT_NAME _native)
target_link_libraries(tarry_python PRIVATE tarry_job)
target_compile_definitions(tarry_python PRIVATE TARRY_VERSION="${PROJECT_VERSION}")
target_compile_options(tarry_python PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)

# A wheel holds the module, and the program to which its command hands over.
if(SKBUILD)
  install(TARGETS tarry_python DESTINATION tarry COMPONENT wheel EXCLUDE_FROM_ALL)
  install(TARGETS tarry DESTINATION tarry/bin COMPONENT wheel EXCLUDE_FROM_ALL)
  install(FILES _tarry_command.py DESTINATION . COMPONENT wheel EXCLUDE_FROM_ALL)
  # tools/wheel gathers those of the libraries there.
  if(TARRY_LICENCES)
    install(DIRECTORY ${TARRY_LICENCES}/ DESTINATION ${SKBUILD_METADATA_DIR}/licenses/libraries
            COMPONENT wheel EXCLUDE_FROM_ALL)
  endif()
endif()
