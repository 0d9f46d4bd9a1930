// How far rounding error can move a root of a characteristic matrix.
//
// E bounds the error of Delta entry by entry. So nothing here depends on units or on the order of the
// variables, and a fast rate counts only as far as the root's own modes involve it.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <optional>

namespace tarry {

class Sensitivity {
public:
    explicit Sensitivity(const Characteristic& characteristic);

    /// To first order, from the left and right null vectors w and v.
    struct Simple {
        Complex step;     ///< Newton's, w Delta v / w Delta' v
        double rounding;  ///< |w| E |v| / |w Delta' v|, which is far too large for a defective root
        double least;     ///< the same with no cancellation in the denominator
    };
    /// Nothing if the matrix or its inverse is not finite.
    std::optional<Simple> of_simple(Complex lambda);

    /// An estimate of the spectral radius of |Delta^-1| E. Where that is below 1, no change of Delta within
    /// E makes lambda a root.
    double nearness(Complex lambda);

    std::optional<Complex> log_slope_at(Complex lambda) { return resolvent_.log_slope_at(lambda); }

private:
    bool move_to(Complex lambda);
    /// Solves for `right_` and `left_` in place, and scales the solutions to length 1.
    void solve_both();
    /// |w| E |v|.
    [[nodiscard]] double weighted_error() const;

    const Characteristic& characteristic_;
    Resolvent resolvent_;
    Sparse<Complex> transposed_;
    SparseLu<Complex> transposed_factors_;
    Sparse<double> errors_;
    ComplexVector start_, right_, left_, right_image_, left_image_;
};

}  // namespace tarry
