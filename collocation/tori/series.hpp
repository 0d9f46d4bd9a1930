// A two-torus as a Fourier series over a chosen set of modes.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <array>
#include <vector>

namespace tarry {

/// The numbers (k1, k2) of the mode exp(i (k1 angle1 + k2 angle2)).
using Harmonic = std::array<int, 2>;
using Harmonics = std::vector<Harmonic>;

/// Of a mode and its conjugate, a series has the one with k2 > 0, or else with k1 >= 0.
constexpr bool is_upper(Harmonic k) {
    return k[1] > 0 || (k[1] == 0 && k[0] >= 0);
}

/// Each channel is the real part of the sum of its coefficients times their modes. For an accumulator that
/// is its rate, since it grows without end.
struct TorusSeries {
    Eigen::Vector2d frequencies = Eigen::Vector2d::Zero();
    Harmonics modes;                ///< the mean is the first
    Eigen::MatrixXcd coefficients;  ///< for each mode (row) and channel

    [[nodiscard]] Eigen::Index size() const { return std::ssize(modes); }
    [[nodiscard]] double frequency_of(Harmonic k) const {
        return k[0] * frequencies[0] + k[1] * frequencies[1];
    }
    /// Of each channel: its maximum less its minimum, if it were a sine of the same mean square.
    [[nodiscard]] Vector swings() const;
    /// Of each mode: its largest coefficient, in the `units` of the first channels.
    [[nodiscard]] Vector sizes(const Vector& units) const;
};

/// The largest |k1| and k2.
Harmonic extent_of(const Harmonics& modes);
/// All modes up to such an extent.
Harmonics modes_within(Harmonic extent);
/// Those of the first, and then the others of the second.
Harmonics united(Harmonics first, const Harmonics& second);

/// With 0 for the modes that the series lacks.
TorusSeries on_modes(const TorusSeries& series, Harmonics modes);
/// `from` plus `share` times the way to `to`, on the modes of both.
TorusSeries between(const TorusSeries& from, const TorusSeries& to, double share);
/// The same function with each angle shifted by so much.
TorusSeries shifted(TorusSeries series, const Eigen::Vector2d& angles);
/// Its derivative with respect to one angle.
TorusSeries derivative(TorusSeries series, int angle);

/// The same torus with angle2 + `turns` angle1 as its second angle.
TorusSeries sheared(TorusSeries series, int turns);
/// The turns with which the modes fit into the smallest grid.
int best_shear(const Harmonics& modes);

/// The modes that are left when the smallest are dropped, whose `sizes` add up to at most `tail`.
Harmonics without_tail(const Harmonics& modes, const Vector& sizes, double tail);

/// The rows of the `count` greatest values, from the greatest.
std::vector<int> greatest(const Vector& values, Eigen::Index count);

}  // namespace tarry
