// How far the argument of the characteristic determinant can be foreseen from one point.
#pragma once

#include <tarry/spectra/characteristic.hpp>

#include <optional>

namespace tarry {

class PhaseBound {
public:
    /// Time is in units of the longest lag.
    explicit PhaseBound(const Characteristic& characteristic);

    struct Reading {
        double phase = 0;   ///< of the determinant
        Complex log_slope;  ///< the derivative of its logarithm
        /// Within this distance, and not to the left, the logarithm is provably within pi of its tangent.
        /// With advances that holds straight up and down.
        double reach = 0;
    };

    /// Nothing if the matrix is singular or not finite.
    std::optional<Reading> at(Complex lambda);

private:
    /// With M(lambda + h) = M(lambda) (I + E), the Frobenius norm of E is at most h first + h^2 second / 2,
    /// and its trace is within h^2 trace / 2 of h log_slope.
    struct Change {
        double first;
        double second;
        double trace;
    };

    void bound_curvatures(Complex lambda, double far);
    std::optional<Change> by_inverse(Complex lambda, Reading& reading);
    std::optional<Change> by_norms(Complex lambda, Reading& reading);
    std::optional<double> norm_of_inverse(const Vector& weights);

    const Characteristic& characteristic_;
    Sparse<double> curvatures_;  ///< bounds on the second derivative
    double curvatures_real_ = 0;

    Resolvent resolvent_;
    RowMatrix<Complex> inverse_;
    RowMatrix<Complex> relative_slope_;
    Matrix bound_;

    Sparse<Sloped> matrix_;
    Sparse<Sloped> doubled_;
    SparseLu<Sloped> factors_;
    SparseLu<Sloped> doubled_factors_;
};

}  // namespace tarry
