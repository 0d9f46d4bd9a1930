#include <tarry/continuation/exploring/errands.hpp>
#include <tarry/continuation/exploring/responses.hpp>
#include <tarry/continuation/following/parcel.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A scan follows orbits for so many points after they have lost one multiplier, which a fold may give back.
constexpr int unstable_patience = 15;

bool is_worth_scanning(const std::vector<Point>& points) {
    const auto stable =
        std::find_if(points.rbegin(), points.rend(), [](const Point& point) { return point.unstable == 0; });
    const Point& last = points.back();
    if (is_primary(last) || last.unstable == 0) return true;
    return last.unstable == 1 && last.orbit()->multipliers.front().real() > 0 &&
           stable - points.rbegin() < unstable_patience;
}

}  // namespace

GoesOn goes_on_if(bool scans) {
    return scans ? GoesOn(is_worth_scanning) : GoesOn();
}

Scheduler::Elsewhere sending_by(const Couriers& couriers, const Options& options, bool scans) {
    return [&couriers, options, scans](const Start& start, const std::vector<Vector>& watched,
                                       const std::function<bool()>& is_wanted) {
        const auto answer = couriers.send(packed(Errand{start, options, watched, scans}), is_wanted);
        return answer ? std::optional(unpacked_outcome(*answer, start.point.model)) : std::nullopt;
    };
}

std::string run_errand(const Model& model, std::string_view errand) {
    const auto [start, options, watched, scans] = unpacked_errand(errand, model);
    return packed(outcome_of(start, options, watched, goes_on_if(scans)));
}

}  // namespace tarry
