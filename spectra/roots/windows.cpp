#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/spectra/roots/envelope.hpp>
#include <tarry/spectra/roots/generator.hpp>
#include <tarry/spectra/roots/root_set.hpp>
#include <tarry/spectra/roots/winding.hpp>
#include <tarry/spectra/roots/windows.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

/// A chain has some sixteen pairs of roots up to this frequency.
constexpr double least_chain_frequency = 100;
constexpr double left_of_axis = -0.05;
constexpr double tallest_window = 2e4;
/// A root may lie on an edge, so a window is tried in so many sizes.
constexpr int window_trials = 4;

struct Rectangle {
    double left;
    double right;
    double top;

    [[nodiscard]] bool has(Complex root) const {
        return root.real() > left && root.real() < right && std::abs(root.imag()) < top;
    }
};

int steps_for(const Characteristic& characteristic, double height) {
    if (!(height <= tallest_window)) {
        throw Failure(fmt::format(
            "roots near the imaginary axis may have frequencies above {:g} over the longest delay",
            tallest_window));
    }
    return static_cast<int>(100 * height) + 2000 + 200 * characteristic.size;
}

/// Each level has twice as many columns, and rows that a chain cannot slip through.
void search_grid(RootSet& known, const Rectangle& window, int level) {
    const int columns = 1 << level;
    const auto rows = static_cast<int>(level * (window.top + 4));
    for (int column = 0; column < columns; ++column) {
        for (int row = 0; row < rows; ++row) {
            known.add_unknown_near(
                {std::lerp(window.left, window.right, (column + 0.5) / columns), window.top * row / rows});
        }
    }
}

std::vector<Complex> all_within(const Characteristic& characteristic, const Rectangle& window,
                                const Winding& winding, const std::vector<Complex>& nearby) {
    constexpr int finest_grid = 3;
    RootSet known(characteristic);
    const auto inside = [&] {
        std::vector<Complex> roots = known.all();
        std::erase_if(roots, [&](Complex root) { return !window.has(root); });
        return roots;
    };
    const auto missing = [&] { return winding.roots - static_cast<int>(inside().size()); };
    for (const Complex guess : nearby) known.add_near(guess);
    if (missing() > 0) {
        for (const Complex guess : eigenvalues(without_delays(characteristic))) known.add_near(guess);
    }
    for (int level = 1; missing() > 0 && level <= finest_grid;) {
        if (!known.add_pulling(winding.samples, missing)) search_grid(known, window, level++);
    }
    if (missing() != 0) {
        throw Failure(fmt::format("{} characteristic roots are counted, and {} are found", winding.roots,
                                  inside().size()));
    }
    return inside();
}

}  // namespace

/// The height of the roots once the leading terms are too weak to make much of the others.
double chain_frequency(const Characteristic& characteristic, double essential) {
    Characteristic weakened = characteristic;
    for (double shift = std::max(0.0, essential);; shift = 0) {
        for (auto& term : weakened.terms) {
            const double lag = weakened.lags[term.lag];
            if (weakened.is_leading(term) && lag > 0) term.value *= std::exp(-shift * lag) / 2;
        }
        const double height = Envelope(weakened).height({0});
        if (std::isfinite(height) || !weakened.sizes(0).is_finite())
            return least_chain_frequency + 4 * height;
    }
}

RootWindow roots_below(const Characteristic& characteristic, double frequency,
                       const std::vector<Complex>& nearby) {
    for (int trial = 0; trial < window_trials; ++trial) {
        const double left = left_of_axis * (1 + 0.37 * trial);
        const double top = frequency + 0.9 * trial;
        const auto winding = count_roots_below(characteristic, left, top, steps_for(characteristic, top));
        if (winding)
            return {all_within(characteristic, {left, root_width(characteristic), top}, *winding, nearby),
                    left};
    }
    throw Failure("the characteristic roots cannot be counted");
}

RootWindow roots_in_strip(const Characteristic& characteristic, const std::vector<Complex>& nearby) {
    const Envelope envelope(characteristic);
    const double on_axis = envelope.height({0, 0});
    if (!std::isfinite(on_axis))
        throw Failure("the neutral terms are so strong that chains of roots may lie on the imaginary axis");
    double width = 1;
    while (envelope.height({-width, width}) > 4 * on_axis + 50) width *= 0.7;
    for (int trial = 0; trial < window_trials; ++trial, width *= 0.93) {
        const double top = 1.05 * envelope.height({-width, width});
        auto left = winding_along(characteristic, -width, top, steps_for(characteristic, top));
        const auto right = winding_along(characteristic, width, top, steps_for(characteristic, top));
        if (!left || !right) continue;
        left->roots -= right->roots;
        left->samples.insert(left->samples.end(), right->samples.begin(), right->samples.end());
        return {all_within(characteristic, {-width, width, top}, *left, nearby), -width, right->roots};
    }
    throw Failure("the characteristic roots cannot be counted");
}

}  // namespace tarry
