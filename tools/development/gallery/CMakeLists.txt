find_package(nlohmann_json 3.9 REQUIRED)

add_executable(line_chart EXCLUDE_FROM_ALL line_chart.cpp)
target_link_libraries(line_chart PRIVATE tarry_figures nlohmann_json::nlohmann_json)
target_compile_options(line_chart PRIVATE -O0)
