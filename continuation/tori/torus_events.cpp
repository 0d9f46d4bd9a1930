#include <tarry/continuation/observable.hpp>
#include <tarry/continuation/tori/torus_bifurcations.hpp>
#include <tarry/continuation/tori/torus_events.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tarry {

std::optional<Point> TorusEvents::marked_at(const Point& point) const {
    const auto is_met = [&](const NamedValue& mark) {
        return Observable(point.model, mark.name)(point) == mark.value;
    };
    if (std::ranges::none_of(corrector_.problem().options.mark, is_met)) return std::nullopt;
    Point mark = marked(point);
    mark.special.value().parameter_error = 0;
    return mark;
}

/// With its position in the step.
std::pair<double, Point> TorusEvents::located(const NamedValue& mark, const TorusSolution& from,
                                              const TorusSolution& to) {
    const Options& options = corrector_.problem().options;
    const Observable observable(from.point.model, mark.name);
    const double first = observable(from.point) - mark.value;
    const double last = observable(to.point) - mark.value;
    const double allowed =
        options.tolerance * (observable.scale(to.point) + std::abs(mark.value) + std::abs(last - first));
    const auto parameter =
        static_cast<int>(std::ranges::find(options.vary, mark.name, &Range::name) - options.vary.begin());
    const bool is_parameter = parameter < std::ssize(options.vary);
    const auto height = [&](const TorusState& state) {
        return observable(corrector_.bare_point(state)) - mark.value;
    };
    TorusSegment step(corrector_, metric_, from.state, to.state);
    const auto [state, position, miss] =
        is_parameter ? step.at_parameter(parameter, mark.value) : step.locate(height, first, last, allowed);
    if (!is_parameter && std::abs(miss) > 10 * allowed) throw Failure("the value is passed in a jump");
    Point point = marked(corrector_.point_at(state, ExponentEffort::values));
    const double slope = std::abs((to.state.free[0] - from.state.free[0]) / (last - first));
    point.special.value().parameter_error =
        parameter == 0 ? 0 : slope * ((is_parameter ? 0 : std::abs(miss)) + allowed);
    return {position, std::move(point)};
}

void TorusEvents::add_marks(const TorusSolution& from, const TorusSolution& to, HalfBranch& half) {
    std::vector<std::pair<double, Point>> found;
    std::set<std::pair<std::string, double>> seen;
    for (const NamedValue& mark : corrector_.problem().options.mark) {
        const Observable observable(from.point.model, mark.name);
        if (!seen.emplace(mark.name, mark.value).second ||
            !((observable(from.point) - mark.value) * (observable(to.point) - mark.value) < 0))
            continue;
        try {
            found.push_back(located(mark, from, to));
        } catch (const Failure& failure) {
            half.warnings.push_back(
                fmt::format("No torus is resolved at the mark {} = {}, which may lie in or beside a "
                            "resonance tongue: {}.",
                            mark.name, mark.value, failure.what()));
        }
    }
    std::ranges::stable_sort(found, {}, &std::pair<double, Point>::first);
    for (auto& [position, point] : found) {
        half.special.push_back(point);
        half.points.push_back(std::move(point));
    }
}

void TorusEvents::add_visits(const TorusState& from, const TorusState& to, HalfBranch& half) {
    for (const double value : watched_) {
        if ((from.free[0] - value) * (to.free[0] - value) >= 0) continue;
        try {
            half.visits.push_back(corrector_.bare_point(
                TorusSegment(corrector_, metric_, from, to).at_parameter(0, value).state));
        } catch (const Failure&) {
            continue;
        }
    }
}

void TorusEvents::add(const TorusSolution& from, const TorusSolution& to, HalfBranch& half) {
    if (from.is_certain() || from.is_thin) last_known_ = from;
    if (last_known_ && (last_known_->differs_from(to) || to.differs_from(*last_known_)))
        half.warnings.push_back(fmt::format(
            "The stability changes between {} and {}, too near the torus point for that to be located.",
            free_parameters_at(corrector_.problem(), last_known_->state.free),
            free_parameters_at(corrector_.problem(), to.state.free)));
    const std::vector<TorusSolution> changes =
        last_known_ && last_known_->is_certain() && to.is_certain()
            ? bifurcations_between(corrector_, metric_, *last_known_, to, half.warnings)
            : std::vector<TorusSolution>();
    const TorusSolution* passed = &from;
    for (const TorusSolution& change : changes) {
        // After tori whose counts were in doubt, a change may lie before this step.
        if (from.is_certain()) {
            add_marks(*passed, change, half);
            add_visits(passed->state, change.state, half);
            passed = &change;
        }
        half.special.push_back(change.point);
        half.points.push_back(change.point);
    }
    add_marks(*passed, to, half);
    add_visits(passed->state, to.state, half);
    half.points.push_back(to.point);
    if (to.is_thin || !marked_at(to.point)) return;
    half.points.back() = marked_at(corrector_.point_at(to.state, ExponentEffort::values)).value();
    half.special.push_back(half.points.back());
}

}  // namespace tarry
