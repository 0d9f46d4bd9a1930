#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/start.hpp>

#include <algorithm>
#include <numbers>
#include <stdexcept>

namespace tarry {
namespace {

/// Orbits near a fold-Hopf point have a torus curve only if s theta < 0.
bool has_torus_curve(const Special& fold_hopf) {
    const auto& form = fold_hopf.normal_form;
    const auto s = form.find("s");
    const auto theta = form.find("theta");
    return s != form.end() && theta != form.end() &&
           std::get<double>(s->second) * std::get<double>(theta->second) < 0;
}

/// Whether a curve that can meet such a point does meet this one.
bool meets(BranchKind curve, const Special& special) {
    if (special.type == PointType::fold_hopf) return curve != BranchKind::torus || has_torus_curve(special);
    if (special.type != PointType::resonance || curve == BranchKind::torus) return true;
    return special.resonance && special.resonance->back() == (curve == BranchKind::fold_of_cycles ? 1 : 2);
}

/// The angles of the orbit's pairs of multipliers on the unit circle, the largest first.
std::vector<double> torus_angles(const Orbit& orbit) {
    std::vector<double> angles;
    for (const auto value : orbit.multipliers) {
        if (value.imag() > 0 && std::abs(std::abs(value) - 1) < 1e-3) angles.push_back(std::arg(value));
    }
    std::ranges::sort(angles, std::greater());
    return angles;
}

}  // namespace

Start orbit_from(const Point& hopf) {
    const auto type = bifurcation_at(hopf);
    if (type != PointType::hopf && type != PointType::bautin && type != PointType::period_doubling)
        throw std::invalid_argument(
            "this point is no hopf of steady states, and no period_doubling of orbits");
    return {hopf, Start::Way::orbits};
}

Start crossing_branch(const Point& branch_point) {
    if (bifurcation_at(branch_point) != PointType::branch_point)
        throw std::invalid_argument("this point is no branch_point");
    const std::size_t variables = branch_point.model.variables().size();
    const std::size_t entries =
        branch_point.steady() != nullptr ? variables + 1 : variables * tangent_phases + 2;
    if (branch_point.special.value().tangent.size() != entries)
        throw std::invalid_argument("this branch point does not say which way its own branch runs");
    return {branch_point, Start::Way::crossing};
}

std::vector<Start> curves_from(const Point& point) {
    const auto type = bifurcation_at(point);
    if (!type) return {};
    std::vector<Start> starts;
    for (const BranchKind kind : curves_at(*type)) {
        for (int k = 0; k < row_of(*type).curves && meets(kind, point.special.value()); ++k) {
            Start& start = starts.emplace_back(point, Start::Way::curve);
            start.curve = kind;
            start.second = k == 1;
        }
    }
    return starts;
}

BranchKind kind_from(const Start& start) {
    if (start.way == Start::Way::curve) return start.curve;
    return start.way == Start::Way::orbits ? BranchKind::periodic : kind_of(start.point);
}

Point seed_of(const Start& start) {
    if (start.way != Start::Way::curve) return start.point;
    Point seed = start.point;
    const Special& special = start.point.special.value();
    const PointType own = type_on(start.curve);
    if (special.type == PointType::bogdanov_takens && start.curve != BranchKind::fold) return seed;
    if (seed.steady() != nullptr) {
        seed.special = start.curve == BranchKind::fold
                           ? Special{own}
                           : Special{PointType::hopf, start.second ? special.omega2 : special.omega};
    } else if (start.curve == BranchKind::torus) {
        const auto angles =
            special.type == PointType::double_torus ? torus_angles(*seed.orbit()) : std::vector<double>();
        seed.special =
            Special{.type = own, .angle = angles.size() < 2 ? special.angle : angles[start.second ? 1 : 0]};
    } else {
        seed.special =
            Special{.type = own, .angle = own == PointType::period_doubling ? std::numbers::pi : 0};
    }
    return seed;
}

}  // namespace tarry
