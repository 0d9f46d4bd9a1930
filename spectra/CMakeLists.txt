tarry_library(spectra
  characteristic.cpp
  delta.cpp
  explicit_form.cpp
  normal_forms/centre_manifold.cpp
  normal_forms/gradient.cpp
  normal_forms/inexact.cpp
  normal_forms/inexact_delta.cpp
  normal_forms/multilinear.cpp
  normal_forms/normal_forms.cpp
  roots/counted_search.cpp
  roots/envelope.cpp
  roots/essential.cpp
  roots/generator.cpp
  roots/modal.cpp
  roots/phase_bound.cpp
  roots/refinement.cpp
  roots/root_set.cpp
  roots/roots.cpp
  roots/sensitivity.cpp
  roots/winding.cpp
  roots/windows.cpp
  steady_field.cpp)
target_link_libraries(tarry_spectra PUBLIC tarry_core)
tarry_precompile(tarry_spectra <Eigen/Core>)
