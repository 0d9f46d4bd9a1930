find_package(nlohmann_json 3.9 REQUIRED)

tarry_library(problems
  bundled.cpp
  coordinate.cpp
  declarations.cpp
  folder.cpp
  grid.cpp
  kinds.cpp
  labels.cpp
  listing.cpp
  results.cpp
  run.cpp
  spec.cpp
  text.cpp
  converting/constants.cpp
  converting/convert.cpp
  converting/events.cpp
  converting/ode_file.cpp
  converting/remarks.cpp
  converting/run.cpp
  converting/sections.cpp
  converting/sheet.cpp
  converting/source.cpp
  converting/term.cpp
  converting/translator.cpp
  reading/constants.cpp
  reading/document.cpp
  reading/encoding.cpp
  reading/fitness.cpp
  reading/mistakes.cpp
  reading/model.cpp
  reading/options.cpp
  reading/origins.cpp
  reading/plots.cpp
  reading/reader.cpp
  reading/references.cpp
  reading/simulation.cpp
  reading/sizes.cpp
  reading/steps.cpp
  reading/sweep.cpp
  reading/syntax.cpp
  reading/tasks.cpp
  reading/variables.cpp
  running/branches.cpp
  running/coarsening.cpp
  running/replay.cpp
  running/selection.cpp
  running/simulation.cpp
  running/starts.cpp
  running/step.cpp
  running/sweep.cpp
  running/workers.cpp
  storage/files.cpp
  storage/loading.cpp
  storage/parsing.cpp
  storage/saved_points.cpp
  storage/solutions.cpp
  storage/tables.cpp
  storage/writing.cpp)
target_link_libraries(tarry_problems PUBLIC tarry_continuation
                      PRIVATE fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_definitions(tarry_problems PRIVATE TARRY_VERSION="${PROJECT_VERSION}")
# Nothing here takes a noticeable part of a run, and optimising it fully would slow the build.
target_compile_options(tarry_problems PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
tarry_precompile(tarry_problems <filesystem>)

# Saved results are reused only by a program that was built from the same sources.
set(patterns core spectra collocation continuation problems)
list(TRANSFORM patterns REPLACE ".+" "${PROJECT_SOURCE_DIR}/\\0/*.[ch]pp")
file(GLOB_RECURSE deciding_sources CONFIGURE_DEPENDS ${patterns})
add_custom_command(OUTPUT source_digest.cpp
  COMMAND ${CMAKE_COMMAND} "-DSOURCES=${deciding_sources}" -DOUTPUT=source_digest.cpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/source_digest.cmake
  DEPENDS source_digest.cmake ${deciding_sources}
  VERBATIM)
target_sources(tarry_problems PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/source_digest.cpp)

# Each file in bundled/ becomes a string in the program.
file(GLOB bundled_files CONFIGURE_DEPENDS bundled/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${bundled_files})
set(bundled_entries "")
foreach(bundled_file IN LISTS bundled_files)
  get_filename_component(name ${bundled_file} NAME_WE)
  file(READ ${bundled_file} text)
  string(APPEND bundled_entries "{\"${name}\", R\"spec(${text})spec\"},\n")
endforeach()
file(CONFIGURE OUTPUT bundled_problems.inc CONTENT "@bundled_entries@" @ONLY)

# So does the schema.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS spec.schema.json)
file(READ spec.schema.json text)
file(CONFIGURE OUTPUT spec_schema.inc CONTENT "R\"schema(@text@)schema\"\n" @ONLY)
target_include_directories(tarry_problems PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
