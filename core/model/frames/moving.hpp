// A model's equations in a frame that moves with its solutions: u(t) is v(t), moved by the angle theta(t).
#pragma once

#include <tarry/core/model/frames/frame.hpp>
#include <tarry/core/model/lowering.hpp>

namespace tarry {

/// With theta' = frequency, which is a further parameter. This is the frame of orbits, and of all results.
Equations in_uniform_frame(const Equations& equations);

/// The frame of steady states, whose frequency w is a further variable. With p the phase of v on a slice,
///
///     theta' = w + (k1 + k2) p,    w' = k1 k2 p.
///
/// These equations have exactly the solutions of the model, and a rotating one becomes an isolated steady
/// state with p = 0. Its roots are the model's, with -k1 and -k2 in the place of the trivial root 0. Those
/// rates are added to `decays`. So folds, Hopf points and their normal forms need nothing of their own.
Equations in_following_frame(const Equations& equations);

/// For solutions that come in a family: theta' is the parameter `frequency`. The further variable is a
/// torque, which solves to 0, and its equation is p = 0. The roots of these equations mean nothing.
Equations in_held_frame(const Equations& equations, int frequency);

/// The one of those that a Field has, if any.
std::optional<Equations> in_frame(const Equations& equations, const Lowering& how);

/// Whether the analyses of the model need Gauss rules, as they may in its frame alone.
bool needs_gauss_rules(const Model& model);

/// The angle by which a state has moved off that slice.
double phase_on_slice(const Equations& equations, std::span<const double> state);

/// The factors of theta' - w in the following frame, on the change of each variable from a steady state.
std::vector<double> steering_at(const Equations& equations, std::span<const double> state);

}  // namespace tarry
