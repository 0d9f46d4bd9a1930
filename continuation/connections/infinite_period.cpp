#include <tarry/continuation/connections/connection_points.hpp>
#include <tarry/continuation/connections/infinite_period.hpp>
#include <tarry/continuation/connections/saddle_node.hpp>
#include <tarry/continuation/kinds.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

// Distances are relative to each parameter's size, or its range if that is less.

/// A branch ends within this of its connecting orbit, once its stability is that which the saddles give. The
/// folds of a winding branch are not listed once they are as small, but for so many.
constexpr double near_connection = 1e-4;
constexpr int listed_turns = 2;
/// It ends whatever its stability once the parameter has settled to so many tolerances.
constexpr double settled_tolerances = 100;
/// Where a branch cannot go on, a passage may be so many times further from its saddle.
constexpr double last_chance = 3;
/// One that only gains oscillations ends at a connecting orbit that is this near.
constexpr double crawling_reach = 3e-3;
/// Without one the period may be long but finite, so the branch gets this many times as long.
constexpr int most_vain_looks = 4;
/// A curve crawls if its steps move it by less than this part of the box.
constexpr double crawling_curve = 0.01;

/// An orbit swells if it has grown about as its period has, by this factor. That ends a branch once the
/// trivial multiplier is off by the second, or the largest by its own size.
constexpr double swelling_growth = 4;
constexpr double lost_multipliers = 0.01;
/// A peak counts if it rises by this part of the variable's range.
constexpr double least_peak = 1e-4;

/// A saddle is looked for once the period has grown by the first factor, and a fold by the second.
constexpr double growth_for_saddle = 1.1;
constexpr double growth_for_fold = 5;
/// Neither is looked for while the parameter moves by more than this as the period gains a twentieth.
constexpr double slowing_spread = 0.01;
/// An orbit ends on a fold if the slow passage there accounts for the gain in its period to within this part,
/// while the period grows by the factor. The branch then goes on until it is this near the fold.
constexpr double passage_misfit = 0.03;
constexpr double confirming_growth = 1.5;
constexpr double near_fold = 1e-3;
constexpr double most_fold_passages = 8;

/// Of the first variable.
int peaks_of(const Orbit& orbit) {
    const double rise = least_peak * (orbit.max[0] - orbit.min[0]);
    int turns = 0;
    double extreme = orbit.profile.values(0).front();
    for (const double value : orbit.profile.values(0)) {
        const double onward = (turns % 2 == 0 ? 1 : -1) * (value - extreme);
        if (onward < -rise) ++turns;
        if (onward > 0 || onward < -rise) extreme = value;
    }
    return turns / 2;
}

bool has_lost_largest(const Point& orbit) {
    const auto& multipliers = orbit.orbit()->multipliers;
    return !multipliers.empty() &&
           orbit.spectrum_errors.front() > std::max(1.0, std::abs(multipliers.front()));
}

std::vector<Saddle> saddles_of(const std::vector<Passage>& passages) {
    std::vector<Saddle> saddles;
    for (const Passage& passage : passages) saddles.push_back(passage.saddle);
    return saddles;
}

}  // namespace

std::optional<std::string> InfinitePeriodDetector::unlisted() const {
    if (problem_.free_count() > 1 || !is_winding_) return std::nullopt;
    return "and beyond, the branch winds through ever smaller folds, which are not listed";
}

double InfinitePeriodDetector::spread(double growth) const {
    const Passed& last = passed_.back();
    double widest = 0;
    for (auto k = std::ssize(passed_) - 1; k >= 0; --k) {
        widest = std::max(
            widest,
            (passed_[k].parameters - last.parameters).cwiseQuotient(scales_).lpNorm<Eigen::Infinity>());
        if (passed_[k].period <= last.period - growth) return widest;
    }
    return std::numeric_limits<double>::infinity();
}

/// `distance` is that of an end from the last value of the one parameter, with its sign.
bool InfinitePeriodDetector::has_mark_within(double distance) const {
    const double value = passed_.back().parameters[0];
    return problem_.free_count() == 1 &&
           std::ranges::any_of(problem_.options.mark, [&](const NamedValue& mark) {
               const double share = (mark.value - value) / distance;
               return mark.name == problem_.options.vary.front().name && share > 0 && share < 1;
           });
}

