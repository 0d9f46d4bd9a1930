#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>
#include <tarry/spectra/normal_forms/inexact_delta.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// Above the degree of any monomial, so that the charges of one pair never add up to that of the next.
constexpr int charge_ratio = 16;

CentreManifold::Monomial factors_in(const CentreManifold::Monomial& monomial, unsigned set) {
    CentreManifold::Monomial part;
    for (unsigned i = 0; i < monomial.size(); ++i) {
        if ((set >> i) % 2 == 1) part.push_back(monomial[i]);
    }
    return part;
}

}  // namespace

CriticalMode critical_mode(const Characteristic& characteristic, Complex root) {
    const auto delta = delta_series(characteristic, root, 2);
    const Bordered bordered(delta[0], characteristic.units);
    CriticalMode mode{Mode{root, standard_form(bordered.right().vector)}, bordered.left().vector};
    mode.left /= product_of(mode.left, delta[1] * mode.right.state);
    return mode;
}

Estimate<Complex> standard_factor(const SteadyField& steady, const InexactVector& null, Complex root) {
    const Field& field = steady.field();
    if (!field.moves) return standard_factor(null, field.written);
    ComplexVector seen = steady.in_uniform_frame(null.value, root);
    seen[field.written] = seen[field.variables - 1];
    return standard_factor({seen, null.error * (seen.norm() / null.value.norm())}, field.written + 1);
}

CentreManifold::CentreManifold(const SteadyField& steady, const std::vector<double>& frequencies)
    : steady_(steady), characteristic_(steady.characteristic()) {
    for (int charge = 1; const double omega : frequencies) {
        Coordinate coordinate = coordinate_of(omega);
        coordinate.charge = omega == 0 ? 0 : charge;
        coordinates_.push_back(coordinate);
        if (omega == 0) continue;
        coordinate.mode.exponent = {0, -omega};
        coordinate.mode.state = coordinate.mode.state.conjugate();
        coordinate.left.value = coordinate.left.value.conjugate();
        coordinate.charge = -charge;
        coordinates_.push_back(coordinate);
        charge *= charge_ratio;
    }
    for (int j = 0; j < std::ssize(coordinates_); ++j) terms_[{j}] = {coordinates_[j].mode};
}

/// The distance from i omega to the true root counts as an error, like rounding.
CentreManifold::Coordinate CentreManifold::coordinate_of(double omega) const {
    auto delta = inexact_delta_series(characteristic_, {0, omega}, 3);
    const InexactVector none = InexactVector::zero(characteristic_.variables);
    InexactSolver solver = InexactSolver::bordered(delta[0], characteristic_.units);
    const auto [v, gap] = solver.solve(none, 1);
    const ComplexVector w = solver.transposed().solve(none, 1).vector.value;
    const double slope = std::abs(product_of(w, (delta[1] * v).value));
    const double root_error = (std::abs(gap.value) + gap.error) / slope;
    add_error_of_lambda(delta, root_error);
    solver.set_errors(delta[0]);

    const InexactVector null = solver.solve(none, 1).vector;
    const InexactVector q = standard_factor(steady_, null, {0, omega}) * null;
    const InexactVector left = solver.transposed().solve(none, 1).vector;
    return {
        Mode{.exponent = {0, omega}, .state = q.value, .exponent_error = root_error, .state_error = q.error},
        inverse_of(product_of(left, delta[1] * q)) * left};
}

Estimate<Complex> CentreManifold::coefficient(const Monomial& monomial) {
    double factorials = 1;
    for (auto factor = monomial.begin(); factor != monomial.end(); ++factor)
        factorials *= static_cast<double>(std::count(monomial.begin(), factor + 1, *factor));
    const auto [g, error] = solve_for(monomial, false).g;
    return {g / factorials, error / factorials};
}

const CentreManifold::Term& CentreManifold::term(Monomial monomial) {
    std::ranges::sort(monomial);
    const auto known = terms_.find(monomial);
    return known != terms_.end() ? known->second
                                 : terms_.emplace(monomial, solve_for(monomial, true)).first->second;
}

/// The flow on the manifold makes h = (state + s drift + s^2 bend / 2) exp(lambda s), and then the model asks
/// for Delta state + Delta' drift + Delta'' bend / 2 = the nonlinear terms. A bend arises only in the last
/// term of a normal form, whose h is not needed.
CentreManifold::Term CentreManifold::solve_for(const Monomial& monomial, bool with_h) {
    const unsigned all = (1U << monomial.size()) - 1;
    std::vector<Mode> parts(all + 1);
    InexactVector drift = InexactVector::zero(characteristic_.variables);
    InexactVector bend = drift;
    bool drifts = false;
    for (unsigned set = 1; set < all; ++set) {
        const Term& part = term(factors_in(monomial, set));
        parts[set] = part.h;
        if (!part.resonant) continue;
        Monomial carried = factors_in(monomial, all ^ set);
        carried.push_back(*part.resonant);
        const Mode& lower = term(carried).h;
        drifts = true;
        drift = drift + part.g * InexactVector{lower.state, lower.state_error};
        if (lower.drift.size() > 0) bend = bend + part.g * InexactVector{lower.drift, lower.drift_error};
    }

    Term found;
    int charge = 0;
    for (const int j : monomial) {
        found.h.exponent += coordinates_[j].mode.exponent;
        found.h.exponent_error += coordinates_[j].mode.exponent_error;
        charge += coordinates_[j].charge;
    }
    const auto partner = std::ranges::find(coordinates_, charge, &Coordinate::charge);
    const bool resonates = partner != coordinates_.end();
    InexactVector right = mixed_derivative(steady_, parts);
    std::vector<InexactMatrix> delta;
    if (drifts || with_h) {
        delta = inexact_delta_series(characteristic_, found.h.exponent, drifts ? 4 : (resonates ? 3 : 2));
        add_error_of_lambda(delta, found.h.exponent_error);
    }
    if (drifts) right = right - delta[1] * drift - delta[2] * bend;
    if (resonates) {
        found.resonant = static_cast<int>(partner - coordinates_.begin());
        found.g = product_of(partner->left, right);
    }
    if (!with_h) return found;

    if (resonates) {
        const InexactVector secular = found.g * InexactVector{partner->mode.state, partner->mode.state_error};
        right = right - delta[1] * secular;
        drift = drift + secular;
    }
    const auto solver = resonates ? InexactSolver::bordered : InexactSolver::regular;
    const InexactVector state = solver(delta[0], characteristic_.units).solve(right).vector;
    found.h.state = state.value;
    found.h.state_error = state.error;
    if (drifts || resonates) {
        found.h.drift = drift.value;
        found.h.drift_error = drift.error;
    }
    return found;
}

}  // namespace tarry
