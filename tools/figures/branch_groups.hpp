// The branches that a diagram can show, in groups that are drawn alike.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/style.hpp>
#include <tarry/tools/figures/parameters.hpp>

#include <string>
#include <vector>

namespace tarry::drawing {

/// A step's branches of one kind in the same free parameters.
struct BranchGroup {
    const StepResult* step = nullptr;
    std::vector<std::string> varied;
    BranchKind kind = BranchKind::steady;
    bool doubled = false;  ///< orbits born in period doublings, in a step that has other orbits too
    std::vector<const Branch*> branches;

    [[nodiscard]] bool varies(const std::string& parameter) const;
    /// Whether it is drawn in the plane of two parameters, as curves are.
    [[nodiscard]] bool lies_in_plane() const { return varied.size() == 2; }
    /// Those that are not varied, and on which the branches agree.
    [[nodiscard]] Fixed fixed() const;
    [[nodiscard]] bool holds(const LabelledPoint& special) const;
};

using BranchGroups = std::vector<BranchGroup>;

/// Those that were followed for some way, of the steps that `names` has, or of all if it is empty. Failed
/// steps have none.
BranchGroups groups_of(const Results& results, const std::vector<std::string>& names = {});

/// The groups that share a diagram: they vary the same parameters at the same values of the others. The plane
/// of an exploration comes first.
std::vector<BranchGroups> families_of(const Results& results);

/// A group has the same colour in every diagram.
Colour colour_of(const BranchGroup& group, const Results& results);

Fixed fixed_throughout(const BranchGroups& groups);

}  // namespace tarry::drawing
