#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/centre_manifold.hpp>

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
    CriticalMode mode{{root, standard_form(bordered.right().vector)}, bordered.left().vector};
    mode.left /= product_of(mode.left, delta[1].lazyProduct(mode.right.state));
    return mode;
}

CentreManifold::CentreManifold(const SteadyField& steady, const std::vector<double>& frequencies)
    : steady_(steady), characteristic_(steady.characteristic()) {
    for (int charge = 1; const double omega : frequencies) {
        const CriticalMode mode = critical_mode(characteristic_, {0, omega});
        coordinates_.push_back({mode, omega == 0 ? 0 : charge});
        if (omega == 0) continue;
        coordinates_.push_back(
            {{{{0, -omega}, mode.right.state.conjugate()}, mode.left.conjugate()}, -charge});
        charge *= charge_ratio;
    }
    for (int j = 0; j < std::ssize(coordinates_); ++j) terms_[{j}] = {mode(j).right};
}

Complex CentreManifold::coefficient(const Monomial& monomial) {
    double factorials = 1;
    for (auto factor = monomial.begin(); factor != monomial.end(); ++factor)
        factorials *= static_cast<double>(std::count(monomial.begin(), factor + 1, *factor));
    return term(monomial).g / factorials;
}

const CentreManifold::Term& CentreManifold::term(Monomial monomial) {
    std::ranges::sort(monomial);
    const auto known = terms_.find(monomial);
    return known != terms_.end() ? known->second
                                 : terms_.emplace(monomial, solve_for(monomial)).first->second;
}

/// The flow on the manifold makes h = (state + s drift + s^2 bend / 2) exp(lambda s), and then the model asks
/// for Delta state + Delta' drift + Delta'' bend / 2 = the nonlinear terms. A bend arises only in the last
/// term of a normal form, whose h is not needed.
CentreManifold::Term CentreManifold::solve_for(const Monomial& monomial) {
    const unsigned all = (1U << monomial.size()) - 1;
    std::vector<Mode> parts(all + 1);
    ComplexVector drift = ComplexVector::Zero(characteristic_.variables);
    ComplexVector bend = drift;
    for (unsigned set = 1; set < all; ++set) {
        const Term& part = term(factors_in(monomial, set));
        parts[set] = part.h;
        if (!part.resonant) continue;
        Monomial carried = factors_in(monomial, all ^ set);
        carried.push_back(*part.resonant);
        const Mode& lower = term(carried).h;
        drift += part.g * lower.state;
        if (lower.drift.size() > 0) bend += part.g * lower.drift;
    }

    Term found;
    int charge = 0;
    for (const int j : monomial) {
        found.h.exponent += mode(j).right.exponent;
        charge += coordinates_[j].charge;
    }
    const auto delta = delta_series(characteristic_, found.h.exponent, 3);
    const ComplexVector right =
        mixed_derivative(steady_, parts) - delta[1].lazyProduct(drift) - delta[2].lazyProduct(bend);
    const auto partner = std::ranges::find(coordinates_, charge, &Coordinate::charge);
    if (partner == coordinates_.end()) {
        found.h.state = solved(delta[0], characteristic_.units, right);
    } else {
        found.resonant = static_cast<int>(partner - coordinates_.begin());
        found.g = product_of(partner->mode.left, right);
        const ComplexVector secular = found.g * partner->mode.right.state;
        found.h.state =
            Bordered(delta[0], characteristic_.units).solve(right - delta[1].lazyProduct(secular)).vector;
        drift += secular;
    }
    if (!drift.isZero(0)) found.h.drift = drift;
    return found;
}

}  // namespace tarry
