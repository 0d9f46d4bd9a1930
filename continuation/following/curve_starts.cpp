// Which curves meet at which points.
#include <tarry/continuation/analysis.hpp>

namespace tarry {
namespace {

/// Orbits near a fold-Hopf point have a torus curve only if w and |z| turn about each other.
bool has_torus_curve(const Special& fold_hopf) {
    const auto& form = fold_hopf.normal_form;
    const auto s = form.find("s");
    const auto theta = form.find("theta");
    return s != form.end() && theta != form.end() &&
           std::get<double>(s->second) * std::get<double>(theta->second) < 0;
}

std::vector<BranchKind> kinds_at_resonance(const Special& special) {
    using enum BranchKind;
    const int q = special.resonance.value_or(std::array{0, 0})[1];
    if (q == 1) return {fold_of_cycles, torus};
    if (q == 2) return {period_doubling, torus};
    return {torus};
}

std::vector<BranchKind> kinds_at(PointType type, const Special& special) {
    using enum BranchKind;
    switch (type) {
        case PointType::fold:
        case PointType::cusp: return {fold};
        case PointType::hopf: return {hopf};
        case PointType::fold_of_cycles: return {fold_of_cycles};
        case PointType::period_doubling: return {period_doubling};
        case PointType::torus: return {torus};
        case PointType::homoclinic: return {homoclinic};
        case PointType::bogdanov_takens: return {fold, hopf, homoclinic};
        case PointType::bautin: return {hopf, fold_of_cycles};
        case PointType::fold_hopf:
            return has_torus_curve(special) ? std::vector{fold, hopf, torus} : std::vector{fold, hopf};
        case PointType::hopf_hopf: return {hopf, hopf, torus, torus};
        case PointType::resonance: return kinds_at_resonance(special);
        case PointType::fold_flip: return {fold_of_cycles, period_doubling};
        case PointType::fold_torus: return {fold_of_cycles, torus};
        case PointType::flip_torus: return {period_doubling, torus};
        case PointType::double_torus: return {torus, torus};
        default: return {};
    }
}

}  // namespace

std::vector<Start> curves_from(const Point& point) {
    const auto type = bifurcation_at(point);
    if (!type) return {};
    std::vector<Start> starts;
    for (const BranchKind kind : kinds_at(*type, point.special.value())) {
        Start start(point, Start::Way::curve);
        start.curve = kind;
        start.second = !starts.empty() && starts.back().curve == kind;
        starts.push_back(std::move(start));
    }
    return starts;
}

}  // namespace tarry
