tarry_tests(core algebra_test.cpp derivatives_test.cpp eigenvalues_test.cpp libraries_test.cpp model_test.cpp
  numbers_test.cpp saturation_test.cpp typeset_test.cpp)
add_subdirectory(simulation)
