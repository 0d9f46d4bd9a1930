tarry_tests(spectra normal_forms_test.cpp roots_test.cpp)
