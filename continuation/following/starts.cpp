#include <tarry/continuation/orbits/orbit_curve_starts.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_states.hpp>

namespace tarry {
namespace {

Launch along_steady_states(const Problem& problem, const Point& point) {
    auto system = std::make_unique<SteadySystem>(problem);
    const auto& state = point.steady()->state;
    Station station = isolated_steady_state(*system, to_eigen(state), hints_from(point, state));
    if (problem.has_free_parameter()) station.tangent = first_tangent(*system, station.x);
    return {std::move(system), std::move(station)};
}

Launch across_branch_point(const Problem& problem, const Point& point) {
    auto system = std::make_unique<SteadySystem>(problem);
    const Vector x = system->go_on_from(point);
    Station station = system->analyse(x, nullptr);
    station.point.special = point.special;
    station.point.unstable = point.unstable;
    station.tangent = crossing_tangent(*system, x, to_eigen(point.special.value().tangent));
    station.singular = true;
    return {std::move(system), std::move(station)};
}

}  // namespace

Launch launch(const Problem& problem, const Start& start) {
    const bool is_steady = start.point.steady() != nullptr;
    switch (start.way) {
        case Start::Way::orbits:
            return (is_steady ? from_hopf_point : from_period_doubling)(problem, start.point);
        case Start::Way::crossing:
            return (is_steady ? across_branch_point : across_orbits)(problem, start.point);
        case Start::Way::curve: return along_curve(problem, start);
        case Start::Way::along: break;
    }
    Launch along = (is_steady ? along_steady_states : along_orbits)(problem, start.point);
    if (problem.has_free_parameter()) recognise_fold(*along.system, along.station);
    return along;
}

Point seed_of(const Start& start) {
    return start.way == Start::Way::curve ? curve_seed(start) : start.point;
}

}  // namespace tarry
