#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/inexact_delta.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>
#include <tarry/spectra/sparse_series.hpp>

namespace tarry {
namespace {

/// The Taylor coefficients of the vector and the gap that solve a bordered Delta(lambda) for no right side.
std::vector<InexactSolver::Solution> null_series(const std::vector<InexactMatrix>& delta,
                                                 const InexactSolver& solver) {
    const InexactVector none = InexactVector::zero(delta[0].rows);
    std::vector series{solver.solve(none, 1)};
    for (std::size_t k = 1; k < delta.size(); ++k) {
        InexactVector right = none;
        for (std::size_t j = 1; j <= k; ++j) right = right - delta[j] * series[k - j].vector;
        series.push_back(solver.solve(right));
    }
    return series;
}

Estimate<double> real_part(const Estimate<Complex>& number) {
    return {number.value.real(), number.error};
}

}  // namespace

Estimate<double> fold_coefficient(const SteadyField& steady) {
    return real_part(CentreManifold(steady, {0}).coefficient({0, 0}));
}

Estimate<double> cusp_coefficient(const SteadyField& steady) {
    return real_part(CentreManifold(steady, {0}).coefficient({0, 0, 0}));
}

Estimate<Complex> hopf_coefficient(const SteadyField& steady, double omega) {
    return CentreManifold(steady, {omega}).coefficient({0, 0, 1});
}

Estimate<Complex> bautin_coefficient(const SteadyField& steady, double omega) {
    return CentreManifold(steady, {omega}).coefficient({0, 0, 0, 1, 1});
}

/// The inverse of Delta is -v w / gap, with a double pole: q0 p1 / lambda^2 + (q0 p0 + q1 p1) / lambda. So a
/// forcing f drives w0' = w1 + p0 f and w1' = p1 f, on the histories w0 q0 + w1 (q1 + s q0).
BogdanovTakensForm bogdanov_takens_form(const SteadyField& steady) {
    const Characteristic characteristic = steady.characteristic();
    auto delta = inexact_delta_series(characteristic, 0, 5);
    InexactSolver solver = InexactSolver::bordered(delta[0], characteristic.units);
    auto v = null_series(delta, solver);
    // The sum of the two critical roots, which is 0 at the exact point.
    add_error_of_lambda(delta, std::abs(v[1].gap.value / v[2].gap.value));
    solver.set_errors(delta[0]);
    v = null_series(delta, solver);
    const auto w = null_series({transposed(delta[0]), transposed(delta[1])}, solver.transposed());

    const Estimate<Complex> factor = standard_factor(steady, v[0].vector, 0);
    const InexactVector q0 = factor * v[0].vector;
    const InexactVector q1 = factor * v[1].vector;
    const Estimate<Complex> residue = Estimate<Complex>{-1} * inverse_of(factor * v[2].gap);
    const InexactVector p1 = residue * w[0].vector;
    const InexactVector p0 = residue * w[1].vector - v[3].gap * inverse_of(v[2].gap) * p1;

    const Mode phi0{.state = q0.value, .state_error = q0.error};
    const Mode phi1{.state = q1.value, .drift = q0.value, .state_error = q1.error, .drift_error = q0.error};
    const InexactVector square = mixed_derivative(steady, std::array{Mode{}, phi0, phi0, Mode{}});
    const InexactVector cross = mixed_derivative(steady, std::array{Mode{}, phi0, phi1, Mode{}});
    const InexactVector bend = solver.solve(square).vector;
    const Mode h{.state = bend.value, .state_error = bend.error};
    const InexactVector cube =
        mixed_derivative(steady, std::array{Mode{}, phi0, phi0, h, phi0, h, h, Mode{}});
    return {.a = real_part(Estimate<Complex>{0.5} * product_of(p1, square)),
            .b = real_part(product_of(p0, square) + product_of(p1, cross)),
            .c = real_part(Estimate<Complex>{1.0 / 6} * product_of(p1, cube)),
            .direction = q0.value.real(),
            .second_direction = q1.value.real()};
}

FoldHopfForm fold_hopf_form(const SteadyField& steady, double omega) {
    CentreManifold manifold(steady, {0, omega});
    return {real_part(manifold.coefficient({0, 0})), real_part(manifold.coefficient({1, 2})),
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
    const Factored at_zero(delta_series(characteristic, 0, 1)[0], characteristic.units);
    const auto free = std::ssize(steady.free_parameters());
    const Matrix forcings = parameter_columns(steady.jacobian());
    ComplexVector gradient(free);
    for (Eigen::Index k = 0; k < free; ++k) {
        const Mode change{0, at_zero.solve(forcings.col(k)), Vector::Unit(free, k)};
        gradient[k] = product_of(critical.left, second_derivative(steady, critical.right, change));
    }
    return gradient;
}

}  // namespace tarry
