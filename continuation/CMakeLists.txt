find_package(Threads REQUIRED)

tarry_library(continuation
  following/analysis.cpp
  branch.cpp
  connections/homoclinic.cpp
  connections/homoclinic_curve.cpp
  connections/homoclinic_starts.cpp
  following/curve_starts.cpp
  exploring/explore.cpp
  exploring/seeding.cpp
  exploring/settling.cpp
  following/follow.cpp
  following/quadratures.cpp
  following/scheduler.cpp
  following/starts.cpp
  following/threads.cpp
  following/warnings.cpp
  exploring/manifold.cpp
  orbits/orbit_collapse.cpp
  orbits/orbit_curve.cpp
  orbits/orbit_curve_starts.cpp
  orbits/orbit_ends.cpp
  orbits/orbit_mesh.cpp
  orbits/orbit_modes.cpp
  orbits/orbit_starts.cpp
  orbits/periodic_system.cpp
  problem.cpp
  steady/branch_points.cpp
  steady/meanings.cpp
  steady/natural_sizes.cpp
  steady/steady_curve.cpp
  steady/steady_points.cpp
  steady/steady_search.cpp
  steady/steady_states.cpp
  steady/steady_system.cpp
  tracing/corrector.cpp
  tracing/detectors.cpp
  tracing/driver.cpp
  tracing/segment.cpp
  tracing/system.cpp)
target_link_libraries(tarry_continuation PUBLIC tarry_spectra tarry_collocation PRIVATE Threads::Threads)
tarry_precompile(tarry_continuation <Eigen/Core>)
tarry_compile_together(tarry_continuation 4)