std::optional<Ending> InfinitePeriodDetector::connection_within(double reach, const Point& orbit) {
    has_connection_ = false;
    if (passages_.empty()) return std::nullopt;
    for (int k = 0; const Range& range : problem_.options.vary) {
        Problem along = problem_;
        along.model = orbit.model;
        along.options.vary = {range};
        const double scale = scales_[k++];
        auto found = connection_near(along, orbit, passages_);
        if (!found) continue;
        has_connection_ = true;
        const double value = found->model.parameter(range.name);
        const double distance = value - orbit.model.parameter(range.name);
        const bool is_inside = value >= range.low && value <= range.high;
        if (std::abs(distance) > reach * scale || !is_inside || has_mark_within(distance)) continue;

        Ending ending{end_at(found->special.value().type)};
        if (problem_.free_count() > 1) return ending;
        ending.special = found->special;
        ending.beyond = {std::move(*found)};
        return ending;
    }
    return std::nullopt;
}

std::optional<Ending> InfinitePeriodDetector::loose_connection_within(double reach, const Point& orbit) {
    passages_ = like_passages_of(problem_, orbit, last_chance * Passage::radius);

    return connection_within(reach, orbit);
}

std::optional<Ending> InfinitePeriodDetector::too_near_connection(const Point& orbit) {
    auto ending = loose_connection_within(near_connection, orbit);
    if (ending && problem_.free_count() > 1)
        ending->why = fmt::format("the curve is too near a {} one to be told from it", name_of(ending->end));
    return ending;
}

/// A curve becomes singular as it nears one of connecting orbits, before its parameters settle.
std::optional<Ending> InfinitePeriodDetector::ending_ahead(const Solution& last) {
    return passed_.empty() ? std::nullopt : too_near_connection(last.point);
}

void InfinitePeriodDetector::watch_saddles(const Point& orbit) {
    const auto first_at = [&](int back) { return passed_[passed_.size() - back].parameters[0]; };
    if (passed_.size() > 2 && (first_at(1) - first_at(2)) * (first_at(2) - first_at(3)) < 0) ++turns_;
    const std::vector<Saddle> saddles = saddles_of(passages_);
    const Complex slowest = slowest_of(saddles).slowest();
    // The parameter's distance from its limit falls at the slowest rate, and turns at that root's frequency.
    const double tenfold = std::numbers::ln10 / std::abs(slowest.real());
    const double half_turn = slowest.imag() == 0 ? 0 : std::numbers::pi / std::abs(slowest.imag());
    is_winding_ = half_turn > 0 && turns_ >= listed_turns && spread(2 * half_turn) < near_connection;

    const double period = passed_.back().period;
    const double moved = std::min(spread(period / 5), spread(std::clamp(half_turn, tenfold, 3 * tenfold)));
    const bool has_settled = moved <= settled_tolerances * std::max(problem_.options.tolerance, 1e-10);
    const bool is_final = problem_.free_count() == 1 && moved < 10 * near_connection &&
                          orbit.uncertain == 0 && unstable_beside(saddles) == orbit.unstable;

    if (period < next_attempt_ || (!has_settled && !is_winding_ && !is_final)) return;
    next_attempt_ = growth_for_saddle * period;
    ending_ = connection_within(near_connection, orbit);
}

/// An orbit that lingers at an unstable periodic orbit, or where one has just vanished, gains oscillations
/// without end, and each takes dozens of steps. So does one beside a spiral saddle, but that has a connecting
/// orbit.
void InfinitePeriodDetector::watch_oscillations(const Solution& last) {
    if (problem_.options.max_period || passed_.size() < next_look_) return;
    const Passed& earlier = passed_[passed_.size() - crawling_steps];
    const Passed& now = passed_.back();
    const int gained = now.peaks - earlier.peaks;
    if (gained < 2 || now.period <= earlier.period || spread(now.period - earlier.period) > near_fold) return;
    next_look_ = passed_.size() + crawling_steps;
    ending_ = loose_connection_within(crawling_reach, last.point);
    if (!ending_ && (has_connection_ || ++vain_looks_ < most_vain_looks)) return;
    if (!ending_) ending_ = {End::max_period};
    ending_->why = fmt::format(
        "the orbit has gained {} oscillations in {} steps at nearly the same parameters, {}. To follow it "
        "further, set max_period",
        gained, crawling_steps,
        has_connection_ ? "and the folds between here and the end are not listed"
                        : "and nears no homoclinic orbit that can be found");
}

