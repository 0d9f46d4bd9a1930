tarry_tests(spectra coefficient_errors_test.cpp normal_forms_test.cpp root_errors_test.cpp roots_test.cpp)
