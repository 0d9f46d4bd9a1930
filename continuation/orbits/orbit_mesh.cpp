#include <tarry/collocation/adaptation.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

/// A new mesh aims at this part of the tolerance, so that it serves for several steps.
constexpr double aimed_error = 0.1;
constexpr int max_remeshes = 10;
constexpr int max_adaptive_intervals = 4000;
/// A mesh moves once an interval is this many times narrower than the mean.
constexpr double sharp = 20;

/// Perturbations can vary faster than the orbit does. This heuristic keeps an interval within about two
/// units of the linearised equations' fastest time, up to a limit that keeps stiff models affordable.
double least_intervals_for(double fastest_times) {
    return std::clamp(fastest_times / 2, 10.0, 150.0);
}

}  // namespace

NewtonOptions orbit_newton_options(const Options& options) {
    const double tolerance = std::min(options.tolerance, 1e-6) / 10;
    return {.residual_tolerance = tolerance, .step_tolerance = std::max(tolerance, 1e-12)};
}

StepFailure failure_of(const Fault& fault) {
    // In the order of Fault::Kind.
    constexpr std::array ends{End::undefined, End::negative_delay, End::grazing, End::sliding,
                              End::no_convergence};
    return StepFailure(fault.cause, ends[static_cast<std::size_t>(fault.kind)]);
}

bool should_move(const Mesh& mesh, const Options& options) {
    return mesh.has_switches() || (!options.mesh && sharp * mesh.intervals() * mesh.widths().minCoeff() < 1);
}

Vector carried_widths(const ConstVectorView& widths, const Mesh& from, const Mesh& to) {
    Vector shared = Vector::Zero(to.intervals());
    for (int i = 0, k = 0; i < from.intervals() && k < to.intervals();) {
        const double end = std::min(from.points()[i + 1], to.points()[k + 1]);
        const double overlap = end - std::max(from.points()[i], to.points()[k]);
        shared[k] += widths[i] * overlap / (from.points()[i + 1] - from.points()[i]);
        ++(end == from.points()[i + 1] ? i : k);
    }
    return shared;
}

std::optional<Mesh> better_mesh(const Mesh& mesh, const Vector& errors, double fastest_times,
                                const Options& options, int round, std::vector<double> kept) {
    const double worst = errors.maxCoeff();
    const MeshDensity density(mesh, errors, std::move(kept));
    const int intervals = mesh.intervals();
    if (const auto& size = options.mesh) {
        const bool uneven = round < 1 && worst > std::max(4 * density.error_with(intervals), 1e-12);
        return uneven ? std::optional(density.mesh_of(size->intervals, size->degree)) : std::nullopt;
    }
    const double tolerance = options.tolerance;
    const double least = least_intervals_for(fastest_times);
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
