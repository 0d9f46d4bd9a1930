#include <tarry/collocation/tori/extremes.hpp>

#include <numbers>

namespace tarry {
namespace {

constexpr int polished_peaks = 6;
constexpr int most_polishing_rounds = 60;
/// The value is then right to about the square of this part of the grid's spacing.
constexpr double finest_probe = 1e-4;

/// Steps to the top of the quadratic through nine probes, or else to the best of those, so that it copes with
/// ridges and corners too.
double climb(const FunctionOfAngles& function, Eigen::Vector2d place, const Eigen::Vector2d& spacing) {
    double best = function(place[0], place[1]);
    double reach = 0.5;
    for (int round = 0; round < most_polishing_rounds && reach > finest_probe; ++round) {
        const Eigen::Vector2d centre = place;
        double moved = 0;
        const auto probe = [&](double x, double y) {
            const Eigen::Vector2d there = centre + reach * spacing.cwiseProduct(Eigen::Vector2d(x, y));
            const double value = function(there[0], there[1]);
            if (value > best) std::tie(best, place, moved) = std::tuple(value, there, std::hypot(x, y));
            return value;
        };
        Eigen::Matrix3d f;
        for (int k = 0; k < 9; ++k) f(k % 3, k / 3) = probe(k % 3 - 1, static_cast<int>(k / 3) - 1);
        const double gx = (f(2, 1) - f(0, 1)) / 2;
        const double gy = (f(1, 2) - f(1, 0)) / 2;
        const double xx = f(2, 1) - 2 * f(1, 1) + f(0, 1);
        const double yy = f(1, 2) - 2 * f(1, 1) + f(1, 0);
        const double xy = (f(2, 2) - f(2, 0) - f(0, 2) + f(0, 0)) / 4;
        if (const double determinant = xx * yy - xy * xy; determinant > 0 && xx < 0)
            probe((xy * gy - yy * gx) / determinant, (xy * gx - xx * gy) / determinant);
        if (moved < 1) reach /= 4;
    }
    return best;
}

double highest(const FunctionOfAngles& function, const Matrix& samples) {
    const Eigen::Index rows = samples.rows();
    const Eigen::Index columns = samples.cols();
    std::vector<std::pair<double, Eigen::Vector2d>> peaks;
    for (Eigen::Index j = 0; j < columns; ++j) {
        for (Eigen::Index i = 0; i < rows; ++i) {
            const double neighbour =
                std::max({samples((i + 1) % rows, j), samples((i + rows - 1) % rows, j),
                          samples(i, (j + 1) % columns), samples(i, (j + columns - 1) % columns)});
            if (samples(i, j) >= neighbour)
                peaks.emplace_back(samples(i, j),
                                   Eigen::Vector2d(static_cast<double>(i), static_cast<double>(j)));
        }
    }
    std::ranges::stable_sort(peaks, std::greater(), [](const auto& peak) { return peak.first; });
    peaks.resize(std::min<std::size_t>(peaks.size(), polished_peaks));
    const Eigen::Vector2d spacing(2 * std::numbers::pi / static_cast<double>(rows),
                                  2 * std::numbers::pi / static_cast<double>(columns));
    double best = -std::numeric_limits<double>::infinity();
    for (const auto& [value, place] : peaks)
        best = std::max(best, climb(function, place.cwiseProduct(spacing), spacing));
    return best;
}

}  // namespace

std::pair<double, double> extremes_on_torus(const FunctionOfAngles& function, const Matrix& samples) {
    return {-highest([&](double first, double second) { return -function(first, second); }, -samples),
            highest(function, samples)};
}

}  // namespace tarry
