#include <tarry/continuation/orbits/collapse.hpp>
#include <tarry/continuation/orbits/mirror_pass.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

#include <utility>

namespace tarry {
namespace {

/// In the metric: between which distances from the symmetric orbit the mirror image is sought, and from which
/// it is best found.
constexpr double mirror_nearest = 0.002;
constexpr double mirror_farthest = 0.05;
constexpr double mirror_best = 0.03;
/// The image has the same period and parameters, to so many tolerances.
constexpr double mirror_tolerances = 10;
/// The cosine of the angle by which their motion may turn over a step.
constexpr double mirror_straightness = 0.999;
constexpr double no_way = std::numeric_limits<double>::infinity();

/// The period and the parameters.
Vector scalars_in_metric(const PeriodicSystem& base, const Vector& change) {
    const int count = base.layout().scalars();
    return change.tail(count).cwiseProduct(base.scales().weights.tail(count).cwiseSqrt());
}

/// Seeks the mirror image of x, which is about `way` from the symmetric orbit.
class ImageSearch {
public:
    ImageSearch(System& curve, PeriodicSystem& base, const Vector& x, const Vector& direction, double way)
        : curve_(curve), base_(base), x_(x), way_(way), guess_(x + 2 * way * direction) {
        const int count = base.layout().scalars();
        guess_.tail(count) = x.tail(count);
        scalars_in_metric(base, direction).cwiseAbs().maxCoeff(&held_);
        held_ += x.size() - count;
    }

    [[nodiscard]] Vector outward() const { return (guess_ - x_).cwiseProduct(curve_.scales().weights); }

    std::optional<Vector> directly() { return from(guess_); }

    /// Through another point of the far side, in case the pitchforks attract Newton's method.
    std::optional<Vector> from_beyond() try {
        Corrector corrector(curve_);
        const Vector beyond = corrector.correct_patiently(guess_, outward());
        const Vector onward = corrector.tangent(beyond, outward());
        return from(beyond + (x_[held_] - beyond[held_]) / onward[held_] * onward);
    } catch (const StepFailure&) {
        return std::nullopt;
    }

private:
    std::optional<Vector> from(const Vector& start) try {
        const Vector image = Corrector(curve_).correct_patiently(start, Vector::Unit(x_.size(), held_));
        const double distance = curve_.norm(image - x_);
        const bool is_alike = scalars_in_metric(base_, image - x_).norm() <=
                              mirror_tolerances * base_.problem().options.tolerance;
        if (!is_alike || distance < way_ / 2 || distance > 3 * mirror_farthest) return std::nullopt;
        // The two sides of a cusp may be alike too, but between them the parameters force the critical mode.
        return is_branch_point(base_, (x_ + image) / 2, 2 * way_) ? std::optional(image) : std::nullopt;
    } catch (const StepFailure&) {
        return std::nullopt;
    }

    System& curve_;
    PeriodicSystem& base_;
    const Vector& x_;
    double way_;
    Vector guess_;
    Eigen::Index held_ = 0;  ///< the period or parameter that moves fastest
};

}  // namespace

double MirrorPass::step_limit() const {
    return way_ > mirror_farthest ? way_ - mirror_best : no_way;
}

std::optional<Corner> MirrorPass::ahead(System& curve, PeriodicSystem& base, const Vector& x,
                                        const Vector& tangent) {
    const int count = base.layout().scalars();
    if (scalars_.size() > 0 && scalars_ == x.tail(count)) return std::nullopt;
    const Vector direction = tangent / curve.norm(tangent);
    const Vector earlier = std::exchange(scalars_, x.tail(count));
    const Vector motion = scalars_in_metric(base, direction);
    const double earlier_speed = std::exchange(speed_, motion.norm());
    if (earlier.size() == 0) return std::nullopt;
    // They are even in the way to the symmetric orbit, so they move along a line, and their speed falls
    // linearly to 0.
    const Vector chord = scalars_in_metric(base, scalars_ - earlier);
    const bool is_straight = chord.dot(motion) > mirror_straightness * chord.norm() * speed_;
    way_ = is_straight && speed_ < earlier_speed
               ? 2 * speed_ * chord.norm() / (earlier_speed * earlier_speed - speed_ * speed_)
               : no_way;
    // The same happens where the orbit merges with a shorter one, but there the curve ends.
    if (way_ < mirror_nearest || way_ > mirror_farthest ||
        collapse_step_limit(base, {.point = Point{base.problem().model}, .x = x, .tangent = direction}) <
            2 * way_)
        return std::nullopt;

    ImageSearch search(curve, base, x, direction, way_);
    auto image = search.directly();
    if (!image) image = search.from_beyond();
    if (!image) return std::nullopt;
    way_ = no_way;
    return Corner{std::move(*image), search.outward(), "the orbits pass a symmetric one"};
}

}  // namespace tarry
