// Turns guesses into distinct roots of a characteristic matrix, each with its multiplicity.
#pragma once

#include <tarry/spectra/roots/sensitivity.hpp>
#include <tarry/spectra/roots/winding.hpp>

#include <functional>
#include <optional>
#include <vector>

namespace tarry {

/// Time is in units of the longest lag.
class RootSet {
public:
    /// A root this far below the rate of the delays is resolved to its own size, or to its rounding error.
    static constexpr double slow = 1e-2;

    explicit RootSet(const Characteristic& characteristic);

    /// Adds the root that Newton's method reaches from `guess`. False if there is none, or it is known.
    bool add_near(Complex guess);
    /// The same, with the known roots divided out of the determinant so that they do not attract.
    bool add_unknown_near(Complex guess);
    /// Starts from the samples at which unknown roots pull hardest, while some are `missing`. False if none
    /// of those is found.
    bool add_pulling(const std::vector<Winding::Sample>& samples, const std::function<int()>& missing);

    /// The part of the derivative of log det that is due to the known roots.
    [[nodiscard]] Complex log_slope(Complex lambda) const;
    [[nodiscard]] int count_right_of(double line) const;
    /// With conjugates and repeats, by falling real part.
    [[nodiscard]] std::vector<Complex> all() const;

private:
    /// So many roots lie within `radius` of `centre`, which is in the upper half plane.
    struct Cluster {
        Complex centre;
        int multiplicity;
        double radius;
    };

    [[nodiscard]] double scale_at(Complex lambda) const { return std::abs(lambda) + typical_rate_; }
    [[nodiscard]] bool is_known(Complex lambda) const;
    std::optional<Complex> polished(Complex guess);
    double first_radius(Complex lambda);
    std::optional<Cluster> cluster_at(Complex lambda);

    Resolvent resolvent_;
    Sensitivity sensitivity_;
    double typical_rate_;  ///< that of the longest lag, unless all rates are slower
    ComplexVector start_, vector_, image_;
    std::vector<Cluster> clusters_;
};

/// Sorts by falling real part, then falling imaginary part.
void sort_roots(std::vector<Complex>& roots);

}  // namespace tarry
