// Reading the steady states, orbits and tori of saved results.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/problems/storage/json_values.hpp>

namespace tarry::storage::loading {

/// That of an orbit, or the series of a torus.
using Profile = std::variant<PiecewisePolynomial, Torus>;
/// Gives the contents of the file of that name, from a folder or from memory.
using Shelf = std::function<std::string(const std::string&)>;

/// What the points of one step share.
struct Setting {
    const Model& model;
    const Shelf& shelf;
    std::vector<Profile> profiles;
    bool in_cell = false;  ///< the cells of a sweep have no profiles and no dense solutions
};

Profile any_profile_of(const Json& json);
BranchKind branch_kind_of(const Json& json);
Model with_parameters_of(const Json& json, const Model& model);
Point point_of(const Json& json, const Setting& setting);
Point special_point_of(const Json& json, const Setting& setting);

}  // namespace tarry::storage::loading
