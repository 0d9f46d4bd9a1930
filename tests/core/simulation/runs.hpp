// Short ways to make a run and look at it.
#pragma once

#include "known_solutions.hpp"
#include "testing.hpp"

namespace tarry::testing {

using known::from;
using Formulas = std::vector<Formula>;

inline Model scalar(const std::string& rate, const Definitions& definitions = {}) {
    return Model::parse({{"u", rate}}, {}, definitions);
}

/// At a tight tolerance, and it must reach its end.
inline Simulation finished(const Model& model, SimulationOptions options, double tolerance = 1e-11) {
    options.tolerance = tolerance;
    Simulation run = simulate(model, options);
    INFO(run.message);
    REQUIRE(run.end == SimulationEnd::finished);
    return run;
}

inline double last(const Simulation& run, int column = 0) {
    return run.values.at(column).back();
}

/// The order of the breaking point at that time, if there is one.
inline std::optional<int> order_at(const Simulation& run, double time) {
    for (const BreakingPoint& point : run.breaking_points) {
        if (std::abs(point.time - time) < 1e-9) return point.order;
    }
    return std::nullopt;
}

}  // namespace tarry::testing
