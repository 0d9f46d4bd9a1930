#include <tarry/collocation/tori/torus_solver.hpp>
#include <tarry/continuation/tori/torus_steps.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace tarry {
namespace {

/// In the metric each variable swings by at least this part of its size.
constexpr double least_metric_unit = 0.3;
constexpr int most_locating_trials = 10;

TorusState interpolated(const TorusState& from, const TorusState& to, double share) {
    return {between(from.series, to.series, share), from.free + share * (to.free - from.free)};
}

}  // namespace

TorusMetric::TorusMetric(const TorusCorrector& corrector, const TorusState& start)
    : corrector_(corrector), units_(Vector::Zero(std::ssize(corrector.problem().model.variables()))) {
    rescale(start);
}

void TorusMetric::rescale(const TorusState& state) {
    units_ = units_.cwiseMax(corrector_.units_of(state.series, least_metric_unit).head(units_.size()));
    ranges_ = corrector_.problem().free_ranges(state.free);
    frequency_ = state.series.frequencies[0];
}

TorusState TorusMetric::border_along(TorusState direction) const {
    auto& coefficients = direction.series.coefficients;
    coefficients.rightCols(coefficients.cols() - units_.size()).setZero();
    for (Eigen::Index row = 0; const auto [first, second] : direction.series.modes) {
        const double order = std::max(1, std::abs(first) + second);
        coefficients.row(row++).head(units_.size()).array() /=
            (order * order * units_.transpose()).array().square();
    }
    direction.series.frequencies /= frequency_ * frequency_;
    direction.free.array() /= ranges_.array().square();
    return direction;
}

double TorusMetric::dot(const TorusState& a, const TorusState& b) const {
    const TorusState border = border_along({on_modes(a.series, b.series.modes), a.free});
    return as_real(border.series.coefficients).dot(as_real(b.series.coefficients)) +
           border.series.frequencies.dot(b.series.frequencies) + border.free.dot(b.free);
}

TorusState TorusMetric::heading(const TorusState& from, const TorusState& to) const {
    const TorusState chord = moved(to, from, -1);
    return moved(chord, chord, 1 / norm(chord) - 1);
}

TorusSegment::TorusSegment(TorusCorrector& corrector, const TorusMetric& metric, const TorusState& from,
                           const TorusState& to)
    : corrector_(corrector), from_(from), to_(to), border_(metric.border_along(metric.heading(from, to))) {}

/// The chord may miss a sharp fold. A torus nearer to an end then narrows the search.
TorusSegment::Zero TorusSegment::between_ends(const std::array<Zero, 2>& ends, double share) {
    const std::array shares{share, share / 3, 1 - (1 - share) / 3};
    for (std::size_t k = 0;; ++k) {
        const TorusState guess = interpolated(ends[0].state, ends[1].state, shares[k]);
        try {
            return {corrector_.correct(guess, guess.series, border_, corrector_.most_modes()),
                    std::lerp(ends[0].position, ends[1].position, shares[k])};
        } catch (const Unresolved&) {
            throw;
        } catch (const StepFailure&) {
            if (k + 1 == shares.size()) throw;
        }
    }
}

/// Regula falsi, which halves the value of an end that has stayed twice.
TorusSegment::Zero TorusSegment::locate(const std::function<double(const TorusState&)>& function,
                                        double first, double last, double tolerance) {
    std::array ends{Zero{from_, 0, first}, Zero{to_, 1, last}};
    int replaced = -1;
    for (int trial = 1;; ++trial) {
        const double share = std::clamp(ends[0].miss / (ends[0].miss - ends[1].miss), 1e-3, 1 - 1e-3);
        Zero found = between_ends(ends, share);
        found.miss = function(found.state);
        if (std::abs(found.miss) <= tolerance || trial == most_locating_trials) return found;
        const int side = found.miss * ends[0].miss > 0 ? 0 : 1;
        if (std::exchange(replaced, side) == side) ends[1 - side].miss /= 2;
        ends[side] = std::move(found);
    }
}

TorusSegment::Zero TorusSegment::at_parameter(int parameter, double value) {
    // Near a fold or a birth, the parameter can be held only from a guess that is far closer than those are.
    constexpr double close = 0.1;
    const auto height = [&](const TorusState& state) { return state.free[parameter] - value; };
    Zero found = locate(height, height(from_), height(to_),
                        close * std::min(std::abs(height(from_)), std::abs(height(to_))));
    found.state.free[parameter] = value;
    found.state = corrector_.correct(found.state, found.state.series, corrector_.holding(parameter),
                                     corrector_.most_modes());
    found.state.free[parameter] = value;
    return found;
}

std::string free_parameters_at(const Problem& problem, const Vector& free) {
    std::vector<std::string> parts;
    for (Eigen::Index k = 0; const Range& range : problem.options.vary)
        parts.push_back(fmt::format("{} = {:.8g}", range.name, free[k++]));
    return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace tarry
