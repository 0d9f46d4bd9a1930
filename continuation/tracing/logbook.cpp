#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/tracing/logbook.hpp>
#include <tarry/continuation/tracing/simultaneous.hpp>
#include <tarry/core/model/equations.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// On a very flat branch, rounding can show one branch point several times. So it can where a root only
/// touches 0, as it does on the side branch of a pitchfork.
bool is_seen_again(const Point& point, const Point& last) {
    const PointType type = point.special.value().type;
    const bool may_repeat = type == PointType::branch_point ||
                            (type == PointType::fold_hopf && last.special.value().type == type);
    return may_repeat && same_solution(last, point);
}

/// The extremes of an orbit or the state, against the `scales`.
Vector extent_of(const Point& point, const Vector& scales) {
    if (point.orbit() == nullptr) return to_eigen(point.steady()->state).cwiseQuotient(scales);
    Vector extremes(2 * scales.size());
    extremes << to_eigen(point.orbit()->min), to_eigen(point.orbit()->max);
    return extremes.cwiseQuotient(scales.replicate(2, 1));
}

}  // namespace

void Logbook::add_doubt(const std::string& place, const std::string& doubt) {
    constexpr std::size_t max_doubts = 3;
    const auto says_it = [&](const std::string& warning) { return warning.ends_with(doubt + "."); };
    if (half_.warnings.size() < max_doubts && std::ranges::none_of(half_.warnings, says_it))
        warn("Near " + place + " " + doubt + ".");
}

void Logbook::confirm_fold() {
    const auto is_unconfirmed = [](const Point& point) {
        return point.special && point.special->type == PointType::unconfirmed;
    };
    for (auto* points : {&half_.special, &half_.points}) {
        const auto last = std::find_if(points->rbegin(), points->rend(), is_unconfirmed);
        if (last != points->rend()) last->special.value().type = fold_type_of(*last);
    }
    if (std::ranges::none_of(half_.special, is_unconfirmed))
        std::erase_if(half_.warnings, [](const std::string& warning) {
            return warning.ends_with("no bifurcation can be confirmed.");
        });
}

void Logbook::withdraw_provisional_point() {
    const auto is_it = [&](const Point& point) {
        return point.special && point.special->type == provisional_.value().special.value().type &&
               point.model.parameter_values() == provisional_->model.parameter_values();
    };
    std::erase_if(half_.special, is_it);
    // It may be the very end of the branch, which stays as an ordinary point.
    if (!half_.points.empty() && is_it(half_.points.back()) && !half_.points.back().special->curve)
        half_.points.back().special.reset();
    std::erase_if(half_.points, is_it);
}

/// Where two curves of one kind cross, the branch may pass its start along the other curve without
/// closing.
bool Logbook::closes_at(const Point& point) const {
    return half_.points.size() > 2 && has_left_start_ && !is_on_two_like_curves(point) &&
           same_solution(point, start_);
}

bool Logbook::closes_between(const Point& from, const Point& to) {
    constexpr double detour = 1.05;
    if (half_.points.size() <= 2 || !has_left_start_) return false;
    const Vector scales = to_eigen(start_.scales);
    const auto distance = [&](const Point& a, const Point& b) {
        return (extent_of(a, scales) - extent_of(b, scales)).norm();
    };
    if (!(distance(from, start_) + distance(start_, to) < detour * distance(from, to))) return false;
    half_.points.push_back(start_);
    return true;
}

bool Logbook::record(const Segment& segment, const std::vector<Solution>& found, Point end) {
    for (const Solution& solution : found) {
        const Point& point = solution.point;
        if (closes_at(point)) {
            if (is_ordinary(start_) && !is_ordinary(point) && point.special->type != PointType::mark)
                half_.special.push_back(point);
            // An angle may have come back only after whole turns.
            half_.points.push_back(point.model.equations().angles.empty() ? start_ : point);
            return true;
        }
        if (is_ordinary(point)) {
            half_.visits.push_back(point);
            continue;
        }
        if (!half_.special.empty() && is_seen_again(point, half_.special.back())) continue;
        half_.special.push_back(point);
        if (solution.x == segment.to().x) {
            if (is_ordinary(end)) end = point;
        } else if (solution.x != segment.from().x) {
            half_.points.push_back(point);
        } else if (half_.points.empty()) {
            half_.start = point;
        } else if (is_ordinary(half_.points.back())) {
            half_.points.back() = point;
        }
    }
    if (segment.to().singular && bifurcation_at(end) == PointType::branch_point && end.steady() != nullptr &&
        closes_at(end)) {
        half_.points.push_back(start_);
        return true;
    }
    if (!is_ordinary(segment.to().point)) half_.special.push_back(segment.to().point);
    has_left_start_ = has_left_start_ || !same_solution(end, start_);
    half_.points.push_back(std::move(end));
    return false;
}

void Logbook::record(const Ending& ending) {
    half_.points.insert(half_.points.end(), ending.beyond.begin(), ending.beyond.end());
    if (ending.special && !half_.points.empty()) {
        half_.points.back().special = ending.special;
        half_.special.push_back(half_.points.back());
    }
    if (ending.meets) half_.visits.push_back(*ending.meets);
}

/// Where a side branch turns at its pitchfork, rounding can show a fold there too.
void Logbook::drop_folds_at_branch_points() {
    std::vector<Point> crossings;
    std::ranges::copy_if(half_.special, std::back_inserter(crossings), [](const Point& point) {
        return point.special.value().type == PointType::branch_point;
    });
    const auto is_false_fold = [&](const Point& point) {
        if (!point.special || point.special->curve || point.special->type != fold_type_of(point))
            return false;
        return std::ranges::any_of(crossings,
                                   [&](const Point& other) { return same_solution(other, point); });
    };
    std::erase_if(half_.special, is_false_fold);
    std::erase_if(half_.points, is_false_fold);
}

HalfBranch Logbook::closed(End end, double range) && {
    drop_folds_at_branch_points();
    for (auto* points : {&half_.special, &half_.points}) join_simultaneous(*points, range);
    half_.end = end;
    return std::move(half_);
}

}  // namespace tarry
