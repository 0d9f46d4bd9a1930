#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/spectra/roots/envelope.hpp>
#include <tarry/spectra/roots/phase_bound.hpp>
#include <tarry/spectra/roots/winding.hpp>
#include <tarry/spectra/sparse_series.hpp>

#include <numbers>

namespace tarry {
namespace {

constexpr double pi = std::numbers::pi;

/// The undelayed diagonal, and a bound on all the rest for real parts of `line` or more. An accumulator
/// counts here as a state of its own, which adds only a root at zero.
struct Split {
    Split(const Characteristic& characteristic, double line)
        : diagonal(Vector::Zero(characteristic.size)), rest(characteristic.sizes(line)) {
        for (auto entry = rest.entries.begin();
             const auto& [row, column, lag, value] : characteristic.terms) {
            if (row == column && characteristic.lags[lag] == 0) {
                diagonal[row] += value;
                entry->value = 0;
            }
            ++entry;
        }
    }

    Vector diagonal;
    Sparse<double> rest;
};

double height_of_dominance(const Characteristic& characteristic, double line) {
    Split split(characteristic, line);
    const Eigen::ArrayXd across = (line - split.diagonal.array()).max(0);
    Dominance dominance(std::move(split.rest));
    const auto is_beyond = [&](double height) {
        return dominance.holds([&](int i) { return std::sqrt(across[i] * across[i] + height * height); });
    };
    return least_that(is_beyond, 2);
}

/// Above this height, and right of the line, the matrix has a positive definite imaginary part (Bendixson's
/// bound). Symmetric coupling without delay, such as diffusion, adds nothing to it, however strong it is.
double height_of_definiteness(const Characteristic& characteristic, double line) {
    constexpr int least_size = 8;
    constexpr double clear_of_rounding = 0.1;
    if (characteristic.size < least_size || characteristic.size > characteristic.variables)
        return std::numeric_limits<double>::infinity();
    Vector sums = Vector::Zero(characteristic.size);
    const auto add = [&](int row, int column, double value) {
        for (const int i : {row, column}) sums[i] += std::abs(value) / 2;
    };
    Sparse<double> skew{characteristic.size, characteristic.size};
    for (const auto& [row, column, lag, value] : characteristic.terms) {
        if (characteristic.lags[lag] != 0) {
            add(row, column, value * std::exp(-line * characteristic.lags[lag]));
        } else if (row != column) {
            skew.add(std::min(row, column), std::max(row, column), row < column ? value : -value);
        }
    }
    merge_entries(skew);
    for (const auto& [row, column, value] : skew.entries) add(row, column, value);
    return sums.maxCoeff() + clear_of_rounding;
}

/// As `phase_beyond_roots`, above that height. Each pivot then has a positive imaginary part too.
std::optional<double> phase_above_roots(const Characteristic& characteristic, Complex lambda) {
    SparseLu<Complex> factors;
    if (!factors.factor(characteristic.series(lambda, 1).front(), 0, Pivots::diagonal)) return std::nullopt;
    double phase = 0;
    for (const Complex inverse : factors.inverse_pivots()) phase -= std::arg(inverse);
    return phase;
}

/// The argument of the determinant at `lambda`, as it has grown from 0 far out on the real axis, on a way
/// along which the diagonal dominates. With each row divided by that diagonal, every pivot stays within 1 of
/// 1 all the way, so that its argument is the principal one.
std::optional<double> phase_beyond_roots(const Characteristic& characteristic, Complex lambda) {
    ComplexVector diagonal = lambda - characteristic.undelayed_diagonal().array();
    for (int i = 0; i < characteristic.size; ++i) {
        if (i >= characteristic.variables || characteristic.is_algebraic(i)) diagonal[i] /= lambda;
    }
    Sparse<Sloped> matrix;
    characteristic.evaluate(lambda, matrix);
    for (auto& [row, column, entry] : matrix.entries) entry = {entry.value / diagonal[row], 0};
    SparseLu<Sloped> factors;
    if (!factors.factor(matrix, 0, Pivots::diagonal)) return std::nullopt;
    double phase = 0;
    for (int i = 0; i < characteristic.size; ++i)
        phase += std::arg(diagonal[i]) - std::arg(factors.inverse_pivots()[i].value);
    return phase;
}

/// Follows the argument of the determinant along lines on which the real part does not fall.
class Walk {
public:
    Walk(const Characteristic& characteristic, Complex start, int max_steps)
        : phase_bound_(characteristic), at_(start), steps_left_(max_steps) {}

    bool start() { return look(); }

    bool go_to(Complex target) {
        while (at_ != target) {
            const double distance = std::sqrt(std::norm(target - at_));
            const PhaseBound::Reading before = here_;
            if (--steps_left_ < 0 || !(before.reach * before.reach > 1e-26 * std::norm(at_))) return false;
            const Complex from = at_;
            at_ = before.reach >= distance ? target : at_ + (target - at_) * (before.reach / distance);
            if (!look()) return false;
            const double expected = (before.log_slope * (at_ - from)).imag();
            const double turn = here_.phase - before.phase;
            turned_ += turn - 2 * pi * std::round((turn - expected) / (2 * pi));
        }
        return true;
    }

