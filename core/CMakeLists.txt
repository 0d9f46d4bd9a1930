find_package(Spectra REQUIRED)
find_package(Kinsol REQUIRED)

tarry_library(core
  algebra/arnoldi.cpp
  algebra/dense.cpp
  algebra/difference_loop.cpp
  algebra/gmres.cpp
  algebra/kernels.cpp
  algebra/krylov_space.cpp
  algebra/nonnegative.cpp
  algebra/restarted_arnoldi.cpp
  algebra/sparse_lu.cpp
  algebra/types.cpp
  expression/builtins.cpp
  expression/evaluator.cpp
  expression/functions.cpp
  expression/graph.cpp
  expression/interpolant.cpp
  expression/parser.cpp
  expression/quantity.cpp
  expression/rounding.cpp
  expression/spelling.cpp
  expression/tape.cpp
  expression/text.cpp
  expression/time_shift.cpp
  expression/tokens.cpp
  expression/variation.cpp
  model/beside.cpp
  model/conservation.cpp
  model/constraints.cpp
  model/equations.cpp
  model/errors.cpp
  model/explicit.cpp
  model/field.cpp
  model/forcing.cpp
  model/kernels/by_parts.cpp
  model/frames/declared.cpp
  model/frames/frame.cpp
  model/frames/moving.cpp
  model/frames/probe.cpp
  model/kernels/cut_off.cpp
  model/kernels/gamma_terms.cpp
  model/kernels/infinite_past.cpp
  model/kernels/kinks.cpp
  model/keys.cpp
  model/logarithms.cpp
  model/lowering.cpp
  model/model.cpp
  model/names/members.cpp
  model/names/mistake_list.cpp
  model/names/names.cpp
  model/names/resolver.cpp
  model/names/resolver_derivatives.cpp
  model/observer.cpp
  model/switches.cpp
  model/violation.cpp
  newton/newton.cpp
  numbers/batch.cpp
  polynomial/basis.cpp
  polynomial/piecewise.cpp
  quadrature/adaptive.cpp
  quadrature/gauss.cpp
  simulation/checks.cpp
  simulation/events/diagnosis.cpp
  simulation/events/events.cpp
  simulation/events/history.cpp
  simulation/events/locating.cpp
  simulation/events/scanner.cpp
  simulation/events/triggers.cpp
  simulation/events/underflow.cpp
  simulation/output/lyapunov.cpp
  simulation/output/recorder.cpp
  simulation/output/stretch.cpp
  simulation/past/dynamics.cpp
  simulation/past/fused_tape.cpp
  simulation/past/history_table.cpp
  simulation/past/jacobian.cpp
  simulation/past/joining.cpp
  simulation/past/lane_tape.cpp
  simulation/past/past.cpp
  simulation/past/polynomial.cpp
  simulation/past/program.cpp
  simulation/past/reader.cpp
  simulation/past/reader_fused.cpp
  simulation/past/reader_integrals.cpp
  simulation/past/reader_rounding.cpp
  simulation/past/response.cpp
  simulation/simulation.cpp
  simulation/stepping/accuracy.cpp
  simulation/stepping/constraints.cpp
  simulation/stepping/dormancy.cpp
  simulation/stepping/dormand_prince.cpp
  simulation/stepping/functional_method.cpp
  simulation/stepping/radau.cpp
  simulation/stepping/radau_tableau.cpp
  simulation/stepping/stage_solver.cpp
  simulation/stepping/stepper.cpp
  simulation/stepping/switching.cpp)
# No public header includes Eigen or Spectra, so an installed Tarry does without them.
target_link_libraries(tarry_core
  PUBLIC $<BUILD_INTERFACE:Eigen3::Eigen> fmt::fmt
  PRIVATE $<BUILD_INTERFACE:Spectra::Spectra> Kinsol::Kinsol)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
  # A false alarm inside Spectra.
  set_source_files_properties(algebra/restarted_arnoldi.cpp PROPERTIES COMPILE_OPTIONS -Wno-use-after-free)
endif()
tarry_precompile(tarry_core <Eigen/Core>)
