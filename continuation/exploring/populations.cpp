#include <tarry/continuation/exploring/populations.hpp>
#include <tarry/continuation/start.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/core/model/frames/frame.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

constexpr double rounding = 1e-9;
constexpr double no_limit = std::numeric_limits<double>::infinity();

/// That of a small orbit, if the seed is a Hopf point. A population that rests at 0 may not take part in it.
Extremes first_extremes(const Point& seed) {
    constexpr double amplitude = 1e3 * rounding;
    Extremes extremes = extremes_of(seed);
    if (seed.steady() == nullptr || !seed.special || !seed.special->omega) return extremes;
    const SteadyField field = field_of(Problem(seed.model, {}), seed);
    const Vector mode = critical_mode(field.characteristic(), {0, *seed.special->omega})
                            .right.state.head(std::ssize(seed.scales))
                            .cwiseAbs();
    const Vector swing = amplitude / mode.cwiseQuotient(to_eigen(seed.scales)).maxCoeff() * mode;
    return {to_std(to_eigen(extremes.min) - swing), to_std(to_eigen(extremes.max) + swing)};
}

}  // namespace

VariableLimits::VariableLimits(const Model& model, const ExploreLimits& limits) {
    for (const std::string& name : model.variables()) limits_.push_back({name, -no_limit, no_limit});
    for (const auto& [name, low, high] : limits.search) {
        const int variable = model.variable_index(name);
        const bool is_phase = std::ranges::count(model.equations().angles, variable) > 0 ||
                              (frame_of(model) != nullptr && frame_of(model)->moves(variable));
        if (low >= 0 && high > low && !is_phase) limits_[variable].low = 0;
    }
    for (const Range& range : limits.within) limits_[model.variable_index(range.name)] = range;
}

const Range* VariableLimits::broken_by(const Extremes& extremes, const std::vector<double>& scales) const {
    for (std::size_t i = 0; i < limits_.size(); ++i) {
        const double slack = rounding * scales[i];
        if (extremes.min[i] < limits_[i].low - slack || extremes.max[i] > limits_[i].high + slack)
            return &limits_[i];
    }
    return nullptr;
}

std::optional<std::string> VariableLimits::objection_to(const Start& start) const {
    const auto is_limited = [](const Range& range) { return range.low > -no_limit || range.high < no_limit; };
    if (has_steady_states(kind_from(start)) || std::ranges::none_of(limits_, is_limited)) return std::nullopt;
    const Point seed = seed_of(start);
    const Range* broken = broken_by(first_extremes(seed), seed.scales);
    if (broken == nullptr) return std::nullopt;
    if (broken->low == 0 && broken->high == no_limit)
        return fmt::format(R"(On those orbits {} is negative. If it may be, set "within".)", broken->name);
    return fmt::format("On those orbits {} leaves its limits, {:g} to {:g}.", broken->name, broken->low,
                       broken->high);
}

std::vector<double> VariableLimits::brought_within(std::vector<double> state) const {
    for (std::size_t i = 0; i < state.size(); ++i) {
        const double edge = std::clamp(state[i], limits_[i].low, limits_[i].high);
        state[i] = std::clamp(2 * edge - state[i], limits_[i].low, limits_[i].high);
    }
    return state;
}

}  // namespace tarry
