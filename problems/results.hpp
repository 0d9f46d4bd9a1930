// What running a spec gives. Part of the public API.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/continuation/manifold.hpp>
#include <tarry/problems/spec.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tarry {

enum class Status { ok, failed, interrupted };

struct LabelledPoint {
    std::string label;  ///< such as "rest.hopf.2"
    Point point;
};

struct Simulated {
    Model model;     ///< with the run's parameter values
    Simulation run;  ///< without its message and warnings, which are the step's
};

/// A special point from which an exploration did not go on.
struct LeftOver {
    std::string label;
    BranchKind kind = BranchKind::periodic;  ///< of what branches off there
    std::string reason;
};

struct StepResult {
    std::string name;
    Status status = Status::ok;
    std::string message;  ///< why it failed
    std::vector<std::string> warnings;
    std::vector<std::string> varied;  ///< the free parameters; empty for single solutions
    std::vector<Branch> branches;
    std::vector<LabelledPoint> special;  ///< each once, by type and then by rising first varied parameter
    double seconds = 0;
    std::optional<Simulated> simulation;  ///< also of a run that stopped early
    std::optional<Manifold> manifold;
    std::vector<LeftOver> unexplored;
    std::vector<GridAxis> grid;    ///< the one or two parameters of a sweep
    std::vector<StepResult> runs;  ///< one for each point of the grid; the last parameter changes fastest
    /// A digest of the step's fingerprint and of the program that ran it. Empty if they are not known.
    std::string inputs;

    // These are for explorations.
    std::vector<Attractor> attractors;
    std::vector<StableRegion> regions;
    std::string searched;
};

struct Results {
    Spec spec;
    std::vector<StepResult> steps;  ///< in the order in which they ran
};

/// The section that the step's simulation, manifold or runs have crossings of, or null.
const Section* section_of(const StepResult& step, const Spec& spec);

}  // namespace tarry
