#include <tarry/continuation/observable.hpp>
#include <tarry/continuation/tori/torus_events.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace tarry {
namespace {

/// One beyond the list is very stable.
Estimate<double> exponent_at(const Point& point, int rank) {
    const Torus& torus = *point.torus();
    if (rank >= std::ssize(torus.exponents)) return {-torus.frequencies[0]};
    return {torus.exponents[rank], point.spectrum_errors[rank]};
}

}  // namespace

std::string free_parameters_at(const Problem& problem, const Vector& free) {
    std::vector<std::string> parts;
    for (Eigen::Index k = 0; const Range& range : problem.options.vary)
        parts.push_back(fmt::format("{} = {:.8g}", range.name, free[k++]));
    return fmt::format("{}", fmt::join(parts, ", "));
}

std::optional<Point> TorusEvents::marked_at(const Point& point) const {
    const auto is_met = [&](const NamedValue& mark) {
        return Observable(point.model, mark.name)(point) == mark.value;
    };
    if (std::ranges::none_of(corrector_.problem().options.mark, is_met)) return std::nullopt;
    Point mark = marked(point);
    mark.special.value().parameter_error = 0;
    return mark;
}

/// A fold is confirmed by one exponent that passes 0 where the parameter turns back. Exponents do not tell
/// the other bifurcations of a torus apart.
std::optional<TorusSolution> TorusEvents::change_of_stability(const TorusSolution& from,
                                                              const TorusSolution& to, HalfBranch& half) {
    const int count = std::abs(to.point.unstable - from.point.unstable);
    const int rank = std::min(to.point.unstable, from.point.unstable);
    const double first = exponent_at(from.point, rank).value;
    const double last = exponent_at(to.point, rank).value;
    const std::string change =
        fmt::format("the unstable count goes from {} to {}", from.point.unstable, to.point.unstable);
    try {
        TorusSolution found{.point = to.point};
        const auto exponent = [&](const TorusState& state) {
            found.point = corrector_.point_at(state, ExponentEffort::values);
            const Estimate<double> there = exponent_at(found.point, rank);
            return sign_of(there) == 0 ? 0 : there.value;
        };
        found.state =
            TorusSegment(corrector_, metric_, from.state, to.state).locate(exponent, first, last, 0).state;
        const auto [miss, error] = exponent_at(found.point, rank);
        const double spread = std::min(1.0, (std::abs(miss) + error) / std::abs(last - first));
        const double before = found.state.free[0] - from.state.free[0];
        const double after = to.state.free[0] - found.state.free[0];
        const bool folds = count == 1 && before * after < 0 && found.state.free.size() == 1;
        found.point.special = {.type = folds ? PointType::fold_of_tori : PointType::unconfirmed};
        found.point.special->multiplicity = count;
        found.point.special->parameter_error =
            (folds ? 4 * spread * spread : spread) * (std::abs(before) + std::abs(after)) +
            found.state.error * corrector_.problem().free_ranges(found.state.free)[0];
        found.point.unstable = rank;
        found.point.uncertain = 0;
        if (!folds)
            half.warnings.push_back(
                fmt::format("At {} {}, but the kind of bifurcation of the torus is not determined.",
                            free_parameters_at(corrector_.problem(), found.state.free), change));
        return found;
    } catch (const Failure& failure) {
        half.warnings.push_back(
            fmt::format("Between {} and {} {}, at a place where no torus was resolved: {}.",
                        free_parameters_at(corrector_.problem(), from.state.free),
                        free_parameters_at(corrector_.problem(), to.state.free), change, failure.what()));
        return std::nullopt;
    }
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
    const auto is_certain = [](const TorusSolution& at) { return !at.is_thin && at.point.uncertain == 0; };
    if (is_certain(from)) last_certain_ = from;
    std::optional<TorusSolution> change;
    if (last_certain_ && is_certain(to) && last_certain_->point.unstable != to.point.unstable)
        change = change_of_stability(*last_certain_, to, half);
    const TorusSolution& middle = change && is_certain(from) ? *change : from;
    if (&middle != &from) {
        add_marks(from, middle, half);
        add_visits(from.state, middle.state, half);
    }
    if (change) {
        half.special.push_back(change->point);
        half.points.push_back(change->point);
    }
    add_marks(middle, to, half);
    add_visits(middle.state, to.state, half);
    half.points.push_back(to.point);
    if (to.is_thin || !marked_at(to.point)) return;
    half.points.back() = marked_at(corrector_.point_at(to.state, ExponentEffort::values)).value();
    half.special.push_back(half.points.back());
}

}  // namespace tarry
