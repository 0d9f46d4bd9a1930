#include <tarry/core/model/frames/frame.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// A pair below this part of the largest may be rounding error, and has no phase to speak of.
constexpr double negligible_pair = 1e-6;

}  // namespace

bool Frame::moves(int variable) const {
    return std::ranges::count(shifted, variable) > 0 || std::ranges::any_of(pairs, [&](const auto& pair) {
               return pair[0] == variable || pair[1] == variable;
           });
}

bool Frame::fixes(std::span<const double> state) const {
    return shifted.empty() && amplitude_of(state) == 0;
}

void Frame::move(std::span<double> state, double angle) const {
    rotate(state, angle);
    for (const int variable : shifted) state[variable] += angle;
}

void Frame::rotate(std::span<double> change, double angle) const {
    const double cosine = std::cos(angle);
    const double sine = std::sin(angle);
    for (const auto [x, y] : pairs) {
        const double real = cosine * change[x] - sine * change[y];
        change[y] = sine * change[x] + cosine * change[y];
        change[x] = real;
    }
}

double Frame::moved(int variable, const std::function<double(int)>& state, double angle) const {
    for (const auto [x, y] : pairs) {
        if (variable == x) return std::cos(angle) * state(x) - std::sin(angle) * state(y);
        if (variable == y) return std::sin(angle) * state(x) + std::cos(angle) * state(y);
    }
    return state(variable) + (moves(variable) ? angle : 0);
}

std::vector<double> Frame::direction_at(std::span<const double> state) const {
    std::vector<double> direction(state.size());
    for (const auto [x, y] : pairs) {
        direction[x] = -state[y];
        direction[y] = state[x];
    }
    for (const int variable : shifted) direction[variable] = 1;
    return direction;
}

double Frame::phase_of(std::span<const double> state) const {
    if (!shifted.empty()) return state[shifted.front()];
    const double least = negligible_pair * amplitude_of(state);
    for (const auto [x, y] : pairs) {
        if (std::hypot(state[x], state[y]) > least) return std::atan2(state[y], state[x]);
    }
    return 0;
}

void Frame::standardise(std::span<double> state) const {
    move(state, -phase_of(state));
    for (const auto [x, y] : pairs) {
        if (std::abs(state[y]) < 1e-15 * std::abs(state[x])) state[y] = 0;
    }
}

double Frame::amplitude_of(std::span<const double> state) const {
    double amplitude = 0;
    for (const auto [x, y] : pairs) amplitude = std::max(amplitude, std::hypot(state[x], state[y]));
    return amplitude;
}

void Frame::share_sizes(std::span<double> sizes) const {
    for (const auto [x, y] : pairs) sizes[x] = sizes[y] = std::max(sizes[x], sizes[y]);
}

}  // namespace tarry
