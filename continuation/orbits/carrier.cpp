#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/orbits/carrier.hpp>

namespace tarry {
namespace {

constexpr int most_carrier_turns = 4;

/// Rotates the state at each node by the angle that so many turns have reached there.
Matrix rotated_along(const Frame* frame, const Mesh& mesh, Matrix values, int turns) {
    if (turns == 0) return values;
    const Eigen::ArrayXd cosines = (one_turn * turns * mesh.nodes()).array().cos();
    const Eigen::ArrayXd sines = (one_turn * turns * mesh.nodes()).array().sin();
    for (const auto [x, y] : frame->pairs) {
        const Eigen::ArrayXd real = values.col(x);
        values.col(x) = cosines * real - sines * values.col(y).array();
        values.col(y) = sines * real + cosines * values.col(y).array();
    }
    return values;
}

}  // namespace

int carrier_turns(const Frame* frame, const Mesh& mesh, const NodeValues& values) {
    if (frame == nullptr || !frame->shifted.empty()) return 0;
    int best = 0;
    double largest = 0;
    for (int turns = -most_carrier_turns; turns <= most_carrier_turns; ++turns) {
        const double amplitude = frame->amplitude_of(to_std(carrier_of(frame, mesh, values, turns)));
        if (amplitude <= largest) continue;
        largest = amplitude;
        best = turns;
    }
    return best;
}

Vector carrier_of(const Frame* frame, const Mesh& mesh, const NodeValues& values, int turns) {
    return rotated_along(frame, mesh, values, -turns).transpose().lazyProduct(mesh.node_weights());
}

Matrix turning_state(const Frame* frame, const Mesh& mesh, const Vector& state, int turns) {
    return rotated_along(frame, mesh, state.transpose().replicate(mesh.size(), 1), turns);
}

}  // namespace tarry
