// The Lyapunov exponents normal to a torus.
//
// The linearised equations are solved along one solution on the torus, for a few histories that are kept
// orthogonal to each other and to the torus's own tangents. Their rates of growth are quasiperiodic, so
// weighted Birkhoff averages converge faster than any power of the time (Das, Saiki, Sander and Yorke, 2017).
#pragma once

#include <tarry/collocation/tori/torus_field.hpp>
#include <tarry/core/numbers/estimate.hpp>

namespace tarry {

enum class ExponentEffort {
    signs,  ///< a short run, which goes on only while a sign is in doubt
    values  ///< to the field's tolerance times the first frequency, if a long run reaches that
};

/// The unstable exponents and the next few, largest first. Channels are measured in `units`. The errors leave
/// out that of the torus itself. Throws Failure.
std::vector<Estimate<double>> normal_exponents(const TorusField& field, const TorusSeries& series,
                                               const std::vector<double>& parameters, const Vector& units,
                                               ExponentEffort effort);

/// The weight at a part of an average's time. All its derivatives vanish at both ends.
double birkhoff_weight(double part);

}  // namespace tarry
