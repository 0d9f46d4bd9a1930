tarry_tests(problems
  bundled_test.cpp
  convert_test.cpp
  curve_test.cpp
  explore_test.cpp
  files_test.cpp
  folder_test.cpp
  kernels_test.cpp
  limits_test.cpp
  manifold_test.cpp
  mistakes_test.cpp
  notation_test.cpp
  properties_test.cpp
  release_test.cpp
  reuse_test.cpp
  run_test.cpp
  simulation_test.cpp
  spec_test.cpp
  sweep_test.cpp
  tori_test.cpp
  workers_test.cpp)
target_compile_definitions(test_problems PRIVATE FORMAT_1_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/format_1")
target_link_libraries(test_problems PRIVATE fmt::fmt)
target_compile_options(test_problems PRIVATE -O0)
