# What `cmake --install` installs, in two components, and the Debian package that CPack makes of each.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(data_folder ${CMAKE_INSTALL_DATADIR}/tarry)
set(manual_folder ${CMAKE_INSTALL_DATADIR}/doc/tarry)
install(TARGETS tarry COMPONENT program)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/problems/bundled/ DESTINATION ${data_folder}/problems COMPONENT program)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${manual_folder} COMPONENT program)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/LICENSE
        DESTINATION ${manual_folder} COMPONENT program)

set(public_headers
  core/model/errors.hpp
  core/model/model.hpp
  core/polynomial/piecewise.hpp
  core/simulation/simulation.hpp
  continuation/analysis.hpp
  continuation/branch.hpp
  continuation/explore.hpp
  continuation/linearisation.hpp
  continuation/manifold.hpp
  continuation/options.hpp
  problems/bundled.hpp
  problems/converting/convert.hpp
  problems/folder.hpp
  problems/plot_request.hpp
  problems/results.hpp
  problems/run.hpp
  problems/spec.hpp)
foreach(header IN LISTS public_headers)
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES ${PROJECT_SOURCE_DIR}/${header}
          DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tarry/${folder} COMPONENT library)
endforeach()

# One target for users, however the libraries behind it are divided.
add_library(tarry_api INTERFACE)
add_library(Tarry::tarry ALIAS tarry_api)
set_target_properties(tarry_api PROPERTIES EXPORT_NAME tarry)
target_link_libraries(tarry_api INTERFACE tarry_problems)
target_compile_features(tarry_api INTERFACE cxx_std_20)
target_include_directories(tarry_api INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Tarry)
install(TARGETS tarry_api tarry_problems tarry_continuation tarry_spectra tarry_collocation tarry_core
        EXPORT TarryTargets COMPONENT library)
install(EXPORT TarryTargets NAMESPACE Tarry:: DESTINATION ${config_folder} COMPONENT library)
write_basic_package_version_file(TarryConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES TarryConfig.cmake FindKinsol.cmake ${CMAKE_CURRENT_BINARY_DIR}/TarryConfigVersion.cmake
        DESTINATION ${config_folder} COMPONENT library)

# The library is a package of its own, since libsundials-dev brings MPI and PETSc with it.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The maintainers of Tarry")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Bifurcation analysis of delay differential equations")
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL program library)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME tarry)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The command tarry, with its bundled problems and its manual.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libtarry-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "libfmt-dev, libsundials-dev")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "The static C++ libraries, their headers and the CMake package Tarry.")
include(CPack)
