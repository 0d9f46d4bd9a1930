#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/start.hpp>
#include <tarry/core/numbers/estimate.hpp>

#include <algorithm>
#include <numbers>
#include <stdexcept>

namespace tarry {
namespace {

/// 0 if the coefficient is absent, or within its error of 0.
int sign_of_coefficient(const Special& special, const char* name) {
    const auto error = special.normal_form_errors.find(name);
    const auto found = special.normal_form.find(name);
    if (found == special.normal_form.end()) return 0;
    return sign_of(
        {std::get<double>(found->second), error == special.normal_form_errors.end() ? 0 : error->second});
}

/// At a Bogdanov-Takens point where steady states cross. The side branches of a pitchfork are saddles if c >
/// 0.
std::optional<BranchKind> connection_at_crossing(const Special& special) {
    const auto sign = [&](const char* name) { return sign_of_coefficient(special, name); };
    if (sign("c") != 0) return sign("c") > 0 ? BranchKind::heteroclinic : BranchKind::homoclinic;
    return sign("a") * sign("b") != 0 ? std::optional(BranchKind::homoclinic) : std::nullopt;
}

/// Orbits near a fold-Hopf point have a torus curve only if s theta < 0. Where steady states cross they have
/// two, if s > 0 too.
int torus_curves_at(const Special& fold_hopf) {
    const auto sign = [&](const char* name) { return sign_of_coefficient(fold_hopf, name); };
    if (sign("s") * sign("theta") >= 0) return 0;
    if (!is_on_branch_point(fold_hopf)) return 1;
    return sign("s") > 0 ? 2 : 0;
}

/// Of the curves that can meet a point where steady states cross, how many do meet this one.
int curves_at_crossing(BranchKind curve, const Special& special) {
    const bool has_hopf = special.type == PointType::fold_hopf;
    switch (curve) {
        case BranchKind::branch_point: return 1;
        case BranchKind::fold: return special.type == PointType::cusp ? 1 : 0;
        case BranchKind::hopf: return has_hopf && !special.normal_form.empty() ? 2 : 1;
        default:
            return special.type == PointType::bogdanov_takens && connection_at_crossing(special) == curve ? 1
                                                                                                          : 0;
    }
}

/// The same for any point.
int curves_through(const Point& point, PointType type, BranchKind curve) {
    const Special& special = point.special.value();
    if (namesake_for(point, curve) != curve) return 0;
    if (type == type_on(curve)) return 1;
    // What is born there rotates, and has its curves among the steady states of a moving frame.
    if (point.steady() != nullptr && has_orbits(curve) && is_fixed_by_symmetry(point)) return 0;
    if (special.meaning == multiple_roots) return 0;
    if (type == PointType::fold_hopf && curve == BranchKind::torus) return torus_curves_at(special);
    if (point.steady() != nullptr && is_on_branch_point(special)) return curves_at_crossing(curve, special);
    if (curve == BranchKind::heteroclinic) return 0;
    if (type_on(curve) == (is_on_branch_point(special) ? PointType::fold_of_cycles : PointType::branch_point))
        return 0;
    if (type != PointType::resonance || curve == BranchKind::torus) return row_of(type).curves;
    return special.resonance && special.resonance->back() == (has_unit_multiplier(curve) ? 1 : 2) ? 1 : 0;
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

Start torus_from(const Point& torus_point) {
    if (bifurcation_at(torus_point) != PointType::torus || torus_point.orbit() == nullptr)
        throw std::invalid_argument("this point is no torus point of orbits");
    return {torus_point, Start::Way::tori};
}

Start crossing_branch(const Point& branch_point) {
    if (bifurcation_at(branch_point) != PointType::branch_point)
        throw std::invalid_argument("this point is no branch_point");
    const std::size_t variables = branch_point.model.variables().size();
    const bool moves = branch_point.model.frequency() && !is_fixed_by_symmetry(branch_point);
    const std::size_t entries =
        branch_point.steady() != nullptr ? variables + 1 + (moves ? 1 : 0) : variables * tangent_phases + 2;
    if (branch_point.special.value().tangent.size() != entries)
        throw std::invalid_argument("this branch point does not say which way its own branch runs");
    return {branch_point, Start::Way::crossing};
}

std::vector<Start> curves_from(const Point& point) {
    const auto type = bifurcation_at(point);
    if (!type) return {};
    std::vector<Start> starts;
    for (const BranchKind kind : curves_at(*type)) {
        for (int k = 0; k < curves_through(point, *type, kind); ++k) {
            Start& start = starts.emplace_back(point, Start::Way::curve);
            start.curve = kind;
            start.second = k == 1;
        }
    }
    return starts;
}

std::vector<Start> tongue_from(const Point& resonance) {
    const int turns = resonance.special ? resonance.special->resonance.value_or(std::array{0, 0}).back() : 0;
    if (turns < 3 || resonance.orbit() == nullptr) return {};
    Start edge(resonance, Start::Way::curve);
    edge.curve = BranchKind::fold_of_cycles;
    std::vector<Start> edges(turns == 3 ? 1 : 2, edge);
    edges.back().second = turns > 3;
    return edges;
}

bool is_tongue_edge(const Start& start) {
    const auto& special = start.point.special;
    return start.way == Start::Way::curve && start.curve == BranchKind::fold_of_cycles && special &&
           special->resonance && special->resonance->back() >= 3;
}

int turns_of_tongue(const Start& start) {
    return is_tongue_edge(start) ? start.point.special.value().resonance.value().back() : 0;
}

BranchKind kind_from(const Start& start) {
    if (start.way == Start::Way::tori) return BranchKind::quasiperiodic;
    if (start.way == Start::Way::curve) return start.curve;
    return start.way == Start::Way::orbits ? BranchKind::periodic : kind_of(start.point);
}

bool leaves_sideways(const Start& start) {
    return start.second && is_on_branch_point(start.point.special.value());
}

bool begins_rotation(const Start& start) {
    return start.beside && is_fixed_by_symmetry(start.point) && !is_fixed_by_symmetry(*start.beside);
}

Point seed_of(const Start& start) {
    const bool is_only_rotation = begins_rotation(start) && start.point.special.value().multiplicity == 1;
    if (start.beside && !is_only_rotation) return *start.beside;
    if (start.way != Start::Way::curve) return start.point;
    Point seed = start.point;
    const Special& special = start.point.special.value();
    const PointType own = type_on(start.curve);
    const bool has_zero_root = start.curve == BranchKind::fold || start.curve == BranchKind::branch_point;
    if (special.type == PointType::bogdanov_takens && !has_zero_root) return seed;
    if (seed.steady() != nullptr) {
        seed.special =
            has_zero_root
                ? Special{own}
                : Special{PointType::hopf, start.second && special.omega2 ? special.omega2 : special.omega};
    } else if (is_tongue_edge(start)) {
        seed.special = Special{.type = PointType::torus, .angle = special.angle};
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
