// A series as values: on an even grid of both angles, or at any angles.
#pragma once

#include <tarry/collocation/tori/series.hpp>

#include <map>

namespace tarry {

/// Transforms one angle at a time, by products with matrices of sines and cosines. Unlike a fast Fourier
/// transform that takes any size, and skips the modes beyond the extent.
class AngleGrid {
public:
    /// For the modes up to `extent`, with so many points along each angle.
    AngleGrid(Harmonic extent, Harmonic points);
    /// One whose values are the coefficients of B-splines that have those modes, with `order` - 1 repeated.
    static AngleGrid of_splines(Harmonic extent, Harmonic points, int order);

    [[nodiscard]] Harmonic extent() const { return extent_; }
    [[nodiscard]] Harmonic points() const { return points_; }
    [[nodiscard]] Eigen::Index size() const { return waves_[0].rows() * waves_[1].rows(); }
    /// One angle at each point. The first changes fastest.
    [[nodiscard]] Vector angles(int which) const;

    [[nodiscard]] Matrix values(const Harmonics& modes, const ComplexVector& coefficients) const;
    [[nodiscard]] ComplexVector coefficients(const Harmonics& modes, const ConstVectorView& values) const;

private:
    Harmonic extent_;
    Harmonic points_;
    std::array<Matrix, 2> waves_;  ///< at each point (row): 1, cos x, sin x, cos 2x, ...
};

/// Reads a series between the points of a grid, through B-splines. Their error in a mode falls as a high
/// power of its wavelength, so it is least in the modes that are largest.
class AngleSplines {
public:
    static constexpr int order = 8;
    using Weights = Eigen::Matrix<double, order, 1>;

    /// The splines that are not 0 at a pair of angles.
    struct Stencil {
        Harmonic first{};
        std::array<Weights, 2> weights;

        [[nodiscard]] double read(const Matrix& table) const {
            return table.block<order, order>(first[0], first[1]).lazyProduct(weights[1]).dot(weights[0]);
        }
    };

    /// For series that are to be read to about this relative `tolerance`.
    AngleSplines(Harmonic extent, double tolerance);

    [[nodiscard]] Matrix table(const Harmonics& modes, const ComplexVector& coefficients) const {
        return grid_.values(modes, coefficients);
    }
    [[nodiscard]] Stencil stencil(double first, double second) const;

private:
    AngleGrid grid_;
};

/// The channels of a series, and their derivatives in time, at any angles.
class TorusSampler {
public:
    /// The channels after the `variables` are accumulators.
    TorusSampler(TorusSeries series, int variables, double tolerance);

    [[nodiscard]] const TorusSeries& series() const { return series_; }
    /// Where a solution is at `time`, if it has these angles at time 0.
    [[nodiscard]] AngleSplines::Stencil stencil(double first, double second, double time = 0) const {
        return splines_.stencil(first + series_.frequencies[0] * time,
                                second + series_.frequencies[1] * time);
    }
    /// Of derivative number `order`. For an accumulator's value, `drift` times the time must be added.
    const Matrix& table(int channel, int order = 0);
    [[nodiscard]] double drift(int channel) const {
        return channel < variables_ ? 0 : series_.coefficients(0, channel).real();
    }

private:
    TorusSeries series_;
    int variables_;
    AngleSplines splines_;
    std::map<std::pair<int, int>, Matrix> tables_;
};

/// What turns the coefficient of an accumulator's rate into that of its value. It is 0 for the mean.
Complex integrating_factor(const TorusSeries& series, Harmonic k);

}  // namespace tarry
