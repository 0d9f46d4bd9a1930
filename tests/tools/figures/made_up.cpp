#include "made_up.hpp"

#include <cmath>
#include <map>

namespace made_up {

using namespace tarry;

Model model(const std::vector<std::string>& more) {
    std::vector<Formula> equations{{"u", "m - gamma*u(t - 1)"}};
    for (const std::string& variable : more) equations.push_back({variable, "u - " + variable});
    return Model::parse(equations, {{"gamma", 1}, {"m", 2}});
}

Point steady(double gamma, double u, int unstable, const Model& of) {
    const SteadyState state{.state = std::vector(of.variables().size(), u),
                            .roots = {{-0.5, 2}, {-0.5, -2}, -3}};
    return {of.with({{"gamma", gamma}}), state, unstable};
}

Point orbit(double gamma, double min, double max, int unstable, double period) {
    const Orbit solution{.period = period,
                         .profile = {{0, 0.5, 1}, 1, {min, max, min}},
                         .min = {min},
                         .max = {max},
                         .l2 = {std::sqrt((min * min + min * max + max * max) / 3)},
                         .multipliers = {0.5, {-0.1, 0.2}, {-0.1, -0.2}}};
    return {model().with({{"gamma", gamma}}), solution, unstable};
}

Point special(PointType type, Point point) {
    point.special = Special{type};
    return point;
}

StepResult single_step(const std::string& name, const std::vector<Point>& points) {
    const BranchKind kind = points.front().orbit() != nullptr ? BranchKind::periodic : BranchKind::steady;
    return {.name = name, .branches = {{kind, points}}};
}

StepResult branch_step(const std::string& name, const std::vector<Point>& points,
                       const std::vector<End>& ends) {
    StepResult step = single_step(name, points);
    step.varied = {"gamma"};
    step.branches.front().ends = ends;
    std::map<PointType, int> counts;
    for (const Point& point : points) {
        if (!point.special) continue;
        const PointType type = point.special->type;
        step.branches.front().special.push_back(point);
        step.special.push_back(
            {name + "." + std::string(name_of(type)) + "." + std::to_string(++counts[type]), point});
    }
    return step;
}

Results results(const std::vector<StepResult>& steps, const Model& of) {
    return {{.title = "Made up", .model = of}, steps};
}

Results hopf_bifurcation() {
    return results(
        {branch_step("rest", {steady(0, 2), special(PointType::hopf, steady(1, 2)), steady(2, 2, 2)}),
         branch_step("cycles", {orbit(1, 2, 2), special(PointType::mark, orbit(1.5, 1, 3)), orbit(2, 0.5, 4)},
                     {End::hopf, End::bound})});
}

}  // namespace made_up
