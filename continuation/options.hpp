// What can be asked of an analysis. Part of the public API.
#pragma once

#include <tarry/continuation/branch.hpp>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tarry {

struct Range {
    std::string name;
    double low = 0;
    double high = 0;
};

struct MeshSize {
    int intervals = 40;  ///< 2 to max_intervals
    int degree = 4;      ///< 2 to PiecewisePolynomial::max_degree

    static constexpr int max_intervals = 20000;
};

enum class Linearisation { exact, frozen };

struct Options {
    std::vector<Range> vary;  ///< the free parameter of a branch or the two of a curve, with bounds
    /// Values to locate: of those, or of "period", "min(u)", "max(u)" or a steady "u", where u is a variable
    /// or an output. A name may repeat.
    std::vector<NamedValue> mark;
    int max_points = 2000;             ///< in each direction
    std::optional<double> max_step;    ///< bounds the change of each free parameter from point to point
    std::optional<double> max_period;  ///< by default 100 times the period at the start
    double tolerance = 1e-8;           ///< relative to each variable's own scale

    /// How many characteristic roots to report. By default the unstable ones and the next six.
    std::optional<int> roots;
    Linearisation linearisation = Linearisation::exact;

    std::optional<MeshSize> mesh;  ///< fixes the size of an orbit's mesh; its points still move
    /// Sums a threshold's speed over this many evenly spaced delays, and not over the orbit's own mesh.
    std::optional<int> dummy_delays;
    std::optional<double> max_delay;  ///< the longest dummy delay; by default found from the solution

    /// Called with each new point of a branch. Returning false ends the branch as interrupted.
    std::function<bool(const Point&)> progress;
    /// `follow_each` and `explore` trace so many branches at once, with the same results. They call
    /// `progress` from those threads one call at a time, also for a branch that proves to be a repeat.
    int threads = 1;

    // These are for steady states of a model with a symmetry.
    /// Where they come in a family, takes the one whose frequency is this parameter.
    std::string held_frequency;
    /// A search keeps to these. By default it has no bounds, and starts within those that the model suggests.
    std::optional<std::array<double, 2>> frequencies;

    static constexpr double least_tolerance = 1e-13;
    static constexpr double greatest_tolerance = 1e-2;
    /// Tori need far more unknowns than orbits, so this is what specs ask of them by default.
    static constexpr double usual_torus_tolerance = 1e-6;
    static constexpr int most_dummy_delays = 10'000;
};

}  // namespace tarry
