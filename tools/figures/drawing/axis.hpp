// What an axis spans, and its ticks.
#pragma once

#include <tarry/tools/figures/drawing/text.hpp>

#include <limits>
#include <vector>

namespace tarry::drawing {

/// Empty at first.
struct Extent {
    double low = std::numeric_limits<double>::infinity();
    double high = -std::numeric_limits<double>::infinity();

    [[nodiscard]] bool empty() const { return low > high; }
    [[nodiscard]] double span() const { return high - low; }
    [[nodiscard]] bool holds(double value) const { return low <= value && value <= high; }
    /// These count from 0 at the low end to 1 at the high end.
    [[nodiscard]] double part_at(double value) const { return (value - low) / span(); }
    [[nodiscard]] double value_at(double part) const { return low + part * span(); }
    /// Grows to hold the value, if that is finite.
    void include(double value);
};

Extent overlap(Extent a, Extent b);

constexpr double usual_margin = 0.06;

/// An extent that can be drawn, with `margin` times its span added on each side. One that is constant but
/// for rounding errors is opened up around its value. `scale` is the size by which to judge errors near zero.
Extent padded(Extent data, double margin, double scale = 0);

/// The range [low, high] that a user asked for, or `fitted` if there is none.
Extent requested_or(const std::vector<double>& range, Extent fitted);

struct Tick {
    double value = 0;
    Text label;  ///< (value - offset) / 10^exponent
};

struct Ticks {
    std::vector<Tick> ticks;
    double offset = 0;
    int exponent = 0;
};

/// Multiples of 1, 2 or 5 times a power of ten, with short labels. `extent` comes from `padded`.
Ticks ticks_for(Extent extent, int max_intervals);

/// Powers of ten, for an extent of decimal logarithms that holds two or more of them.
Ticks ticks_for_decades(Extent logarithms, int max_intervals);

/// What the labels show, such as "(u − 1000) / 10^−6".
Text axis_title(const Text& name, const Ticks& ticks);

}  // namespace tarry::drawing
