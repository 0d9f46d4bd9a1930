tarry_tests(collocation collocation_test.cpp)
