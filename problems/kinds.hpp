// Which points lie on which kinds of branch, as far as that is known before anything is computed.
#pragma once

#include <tarry/continuation/kinds.hpp>

#include <algorithm>
#include <string>
#include <vector>

namespace tarry {

using BranchKinds = std::vector<BranchKind>;

BranchKinds curve_kinds();

/// The types of the special points that such a branch can have.
std::vector<PointType> point_types_on(BranchKind kind);

/// The curves that can pass through a point of this type on such a branch, or begin there.
BranchKinds curves_through(PointType type, BranchKind branch);

/// Such as "periodic orbit" or "tori".
std::string_view solutions_named(BranchKind kind, bool plural);

/// Whether one family of orbits is born at a steady state of this type.
bool is_simple_hopf(PointType type);

/// The names that specs use for these kinds or types, each once.
template <class Enumeration>
std::vector<std::string> keywords_for(const std::vector<Enumeration>& values) {
    std::vector<std::string> names;
    for (const Enumeration value : values) {
        if (std::ranges::count(names, name_of(value)) == 0) names.emplace_back(name_of(value));
    }
    return names;
}

}  // namespace tarry
