#include <tarry/continuation/exploring/dying_away.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// The run must end within this part of each variable's range from the state.
constexpr double arrived = 1e-3;
/// The range of one that dies away counts as at least this part of the size at which it begins to matter.
constexpr double least_dying_range = 1e-3;
constexpr double rounding_left = 1e-12;

/// A quick test, which spares Newton's method a hopeless guess.
bool do_zeros_stay(const Vector& guess, const Vector& last, const Model& model) {
    SteadyField field(model, {}, {});
    if (!field.evaluate(last, model.parameter_values())) return false;
    const Eigen::ArrayXd before = field.rates().cwiseAbs();
    return field.evaluate(guess, model.parameter_values()) &&
           (guess.array() != 0 || field.rates().array().abs() <= before).all();
}

std::optional<Point> reached_state(const Vector& guess, const Model& model, const RunEnding& ending,
                                   const Options& options) try {
    std::vector<NamedValue> named;
    for (const double value : guess) named.push_back({model.variables()[named.size()], value});
    Point found = find_steady_state(model, named, options);
    const std::vector<double>& state = found.steady()->state;
    if (found.unstable > 0 || std::ranges::count(state, 0) == 0) return std::nullopt;
    std::vector<double> ranges = ending.scales_in(ending.whole());
    for (std::size_t i = 0; i < state.size(); ++i) {
        if (state[i] == 0) ranges[i] = std::max(ranges[i], least_dying_range * found.scales[i]);
    }
    const auto at_state = [&](int variable, double /*time*/) { return state[variable]; };
    return ending.distance(at_state, ending.tail(), ranges) <= arrived ? std::optional(found) : std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace

std::optional<Point> state_after_dying_away(const std::vector<double>& last, const Model& model,
                                            const RunEnding& ending, const Options& options) {
    const Vector values = to_eigen(last);
    const Vector moving = to_eigen(ending.scales_in(ending.tail()));
    // Rounding error may also stand still. It is then tiny beside some other variable, or is all there is.
    const double largest = values.lpNorm<Eigen::Infinity>();
    Vector tried = values;
    for (const double least : {0.0, rounding_left * largest, largest}) {
        const Vector guess = (values.array().abs() <= moving.array().max(least)).select(0, values);
        if (guess == std::exchange(tried, guess) || !do_zeros_stay(guess, values, model)) continue;
        if (auto found = reached_state(guess, model, ending, options)) return found;
    }
    return std::nullopt;
}

}  // namespace tarry
