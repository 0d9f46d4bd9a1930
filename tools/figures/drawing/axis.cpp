#include <tarry/tools/figures/drawing/axis.hpp>

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace tarry::drawing {
namespace {

/// Relative differences below this are taken for rounding errors.
constexpr double noise = 1e-11;
/// Between these sizes, spans and their reciprocals can be formed without overflow.
constexpr double smallest_size = 1e-280;
constexpr double largest_size = 1e300;
/// How far an axis reaches on each side of a constant, relative to it.
constexpr double room_around_constant = 0.1;
/// A label with more digits than this gives some up to an offset or a power of ten.
constexpr int max_digits = 5;
/// Labels that all lie below 10 to this power are scaled.
constexpr int smallest_plain_decade = -3;

double magnitude(Extent extent) {
    return std::max(std::abs(extent.low), std::abs(extent.high));
}

int decade_of(double size) {
    return static_cast<int>(std::floor(std::log10(size)));
}

/// digit * 10^decade
struct Spacing {
    int digit = 1;
    int decade = 0;

    [[nodiscard]] double size() const { return digit * std::pow(10.0, decade); }
};

Spacing spacing_of_at_least(double size) {
    const int decade = decade_of(size);
    for (const int digit : {1, 2, 5}) {
        if (const Spacing spacing{digit, decade}; spacing.size() >= size * (1 - noise)) return spacing;
    }
    return {1, decade + 1};
}

double offset_for(Extent extent, Spacing spacing) {
    if (decade_of(magnitude(extent)) - spacing.decade < max_digits) return 0;
    const double unit = std::pow(10.0, decade_of(extent.span()) + 2);
    return std::round(extent.low / unit) * unit;
}

int exponent_for(double largest_label, Spacing spacing) {
    const int decade = decade_of(largest_label);
    const bool too_long =
        decade >= max_digits || decade < smallest_plain_decade || -spacing.decade > max_digits;
    return too_long ? decade : 0;
}

}  // namespace

void Extent::include(double value) {
    if (!std::isfinite(value)) return;
    low = std::min(low, value);
    high = std::max(high, value);
}

Extent overlap(Extent a, Extent b) {
    return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

Extent padded(Extent data, double margin, double scale) {
    if (data.empty()) return {-1, 1};
    data = {std::clamp(data.low, -largest_size, largest_size),
            std::clamp(data.high, -largest_size, largest_size)};
    const double error = std::max(noise * std::max(magnitude(data), scale), smallest_size);
    if (data.span() > error) return {data.low - margin * data.span(), data.high + margin * data.span()};
    if (magnitude(data) <= error) return scale > smallest_size ? Extent{-scale, scale} : Extent{-1, 1};
    const double room = room_around_constant * magnitude(data);
    return {data.low - room, data.high + room};
}

Extent requested_or(const std::vector<double>& range, Extent fitted) {
    Extent requested;
    for (const double bound : range) requested.include(bound);
    return requested.empty() ? fitted : padded(requested, 0);
}

Ticks ticks_for(Extent extent, int max_intervals) {
    // A bound that is a round number but for its last bits still gets its tick.
    constexpr double slack = 1e-6;
    const Spacing spacing = spacing_of_at_least(extent.span() / max_intervals);
    const double offset = offset_for(extent, spacing);
    const Extent rest{extent.low - offset, extent.high - offset};
    const auto first = static_cast<std::int64_t>(std::ceil(rest.low / spacing.size() - slack));
    const auto last = static_cast<std::int64_t>(std::floor(rest.high / spacing.size() + slack));

    Ticks result{.offset = offset, .exponent = exponent_for(magnitude(rest), spacing)};
    const Spacing shown{spacing.digit, spacing.decade - result.exponent};
    for (std::int64_t i = first; i <= last; ++i) {
        const auto multiple = static_cast<double>(i);
        result.ticks.push_back({offset + multiple * spacing.size(),
                                fixed_number(multiple * shown.size(), std::max(0, -shown.decade))});
    }
    return result;
}

Ticks ticks_for_decades(Extent logarithms, int max_intervals) {
    constexpr double rounding = 1e-9;
    const auto stride = static_cast<int>(std::ceil(logarithms.span() / max_intervals - rounding));
    Ticks all;
    for (int power = stride * static_cast<int>(std::ceil(logarithms.low / stride - rounding));
         power <= logarithms.high + rounding; power += stride) {
        all.ticks.push_back({static_cast<double>(power), power_of_ten(power)});
    }
    return all;
}

Text axis_title(const Text& name, const Ticks& ticks) {
    constexpr int offset_digits = 12;
    Text title = name;
    if (ticks.offset != 0) {
        title += words(ticks.offset > 0 ? " − " : " + ") + number(std::abs(ticks.offset), offset_digits);
    }
    if (ticks.exponent == 0) return title;
    if (ticks.offset != 0) title = words("(") + title + words(")");
    return title + words(" / ") + power_of_ten(ticks.exponent);
}

}  // namespace tarry::drawing
