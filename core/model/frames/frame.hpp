// A continuous symmetry of a model: pairs of variables that rotate together, and variables that shift.
#pragma once

#include <tarry/core/model/equations.hpp>

#include <array>
#include <span>

namespace tarry {

struct Frame {
    std::vector<std::array<int, 2>> pairs;  ///< the real and the imaginary part; derivatives have their own
    std::vector<int> shifted;
    double rate = 1;  ///< a slow one of the model
    /// The integrals whose bodies read the past alone, and are the same in every frame.
    std::set<NodeId> invariant_integrals;

    [[nodiscard]] bool moves(int variable) const;
    /// Whether nothing shifts and all that rotates is 0, so that the state is the same in every frame.
    [[nodiscard]] bool fixes(std::span<const double> state) const;

    /// Rotates and shifts a state, or only rotates a change of one.
    void move(std::span<double> state, double angle) const;
    void rotate(std::span<double> change, double angle) const;
    /// One variable of a state that is moved, from those that it needs.
    [[nodiscard]] double moved(int variable, const std::function<double(int)>& state, double angle) const;
    /// The derivative of `move` at the angle 0.
    [[nodiscard]] std::vector<double> direction_at(std::span<const double> state) const;

    /// That of the first variable that shifts, or else of the first pair that is not negligible.
    [[nodiscard]] double phase_of(std::span<const double> state) const;
    /// Moves a state to the phase 0, in which results give it.
    void standardise(std::span<double> state) const;
    /// The largest modulus of a pair.
    [[nodiscard]] double amplitude_of(std::span<const double> state) const;
    /// Gives the two variables of each pair the greater of their sizes.
    void share_sizes(std::span<double> sizes) const;
};

/// Null if the model declares no symmetry.
inline const Frame* frame_of(const Model& model) {
    return model.equations().frame.get();
}

}  // namespace tarry
