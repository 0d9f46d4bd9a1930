// Finding solutions and following them. Part of the public API.
//
// Each function throws std::invalid_argument for arguments that make no sense, and Failure when the
// computation cannot start. A branch that has started keeps its points, and says why it ended.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/continuation/options.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <functional>
#include <span>
#include <vector>

namespace tarry {

/// The steady state that Newton's method reaches from `guess`, which names every variable. Here and below,
/// derivatives at rest and memories may be left out.
Point find_steady_state(const Model& model, const std::vector<NamedValue>& guess,
                        const Options& options = {});

/// The steady states in `box`, which names every variable, by rising first variable. There may be none.
std::vector<Point> search_steady_states(const Model& model, const std::vector<Range>& box,
                                        const Options& options = {});

/// The orbit nearest to `guess`, which gives the variables at times from 0 to `period`.
Point find_orbit(const Model& model, const std::function<std::vector<double>(double)>& guess, double period,
                 const Options& options = {});

/// The steady state that a run of `model` has settled on. Throws Failure if it has not.
Point settled_steady_state(const Model& model, const Simulation& run, const Options& options = {});

/// The same for an orbit, with its least period however many loops that takes.
Point settled_orbit(const Model& model, const Simulation& run, const Options& options = {});

/// The same for a two-torus. Its first frequency is the run's strongest, or that of the forcing.
Point settled_torus(const Model& model, const Simulation& run, const Options& options = {});

/// The history with which a run starts on a steady state, on an orbit at the beginning of its profile, or on
/// a torus where its angles are 0.
History history_of(const Point& point);
/// The same for a run that starts at this time, with which a forced solution stays in phase.
History history_at(const Point& point, double start);

/// The solution `point` computed again under `options`, and carried to other parameter values if asked.
/// A fold of cycles or a Bogdanov-Takens point that is not moved is given back as it is.
Point recompute(const Point& point, const std::vector<NamedValue>& changes = {}, const Options& options = {});

/// Gives points of one model the values of its outputs.
void add_outputs(std::span<Point> points);

/// Where a branch begins. A plain point begins the branch that it lies on.
struct Start {
    enum class Way { along, orbits, crossing, curve, tori };

    Start(Point from, Way taken = Way::along) : point(std::move(from)), way(taken) {}  // NOLINT(*explicit*)

    Point point;
    Way way;
    BranchKind curve = BranchKind::fold;  ///< which one, if the way is a curve
    /// Where two curves of that kind meet: this is the one of the second frequency, or the second multiplier,
    /// or that on the other side of a branch point, or the other edge of a tongue.
    bool second = false;
    /// Where several branches leave one point: a solution near it on the one that is meant.
    std::optional<Point> beside;
};

/// The orbits born at a Hopf point, or those of twice the period that are born at a period doubling.
Start orbit_from(const Point& hopf);
/// The tori born at a torus point. With two parameters to vary, their rotation number is held.
Start torus_from(const Point& torus_point);
/// The other branch through a branch point.
Start crossing_branch(const Point& branch_point);
/// All that branch off in the one parameter of `options.vary`: as those two give it, or at a multiple Hopf
/// point or branch point one of each pattern that is found. Throws Failure if none is.
std::vector<Start> branches_from(const Point& point, const Options& options);
/// The curve of a bifurcation, or all that meet at a point of codimension two. None for any other point.
std::vector<Start> curves_from(const Point& point);
/// The curves of folds of cycles that bound the tongue of a resonance p:q on a torus curve, for q of 3 or
/// more. For q = 3 both edges are one curve. None for any other point.
std::vector<Start> tongue_from(const Point& resonance);

/// The branch or the curve through `start` in the parameters `options.vary`, in both directions.
Branch follow(const Start& start, const Options& options);

struct Branches {
    std::vector<Branch> branches;
    std::vector<std::string> failures;  ///< why each start that gave no branch could not
};

/// The branches through several starts. One that is reached from two of them is computed once.
Branches follow_each(const std::vector<Start>& starts, const Options& options);

/// What a user should know about a single solution, in whole sentences: an unmet tolerance, doubtful
/// multipliers, or a frozen linearisation that differs from the exact one. Branches carry their own.
std::vector<std::string> warnings_about(const Point& point, const Options& options);

}  // namespace tarry
