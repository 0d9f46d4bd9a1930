add_executable(test_simulation
  accuracy_test.cpp
  delays_test.cpp
  events_test.cpp
  fusion_test.cpp
  layers_test.cpp
  lobatto_test.cpp
  neutral_test.cpp
  results_test.cpp
  scales_test.cpp
  stiff_test.cpp
  stops_test.cpp)
target_include_directories(test_simulation PRIVATE ${PROJECT_SOURCE_DIR}/tools/development/benchmarks)
target_link_libraries(test_simulation PRIVATE tarry_core tarry_test_main)
add_test(NAME simulation COMMAND test_simulation)
