cmake_minimum_required(VERSION 3.20)
project(Tarry VERSION 0.1.0 LANGUAGES CXX)

option(TARRY_TESTS "Build the tests" ON)
option(TARRY_PYTHON "Build the Python extension" OFF)
option(TARRY_WERROR "Treat compiler warnings as errors" OFF)
set(TARRY_SANITIZE "" CACHE STRING "The sanitizers to build with, as -fsanitize names them")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The libraries go into shared objects too. With hidden symbols their calls stay direct and can be inlined.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers -fno-math-errno
                    $<$<BOOL:${TARRY_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC 12 sees overlaps in plain string concatenation, and tests each complex product for infinities.
  add_compile_options(-Wno-restrict -Wno-stringop-overflow -fcx-fortran-rules)
endif()
if(TARRY_SANITIZE)
  add_compile_options(-fsanitize=${TARRY_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${TARRY_SANITIZE})
endif()
if(TARRY_SANITIZE MATCHES fuzzer)
  # Counting the branches of the numerics would only slow the tests that share this build.
  add_compile_options(-fsanitize-coverage-allowlist=${PROJECT_SOURCE_DIR}/tools/development/fuzz/covered.txt)
endif()

# An installed program or module finds its libraries where the build found them, as in a conda environment.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/tools/package)
# Eigen 5 refuses a request for 3.4, and 3.4.0 refuses a range that reaches 5.
find_package(Eigen3 REQUIRED NO_MODULE)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Tarry needs Eigen 3.4 or later, and found ${Eigen3_VERSION} in ${Eigen3_DIR}.")
endif()
find_package(fmt REQUIRED)

# Parsing the common headers again for each file would be a third of the build.
function(tarry_precompile target)
  target_precompile_headers(${target} PRIVATE <algorithm> <complex> <functional> <map> <memory> <optional> <span>
                            <variant> <fmt/format.h> ${ARGN})
endfunction()

# Compiles the files of each folder as one, so that they share their template instances. Their private names must
# then differ. The linter, which goes without precompiled headers too, needs a command for each file.
function(tarry_compile_together target)
  if(NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
      get_filename_component(folder ${source} DIRECTORY)
      string(MAKE_C_IDENTIFIER "${target}_${folder}" group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endforeach()
  endif()
endfunction()

# Makes the current folder the library tarry_<folder>. Its headers are reached as <tarry/folder/...> through
# a link that only its dependents see, so an include against the arrows does not compile.
function(tarry_library folder)
  set(root ${PROJECT_BINARY_DIR}/include/${folder})
  file(MAKE_DIRECTORY ${root}/tarry)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/tarry/${folder} SYMBOLIC)
  add_library(tarry_${folder} STATIC ${ARGN})
  target_include_directories(tarry_${folder} PUBLIC $<BUILD_INTERFACE:${root}>)
endfunction()

add_subdirectory(core)
add_subdirectory(spectra)
add_subdirectory(collocation)
add_subdirectory(continuation)
add_subdirectory(problems)
add_subdirectory(tools)

if(TARRY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
