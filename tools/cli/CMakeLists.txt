find_package(CLI11 2 REQUIRED)

add_executable(tarry check.cpp examples.cpp main.cpp run.cpp source.cpp terminal.cpp)
target_link_libraries(tarry PRIVATE tarry_job CLI11::CLI11 fmt::fmt)
target_compile_definitions(tarry PRIVATE TARRY_VERSION="${PROJECT_VERSION}")
target_compile_options(tarry PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
set_target_properties(tarry PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
