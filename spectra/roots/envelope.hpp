// Where the roots of a neutral, algebraic or advanced equation can lie.
//
// In explicit form the matrix is (I - N - S / (lambda - d)) (lambda - d), column by column, where N has the
// leading terms and d is the undelayed diagonal. So it is regular where a bound on (I - N)^-1 S / (lambda -
// d) has a spectral radius below 1. That inverse is (I - N^p)^-1 (I + N + ... + N^(p - 1)). Absolute values
// of N itself may lose the cancellation that makes it small, but those of a high enough power bound it
// anywhere right of `essential`.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <limits>
#include <map>

namespace tarry {

class Envelope {
public:
    /// The real parts from `left` to `right`. There must be a right end if a lag is negative.
    struct Strip {
        double left;
        double right = std::numeric_limits<double>::infinity();
    };

    /// With the first power. The characteristic is in explicit form, and must outlive this.
    explicit Envelope(const Characteristic& characteristic);
    /// Raises the power until there is a bound right of `line`, if that can be afforded.
    void reach(double line);

    /// Whether no root in the strip has an imaginary part as large as this.
    [[nodiscard]] bool holds(Strip strip, double height) const;
    /// About the least such height, or infinity.
    [[nodiscard]] double height(Strip strip) const;

private:
    /// Matrices by the number of times that each delay occurs in their product.
    using Power = std::map<std::vector<int>, Sparse<double>>;
    struct Bounds;

    [[nodiscard]] Power next_power(double& effort) const;
    void add_sizes(const Power& power, Strip strip, Matrix& sum) const;
    [[nodiscard]] Bounds bounds_in(Strip strip) const;

    const Characteristic& characteristic_;
    Vector diagonal_;
    std::vector<double> delays_;
    Power first_;
    std::vector<Power> lower_;  ///< from the first to the one before the highest
    Power highest_;
};

}  // namespace tarry
