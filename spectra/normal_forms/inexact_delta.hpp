// Delta(lambda) with bounds on the errors of its entries, and solves that pass those errors on.
#pragma once

#include <tarry/spectra/characteristic.hpp>
#include <tarry/spectra/normal_forms/inexact.hpp>

#include <vector>

namespace tarry {

/// As `delta_series`.
std::vector<InexactMatrix> inexact_delta_series(const Characteristic& characteristic, Complex lambda,
                                                int count);

/// Adds what an error in lambda does to each coefficient. That uses up the last, which is dropped.
void add_error_of_lambda(std::vector<InexactMatrix>& series, double error);

/// The factor of `standard_form` for the first `count` entries. The phase of a mode is arbitrary, and has no
/// error.
Estimate<Complex> standard_factor(const InexactVector& vector, int count);

/// The error of a solution x of A x = b is |A^-1| (|residual| + error(A) |x| + error(b)). It does not depend
/// on units, and grows without bound as A nears a singular matrix.
class InexactSolver {
public:
    static InexactSolver regular(const InexactMatrix& matrix, const Vector& units);
    /// With the borders that `Bordered` gives it.
    static InexactSolver bordered(const InexactMatrix& matrix, const Vector& units);

    /// Replaces the bounds on the errors of the matrix.
    void set_errors(const RowMatrix<double>& errors) {
        matrix_.error.topLeftCorner(errors.rows(), errors.cols()) = errors;
    }
    [[nodiscard]] InexactSolver transposed() const { return {matrix_.transposed(), inverse_.transpose()}; }

    /// As in `Bordered`. With no borders, `length` is ignored and the gap is 0.
    struct Solution {
        InexactVector vector;
        Estimate<Complex> gap;
    };
    [[nodiscard]] Solution solve(const InexactVector& right, double length = 0) const;

private:
    InexactSolver(InexactMatrix matrix, RowMatrix<Complex> inverse)
        : matrix_(std::move(matrix)), inverse_(std::move(inverse)) {}

    InexactMatrix matrix_;
    RowMatrix<Complex> inverse_;
};

}  // namespace tarry
