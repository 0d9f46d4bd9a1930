tarry_tests(collocation collocation_test.cpp floquet_test.cpp)
