// Short ways to ask things of a branch.
#pragma once

#include "models.hpp"
#include "testing.hpp"
#include <tarry/continuation/analysis.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tarry {

constexpr double pi = std::numbers::pi;

/// The model's first parameter.
inline double value_of(const Point& point) {
    return point.model.parameter_values().front();
}

inline std::vector<Point> rising(const Branch& branch, PointType type) {
    auto points = branch.special_points(type);
    std::stable_sort(points.begin(), points.end(),
                     [](const Point& a, const Point& b) { return value_of(a) < value_of(b); });
    return points;
}

/// The points of this type are at these values and no others.
inline void check_at(const Branch& branch, PointType type, const std::vector<double>& values,
                     double tolerance = 1e-10) {
    CAPTURE(name_of(type));
    const auto points = rising(branch, type);
    REQUIRE(points.size() == values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
        CHECK_THAT(value_of(points[i]), WithinAbs(values[i], tolerance));
}

inline Options between(const Model& model, double low, double high, const std::vector<double>& marks = {}) {
    Options options{.vary = {{model.parameters().front(), low, high}}};
    for (const double mark : marks) options.mark.push_back({model.parameters().front(), mark});
    return options;
}

/// From the same guess for every variable.
inline Branch steady_branch(const Model& model, double guess, double low, double high,
                            const std::vector<double>& marks = {}) {
    std::vector<NamedValue> state;
    for (const auto& name : model.variables()) state.push_back({name, guess});
    return follow(find_steady_state(model, state), between(model, low, high, marks));
}

}  // namespace tarry
