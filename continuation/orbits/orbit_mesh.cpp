#include <tarry/collocation/adaptation.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/tracing/system.hpp>
#include <tarry/core/algebra/nonnegative.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

/// A new mesh aims at this part of the tolerance, so that it serves for several steps.
constexpr double aimed_error = 0.1;
constexpr int max_remeshes = 10;
constexpr int max_adaptive_intervals = 4000;

/// Perturbations can vary faster than the orbit does. This heuristic keeps an interval within about two
/// units of the linearised equations' fastest time, up to a limit that keeps stiff models affordable.
double least_intervals_for(const Collocation& collocation) {
    return std::clamp(spectral_radius(collocation.term_sizes()) / 2, 10.0, 150.0);
}

}  // namespace

std::optional<Mesh> better_mesh(const Collocation& collocation, const Vector& errors, const Options& options,
                                int round) {
    const Mesh& mesh = collocation.mesh();
    const double worst = errors.maxCoeff();
    const MeshDensity density(mesh, errors);
    const int intervals = mesh.intervals();
    if (const auto& size = options.mesh) {
        const bool uneven = round < 1 && worst > std::max(4 * density.error_with(intervals), 1e-12);
        return uneven ? std::optional(density.mesh_of(size->intervals, size->degree)) : std::nullopt;
    }
    const double tolerance = options.tolerance;
    const double least = least_intervals_for(collocation);
    const int needed = density.intervals_for(aimed_error * tolerance, least);
    const bool ill_fitting = round < 1 && (intervals > 1.4 * needed || intervals < 0.8 * least);
    if ((worst <= tolerance && !ill_fitting) || round >= max_remeshes) return std::nullopt;
    // An estimate from a mesh that is far too coarse or too fine is not to be trusted far.
    const int trusted = std::clamp(needed, intervals / 2, 3 * intervals);
    if (trusted > max_adaptive_intervals) {
        throw LimitReached(fmt::format("the orbit needs more than {} intervals to meet the tolerance",
                                       max_adaptive_intervals));
    }
    return trusted == needed ? density.mesh_for(aimed_error * tolerance, least)
                             : density.mesh_of(trusted, mesh.degree());
}

}  // namespace tarry
