#include <tarry/continuation/tori/torus_bifurcations.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

/// A branch runs straight through a zero of an exponent if the parameter's shares of the step on the two
/// sides are those of the exponent, to within this factor. Beside a fold they are their squares.
constexpr double straightness = 2;

/// One beyond the list is very stable.
Estimate<double> exponent_at(const Point& point, int rank) {
    const Torus& torus = *point.torus();
    if (rank >= std::ssize(torus.exponents)) return {-torus.frequencies[0]};
    return {torus.exponents[rank], point.spectrum_errors[rank]};
}

/// The exponent of that rank, with those that cannot be told from it.
ExponentGroup group_around(const Point& point, int rank) {
    const Estimate<double> own = exponent_at(point, rank);
    ExponentGroup group{0, 0, point.torus()->frequencies[0]};
    for (int k = 0; k < std::ssize(point.torus()->exponents); ++k) {
        const auto [value, error] = exponent_at(point, k);
        const int side = k == rank ? 0 : sign_of({value - own.value, error + own.error});
        group.rank += side > 0 ? 1 : 0;
        group.count += side == 0 ? 1 : 0;
        if (side != 0) group.gap = std::min(group.gap, std::abs(value - own.value));
    }
    return group;
}

/// What the first parameter does while an exponent passes 0.
enum class Passing { turns_back, straight, unclear };

/// `before` and `after` are its changes, and the exponent goes from `first` to `last`.
Passing passing_of(double before, double after, double first, double last) {
    if (before * after < 0) return Passing::turns_back;
    const double ratio = std::abs(before * last / (after * first));
    return ratio > 1 / straightness && ratio < straightness ? Passing::straight : Passing::unclear;
}

PointType type_at(const TorusCorrector& corrector, const TorusState& state, ExponentGroup critical,
                  Passing passing) {
    if (critical.count == 1 && passing == Passing::turns_back) return PointType::fold_of_tori;
    const auto recurrence = corrector.recurrence_at(state, critical);
    if (recurrence == Recurrence::reversed) return PointType::torus_doubling;
    if (recurrence == Recurrence::turned && critical.count == 2) return PointType::quasiperiodic_hopf;
    if (recurrence == Recurrence::same && passing == Passing::straight)
        return PointType::branch_point_of_tori;
    return PointType::unconfirmed;
}

/// Where the exponent of that rank passes 0, and the exponents that do so with it. Throws Failure.
std::pair<TorusSolution, ExponentGroup> zero_of_exponent(TorusCorrector& corrector, const TorusMetric& metric,
                                                         const TorusSolution& from, const TorusSolution& to,
                                                         int rank) {
    const double first = exponent_at(from.point, rank).value;
    const double last = exponent_at(to.point, rank).value;
    TorusSolution found{.point = to.point};
    const auto exponent = [&](const TorusState& state) {
        found.point = corrector.point_at(state, ExponentEffort::values);
        const Estimate<double> there = exponent_at(found.point, rank);
        return sign_of(there) == 0 ? 0 : there.value;
    };
    found.state =
        TorusSegment(corrector, metric, from.state, to.state).locate(exponent, first, last, 0).state;
    const auto [miss, error] = exponent_at(found.point, rank);
    const double spread = std::min(1.0, (std::abs(miss) + error) / std::abs(last - first));
    const double before = found.state.free[0] - from.state.free[0];
    const double after = to.state.free[0] - found.state.free[0];
    // Where the rotation number is held, neither parameter need turn at a fold.
    const Passing passing =
        found.state.free.size() == 1 ? passing_of(before, after, first, last) : Passing::unclear;
    const ExponentGroup critical = group_around(found.point, rank);

    Special& special = found.point.special.emplace();
    special.type = type_at(corrector, found.state, critical, passing);
    special.multiplicity = special.type == PointType::quasiperiodic_hopf ? 1 : critical.count;
    special.parameter_error = (special.type == PointType::fold_of_tori ? 4 * spread * spread : spread) *
                                  (std::abs(before) + std::abs(after)) +
                              found.state.error * corrector.problem().free_ranges(found.state.free)[0];
    found.point.unstable = critical.rank;
    found.point.uncertain = 0;
    return {std::move(found), critical};
}

}  // namespace

std::vector<TorusSolution> bifurcations_between(TorusCorrector& corrector, const TorusMetric& metric,
                                                const TorusSolution& from, const TorusSolution& to,
                                                std::vector<std::string>& warnings) {
    const auto place_of = [&](const TorusSolution& torus) {
        return free_parameters_at(corrector.problem(), torus.state.free);
    };
    const bool rises = to.point.unstable > from.point.unstable;
    std::vector<TorusSolution> found;
    for (int count = from.point.unstable; rises ? count < to.point.unstable : count > to.point.unstable;) {
        const TorusSolution& last = found.empty() ? from : found.back();
        try {
            auto [zero, critical] = zero_of_exponent(corrector, metric, last, to, rises ? count : count - 1);
            const int next = rises ? std::max(count + 1, critical.rank + critical.count)
                                   : std::min(count - 1, critical.rank);
            if (zero.point.special.value().type == PointType::unconfirmed)
                warnings.push_back(
                    fmt::format("At {} the unstable count goes from {} to {}, but the kind of bifurcation of "
                                "the torus is not determined.",
                                place_of(zero), count, next));
            count = next;
            found.push_back(std::move(zero));
        } catch (const Failure& failure) {
            warnings.push_back(fmt::format(
                "Between {} and {} the unstable count goes from {} to {}, at a place where no torus was "
                "resolved: {}.",
                place_of(last), place_of(to), count, to.point.unstable, failure.what()));
            break;
        }
    }
    return found;
}

}  // namespace tarry
