#include <tarry/collocation/multiplier_error.hpp>
#include <tarry/collocation/pieces.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// A delayed term reads the polynomials off their own Gauss points, where they err by the first Legendre
/// coefficient that they lack. That error oscillates, and about this share of it survives the integration.
constexpr double surviving_share = 0.03;
constexpr double safety = 2;
constexpr double growth_per_piece = 1e4;
constexpr int most_passes = 100;

/// On each interval from `begin` to before `end`, the highest Legendre coefficient of the solution in
/// `forward` against its size.
Vector roughness(ForwardSolver& forward, const Vector& scales, int begin, int end) {
    const Mesh& mesh = *forward.orbit().mesh;
    const int degree = mesh.degree();
    // These weights give the highest Legendre coefficient of a polynomial from its values at the Lobatto
    // nodes.
    PerNode<double> weights{};
    for (int j = 0; j <= degree; ++j)
        weights[j] =
            (j % 2 == 0 ? 1 : -1) * std::sqrt(mesh.basis().weight(j) / mesh.basis().weight(0)) / (degree + 1);
    Vector rough = Vector::Zero(end - begin);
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
        if (size > 0) rough[first / degree - begin] = highest / size;
    }
    return rough;
}

/// The first coefficient that is lacking is extrapolated from a geometric decay.
double surviving_error(double rough, int degree) {
    return surviving_share * std::pow(rough, 1 + 1.0 / degree);
}

}  // namespace

double resolution_error(ForwardSolver& forward, const Vector& scales, int begin, int end) {
    const Vector rough = roughness(forward, scales, begin, end);
    // Gauss collocation has twice the order of its polynomials, so an interval errs by about the square of
    // the highest coefficient.
    const int degree = forward.orbit().mesh->degree();
    return rough.squaredNorm() + (forward.earliest() < 0 ? surviving_error(rough.maxCoeff(), degree) : 0);
}

Vector perturbation_errors(ForwardSolver& forward, const Vector& scales) {
    const Mesh& mesh = *forward.orbit().mesh;
    const int channels = forward.orbit().field->channels;
    Pieces pieces(forward, scales, growth_per_piece);
    const Vector shares = Vector::LinSpaced(channels, 1, 2);
    const Matrix level = Eigen::Map<const Matrix>(scales.data(), mesh.size(), channels)
                             .colwise()
                             .maxCoeff()
                             .cwiseProduct(shares.transpose())
                             .replicate(mesh.size(), 1);
    const Vector start = pieces.state_of(level);
    Vector history = pieces.part(start, 0);
    // The corner at the start becomes smoother by one order with each delay that passes.
    const int passes = std::min(most_passes, 2 - (mesh.degree() + 1) * forward.earliest() / mesh.size());
    Vector errors(mesh.intervals());
    for (int step = 0; step < passes * pieces.count(); ++step) {
        const int k = step % pieces.count();
        history = pieces.carry_one(k, history.normalized());
        if (step < (passes - 1) * pieces.count()) continue;
        const int begin = pieces.first_interval(k);
        const int end = pieces.first_interval(k + 1);
        errors.segment(begin, end - begin) = roughness(forward, scales, begin, end);
    }
    return errors.unaryExpr([&](double rough) { return surviving_error(rough, mesh.degree()); });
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
