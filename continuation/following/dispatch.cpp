#include <tarry/collocation/obstacles.hpp>
#include <tarry/continuation/connections/connection_starts.hpp>
#include <tarry/continuation/connections/infinite_period.hpp>
#include <tarry/continuation/following/dispatch.hpp>
#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/orbits/forced.hpp>
#include <tarry/continuation/orbits/orbit_curve_starts.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/orbits/waves.hpp>
#include <tarry/continuation/steady/patterns.hpp>
#include <tarry/continuation/steady/rotation.hpp>
#include <tarry/continuation/steady/steady_starts.hpp>
#include <tarry/continuation/tori/torus_starts.hpp>
#include <tarry/core/model/constraints.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

Setup watching_period(const Problem& problem, Setup setup) {
    if (problem.model.forcing_period()) return setup;
    auto& ends = setup.monitor->ends;
    const auto terms = unusual_terms_of(problem.model);
    if (!terms) ends.push_back(std::make_unique<InfinitePeriodDetector>(problem));
    if (terms || problem.frame() != nullptr) ends.push_back(settling_of(problem));
    return setup;
}

Setup orbit_branch(const Problem& problem, const Start& start) {
    if (start.way == Start::Way::along)
        return along_orbits(problem,
                            problem.has_free_parameter() ? with_sizes_for_zeros(start.point) : start.point);
    if (start.beside) return towards_orbit(problem, start.point, *start.beside);
    if (start.way == Start::Way::crossing) return across_orbits(problem, start.point);
    return (start.point.steady() != nullptr ? from_hopf_point : from_period_doubling)(problem, start.point);
}

Setup of_its_kind(const Problem& problem, const Start& start) {
    switch (kind_from(start)) {
        case BranchKind::steady:
            if (begins_rotation(start)) return towards_rotation(problem, start.point, *start.beside);
            if (start.beside) return towards_steady_state(problem, start.point, *start.beside);
            return (start.way == Start::Way::crossing ? across_branch_point : along_steady_states)(
                problem, start.point);
        case BranchKind::periodic: return watching_period(problem, orbit_branch(problem, start));
        case BranchKind::branch_point:
        case BranchKind::fold:
        case BranchKind::hopf: return along_steady_curve(problem, start);
        case BranchKind::branch_point_of_cycles:
        case BranchKind::fold_of_cycles:
        case BranchKind::period_doubling:
        case BranchKind::torus: return watching_period(problem, along_orbit_curve(problem, start));
        case BranchKind::homoclinic:
        case BranchKind::heteroclinic:
            if (const auto obstacle = obstacle_to(BeyondOrbits::connections, problem.model))
                throw Failure("connecting orbits are not computed " + *obstacle);
            return along_connections(problem, start);
        // Branches of tori have a driver of their own.
        case BranchKind::quasiperiodic: return {.start = {torus_near(problem, start.point)}};
    }
    throw std::invalid_argument("there is no such kind of branch");
}

Setup along_curve(const Problem& problem, const Start& start) try {
    return of_its_kind(problem, start);
} catch (const NoSuchBranch&) {
    throw;
} catch (const Failure& failure) {
    throw Failure(fmt::format("no {} curve can be started from the {} point{}: {}", name_of(start.curve),
                              name_of(start.point.special.value().type), at_parameters(start.point.model),
                              failure.what()));
}

}  // namespace

std::vector<Start> branches_from(const Point& point, const Options& options) {
    const Start start =
        bifurcation_at(point) == PointType::branch_point ? crossing_branch(point) : orbit_from(point);
    if (point.steady() == nullptr ||
        (point.special.value().multiplicity == 1 && !is_fixed_by_symmetry(point)))
        return {start};
    const Problem problem(point.model, options);
    if (problem.free_count() != 1) throw std::invalid_argument("a branch needs one parameter to vary");
    std::vector<Start> starts;
    if (is_fixed_by_symmetry(point)) {
        for (Point& beside : rotations_beside(problem, point))
            starts.emplace_back(point, Start::Way::crossing).beside = std::move(beside);
        if (!starts.empty()) return starts;
        if (point.special->multiplicity == 1) return {start};
    }
    for (Point& beside : (start.way == Start::Way::orbits ? waves_beside : patterns_beside)(
             problem.in_frame_of(point), point))
        starts.emplace_back(start).beside = std::move(beside);
    if (starts.empty())
        throw Failure(fmt::format(
            "no branch was found that leaves the multiple {} point{}. Start from a guess beside it",
            name_of(point.special.value().type), at_parameters(point.model)));
    return starts;
}

Setup set_up(const Problem& problem, const Start& start) {
    return (start.way == Start::Way::curve ? along_curve : of_its_kind)(
        problem.in_frame_of(start.beside.value_or(start.point)), start);
}

}  // namespace tarry
