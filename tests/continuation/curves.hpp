// Short ways to ask things of a curve in a model's first two parameters.
#pragma once

#include "branches.hpp"

namespace tarry {

inline Model hill_threshold(double m) {
    return Model::parse({{"u", "1.4*exp(-0.2*tau) * V(u)/V(u(t - tau)) - gamma*u"}}, {{"gamma", 1}, {"m", m}},
                        {{{"V(x)", "(0.1 + 2*x^m)/(1 + x^m)"}}, {{"tau", "V(u)", "1"}}});
}

inline double second_of(const Point& point) {
    return point.model.parameter_values().at(1);
}

inline Options within(const Model& model, PlaneVector first, PlaneVector second,
                      std::vector<NamedValue> marks = {}) {
    return {.vary = {{model.parameters().at(0), first[0], first[1]},
                     {model.parameters().at(1), second[0], second[1]}},
            .mark = std::move(marks)};
}

inline std::vector<Start> starts_of(BranchKind kind, const std::vector<Point>& points) {
    std::vector<Start> starts;
    for (const Point& point : points) {
        for (const Start& start : curves_from(point)) {
            if (start.curve == kind) starts.push_back(start);
        }
    }
    return starts;
}

inline Branch curve_of(BranchKind kind, const Point& point, const Options& options) {
    return follow(starts_of(kind, {point}).at(0), options);
}

/// The one point of this type.
inline Point only(const Branch& branch, PointType type) {
    const auto points = branch.special_points(type);
    CAPTURE(name_of(type), branch.warnings);
    REQUIRE(points.size() == 1);
    return points.front();
}

inline void check_place(const Point& point, double first, double second, double tolerance = 1e-9) {
    CHECK_THAT(value_of(point), WithinAbs(first, tolerance));
    CHECK_THAT(second_of(point), WithinAbs(second, tolerance));
}

inline double form(const Point& point, const std::string& name) {
    return std::visit([](auto value) { return std::real(value); },
                      point.special.value().normal_form.at(name));
}

inline bool ends_in(const Branch& branch, End end) {
    return std::ranges::count(branch.ends, end) > 0;
}

inline Branch orbits_from(const Branch& rest, const Options& options) {
    return follow(orbit_from(rising(rest, PointType::hopf).at(0)), options);
}

inline Branch from_first_hopf(const Model& model, const std::vector<NamedValue>& state,
                              const Options& options) {
    return orbits_from(follow(find_steady_state(model, state), options), options);
}

}  // namespace tarry
