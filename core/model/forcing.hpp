// Equations that depend on time itself, with a period.
#pragma once

#include <tarry/core/model/observer.hpp>

#include <vector>

namespace tarry {

class Resolver;

/// An orbit spans at most so many forcing periods.
constexpr int most_forcing_periods = 1000;

/// Sets the forcing period: the one that is written, or else a common period of the sines, cosines and
/// remainders of t. It stays unset if there is none.
void add_forcing_period(Equations& equations, std::span<const double> parameters, Resolver& resolver);

/// Of equations that have a forcing period: its value, and its derivative with respect to each parameter.
double forcing_period_at(const Equations& equations, std::span<const double> parameters);
std::vector<double> forcing_period_slopes(const Model& model);

/// How many forcing periods make up `period`. Throws std::invalid_argument unless that is a whole number.
int forcing_periods_in(double period, const Model& model);

/// Names an equation, a delay or an output that does not repeat after the model's forcing period. They are
/// compared at sampled times, along a few functions of time.
std::optional<Mistake> lack_of_periodicity(const Model& model);

/// By which part the rates along a solution of this period depend on the time at which it begins.
double forcing_strength(const Model& model, const SolutionInTime& solution, double period);

/// The parts of the forcing period, from 0 to below 1 and rising, at which a comparison of times switches.
std::vector<double> forcing_jumps(const Model& model);

}  // namespace tarry
