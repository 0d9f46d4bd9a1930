#include <tarry/continuation/exploring/lines.hpp>
#include <tarry/continuation/ranges.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// The outermost lines lie this part of the box inside its edges, where a model is often degenerate.
constexpr double inset = 2e-3;

}  // namespace

Lines::Lines(std::vector<Range> vary, Model start) : vary_(std::move(vary)), start_(std::move(start)) {
    if (vary_.size() != 2) return;
    for (const int along : {0, 1}) {
        const Range& range = vary_[1 - along];
        lines_.push_back({along, start_.parameter(range.name), true});
        for (int k = 0; k <= parts; ++k)
            lines_.push_back(
                {along,
                 value_at_share(range, std::lerp(inset, 1 - 2 * inset, static_cast<double>(k) / parts)),
                 k % 2 == 0});
    }
}

Model Lines::at(const Line& line, double value) const {
    return start_.with({{vary_[line.along].name, value}, {vary_[1 - line.along].name, line.held}});
}

bool Lines::scan_orbits(const Range& free, const Model& place) const {
    const double held = place.parameter(across(free).name);
    return held != start_.parameter(across(free).name) && std::ranges::any_of(lines_, [&](const Line& line) {
               return line.has_orbits && vary_[line.along].name == free.name && line.held == held;
           });
}

std::vector<NamedValue> Lines::crossings(const Range& free, bool of_orbits) const {
    std::vector<NamedValue> values;
    for (const Line& line : lines_) {
        if (vary_[line.along].name != free.name && (line.has_orbits || !of_orbits))
            values.push_back({free.name, line.held});
    }
    return values;
}

}  // namespace tarry
