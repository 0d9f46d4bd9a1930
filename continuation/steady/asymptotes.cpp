#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/asymptotes.hpp>

#include <utility>

namespace tarry {
namespace {

/// As a part of the range.
constexpr double beside_bound = 1e-9;
/// There a branch may gain so many unstable roots, and a curve may take so many steps.
constexpr int piled_roots = 8;
constexpr int nearing_steps = 8;
/// Nearer still, Newton's method may leave the parameter wrong by more than its own size.
constexpr double lost_in_range = 1e-16;
constexpr int telling_steps = 3;

double distance_from_bounds(const Point& point, const Range& range) {
    const double value = point.model.parameter(range.name);
    return std::min(value - range.low, range.high - value) / width_at(range, value);
}

class ApproachToBound final : public EndDetector {
public:
    ApproachToBound(Range range, bool is_curve) : range_(std::move(range)), is_curve_(is_curve) {}

    void accept(const Solution& solution) override {
        const double distance = distance_from_bounds(solution.point, range_);
        const double before = std::exchange(distance_, distance);
        // A curve that lies along the bound is off it by rounding errors, which may happen to fall.
        const bool is_nearer = distance < before && (steps_ > 0 || before > lost_in_range);
        steps_ = distance < beside_bound && is_nearer ? steps_ + 1 : 0;
        if (steps_ <= 1) on_arrival_ = solution.point.unstable;
    }

    std::optional<Ending> ending(const Solution& last) override {
        const int unstable = last.point.unstable;
        if (!is_curve_ && steps_ > 1 && unstable >= on_arrival_ + piled_roots)
            return Ending{
                .end = End::bound,
                .why = "Hopf points pile up as the branch nears its bound, and further ones are not listed"};
        const bool is_lost = steps_ >= telling_steps && distance_ < lost_in_range;
        if (is_lost || (is_curve_ && steps_ >= nearing_steps && unstable > 0))
            return Ending{
                .end = End::bound,
                .why = range_.name +
                       " comes ever nearer to its bound. To go on, give it a range that spans decades"};
        return std::nullopt;
    }

private:
    Range range_;
    bool is_curve_;
    double distance_ = 0;
    int steps_ = 0;       ///< in a row, beside the bound and towards it
    int on_arrival_ = 0;  ///< the unstable count
};

}  // namespace

bool is_beyond_curves(const Point& point, const Range& range) {
    const double distance = distance_from_bounds(point, range);
    return point.steady() != nullptr && point.unstable > 0 && distance > 0 && distance < beside_bound;
}

std::unique_ptr<EndDetector> approach_to_bound(const Range& range, bool is_curve) {
    return std::make_unique<ApproachToBound>(range, is_curve);
}

}  // namespace tarry
