// Newton's method for one implicitly defined delay, kept inside a bracket once there is one.
#pragma once

#include <cmath>
#include <limits>

namespace tarry {

class RootFinder {
public:
    static constexpr int max_iterations = 80;

    RootFinder() = default;
    /// A threshold's condition is negative at 0 and rises from there, which gives half a bracket.
    RootFinder(double guess, bool threshold)
        : x_(guess), floor_(threshold ? 0 : 1e-3 * std::abs(guess)), rising_(threshold) {
        if (threshold) below_ = 0;
        if (!std::isfinite(guess) || (threshold && guess < 0)) give_up();
    }

    [[nodiscard]] double x() const { return x_; }
    [[nodiscard]] bool done() const { return done_; }

    /// Takes the condition and its slope at x().
    void update(double value, double slope) {
        // Newton's method squares this, so the last step leaves only rounding error.
        constexpr double last_step = 1e-9;
        if (done_) return;
        if (std::isnan(value)) return give_up();
        (value < 0 ? below_ : above_) = x_;
        double next = value == 0 ? x_ : x_ - value / slope;
        const double close = last_step * (std::abs(x_) + floor_);
        done_ = std::abs(next - x_) <= close;
        if (!done_) next = safeguarded(next);
        // Late in a run t - tau is rounded so coarsely that only the bracket closes.
        done_ |= rising_ && above_ - below_ <= close;
        step_ = std::abs(next - x_);
        x_ = next;
    }

    void give_up() {
        if (!done_) x_ = unknown;
        done_ = true;
    }

private:
    static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

    [[nodiscard]] double safeguarded(double next) const {
        if (std::isnan(above_) || std::isnan(below_)) {
            return !rising_ || (next > x_ && next < 4 * x_) ? next : 4 * x_;
        }
        const bool inside = (next - below_) * (next - above_) < 0;
        return inside && std::abs(next - x_) < 0.7 * step_ ? next : (below_ + above_) / 2;
    }

    double x_ = 0;
    double floor_ = 0;
    double below_ = unknown;
    double above_ = unknown;
    double step_ = std::numeric_limits<double>::infinity();
    bool rising_ = false;
    bool done_ = false;
};

}  // namespace tarry
