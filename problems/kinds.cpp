#include <tarry/problems/kinds.hpp>

namespace tarry {

BranchKinds curve_kinds() {
    BranchKinds kinds;
    std::ranges::copy_if(all_of_kind<BranchKind>, std::back_inserter(kinds), is_curve);
    return kinds;
}

std::vector<PointType> point_types_on(BranchKind kind) {
    std::vector<PointType> types;
    std::ranges::copy_if(all_of_kind<PointType>, std::back_inserter(types),
                         [&](PointType type) { return row_of(type).on.contains(kind); });
    return types;
}

BranchKinds curves_through(PointType type, BranchKind branch) {
    return type == PointType::mark && is_curve(branch) ? BranchKinds{branch} : curves_at(type);
}

std::string_view solutions_named(BranchKind kind, bool plural) {
    if (has_steady_states(kind)) return plural ? "steady states" : "steady state";
    if (has_orbits(kind)) return plural ? "periodic orbits" : "periodic orbit";
    return plural ? "tori" : "torus";
}

bool is_simple_hopf(PointType type) {
    return type == PointType::hopf || type == PointType::bautin;
}

}  // namespace tarry
