#include <tarry/continuation/tracing/locating.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarry {
namespace {

/// A function that changes its sign has a zero, and no jump or pole, if it falls to this part of its change.
constexpr double true_zero = 1e-4;
/// A test function is read this part of a step away from a point at which it may have a pole.
constexpr double clearance = 1e-4;
/// Where a crossing makes the equations singular, Newton's method converges at this margin from it.
constexpr double regular_margin = 1e-4;

/// A function along the step, where it was read.
struct Sample {
    double position;
    Estimate<double> value;
};

Zero zero_between(const Segment& step, Sample a, Sample b, Solution solution, Estimate<double> there) {
    const double position = step.position(solution);
    const double change = std::abs(b.value.value - a.value.value);
    // The function may be flatter near its zero than it is on average.
    double slope = change / (b.position - a.position);
    for (const Sample& end : {a, b}) {
        if (sign_of(end.value) != 0 && end.position != position && end.value.value != there.value)
            slope = std::min(slope, std::abs((end.value.value - there.value) / (end.position - position)));
    }
    const double spread =
        (std::abs(there.value) + there.error) / slope + step.system().resolution() / step.length();
    return {std::move(solution), spread < 1 ? spread : 1,
            std::abs(there.value) <= there.error + true_zero * change};
}

/// A mesh that lacks a symmetry of the model pulls two crossing branches of orbits apart, by about the root
/// of its error. Near their branch point Newton's method then fails, or slides from one onto the other.
double blur_of(const Segment& step) {
    const double error = std::max(step.from().asymmetry, step.to().asymmetry);
    return error > 0 && step.system().free_parameters() == 1 ? 3 * std::sqrt(error) : 0;
}

void record_errors(const Segment& step, Solution& special, const Vector& shift, double parameter_error) {
    const double value = step.system().parameter().of(special.x);
    const double rounding =
        parameter_error > 0 ? std::numeric_limits<double>::epsilon() * std::abs(value) : 0;
    special.point.special.value().parameter_error = parameter_error + rounding;
    step.monitor().allow_for(shift, special);
}

}  // namespace

Zero locate_crossing(const Segment& step, const Track& track, Turn turn) {
    const Eigenvalue from = track.at(step.from());
    const Eigenvalue to = track.at(step.to());
    const auto margin = [&](const Solution& at) { return track.at(at).margin.value; };
    const auto as_zero = [&](Solution solution) {
        const Estimate<double> there = track.at(solution).margin;
        return zero_between(step, {0, from.margin}, {1, to.margin}, std::move(solution), there);
    };
    if (track.leaves_boundary) {
        const auto side = [&](const Solution& at) { return track.at(at).side() > 0 ? 1.0 : -1.0; };
        return as_zero(step.locate(step.from(), step.to(), side));
    }
    const auto from_afar = [&](double gap) {
        const double apart = gap / std::abs(to.margin.value - from.margin.value);
        return as_zero(step.locate_from_afar(margin, std::min(0.5, apart)));
    };
    const bool may_branch =
        blur_of(step) > 0 && turn == Turn::no && std::arg(from.value) == 0 && std::arg(to.value) == 0;
    std::optional<Zero> direct;
    try {
        direct = as_zero(step.locate(step.from(), step.to(), margin));
        // A mesh splits no symmetry that leaves time alone, and the search then stays on the branch.
        if (!may_branch || (direct->is_true && step.offset_of(direct->solution) < blur_of(step) / 10))
            return std::move(*direct);
    } catch (const StepFailure&) {
        if (may_branch) {
            if (Zero zero = from_afar(blur_of(step)); zero.is_true) return zero;
        }
        // The equations may be singular at a real crossing, as when it breaks a symmetry of a curve of folds.
        // Shorter steps would only close in on it.
        if (from.value.imag() != 0 || to.value.imag() != 0) throw;
        if (Zero zero = from_afar(regular_margin); zero.is_true) return zero;
        throw;
    }
    Zero zero = from_afar(blur_of(step));
    return zero.is_true ? std::move(zero) : std::move(*direct);
}

