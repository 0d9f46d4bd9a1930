// Delta(lambda) with bounds on the errors of its entries, and solves that pass those errors on.
#pragma once

#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/inexact.hpp>

#include <optional>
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

    /// Takes the same matrix with other bounds on its errors.
    void set_errors(const InexactMatrix& matrix);
    /// Only with borders.
    [[nodiscard]] InexactSolver transposed() const;

    /// As in `Bordered`. With no borders, `length` is ignored and the gap is 0.
    struct Solution {
        InexactVector vector;
        Estimate<Complex> gap;
    };
    [[nodiscard]] Solution solve(const InexactVector& right, double length = 0) const;

private:
    InexactSolver(InexactMatrix matrix, Factored factors,
                  std::optional<Factored> of_transpose = std::nullopt);

    /// |A^-1| times `bounds`.
    [[nodiscard]] Vector magnified(const Vector& bounds) const;

    InexactMatrix matrix_;
    Factored factors_;
    std::optional<Factored> of_transpose_;
};

}  // namespace tarry
