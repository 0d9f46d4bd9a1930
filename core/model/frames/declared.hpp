// The symmetry and the angles that a model declares, or that it could.
#pragma once

#include <tarry/core/model/frames/frame.hpp>

namespace tarry {

class Resolver;

/// Sets `frame`, if there is one, and `angles`. Faults go to the resolver's mistakes.
void declare_symmetries(Equations& equations, Resolver& resolver);

/// Tests them on the finished equations, and completes the frame.
void test_symmetries(Equations& equations, std::span<const double> parameters, Resolver& resolver);

/// What to write if the model has a symmetry and does not declare it: a sentence, after a space and with no
/// full stop. Otherwise it is empty.
std::string advice_on_symmetry(const Model& model);

/// The same for an angle, given how much each variable has gained along a run or a guess.
std::string advice_on_angles(const Model& model, std::span<const double> gains);

}  // namespace tarry
