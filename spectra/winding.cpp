#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/spectra/winding.hpp>

#include <numbers>

namespace tarry {
namespace {

constexpr double pi = std::numbers::pi;

/// With M(lambda + h) = M(lambda) (I + E), a step keeps the Frobenius norm of E below this. Then I + E is
/// regular, and log det (I + E) is within 0.8^2 / (2 (1 - 0.8)) = 1.6 < pi of the trace of E.
constexpr double max_change = 0.8;

/// The undelayed diagonal, and a bound on all the rest for real parts of `line` or more. An accumulator
/// counts here as a state of its own, which adds only a root at zero.
struct Split {
    Split(const Characteristic& characteristic, double line)
        : diagonal(Vector::Zero(characteristic.size)), rest(characteristic.sizes(line)) {
        for (const auto& [row, column, lag, value] : characteristic.terms) {
            if (row != column || characteristic.lags[lag] != 0) continue;
            diagonal[row] = value;
            rest(row, row) = std::max(0.0, rest(row, row) - std::abs(value));
        }
    }

    Vector diagonal;
    Matrix rest;
};

/// No root has a real part as large as this, which is positive.
double root_width(const Characteristic& characteristic) {
    const auto is_beyond = [&](double real) {
        const Split split(characteristic, real);
        return dominates(real - split.diagonal.array(), split.rest);
    };
    return is_beyond(1) ? 1 : least_that(is_beyond, 2);
}

/// Follows the argument of the determinant along lines on which the real part does not fall.
class Walk {
public:
    Walk(const Characteristic& characteristic, Complex start, int max_steps)
        : characteristic_(characteristic), at_(start), steps_left_(max_steps) {}

    bool start() { return look(); }

    bool go_to(Complex target) {
        while (at_ != target) {
            const double distance = std::abs(target - at_);
            const double length = safe_length();
            if (--steps_left_ < 0 || !(length > 1e-13 * std::abs(at_))) return false;
            at_ = length >= distance ? target : at_ + (target - at_) * (length / distance);
            const double phase = phase_;
            inverse_before_.swap(inverse_);
            matrix_before_.swap(matrix_);
            if (!look()) return false;
            const double expected = trace_of_change().imag();
            turned_ += expected + std::remainder(phase_ - phase - expected, 2 * pi);
        }
        return true;
    }

    [[nodiscard]] double turned() const { return turned_; }
    std::vector<Winding::Sample> samples;

private:
    bool look() {
        characteristic_.evaluate(at_, matrix_, slope_);
        inverse_ = matrix_;
        if (!factors_.factor(inverse_)) return false;
        phase_ = factors_.phase();
        factors_.solve(slope_.data(), slope_.cols());
        samples.push_back({at_, slope_.trace()});
        first_order_ = slope_.norm();
        inverse_.setIdentity();
        factors_.solve(inverse_.data(), inverse_.cols());
        return true;
    }

    /// Solves |E| <= h first_order + h^2 second_order / 2 = max_change for h.
    double safe_length() {
        sizes_ = inverse_.cwiseAbs2().cwiseSqrt();
        bound_.setZero(characteristic_.size, characteristic_.size);
        // An accumulator's term falls off as 1 / lambda, which a step that keeps this far from 0 can use.
        const double far = std::abs(at_) > 8 ? std::abs(at_) / 2 : 0;
        for (const auto& [row, column, lag, value] : characteristic_.terms) {
            const double tau = characteristic_.lags[lag];
            if (tau == 0) continue;
            const double decay = std::exp(-at_.real() * tau);
            double curvature = tau * tau * decay;
            if (column >= characteristic_.variables) {
                curvature = std::min(tau * tau * tau / 3 * std::max(1.0, decay),
                                     (curvature + (2 * tau * decay + 2 * (1 + decay) / far) / far) / far);
            }
            bound_.col(column) += std::abs(value) * curvature * sizes_.col(row);
        }
        const double a = first_order_;
        const double length = 2 * max_change / (a + std::sqrt(a * a + 2 * max_change * bound_.norm()));
        return far > 0 ? std::min(length, far) : length;
    }

    [[nodiscard]] Complex trace_of_change() const {
        return inverse_before_.transpose().cwiseProduct(matrix_ - matrix_before_).sum();
    }

    const Characteristic& characteristic_;
    SkippingLu<Complex> factors_;
    Complex at_;
    int steps_left_;
    double turned_ = 0;
    double phase_ = 0;
    double first_order_ = 0;
    RowMatrix<Complex> matrix_, matrix_before_, slope_, inverse_, inverse_before_;
    Matrix sizes_, bound_;
};

}  // namespace

double root_height(const Characteristic& characteristic, double line) {
    const Split split(characteristic, line);
    const Eigen::ArrayXd across = (line - split.diagonal.array()).max(0);
    const auto is_beyond = [&](double height) {
        return dominates((across.square() + height * height).sqrt(), split.rest);
    };
    return is_beyond(1) ? 1 : least_that(is_beyond, 2);
}

std::optional<Winding> count_roots(const Characteristic& characteristic, double line, int max_steps) {
    // The margins keep the contour away from a root that meets its bound.
    const double height = 1.1 * root_height(characteristic, line) + 1;
    const double width = std::max(line, 1.1 * root_width(characteristic)) + 1;
    Vector scales = balancing_scales(characteristic.sizes(line));
    scales.tail(characteristic.size - characteristic.variables) *= std::hypot(line, height / 2);
    const Characteristic balanced = characteristic.scaled(scales);
    Walk walk(balanced, line, max_steps);
    if (!walk.start() || !walk.go_to({line, height}) || !walk.go_to({width, height}) || !walk.go_to(width)) {
        return std::nullopt;
    }
    // This was the upper half of the contour, clockwise. The lower half is its mirror image.
    return Winding{static_cast<int>(std::lround(-walk.turned() / pi)), std::move(walk.samples)};
}

}  // namespace tarry
