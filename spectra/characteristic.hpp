// The characteristic matrix of a steady state.
//
// The unknowns are the variables and then the rates of the accumulators. A rate r stands for the integral
// r (exp(lambda s) - 1) / lambda, and has the algebraic equation r = body. Eliminating the rates gives
// Delta(lambda) itself, with a threshold's 1 / lambda term; the determinant is the same, and has no false
// zero at lambda = 0. The row of an algebraic variable has no lambda, and a neutral term has it as a factor.
#pragma once

#include <tarry/core/algebra/sparse_lu.hpp>

#include <optional>
#include <vector>

namespace tarry {

struct Characteristic {
    /// The rate of channel `row` holds `value` times channel `column`, delayed by lags[lag].
    struct Term {
        int row;
        int column;
        int lag;
        double value;
    };

    int variables = 0;
    int size = 0;
    std::vector<double> lags;
    std::vector<Term> terms;
    Vector units;  ///< the typical sizes of the variables, if they are known
    /// The rounding error in the value of each term, if that is known.
    std::vector<double> term_errors;
    /// Terms that cancelled to rounding error and were left out. Each value bounds what is missing.
    std::vector<Term> cancelled;
    /// Minus each of these is a root that only stands for a conservation law.
    std::vector<double> decays;
    /// For each lag, the derivative that its terms read. Empty if no term is neutral.
    std::vector<int> orders;
    std::vector<bool> algebraic;  ///< for each channel; empty if none is

    [[nodiscard]] int order_at(int lag) const { return orders.empty() ? 0 : orders[lag]; }
    [[nodiscard]] bool is_algebraic(int channel) const { return !algebraic.empty() && algebraic[channel]; }
    /// A term that reads a derivative or an algebraic variable does not fade at high frequencies.
    [[nodiscard]] bool is_leading(const Term& term) const {
        return order_at(term.lag) > 0 || is_algebraic(term.column);
    }
    [[nodiscard]] bool has_leading_terms() const { return !orders.empty() || !algebraic.empty(); }
    /// Leading terms have two lags in a row for each delay that is written, of the orders 0 and 1, even if
    /// another delay has the same value. This gives the first of them.
    [[nodiscard]] int delay_of(int lag) const { return lag - order_at(lag); }

    /// The matrix with its derivative.
    void evaluate(Complex lambda, Sparse<Sloped>& matrix) const;
    /// The first `count` coefficients of its Taylor series.
    [[nodiscard]] std::vector<Sparse<Complex>> series(Complex lambda, int count) const;
    /// Bounds the rounding error of coefficient number `order` of that series, entry by entry.
    void bound_errors(Complex lambda, int order, Sparse<double>& errors) const;

    /// An advance counts by its size.
    [[nodiscard]] double longest_lag() const;
    /// Without the leading terms.
    [[nodiscard]] Vector undelayed_diagonal() const;
    /// The terms' absolute values where the real part of lambda is `real`.
    [[nodiscard]] Sparse<double> sizes(double real) const;
    /// The fastest rate in the linearised equations. Without leading terms it bounds the unstable roots.
    [[nodiscard]] double fastest_rate() const;

    /// The diagonal blocks of its finest triangular form, whose determinants multiply to its own.
    [[nodiscard]] std::vector<Characteristic> blocks() const;
    /// With channel i in units of scales[i], and lambda in units of `rate`.
    [[nodiscard]] Characteristic scaled(const Vector& scales, double rate = 1) const;
};

/// The integral of s^`order` exp(lambda s) from 0 to `time`.
Complex integral_of_exp(Complex lambda, double time, int order = 0);

/// As std::abs, which guards against overflow and is slow.
inline double modulus(Complex z) {
    return std::sqrt(std::norm(z));
}

/// What replaces a smaller pivot in inverse iteration. It is far below the rounding error of lambda.
double least_pivot(Complex lambda);

/// Evaluates and factors a characteristic matrix at one lambda after another.
class Resolvent {
public:
    explicit Resolvent(const Characteristic& characteristic) : characteristic_(&characteristic) {}

    /// False if the matrix is not finite. One that is singular is nudged, for inverse iteration.
    bool move_to(Complex lambda);

    [[nodiscard]] const Sparse<Sloped>& matrix() const { return matrix_; }
    [[nodiscard]] const SparseLu<Complex>& factors() const { return factors_; }
    /// The derivative of the matrix times `vector`.
    void apply_slope(const ComplexVector& vector, ComplexVector& image) const;

    /// The derivative of the logarithm of the determinant, if the matrix is finite.
    std::optional<Complex> log_slope_at(Complex lambda);

private:
    const Characteristic* characteristic_;
    Sparse<Sloped> matrix_;
    Sparse<Complex> values_;
    SparseLu<Complex> factors_;
    SparseLu<Sloped> sloped_factors_;
};

}  // namespace tarry
