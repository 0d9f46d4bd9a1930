tarry_tests(continuation orbits_test.cpp seeding_test.cpp steady_test.cpp)
