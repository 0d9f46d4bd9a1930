tarry_tests(continuation
  claims_test.cpp
  connections_test.cpp
  conservation_test.cpp
  disguised_test.cpp
  driver_test.cpp
  exploring_test.cpp
  forcing_test.cpp
  frames_test.cpp
  hard_orbits_test.cpp
  kinds_test.cpp
  large_systems_test.cpp
  linearisation_test.cpp
  neutral_test.cpp
  orbit_crossings_test.cpp
  orbit_curves_test.cpp
  orbit_forms_test.cpp
  orbits_test.cpp
  seeding_test.cpp
  steady_curves_test.cpp
  steady_test.cpp
  switches_test.cpp
  symmetric_points_test.cpp
  symmetry_test.cpp
  whole_diagrams_test.cpp)
target_precompile_headers(test_continuation PRIVATE ../testing.hpp)
tarry_script_test(arrows arrows_test.py)
