#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>
#include <tarry/core/simulation/stepping/radau_tableau.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace tarry::simulation {
namespace {

/// The zeros of P(s) - P(s - 1), the difference of two Legendre polynomials, moved to [0, 1].
Stages radau_nodes() {
    const auto difference = [](double x) {
        double before = 1;
        double value = x;
        for (int k = 2; k <= radau_stages; ++k)
            before = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * before) / k);
        return value - before;
    };
    constexpr double nudge = 1e-7;
    constexpr int iterations = 8;
    Stages nodes;
    for (int i = 0; i < radau_stages; ++i) {
        double x = std::cos(2 * std::numbers::pi * (radau_stages - 1 - i) / (2 * radau_stages - 1));
        for (int k = 0; k < iterations; ++k)
            x -= difference(x) * 2 * nudge / (difference(x + nudge) - difference(x - nudge));
        nodes[i] = (1 + x) / 2;
    }
    return nodes;
}

/// p (x - zero) / scale
Polynomial with_zero(Polynomial p, double zero, double scale = 1) {
    for (int power = degree; power >= 0; --power)
        p[power] = ((power > 0 ? p[power - 1] : 0) - zero * p[power]) / scale;
    return p;
}

void add_basis(RadauTableau& tableau) {
    const Stages& c = tableau.nodes;
    for (int j = 0; j < radau_stages; ++j) {
        tableau.basis[j] = {0, 1 / c[j]};
        tableau.slopes[j][j] = 1 / c[j];
        for (int i = 0; i < radau_stages; ++i) {
            if (i == j) continue;
            tableau.basis[j] = with_zero(tableau.basis[j], c[i], c[j] - c[i]);
            tableau.slopes[j][j] += 1 / (c[j] - c[i]);
            double& slope = tableau.slopes[i][j] = c[i] / c[j] / (c[j] - c[i]);
            for (int k = 0; k < radau_stages; ++k) {
                if (k != i && k != j) slope *= (c[i] - c[k]) / (c[j] - c[k]);
            }
        }
    }
}

/// If p' = z p at the nodes, then p' - z p is a multiple of the polynomial w with those zeros. So p is the
/// sum of the derivatives of w, each over its power of z.
void add_modes(RadauTableau& tableau) {
    Matrix slopes(radau_stages, radau_stages);
    for (int i = 0; i < radau_stages; ++i) slopes.row(i) = to_eigen(tableau.slopes[i]);
    std::vector<Complex> values = eigenvalues(slopes);
    std::ranges::sort(values, {}, [](Complex z) { return z.imag(); });
    Polynomial w{1};
    for (const double node : tableau.nodes) w = with_zero(w, node);
    tableau.start_slope = antiderivative(w, 1 / w[0]);

    std::array<RadauTableau::Mode, radau_stages> modes{};
    Sparse<Complex> vectors{radau_stages, radau_stages};
    for (int m = 0; m < radau_stages; ++m) {
        modes[m].value = values[m];
        for (int i = 0; i < radau_stages; ++i) {
            Complex& entry = modes[m].right[i];
            for (int order = radau_stages; order > 0; --order)
                entry = entry / values[m] + derivative_at(w, tableau.nodes[i], order);
            vectors.add(m, i, entry);
        }
    }
    SparseLu<Complex> factors;
    factors.factor(vectors);
    for (int m = 0; m < radau_stages; ++m) {
        modes[m].left[m] = 1;
        factors.solve(modes[m].left.data());
    }
    std::copy(modes.begin() + radau_stages / 2, modes.end(), tableau.modes.begin());
}

}  // namespace

const RadauTableau& radau_tableau() {
    static const RadauTableau tableau = [] {
        RadauTableau made{radau_nodes()};
        add_basis(made);
        add_modes(made);
        return made;
    }();
    return tableau;
}

}  // namespace tarry::simulation
