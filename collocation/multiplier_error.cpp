#include <tarry/collocation/multiplier_error.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// A delayed term reads the polynomials off their own Gauss points, where they err by the first Legendre
/// coefficient that they lack. That error oscillates, and about this share of it survives the integration.
constexpr double surviving_share = 0.03;
constexpr double safety = 2;

}  // namespace

double resolution_error(ForwardSolver& forward, const Vector& scales, int begin, int end) {
    const Mesh& mesh = *forward.orbit().mesh;
    const int degree = mesh.degree();
    // These weights give the highest Legendre coefficient of a polynomial from its values at the Lobatto
    // nodes.
    PerNode<double> weights{};
    for (int j = 0; j <= degree; ++j)
        weights[j] =
            (j % 2 == 0 ? 1 : -1) * std::sqrt(mesh.basis().weight(j) / mesh.basis().weight(0)) / (degree + 1);
    double squares = 0;
    double largest = 0;
    for (int first = begin * degree; first < end * degree; first += degree) {
        if (mesh.is_switch(first / degree)) continue;
        const auto nodes = forward.nodes(first, degree + 1);
        double size = 0;
        double highest = 0;
        for (Eigen::Index variable = 0; variable < forward.orbit().field->variables; ++variable) {
            double own_size = 0;
            double own_highest = 0;
            for (int j = 0; j <= degree; ++j) {
                own_size = std::max(own_size, std::abs(nodes(j, variable)));
                own_highest += weights[j] * nodes(j, variable);
            }
            const double scale = scales[variable * mesh.size() + first];
            size = std::max(size, own_size / scale);
            highest = std::max(highest, std::abs(own_highest) / scale);
        }
        if (!(size > 0)) continue;
        squares += highest / size * (highest / size);
        largest = std::max(largest, highest / size);
    }
    // Gauss collocation has twice the order of its polynomials, so an interval errs by about the square of
    // the highest coefficient. The next coefficient is extrapolated from a geometric decay.
    return squares + (forward.earliest() < 0 ? surviving_share * std::pow(largest, 1 + 1.0 / degree) : 0);
}

double multiplier_error(const Eigenpair& pair, const ModeQuality& mode, double orbit_error) {
    const double modulus = std::abs(pair.value);
    // Each piece errs as the orbit does. The flow that is projected out errs too, so the projection leaves
    // that share of the mode's part along the flow.
    const double relative = orbit_error * (mode.pieces + mode.shear) + mode.resolution;
    const double perturbation = pair.residual + modulus * relative;
    // A nearly defective pair moves by the square root of a perturbation, however large its condition.
    const double of_operator =
        std::min(pair.condition * perturbation,
                 std::max(perturbation, std::sqrt(perturbation) * std::sqrt(std::max(modulus, 1.0))));
    // A defect in the equations moves the orbit along the mode by orbit_error / |1 - value|, and at a fold by
    // its square root. The multiplier is taken to change as much as the orbit does.
    const double of_orbit =
        orbit_error > 0 ? orbit_error / std::max(std::abs(pair.value - 1.0), std::sqrt(orbit_error)) : 0;
    return safety * of_operator + of_orbit;
}

}  // namespace tarry
