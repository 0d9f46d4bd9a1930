// How the mesh of an orbit follows its errors.
#include <tarry/collocation/adaptation.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/core/algebra/nonnegative.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

/// A new mesh aims at this part of the tolerance, so that it serves for several steps.
constexpr double aimed_error = 0.1;
constexpr int max_remeshes = 10;
constexpr int max_adaptive_intervals = 4000;

}  // namespace

const Inspection& PeriodicSystem::inspection(const Vector& x) {
    if (const auto setback = evaluate(x)) throw Setback(*setback);
    if (!inspection_) inspection_ = collocation_.inspect();
    if (inspection_->fault) throw Setback(*inspection_->fault);
    return *inspection_;
}

Vector PeriodicSystem::interval_errors(const Vector& x) {
    const Matrix& errors = inspection(x).errors;
    return errors.cwiseQuotient(above_rounding(local_scales_of(x), x, 100 * problem_.options.tolerance))
        .rowwise()
        .maxCoeff();
}

/// Perturbations can vary faster than the orbit does. This heuristic keeps an interval within about two
/// units of the linearised equations' fastest time, short of paying the full price of a stiff model.
double PeriodicSystem::least_intervals() const {
    return std::clamp(spectral_radius(collocation_.term_sizes()) / 2, 10.0, 150.0);
}

std::optional<Mesh> PeriodicSystem::better_mesh(const Vector& x, int round) {
    const Vector errors = interval_errors(x);
    const double worst = errors.maxCoeff();
    const MeshDensity density(mesh(), errors);
    const int intervals = mesh().intervals();
    if (const auto& size = problem_.options.mesh) {
        const bool uneven = round < 1 && worst > std::max(4 * density.error_with(intervals), 1e-12);
        return uneven ? std::optional(density.mesh_of(size->intervals, size->degree)) : std::nullopt;
    }
    const double tolerance = problem_.options.tolerance;
    const double least = least_intervals();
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
                             : density.mesh_of(trusted, mesh().degree());
}

bool PeriodicSystem::remesh(Vector& x, std::span<Vector* const> others, int round) {
    auto better = better_mesh(x, round);
    if (!better) return false;
    const Field& field = collocation_.field();
    const auto carry = [&](Vector& vector) {
        const Eigen::Index extras = vector.size() - collocation_.size();
        Vector carried(static_cast<Eigen::Index>(field.channels) * better->size() + extras);
        carried << better->sample(mesh().polynomial(vector, field.channels, field.variables)),
            vector.tail(extras);
        vector = std::move(carried);
    };
    carry(x);
    for (Vector* other : others) carry(*other);
    move_to(std::move(*better), x);
    return true;
}

void PeriodicSystem::move_to(Mesh mesh, const Vector& x) {
    collocation_.set_mesh(std::move(mesh));
    evaluated_at_.resize(0);
    set_weights(x);
}

/// The variables keep their values at the nodes, and an accumulator gains as much more as it has more time.
void PeriodicSystem::stretch(double from, double length, double factor, Vector& x,
                             std::span<Vector* const> others) {
    std::vector<double> factors;
    std::vector<double> points{0};
    for (int i = 0; i < mesh().intervals(); ++i) {
        double inside = 0;
        for (const double begin : {from - 1, from, from + 1})
            inside += std::max(
                0.0, std::min(mesh().points()[i + 1], begin + length) - std::max(mesh().points()[i], begin));
        factors.push_back(1 + (factor - 1) * inside / mesh().width(i));
        points.push_back(points.back() + factors.back() * mesh().width(i));
    }
    const double growth = points.back();
    for (double& point : points) point /= growth;

    const auto carry = [&](Vector& vector) {
        for (Eigen::Index channel = sizes_.size(); channel < collocation_.field().channels; ++channel) {
            auto own = vector.segment(channel * mesh().size(), mesh().size());
            double before = 0;
            for (int node = 0; node < mesh().size(); ++node) {
                const double rise = own[node] - before;
                before = own[node];
                own[node] = (node == 0 ? 0 : own[node - 1]) + factors[node / mesh().degree()] * rise;
            }
        }
        vector[collocation_.size()] *= growth;
    };
    carry(x);
    for (Vector* other : others) carry(*other);
    move_to({std::move(points), mesh().degree()}, x);
}

}  // namespace tarry