    [[nodiscard]] double turned() const { return turned_; }
    std::vector<Winding::Sample> samples;

private:
    bool look() {
        const auto reading = phase_bound_.at(at_);
        if (!reading) return false;
        here_ = *reading;
        samples.push_back({at_, here_.log_slope});
        return true;
    }

    PhaseBound phase_bound_;
    Complex at_;
    PhaseBound::Reading here_;
    int steps_left_;
    double turned_ = 0;
};

/// With the entries of like size at frequencies near `height`, which lengthens the steps there.
Characteristic balanced_at(const Characteristic& characteristic, double line, double height) {
    Sparse<double> sizes = characteristic.sizes(line);
    for (auto entry = sizes.entries.begin(); const auto& term : characteristic.terms) {
        if (characteristic.order_at(term.lag) > 0) entry->value *= height;
        if (term.column >= characteristic.variables) entry->value /= height;
        if (term.row < characteristic.variables && !characteristic.is_algebraic(term.row))
            entry->value /= height;
        ++entry;
    }
    return characteristic.scaled(balancing_scales(sizes));
}

/// Up the line, and then right to the `corner`, at which the diagonal dominates.
std::optional<Winding> walk_to(const Characteristic& characteristic, double line, Complex corner,
                               int max_steps) {
    constexpr double growth_per_stage = 8;
    Winding winding;
    double turned = 0;
    for (double from = 0; from < corner.imag();) {
        const double to = std::min(corner.imag(), growth_per_stage * std::max(from, 1.0));
        const Characteristic balanced = balanced_at(characteristic, line, (to + 2) / 2);
        Walk walk(balanced, {line, from}, max_steps - static_cast<int>(winding.samples.size()));
        if (!walk.start() || !walk.go_to({line, to}) || (to == corner.imag() && !walk.go_to(corner)))
            return std::nullopt;
        turned += walk.turned();
        winding.samples.insert(winding.samples.end(), walk.samples.begin(), walk.samples.end());
        from = to;
    }
    const auto rest = phase_beyond_roots(characteristic, corner);
    if (!rest) return std::nullopt;
    winding.roots = static_cast<int>(std::lround((*rest - turned) / pi));
    return winding;
}

}  // namespace

double root_width(const Characteristic& characteristic) {
    const auto is_beyond = [&](double real) {
        if (characteristic.has_leading_terms())
            return Envelope(characteristic).holds({real}, 0) &&
                   real > characteristic.undelayed_diagonal().maxCoeff();
        Split split(characteristic, real);
        return Dominance(std::move(split.rest)).holds([&](int i) { return real - split.diagonal[i]; });
    };
    return is_beyond(1) ? 1 : least_that(is_beyond, 2);
}

double root_height(const Characteristic& characteristic, double line) {
    return std::min(height_of_dominance(characteristic, line), height_of_definiteness(characteristic, line));
}

std::optional<Winding> count_roots(const Characteristic& characteristic, double line, int max_steps) {
    // The margin keeps the contour away from a root that meets its bound.
    const double dominant = height_of_dominance(characteristic, line);
    const double definite = height_of_definiteness(characteristic, line);
    const double height = 1.05 * std::min(dominant, definite);
    Vector scales = balancing_scales(characteristic.sizes(line));
    scales.tail(characteristic.size - characteristic.variables) *= std::hypot(line, (height + 1) / 2);
    const Characteristic balanced = characteristic.scaled(scales);
    Walk walk(balanced, line, max_steps);
    if (!walk.start() || !walk.go_to({line, height})) return std::nullopt;
    const auto rest =
        (definite < dominant ? phase_above_roots : phase_beyond_roots)(balanced, {line, height});
    if (!rest) return std::nullopt;
    // This was the upper half of the contour, clockwise. The lower half is its mirror image.
    return Winding{static_cast<int>(std::lround((*rest - walk.turned()) / pi)), std::move(walk.samples)};
}

std::optional<Winding> count_roots_below(const Characteristic& characteristic, double line, double height,
                                         int max_steps) {
    const Envelope envelope(characteristic);
    const auto dominates = [&](double distance) { return envelope.holds({line + distance}, height); };
    const double distance = dominates(0) ? 0 : least_that(dominates, 1);
    if (!std::isfinite(distance)) return std::nullopt;
    return walk_to(characteristic, line, {line + distance, height}, max_steps);
}

std::optional<Winding> winding_along(const Characteristic& characteristic, double line, double height,
                                     int max_steps) {
    return walk_to(characteristic, line, {line, height}, max_steps);
}

std::vector<Winding::Sample> samples_beyond(const Characteristic& characteristic, double line,
                                            double height) {
    constexpr int per_side = 6;
    height = 1.1 * height + 1;
    const double width = std::max(line, 1.1 * root_width(characteristic)) + 1;
    Resolvent resolvent(characteristic);
    std::vector<Winding::Sample> samples;
    for (int k = 0; k < per_side; ++k) {
        const double share = static_cast<double>(k) / per_side;
        for (const Complex lambda :
             {Complex(std::lerp(width, line, share), height), Complex(width, share * height)}) {
            if (const auto slope = resolvent.log_slope_at(lambda)) samples.push_back({lambda, *slope});
        }
    }
    return samples;
}

}  // namespace tarry
