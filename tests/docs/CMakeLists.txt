tarry_script_test(manual manual_test.py ${PROJECT_SOURCE_DIR}/tools/development/tutorials)
