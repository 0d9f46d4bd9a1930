// Roots or multipliers, as the detector sees them.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/core/algebra/types.hpp>
#include <tarry/core/numbers/estimate.hpp>

#include <vector>

namespace tarry {

/// A root or a multiplier.
struct Eigenvalue {
    Complex value;
    double error = 0;
    /// A number in (-1, 1) that is positive if it is unstable, and continuous along a branch.
    Estimate<double> margin{-1};

    /// `rate` is the unit of the margin.
    static Eigenvalue root(Complex value, double error, double rate);
    static Eigenvalue multiplier(Complex value, double error);

    /// 1 if it is unstable, -1 if it is stable, and 0 if that is lost in its error.
    [[nodiscard]] int side() const { return sign_of(margin); }
    [[nodiscard]] bool is_real() const { return std::abs(value.imag()) <= error; }
};

/// Bounds on the number of unstable eigenvalues.
struct Count {
    int least = 0;
    int most = 0;

    [[nodiscard]] bool is_certain() const { return least == most; }
    [[nodiscard]] bool overlaps(Count other) const { return least <= other.most && other.least <= most; }
    Count operator+(int change) const { return {least + change, most + change}; }
};

struct Spectrum {
    std::vector<Eigenvalue> watched;  ///< from the least stable
    std::vector<Complex> aside;       ///< those that are critical all along a curve
    Complex neutral;                  ///< the critical value at a fold: 0 for roots, 1 for multipliers
    int unwatched = 0;                ///< unstable ones whose crossings are not sought
    /// False with advances, where only the changes of the count mean anything.
    bool tells_stability = true;

    [[nodiscard]] int size() const { return static_cast<int>(watched.size()); }
    /// Beyond the list, all are very stable.
    [[nodiscard]] Eigenvalue at(int rank) const { return rank < size() ? watched[rank] : Eigenvalue{}; }
    [[nodiscard]] int nearest(Complex value) const;
    [[nodiscard]] Count count() const;
    /// The count as computed, whatever the errors.
    [[nodiscard]] int computed_count() const;
    /// All of them, as guesses for those of a nearby solution.
    [[nodiscard]] std::vector<Complex> values() const;

    /// Takes the eigenvalue nearest to `critical` out of the watched ones.
    void set_aside(Complex critical);
    /// Gives the point its numbers of unstable and of uncertain eigenvalues.
    void count_into(Point& point) const;
};

}  // namespace tarry
