#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

namespace tarry {
namespace {

/// The Taylor coefficients of the vector and the gap that solve a bordered Delta(lambda) for no right side.
std::vector<Bordered::Solution> null_series(const std::vector<RowMatrix<Complex>>& delta,
                                            const Bordered& bordered, bool left) {
    std::vector series{left ? bordered.left() : bordered.right()};
    for (std::size_t k = 1; k < delta.size(); ++k) {
        ComplexVector right = ComplexVector::Zero(delta[0].rows());
        for (std::size_t j = 1; j <= k; ++j) {
            const RowMatrix<Complex> term = left ? RowMatrix<Complex>(delta[j].transpose()) : delta[j];
            right -= term.lazyProduct(series[k - j].vector);
        }
        series.push_back(left ? bordered.solve_left(right) : bordered.solve(right));
    }
    return series;
}

}  // namespace

double fold_coefficient(const SteadyField& steady) {
    return CentreManifold(steady, {0}).coefficient({0, 0}).real();
}

double cusp_coefficient(const SteadyField& steady) {
    return CentreManifold(steady, {0}).coefficient({0, 0, 0}).real();
}

Complex hopf_coefficient(const SteadyField& steady, double omega) {
    return CentreManifold(steady, {omega}).coefficient({0, 0, 1});
}

Complex bautin_coefficient(const SteadyField& steady, double omega) {
    return CentreManifold(steady, {omega}).coefficient({0, 0, 0, 1, 1});
}

/// The inverse of Delta is -v w / gap, with a double pole: q0 p1 / lambda^2 + (q0 p0 + q1 p1) / lambda. So a
/// forcing f drives w0' = w1 + p0 f and w1' = p1 f, on the histories w0 q0 + w1 (q1 + s q0).
BogdanovTakensForm bogdanov_takens_form(const SteadyField& steady) {
    const Characteristic characteristic = steady.characteristic();
    const auto delta = delta_series(characteristic, 0, 4);
    const Bordered bordered(delta[0], characteristic.units);
    const auto v = null_series(delta, bordered, false);
    const auto w = null_series(delta, bordered, true);
    const ComplexVector q0 = standard_form(v[0].vector);
    const Complex length = product_of(q0, v[0].vector);
    const ComplexVector p1 = -length / v[2].gap * w[0].vector;
    const ComplexVector p0 = -length / v[2].gap * w[1].vector - v[3].gap / v[2].gap * p1;

    const Mode phi0{0, q0};
    const Mode phi1{.exponent = 0, .state = v[1].vector / length, .drift = q0};
    const ComplexVector square = second_derivative(steady, phi0, phi0);
    return {.a = product_of(p1, square).real() / 2,
            .b = (product_of(p0, square) + product_of(p1, second_derivative(steady, phi0, phi1))).real(),
            .direction = q0.real(),
            .second_direction = phi1.state.real()};
}

FoldHopfForm fold_hopf_form(const SteadyField& steady, double omega) {
    CentreManifold manifold(steady, {0, omega});
    return {manifold.coefficient({0, 0}).real(), manifold.coefficient({1, 2}).real(),
            manifold.coefficient({0, 1})};
}

HopfHopfForm hopf_hopf_form(const SteadyField& steady, double omega1, double omega2) {
    CentreManifold manifold(steady, {omega1, omega2});
    return {manifold.coefficient({0, 0, 1}), manifold.coefficient({0, 2, 3}), manifold.coefficient({0, 1, 2}),
            manifold.coefficient({2, 2, 3})};
}

ComplexVector root_gradient(const SteadyField& steady, Complex root) {
    const Characteristic characteristic = steady.characteristic();
    const CriticalMode critical = critical_mode(characteristic, root);
    const RowMatrix<Complex> at_zero = delta_series(characteristic, 0, 1)[0];
    const auto free = std::ssize(steady.free_parameters());
    const Matrix forcings = steady.jacobian().dense().rightCols(free);
    ComplexVector gradient(free);
    for (Eigen::Index k = 0; k < free; ++k) {
        const Mode change{0, solved(at_zero, characteristic.units, forcings.col(k)), Vector::Unit(free, k)};
        gradient[k] = product_of(critical.left, second_derivative(steady, critical.right, change));
    }
    return gradient;
}

}  // namespace tarry
