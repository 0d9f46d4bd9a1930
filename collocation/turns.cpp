#include <tarry/collocation/mesh.hpp>
#include <tarry/collocation/turns.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

PiecewisePolynomial with_ramps(const PiecewisePolynomial& profile, std::span<const int> turns,
                               double per_turn) {
    if (turns.empty()) return profile;
    const Mesh mesh(profile.mesh(), profile.degree());
    std::vector<double> values;
    for (int i = 0; i < profile.components(); ++i) {
        const auto own = profile.values(i);
        values.push_back(own.front());
        for (int node = 0; node < mesh.size(); ++node)
            values.push_back(own[node + 1] + per_turn * turns[i] * mesh.nodes()[node]);
    }
    return {profile.mesh(), profile.degree(), std::move(values)};
}

}  // namespace

PiecewisePolynomial with_turns(const PiecewisePolynomial& periodic, std::span<const int> turns) {
    return with_ramps(periodic, turns, one_turn);
}

PiecewisePolynomial without_turns(const PiecewisePolynomial& profile, std::span<const int> turns) {
    return with_ramps(profile, turns, -one_turn);
}

std::vector<int> turns_in(std::span<const double> gains, std::span<const int> angles) {
    constexpr double most_turns = 1e6;
    std::vector<int> turns(gains.size());
    for (const int angle : angles)
        turns[angle] =
            static_cast<int>(std::lround(std::clamp(gains[angle] / one_turn, -most_turns, most_turns)));
    return std::ranges::count(turns, 0) == std::ssize(turns) ? std::vector<int>() : turns;
}

}  // namespace tarry
