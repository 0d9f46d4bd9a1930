// A model with checked options, as the defining systems take it.
#pragma once

#include <tarry/continuation/options.hpp>
#include <tarry/core/algebra/types.hpp>
#include <tarry/core/model/lowering.hpp>

#include <string>
#include <vector>

namespace tarry {

/// Without `max_period`, a branch of orbits ends when its period has grown by this factor.
constexpr double default_period_growth = 1000;

struct Problem {
    /// Throws std::invalid_argument for options that make no sense.
    Problem(Model its_model, Options its_options);

    Model model;
    Options options;
    Lowering lowering;

    /// Null unless the solutions are sought in a moving frame.
    [[nodiscard]] const Frame* frame() const {
        return lowering.moves ? model.equations().frame.get() : nullptr;
    }
    /// The same problem, in a moving frame unless the symmetry fixes this solution.
    [[nodiscard]] Problem in_frame_of(const Point& point) const;
    /// What of the lowering applies to steady states.
    [[nodiscard]] Lowering steady_lowering() const;

    /// The same with no parameter free.
    [[nodiscard]] Problem fixed() const;
    /// That at the parameters of `point`, and with the usual roots of the model itself.
    [[nodiscard]] Problem exact_at(const Point& point) const;
    [[nodiscard]] bool has_free_parameter() const { return !options.vary.empty(); }
    [[nodiscard]] int free_count() const { return static_cast<int>(options.vary.size()); }

    [[nodiscard]] std::vector<int> free_parameters() const;
    /// The free parameters' values, and the widths of their ranges as seen from the model's values or from x.
    [[nodiscard]] Vector free_values() const { return free_values(model); }
    [[nodiscard]] Vector free_values(const Model& at) const;
    [[nodiscard]] Vector free_ranges() const { return free_ranges(free_values()); }
    [[nodiscard]] Vector free_ranges(const ConstVectorView& x) const;
    /// Of the free parameters that end the unknowns x.
    [[nodiscard]] bool is_within_bounds(const ConstVectorView& x) const;
    /// The model with the free parameters that end the unknowns x, and any frequency that stands before them.
    [[nodiscard]] Model model_at(const ConstVectorView& x) const;
};

/// The sizes of the point's variables, or failing those the `values` themselves.
Vector hints_from(const Point& point, const std::vector<double>& values);

/// Such as " at a = 1, b = 2", or nothing if there are no parameters.
std::string at_parameters(const Model& model);

}  // namespace tarry
