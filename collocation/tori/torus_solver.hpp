// Solves the linearised equation of a torus, with bordering rows and columns, by GMRES.
//
// In a fast mode the derivative outweighs the other terms, and their means stand in for them. The slow modes
// hold the small divisors and the weakly damped directions, so the preconditioner solves for those together,
// by a dense LU.
#pragma once

#include <tarry/collocation/tori/invariance_equation.hpp>
#include <tarry/core/algebra/gmres.hpp>

#include <memory>

namespace tarry {

/// The real and imaginary parts of the coefficients, one channel after another.
inline Eigen::Map<const Vector> as_real(const Eigen::MatrixXcd& coefficients) {
    return {reinterpret_cast<const double*>(coefficients.data()), 2 * coefficients.size()};
}
/// The reverse, for a vector that begins so.
Eigen::MatrixXcd as_coefficients(const ConstVectorView& parts, const TorusSeries& like);

/// The unknowns are the parts of the coefficients and then some scalars, with an equation for each.
struct TorusBorders {
    Matrix columns;  ///< for each scalar, the derivative of all equations
    Matrix rows;     ///< for each further equation (column), its derivative by the coefficients
    Vector units;    ///< of all unknowns
};

class TorusSolver {
public:
    /// The preconditioner serves for nearby series with the same modes too. Its dense part has at most
    /// `block` unknowns.
    TorusSolver(const LinearisedTorus& torus, const TorusBorders& borders, Eigen::Index block);
    TorusSolver(const TorusSolver&) = delete;
    TorusSolver& operator=(const TorusSolver&) = delete;
    ~TorusSolver();

    /// Roughly the solution, from the preconditioner alone. The right sides of the borders may be left out.
    [[nodiscard]] Vector roughly(const ConstVectorView& given) const;
    /// Gives the number of iterations, or nothing if GMRES does not converge.
    std::optional<int> solve(const LinearisedTorus& torus, const TorusBorders& borders, const Vector& right,
                             Vector& solution, double tolerance);
    /// Roughly the response of any one mode to a residual in it alone.
    [[nodiscard]] ComplexVector response(Harmonic k, const ComplexVector& residual) const;

private:
    /// A term whose delay varies is interpolated between a few constant delays, each with its own
    /// coefficient.
    struct Tap {
        int row, channel;
        double time;
        Eigen::MatrixXcd spectrum;  ///< the mean of the coefficient times exp(-i k angles), centred on k = 0
    };
    struct Factors;

    void add_taps(const LinearisedTorus& torus, double fastest);
    /// What a tap reads of a mode whose coefficient is 1.
    [[nodiscard]] Complex reading(const Tap& tap, Harmonic k) const;
    [[nodiscard]] Eigen::MatrixXcd mean_operator(Harmonic k) const;
    [[nodiscard]] Matrix slow_block() const;

    TorusSeries series_;
    int variables_;
    std::vector<Tap> taps_;
    std::vector<int> slow_;               ///< modes
    std::vector<Eigen::Index> unknowns_;  ///< of the dense part
    Eigen::MatrixXcd inverses_;           ///< of the mean operator of each mode, side by side
    Matrix columns_;
    Vector row_units_, column_units_;  ///< of the dense part
    std::unique_ptr<Factors> factors_;
    Gmres gmres_;
};

}  // namespace tarry
