tarry_library(collocation
  adaptation.cpp
  collocation.cpp
  direct_solver.cpp
  essential_growth.cpp
  floquet.cpp
  forward_solver.cpp
  images.cpp
  invariance.cpp
  measures.cpp
  mesh.cpp
  mode_operator.cpp
  motion.cpp
  multiplier_error.cpp
  periodic_solver.cpp
  pieces.cpp
  scales.cpp
  superposition.cpp
  switching.cpp
  symmetry.cpp
  trajectory.cpp
  twist.cpp)
target_link_libraries(tarry_collocation PUBLIC tarry_core)
tarry_precompile(tarry_collocation <Eigen/Core>)
