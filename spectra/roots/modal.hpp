// Bounds on roots use the damping that stands on the diagonal. A fast exchange between variables, such as a
// reversible binding, has its damping there only in the basis of its modes.
#pragma once

#include <tarry/spectra/roots/winding.hpp>

#include <optional>

namespace tarry {

/// A characteristic matrix with the same roots, in the modes of its undelayed part, if that bounds the
/// unstable roots far better than their present `height`.
std::optional<Characteristic> in_modal_basis(const Characteristic& characteristic, double height);

}  // namespace tarry
