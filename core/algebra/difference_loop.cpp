#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/difference_loop.hpp>

#include <algorithm>
#include <map>
#include <numbers>

namespace tarry {
namespace {

/// So many sets of phases, times the square of their number, are tried before the best are improved.
constexpr int phase_trials = 40;
constexpr int phase_climbs = 3;
/// The radius errs by the square of this.
constexpr double phase_resolution = 1e-6;
/// Rounding gives a nilpotent matrix a spectral radius of up to this part of its entries.
constexpr double nilpotent = 1e-7;

/// The search among the phases costs as the cube of the size, so a larger system keeps the bound of its
/// absolute values.
constexpr Eigen::Index largest_searched = 24;
/// Of so many delays, each choice of signs is tried.
constexpr Eigen::Index most_signed = 5;

double radius_of(const Matrix& matrix) {
    double radius = 0;
    for (const Complex value : eigenvalues(matrix)) radius = std::max(radius, std::abs(value));
    return radius;
}

/// With the sign of each term from its bit, or with absolute values.
double real_radius(const DifferenceLoop& loop, double real, std::optional<unsigned> signs) {
    Matrix sum = Matrix::Zero(loop.front().matrix.rows(), loop.front().matrix.rows());
    for (unsigned bits = signs.value_or(0); const auto& [lag, matrix] : loop) {
        sum += (bits % 2 == 0 ? 1 : -1) * std::exp(-real * lag) * (signs ? matrix : matrix.cwiseAbs().eval());
        bits /= 2;
    }
    return radius_of(sum);
}

/// The first term has no phase. A complex matrix is taken as a real one of twice the size.
double radius_at(const DifferenceLoop& loop, double real, const Vector& phases) {
    const Eigen::Index size = loop.front().matrix.rows();
    Matrix whole = Matrix::Zero(2 * size, 2 * size);
    for (Eigen::Index k = 0; const auto& [lag, matrix] : loop) {
        const Complex factor = std::polar(std::exp(-real * lag), k == 0 ? 0 : phases[k - 1]);
        whole.topLeftCorner(size, size) += factor.real() * matrix;
        whole.bottomLeftCorner(size, size) += factor.imag() * matrix;
        ++k;
    }
    whole.bottomRightCorner(size, size) = whole.topLeftCorner(size, size);
    whole.topRightCorner(size, size) = -whole.bottomLeftCorner(size, size);
    return radius_of(whole);
}

/// A compass search.
double climbed(const DifferenceLoop& loop, double real, Vector phases, double radius) {
    for (double stride = 0.4; stride > phase_resolution;) {
        const double before = radius;
        for (Eigen::Index move = 0; move < 2 * phases.size(); ++move) {
            Vector trial = phases;
            trial[move / 2] += move % 2 == 0 ? stride : -stride;
            if (const double there = radius_at(loop, real, trial); there > radius) {
                radius = there;
                phases = std::move(trial);
            }
        }
        if (radius - before <= (1e-3 * stride * stride + 1e-14) * radius) stride /= 3;
    }
    return radius;
}

double greatest_radius(const DifferenceLoop& loop, double real) {
    const auto free = std::ssize(loop) - 1;
    if (free == 0) return real_radius(loop, real, 0);
    const Eigen::Index size = loop.front().matrix.rows();
    const double bound = real_radius(loop, real, std::nullopt);
    if (size == 1 || size > largest_searched) return bound;
    for (unsigned signs = 0; free < most_signed && signs < (1U << free); ++signs) {
        if (real_radius(loop, real, signs) >= (1 - 1e-13) * bound) return bound;
    }
    const Vector drawn = std::numbers::pi * generic_vector(phase_trials * free * free);
    std::multimap<double, Vector, std::greater<>> trials;
    for (Eigen::Index first = 0; first < drawn.size(); first += free)
        trials.emplace(radius_at(loop, real, drawn.segment(first, free)), drawn.segment(first, free));
    double greatest = 0;
    auto trial = trials.begin();
    for (int climb = 0; climb < phase_climbs; ++climb, ++trial)
        greatest = std::max(greatest, climbed(loop, real, trial->second, trial->first));
    return greatest;
}

}  // namespace

/// The radius is made of products of the terms, so its logarithm falls at a rate between their lags.
std::optional<double> strong_abscissa(const DifferenceLoop& loop) {
    if (loop.empty()) return std::nullopt;
    double largest = 0;
    for (const DelayedMatrix& term : loop) largest = std::max(largest, term.matrix.cwiseAbs().maxCoeff());
    const double radius = greatest_radius(loop, 0);
    if (radius <= nilpotent * largest) return std::nullopt;
    const auto [shortest, longest] = std::ranges::minmax_element(loop, {}, &DelayedMatrix::lag);
    return falling_zero([&](double real) { return std::log(greatest_radius(loop, real)); }, std::log(radius),
                        shortest->lag, longest->lag);
}

/// By the secant method.
double falling_zero(const std::function<double(double)>& function, double level, double shortest,
                    double longest) {
    constexpr int max_secants = 60;
    std::pair before{0.0, level};
    double real = level / longest;
    for (int step = 0; step < max_secants && shortest < longest; ++step) {
        const double value = function(real);
        if (!(std::abs(value) > 1e-14) || real == before.first) break;
        const double slope = std::clamp((before.second - value) / (real - before.first), shortest, longest);
        before = {real, value};
        real += value / slope;
        if (std::abs(value) < 1e-10) break;
    }
    return real;
}

}  // namespace tarry
