tarry_tool_library(report
  branch_views.cpp
  equations.cpp
  json.cpp
  numbers.cpp
  publish.cpp
  records.cpp
  report.cpp
  run_views.cpp
  solutions.cpp
  special_points.cpp
  steps.cpp
  sweep_views.cpp
  table.cpp)
target_link_libraries(tarry_report PUBLIC tarry_figures PRIVATE fmt::fmt)
target_compile_definitions(tarry_report PRIVATE TARRY_VERSION="${PROJECT_VERSION}")
target_compile_options(tarry_report PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
tarry_compile_together(tarry_report)

# The page, with its style and its scripts, becomes a string in the program. main.js starts the others.
set(scripts elements numbers records table scale plot layers sweep_map solution inspector explorer summary main)
list(TRANSFORM scripts REPLACE ".+" "page/\\0.js")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/page.html page/style.css ${scripts})
set(script "")
foreach(file IN LISTS scripts)
  file(READ ${file} text)
  string(APPEND script "${text}\n")
endforeach()
file(READ page/style.css style)
file(READ page/page.html page)
string(REPLACE "/* the style */" "${style}" page "${page}")
string(REPLACE "/* the scripts */" "${script}" page "${page}")
file(CONFIGURE OUTPUT page.inc CONTENT "R\"page(@page@)page\"\n" @ONLY)
target_include_directories(tarry_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
