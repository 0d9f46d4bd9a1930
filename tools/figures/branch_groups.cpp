#include <tarry/tools/figures/attractors.hpp>
#include <tarry/tools/figures/branch_groups.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <algorithm>
#include <utility>

namespace tarry::drawing {
namespace {

bool is_doubled(const Branch& branch) {
    return branch.kind == BranchKind::periodic && std::ranges::count(branch.ends, End::period_doubling) > 0;
}

bool goes_nowhere(const BranchGroup& group) {
    const bool holds_rotation = group.kind == BranchKind::quasiperiodic && group.lies_in_plane();
    return group.varied.size() != (is_curve(group.kind) || holds_rotation ? 2 : 1) ||
           std::ranges::none_of(group.branches,
                                [](const Branch* branch) { return branch->points.size() > 1; });
}

BranchGroups groups_in(const StepResult& step) {
    BranchGroups groups;
    const bool all_doubled = std::ranges::all_of(step.branches, is_doubled);
    for (const Branch& branch : step.branches) {
        if (branch.points.empty()) continue;
        const BranchGroup own{&step, branch.varied.empty() ? step.varied : branch.varied, branch.kind,
                              is_doubled(branch) && !all_doubled};
        auto group = std::ranges::find_if(groups, [&](const BranchGroup& known) {
            return known.varied == own.varied && known.kind == own.kind && known.doubled == own.doubled;
        });
        if (group == groups.end()) group = groups.insert(group, own);
        group->branches.push_back(&branch);
    }
    std::erase_if(groups, goes_nowhere);
    return groups;
}

bool belong_together(const BranchGroup& a, const BranchGroup& b, const Model& model) {
    if (!std::ranges::is_permutation(a.varied, b.varied)) return false;
    return a.step == b.step ||
           shared(a.fixed(), b.fixed()).size() + a.varied.size() == model.parameters().size();
}

}  // namespace

bool BranchGroup::varies(const std::string& parameter) const {
    return std::ranges::count(varied, parameter) > 0;
}

Fixed BranchGroup::fixed() const {
    const Point& first = branches.front()->points.front();
    Fixed common = fixed_in(first);
    for (const std::string& name : varied) common.erase(first.model.parameter_index(name));
    for (const Branch* branch : branches)
        common = shared(std::move(common), fixed_in(branch->points.front()));
    return common;
}

bool BranchGroup::holds(const LabelledPoint& special) const {
    const auto is_it = [&](const Point& point) {
        return point.special->type == special.point.special->type && same_solution(point, special.point);
    };
    return branches.size() == step->branches.size() ||
           std::ranges::any_of(
               branches, [&](const Branch* branch) { return std::ranges::any_of(branch->special, is_it); });
}

BranchGroups groups_of(const Results& results, const std::vector<std::string>& names) {
    BranchGroups groups;
    for (const StepResult& step : results.steps) {
        if (step.status == Status::failed || !is_among(step, names)) continue;
        for (BranchGroup& group : groups_in(step)) groups.push_back(std::move(group));
    }
    return groups;
}

std::vector<BranchGroups> families_of(const Results& results) {
    std::vector<BranchGroups> families;
    for (BranchGroup& group : groups_of(results)) {
        auto family = std::ranges::find_if(families, [&](const BranchGroups& known) {
            return belong_together(known.front(), group, results.spec.model);
        });
        if (family == families.end()) family = families.emplace(family);
        family->push_back(std::move(group));
    }
    std::ranges::stable_partition(families, [](const BranchGroups& family) {
        return is_curve(family.front().kind) && step_with_regions(family) != nullptr;
    });
    return families;
}

Colour colour_of(const BranchGroup& group, const Results& results) {
    std::size_t earlier = 0;
    for (const BranchGroup& other : groups_of(results)) {
        if (other.branches == group.branches) break;
        if (other.varied == group.varied) ++earlier;
    }
    return colour_number(earlier);
}

Fixed fixed_throughout(const BranchGroups& groups) {
    Fixed common = groups.front().fixed();
    for (const BranchGroup& group : groups) common = shared(std::move(common), group.fixed());
    return common;
}

}  // namespace tarry::drawing
