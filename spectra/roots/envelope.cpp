#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/spectra/roots/envelope.hpp>

#include <bit>
#include <utility>

namespace tarry {
namespace {

/// The powers may cost so many products of two entries.
constexpr double most_effort = 1e6;
/// A matrix costs as much as so many of those.
constexpr double effort_per_matrix = 50;

/// The greatest |exp(-lambda lag)| in the strip.
double weight_in(Envelope::Strip strip, double lag) {
    return lag == 0 ? 1 : std::exp(-(lag > 0 ? strip.left : strip.right) * lag);
}

bool contracts(const Matrix& sizes) {
    return sizes.allFinite() && Dominance(Sparse<double>::of(sizes)).holds([](int) { return 1.0; });
}

}  // namespace

struct Envelope::Bounds {
    Matrix power;   ///< on N^p
    Matrix rest;    ///< on the sum of the lower powers, times S
    Vector across;  ///< the distance of each entry of d from the strip

    [[nodiscard]] bool hold(double height) const {
        const Vector gaps =
            (across.array().square() + height * height).sqrt().max(std::numeric_limits<double>::min());
        return contracts(power + rest * gaps.cwiseInverse().asDiagonal());
    }
};

Envelope::Envelope(const Characteristic& characteristic)
    : characteristic_(characteristic), diagonal_(characteristic.undelayed_diagonal()) {
    std::map<int, Sparse<double>> by_delay;
    for (const auto& term : characteristic.terms) {
        if (!characteristic.is_leading(term) || characteristic.lags[term.lag] == 0) continue;
        by_delay[characteristic.delay_of(term.lag)].add(term.row, term.column, term.value);
    }
    for (auto& [lag, matrix] : by_delay) {
        std::vector<int> counts(by_delay.size());
        counts[delays_.size()] = 1;
        delays_.push_back(characteristic.lags[lag]);
        first_[counts] = std::move(matrix);
    }
    highest_ = first_;
}

Envelope::Power Envelope::next_power(double& effort) const {
    std::map<std::vector<int>, std::map<std::pair<int, int>, double>> sums;
    for (const auto& [counts, left] : highest_) {
        for (const auto& [own, right] : first_) {
            std::vector<int> both = counts;
            ++both[std::ranges::find(own, 1) - own.begin()];
            auto& sum = sums[both];
            effort += effort_per_matrix + static_cast<double>(left.entries.size() * right.entries.size());
            for (const auto& a : left.entries) {
                for (const auto& b : right.entries) {
                    if (a.column == b.row) sum[{a.row, b.column}] += a.value * b.value;
                }
            }
        }
    }
    Power power;
    for (const auto& [counts, sum] : sums) {
        for (const auto& [place, value] : sum) power[counts].add(place.first, place.second, value);
    }
    return power;
}

void Envelope::reach(double line) {
    for (double effort = 0; effort < most_effort;) {
        if (std::has_single_bit(lower_.size() + 1)) {
            Matrix sizes = Matrix::Zero(characteristic_.size, characteristic_.size);
            add_sizes(highest_, {line}, sizes);
            if (contracts(sizes)) return;
        }
        Power next = next_power(effort);
        lower_.push_back(std::exchange(highest_, std::move(next)));
        effort += effort_per_matrix;
    }
}

void Envelope::add_sizes(const Power& power, Strip strip, Matrix& sum) const {
    for (const auto& [counts, matrix] : power) {
        double lag = 0;
        for (std::size_t k = 0; k < counts.size(); ++k) lag += counts[k] * delays_[k];
        const double weight = weight_in(strip, lag);
        for (const auto& [row, column, value] : matrix.entries) sum(row, column) += weight * std::abs(value);
    }
}

Envelope::Bounds Envelope::bounds_in(Strip strip) const {
    const int size = characteristic_.size;
    Bounds bounds{Matrix::Zero(size, size), Matrix::Zero(size, size),
                  (strip.left - diagonal_.array()).max(diagonal_.array() - strip.right).max(0)};
    add_sizes(highest_, strip, bounds.power);
    for (const auto& term : characteristic_.terms) {
        const double lag = characteristic_.lags[term.lag];
        const double own = diagonal_[term.column];
        double factor = lag == 0 && term.row == term.column ? 0 : 1;
        // A derivative is (lambda - d) + d, and no larger than the first of those if d is damping.
        if (characteristic_.is_leading(term))
            factor = lower_.empty() && own <= std::min(0.0, 2 * strip.left) ? 0 : std::abs(own);
        bounds.rest(term.row, term.column) += factor * weight_in(strip, lag) * std::abs(term.value);
    }
    if (lower_.empty()) return bounds;
    Matrix lower = Matrix::Identity(size, size);
    for (const Power& power : lower_) add_sizes(power, strip, lower);
    bounds.rest = lower.lazyProduct(bounds.rest).eval();
    return bounds;
}

bool Envelope::holds(Strip strip, double height) const {
    return bounds_in(strip).hold(height);
}

double Envelope::height(Strip strip) const {
    const Bounds bounds = bounds_in(strip);
    if (!contracts(bounds.power)) return std::numeric_limits<double>::infinity();
    return least_that([&](double height) { return bounds.hold(height); }, 2);
}

}  // namespace tarry
