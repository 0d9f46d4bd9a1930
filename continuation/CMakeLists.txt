tarry_library(continuation
  analysis.cpp
  branch.cpp
  corrector.cpp
  detectors.cpp
  doubts.cpp
  driver.cpp
  follow.cpp
  launch.cpp
  orbit_ends.cpp
  periodic_system.cpp
  problem.cpp
  quadratures.cpp
  segment.cpp
  steady_search.cpp
  steady_states.cpp
  steady_system.cpp)
target_link_libraries(tarry_continuation PUBLIC tarry_spectra tarry_collocation)