/// Beside a homoclinic curve, one of folds may zigzag through cusps without end.
void InfinitePeriodDetector::watch_crawl(const Solution& last) {
    constexpr std::size_t steps = crawling_steps / 4;
    if (passed_.size() <= steps || passed_.size() % steps != 1 ||
        passed_.back().period < growth_for_saddle * shortest_)
        return;
    const Vector change = passed_.back().parameters - passed_[passed_.size() - 1 - steps].parameters;
    if (change.cwiseQuotient(problem_.free_ranges(passed_.back().parameters)).norm() > crawling_curve) return;
    ending_ = too_near_connection(last.point);

    passages_.clear();
}

/// In a canard explosion an orbit swells too, but there the parameter stands still altogether.
std::optional<Ending> InfinitePeriodDetector::swelling() const {
    const Passed& now = passed_.back();
    const auto has_swollen = [&](double factor) {
        const auto earlier = std::find_if(passed_.rbegin(), passed_.rend(), [&](const Passed& each) {
            return factor * each.period < now.period;
        });
        return earlier != passed_.rend() &&
               now.swings.cwiseQuotient(earlier->swings).minCoeff() > std::sqrt(factor);
    };
    const double moved = spread(now.period / 3);
    if (problem_.options.max_period || moved > slowing_spread || moved < near_connection / 10 ||
        !has_swollen(swelling_growth) || !has_swollen(confirming_growth))
        return std::nullopt;
    return Ending{.end = End::max_period,
                  .why =
                      "the orbit's size and period grow together while the parameter settles, and its "
                      "multipliers can no longer be computed. To follow it further, set max_period"};
}

void InfinitePeriodDetector::watch_fold(const Point& orbit) {
    const double period = passed_.back().period;
    auto passage = fold_passage_of(problem_, orbit);
    if (!passage || !first_at_fold_) {
        first_at_fold_ = passage ? std::optional(std::pair(period, passage->time)) : std::nullopt;
        return;
    }
    const auto [first_period, first_time] = *first_at_fold_;
    // A symmetric orbit passes several images of the fold.
    const double gain = passage->time - first_time;
    const double passages = std::clamp(std::round((period - first_period) / gain), 1.0, most_fold_passages);
    if (!(std::abs(passages * gain - (period - first_period)) <= passage_misfit * (period - first_period)))
        first_at_fold_ = {period, passage->time};
    if (period < confirming_growth * first_at_fold_->first) return;
    if (passages > 1)
        passage->special.meaning += fmt::format(" That happens at {} places at once.", passages);
    const double distance = problem_.free_values(passage->fold)[0] - passed_.back().parameters[0];
    const bool is_near = std::abs(distance) < near_fold * scales_[0] && !has_mark_within(distance);
    if (!is_near && 2 * period <= problem_.options.max_period.value_or(default_period_growth * shortest_))
        return;
    Point end = orbit;
    end.model = passage->fold;
    // A fold beyond the bounds is never reached.
    if (!problem_.is_within_bounds(problem_.free_values(end.model))) return;
    ending_ = {
        .end = End::saddle_node_on_cycle, .special = std::move(passage->special), .beyond = {std::move(end)}};
}

void InfinitePeriodDetector::accept(const Solution& solution) {
    const Point& orbit = solution.point;
    const double period = orbit.orbit()->period;
    const Vector parameters = problem_.free_values(orbit.model);
    const Vector ranges = problem_.free_ranges(parameters);
    scales_ = parameters.cwiseAbs().cwiseMax(0.1 * ranges).cwiseMin(ranges);
    const Vector swings = to_eigen(orbit.orbit()->max) - to_eigen(orbit.orbit()->min);
    passed_.push_back({period, parameters, peaks_of(*orbit.orbit()), swings});
    shortest_ = std::min(shortest_, period);
    is_winding_ = false;
    passages_.clear();
    if (std::abs(orbit.orbit()->trivial_multiplier - 1) > lost_multipliers || has_lost_largest(orbit))
        ending_ = swelling();
    if (!ending_ && problem_.free_count() == 2) watch_crawl(solution);
    if (ending_ || period < growth_for_saddle * shortest_ || spread(period / 20) > slowing_spread) return;
    passages_ = like_passages_of(problem_, orbit);
    if (!passages_.empty()) {
        watch_saddles(orbit);
    } else {
        turns_ = 0;
        if (problem_.free_count() == 1 && period > growth_for_fold * shortest_) watch_fold(orbit);
    }
    if (!ending_) watch_oscillations(solution);
}

}  // namespace tarry
