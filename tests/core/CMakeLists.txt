tarry_tests(core algebra_test.cpp derivatives_test.cpp model_test.cpp)
add_subdirectory(simulation)