Zero locate_turn(const Segment& step) {
    const Slot parameter = step.system().parameter();
    const auto slope = [&](const Solution& at) { return parameter.of(at.tangent); };
    const double error = std::abs(parameter.of(step.uncertainty()));
    // The side branch of a pitchfork turns where it meets the other.
    const double apart = std::min(0.5, std::sqrt(blur_of(step)) / step.length());
    const bool from_afar = apart > 0 && step.to().spectrum.tells_stability &&
                           step.from().spectrum.computed_count() == step.to().spectrum.computed_count();
    Solution solution =
        from_afar ? step.locate_from_afar(slope, apart) : step.locate(step.from(), step.to(), slope);
    const double left = slope(solution) / step.system().norm(solution.tangent);
    return zero_between(step, {0, {slope(step.from()), error}}, {1, {slope(step.to()), error}},
                        std::move(solution), {left, error});
}

std::vector<Solution> locate_zeros(const Segment& step, std::size_t test,
                                   const std::vector<Solution>& crossings, double& last_clear) {
    std::vector<Solution> found;
    const TestFunction& function = step.monitor().tests[test];
    const Estimate<double> first = step.from().tests[test];
    const Estimate<double> last = step.to().tests[test];
    // A value that has sunk into its error still counts with the sign that it last had.
    const double before = sign_of(first) == 0 && !std::isnan(first.value) ? last_clear : first.value;
    last_clear = crossings.empty() && !std::isnan(before) ? before : 0;
    if (sign_of(first) == 0 && sign_of(last) == 0) return found;
    for (std::size_t i = 0; i <= crossings.size(); ++i) {
        const double low = (i == 0 ? 0 : step.position(crossings[i - 1])) + clearance;
        const double high = (i == crossings.size() ? 1 : step.position(crossings[i])) - clearance;
        if (low >= high) continue;
        const bool is_first = i == 0 && !std::isnan(first.value);
        const bool is_last = i == crossings.size() && !std::isnan(last.value);
        const Solution a = is_first ? step.from() : step.at(low);
        const Solution b = is_last ? step.to() : step.at(high);
        const Sample at_a{step.position(a), is_first ? first : function.value(a)};
        const Sample at_b{step.position(b), is_last ? last : function.value(b)};
        const Estimate<double> known = is_first ? Estimate<double>{before} : at_a.value;
        if (sign_of(known) * sign_of(at_b.value) >= 0) continue;
        const bool is_past = at_a.value.value * at_b.value.value >= 0;
        // A sign that changed in an earlier step may have done so at a pole, unless the value has shrunk.
        if (is_past && std::abs(first.value) > std::abs(before)) continue;
        Solution located =
            is_past ? step.at(low)
                    : step.locate(a, b, [&](const Solution& at) { return function.value(at).value; });
        const Estimate<double> there = is_past ? first : function.value(located);
        // At a pole the error is as large as the value.
        if (!(std::abs(there.value) < std::abs(at_b.value.value - known.value))) continue;
        auto [solution, spread, is_true] = zero_between(step, at_a, at_b, std::move(located), there);
        if (function.confirms && !function.confirms(a, solution, b)) continue;
        solution.point.special = is_true ? function.classify(solution) : std::nullopt;
        if (!solution.point.special) continue;
        add_errors(step, solution, spread);
        found.push_back(std::move(solution));
    }
    return found;
}

void add_errors(const Segment& step, Solution& special, double spread) {
    const Slot parameter = step.system().parameter();
    const double position = step.position(special);
    const Vector direction = step.direction(position);
    const double bend = parameter.of(step.to().tangent) - parameter.of(step.from().tangent);
    const double along =
        spread * (std::abs(parameter.of(direction)) + spread * std::abs(bend) * step.length());
    const Vector remainder = step.remainder(special);
    record_errors(step, special, step.uncertainty() + spread * direction,
                  std::abs(parameter.of(step.uncertainty())) + along + 2 * std::abs(parameter.of(remainder)));
}

void add_errors(const Segment& step, Solution& special, Slot held) {
    const Slot parameter = step.system().parameter();
    const Vector shift = held == parameter ? step.uncertainty() : step.uncertainty(special, held);
    record_errors(step, special, shift, held == parameter ? 0 : std::abs(parameter.of(shift)));
}

}  // namespace tarry
