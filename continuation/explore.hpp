// A whole diagram from a few steady states. Part of the public API.
#pragma once

#include <tarry/continuation/options.hpp>

#include <string>
#include <vector>

namespace tarry {

struct ExploreLimits {
    int depth = 3;       ///< how many switches may lie between a first steady state and a branch
    int budget = 20000;  ///< of points, over all branches
    /// A box for the variables, in which further steady states are sought and runs begin. It names all of
    /// them, or none.
    std::vector<Range> search;
    /// No orbit is begun that leaves these limits. A variable that has none, and is sought only from 0
    /// upwards, has 0 below.
    std::vector<Range> within;
    /// Asked during runs, which have no points to report. True ends the exploration.
    std::function<bool()> interrupted;
    bool tori = false;  ///< tori and resonance tongues are followed too, after all else
};

/// A special point at which something branches off that was not followed.
struct Unexplored {
    Point point;
    BranchKind kind = BranchKind::periodic;  ///< of what branches off
    std::string reason;                      ///< a whole sentence
};

/// What a run settled on that is on no branch.
struct Attractor {
    /// A periodic one lies beyond the depth.
    enum class Kind { torus, chaos, unbounded, periodic };

    Kind kind = Kind::torus;
    Model model;  ///< with the run's parameter values
    /// Of each variable. Empty if the run was unbounded.
    std::vector<double> min;
    std::vector<double> max;
};

std::string_view name_of(Attractor::Kind kind);

/// A part of the plane of two parameters, in which the same things are stable.
struct StableRegion {
    /// Such as "steady state with N = 0", "2 steady states" or "orbit". Empty if nothing stable was found.
    std::vector<std::string> stable;
    /// Each has the least values of the two parameters, and then the greatest.
    std::vector<std::array<double, 4>> boxes;
};

struct Exploration {
    std::vector<Branch> branches;  ///< of all kinds; each names its free parameters
    std::vector<Unexplored> unexplored;
    std::vector<std::string> failures;  ///< why each first steady state that gave no branch could not
    std::vector<Attractor> attractors;
    std::vector<StableRegion> regions;  ///< with two parameters. What none covers was not determined.
    std::vector<std::string> warnings;  ///< where nothing stable was found
    std::string searched;               ///< a paragraph on what was searched, and so on what could be missing
    bool is_interrupted = false;
};

/// Follows the steady states in each of the one or two parameters `options.vary`, and switches at every
/// Hopf point, branch point and period doubling. It also follows what runs settle on. With two
/// parameters it scans the box for bifurcations, and follows their curves. A forced model starts from orbits
/// in place of steady states.
Exploration explore(const std::vector<Point>& steady_states, const Options& options,
                    const ExploreLimits& limits = {});

}  // namespace tarry
