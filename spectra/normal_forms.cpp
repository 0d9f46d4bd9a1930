#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/spectra/normal_forms.hpp>

namespace tarry {
namespace {

/// Delta(lambda) itself, with the accumulators' rates eliminated, and its derivative.
struct Delta {
    Delta(const Characteristic& characteristic, Complex lambda) {
        characteristic.evaluate(lambda, matrix, slope);
        // An accumulator reads only earlier ones, so its pivot is 1 and has no slope.
        for (int k = characteristic.size - 1; k >= characteristic.variables; --k) {
            const auto column = [&](const auto& of) { return of.col(k).head(k); };
            const auto row = [&](const auto& of) { return of.row(k).head(k); };
            slope.topLeftCorner(k, k) -=
                column(slope).lazyProduct(row(matrix)) + column(matrix).lazyProduct(row(slope));
            matrix.topLeftCorner(k, k) -= column(matrix).lazyProduct(row(matrix));
        }
        for (auto* part : {&matrix, &slope}) {
            *part = part->topLeftCorner(characteristic.variables, characteristic.variables).eval();
        }
    }

    RowMatrix<Complex> matrix;
    RowMatrix<Complex> slope;
};

/// Balanced first, so that the pivots do not depend on the units. A singular matrix gives a huge null vector.
ComplexVector solved(const RowMatrix<Complex>& matrix, ComplexVector right, bool in_own_units = false) {
    const Vector scales = balancing_scales(matrix.cwiseAbs());
    RowMatrix<Complex> balanced = scales.cwiseInverse().asDiagonal() * matrix * scales.asDiagonal();
    SkippingLu<Complex> factors;
    const double size = balanced.cwiseAbs().maxCoeff();
    if (!factors.factor(balanced, size > 0 ? 1e-20 * size : 1e-20))
        right.fill(std::numeric_limits<double>::quiet_NaN());
    if (!in_own_units) right.array() /= scales.array();
    factors.solve(right.data());
    return scales.asDiagonal() * right;
}

ComplexVector null_vector(const RowMatrix<Complex>& matrix) {
    const ComplexVector vector = solved(matrix, generic_vector(matrix.rows()), true);
    Eigen::Index largest = 0;
    vector.cwiseAbs().maxCoeff(&largest);
    return (vector / vector[largest]).normalized();
}

}  // namespace

CriticalMode critical_mode(const Characteristic& characteristic, Complex root) {
    const Delta delta(characteristic, root);
    CriticalMode mode{{root, null_vector(delta.matrix)}, null_vector(delta.matrix.transpose())};
    mode.left /= mode.project(delta.slope.lazyProduct(mode.right.state));
    return mode;
}

double fold_coefficient(const SteadyField& steady) {
    const CriticalMode critical = critical_mode(steady.characteristic(), 0);
    return critical.project(second_derivative(steady, critical.right, critical.right)).real() / 2;
}

Complex hopf_coefficient(const SteadyField& steady, double omega) {
    const Characteristic characteristic = steady.characteristic();
    const CriticalMode critical = critical_mode(characteristic, {0, omega});
    const auto response_to = [&](const Mode& a, const Mode& b) {
        const Complex exponent = a.exponent + b.exponent;
        return Mode{exponent,
                    solved(Delta(characteristic, exponent).matrix, second_derivative(steady, a, b))};
    };
    const Mode& phi = critical.right;
    const Mode phi_bar = phi.conjugate();
    const Mode h20 = response_to(phi, phi);
    const Mode h11 = response_to(phi, phi_bar);
    return 0.5 * critical.project(third_derivative(steady, phi, phi, phi_bar) +
                                  second_derivative(steady, phi_bar, h20) +
                                  2 * second_derivative(steady, phi, h11));
}

}  // namespace tarry
