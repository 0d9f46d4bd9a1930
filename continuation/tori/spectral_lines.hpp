// The frequencies and the series of a quasiperiodic signal, by weighted Birkhoff averages.
#pragma once

#include <tarry/collocation/tori/series.hpp>

#include <optional>

namespace tarry {

/// Variables (columns) at evenly spaced times.
struct Signal {
    double begin = 0;
    double length = 0;
    Matrix values;  ///< with a power of two of rows, each in the middle of its part of the time
    Vector units;

    [[nodiscard]] double time_of(Eigen::Index row) const {
        return begin + length * (static_cast<double>(row) + 0.5) / static_cast<double>(values.rows());
    }
    [[nodiscard]] double middle() const { return begin + length / 2; }
};

/// Two frequencies whose sums and differences give the signal's strongest lines most simply. The first is a
/// whole part of the `forcing`, if there is one. Nothing if one frequency gives them all.
std::optional<Eigen::Vector2d> basic_frequencies(const Signal& signal, std::optional<double> forcing);

/// Its leading modes. The first angle is 0 at time 0, and the second in the middle of the signal.
TorusSeries series_along(const Signal& signal, const Eigen::Vector2d& frequencies);

}  // namespace tarry
