#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/tracing/both_ways.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace tarry {
namespace {

/// By default a branch that runs straight across its range has so many points.
constexpr double steps_across = 50;

void add_marks(TraceOptions& all, const Options& options, const Layout& layout, const Model& model) {
    std::set<std::pair<std::string, double>> seen;
    for (const auto& [name, value] : options.mark) {
        if (!seen.emplace(name, value).second) continue;
        if (const auto range = std::ranges::find(options.vary, name, &Range::name);
            range != options.vary.end()) {
            all.marks.push_back({layout.parameter(static_cast<int>(range - options.vary.begin())), value});
        } else if (std::ranges::count(model.parameters(), name) == 0) {
            all.observed_marks.push_back({Observable(model, name), value});
        } else {
            throw std::invalid_argument("the marked parameter " + name + " is not varied");
        }
    }
}

TraceOptions trace_options(const Options& options, const Setup& setup) {
    const Layout& layout = setup.system->layout();
    TraceOptions all{.max_points = options.max_points, .progress = options.progress};
    add_marks(all, options, layout, setup.start.point.model);
    for (int index = 0; const Range& range : options.vary) {
        Bound& bound = all.bounds.emplace_back(
            Bound{range.name, layout.parameter(index++), range.low, range.high, End::bound,
                  options.max_step.value_or((range.high - range.low) / steps_across)});
        if (is_logarithmic(range))
            bound.max_relative_step = -std::expm1(-std::abs(std::log(range.high / range.low)) / steps_across);
    }
    all.bounds.insert(all.bounds.end(), setup.bounds.begin(), setup.bounds.end());
    all.marks.insert(all.marks.end(), setup.marks.begin(), setup.marks.end());
    return all;
}

Point marked_start(const Setup& setup, const Level& level) {
    Point point = marked(setup.start.point, level.resonance);
    System& system = *setup.system;
    const Solution& start = setup.start;
    auto& error = point.special.value().parameter_error;
    if (level.unknown == system.parameter()) error = error.value_or(0);
    if (!error) {
        const double relative = std::max(start.error, system.newton_options().residual_tolerance);
        const Vector shift = Corrector(system).uncertainty(start.x, level.unknown.unit(start.x), relative);
        error = std::abs(system.parameter().of(shift));
    }
    return point;
}

/// The start, as the one point of a branch.
Traced begun(const Setup& setup, const TraceOptions& options) {
    Traced traced{{.ends = {setup.birth.value_or(End::bound), End::bound}}};
    auto& special = traced.branch.special;
    Point point = setup.start.point;
    if (setup.special) point.special = setup.special;
    if (!is_ordinary(point)) special.push_back(point);
    for (const Level& level : options.marks) {
        if (!level.resonance && level.unknown.of(setup.start.x) == level.value)
            special.push_back(marked_start(setup, level));
    }
    for (const ObservedLevel& level : options.observed_marks) {
        if (level.height(point) != 0) continue;
        special.push_back(marked(setup.start.point));
        special.back().special->parameter_error = 0;
    }
    if (setup.before) traced.branch.points.push_back(*setup.before);
    traced.branch.points.push_back(special.empty() ? point : special.front());
    return traced;
}

}  // namespace

void append_half(Traced& traced, HalfBranch half, bool backward) {
    const auto join = [&](auto& all, auto& part) {
        if (backward) std::reverse(part.begin(), part.end());
        all.insert(backward ? all.begin() : all.end(), std::make_move_iterator(part.begin()),
                   std::make_move_iterator(part.end()));
    };
    Point& start = backward ? traced.branch.points.front() : traced.branch.points.back();
    if (half.start && is_ordinary(start)) start = std::move(*half.start);
    join(traced.branch.points, half.points);
    join(traced.branch.special, half.special);
    join(traced.branch.warnings, half.warnings);
    join(traced.visits, half.visits);
    traced.branch.statistics.steps += half.statistics.steps;
    traced.branch.statistics.rejected += half.statistics.rejected;
    traced.branch.statistics.newton_iterations += half.statistics.newton_iterations;
    (backward ? traced.branch.ends.front() : traced.branch.ends.back()) = half.end;
}

Traced trace_both_ways(const std::function<Setup()>& make_setup, const Options& options,
                       std::vector<Vector> watched, bool may_close, const GoesOn& goes_on) {
    const Setup first = make_setup();
    if (const auto essential = first.start.point.essential; essential >= 0) {
        throw Failure(fmt::format(
            "the start{} has essential = {:.6g}, so its chains of roots or multipliers are not stable and no "
            "bifurcation can be told from them. Start where the neutral terms are weaker",
            at_parameters(first.start.point.model), *essential));
    }
    TraceOptions how = trace_options(options, first);
    how.watched = std::move(watched);
    how.goes_on = goes_on;
    how.may_close = may_close && !first.birth;
    if (how.may_close) how.watched.emplace_back(first.start.x.tail(std::ssize(options.vary)));
    Traced traced = begun(first, how);
    for (const Range& range : options.vary) traced.branch.varied.push_back(range.name);
    HalfBranch forward = trace(*first.system, *first.monitor, first.start, first.first_step, how);
    if (is_ordinary(traced.branch.points.back())) how.tests_behind = forward.first_tests;
    append_half(traced, std::move(forward), false);
    if (first.birth) return traced;

    const End end = traced.branch.ends.back();
    if (end == End::closed || end == End::interrupted) {
        traced.branch.ends.front() = end;
        return traced;
    }
    // The first system has since adapted itself to the far end of the branch.
    Setup second = make_setup();
    second.start.tangent *= -1;
    append_half(traced, trace(*second.system, *second.monitor, second.start, second.first_step, how), true);
    return traced;
}

}  // namespace tarry
