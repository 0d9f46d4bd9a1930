add_subdirectory(figures)

add_executable(test_cli cli_test.cpp)
target_link_libraries(test_cli PRIVATE tarry_problems tarry_test_main)
target_compile_definitions(test_cli PRIVATE TARRY_PROGRAM="$<TARGET_FILE:tarry>")
target_compile_options(test_cli PRIVATE -O0)
add_dependencies(test_cli tarry)
add_test(NAME cli COMMAND test_cli)

tarry_script_test(durability durability_test.py)
tarry_script_test(report report/report_test.py)
tarry_script_test(schema schema_test.py)
tarry_script_test(terminal terminal_test.py)
