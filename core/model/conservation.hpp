// Quantities that the equations conserve, and the totals at which steady states and orbits hold them.
//
// One variable's rate gets a further term, which is zero at the total and makes any excess decay at a known
// rate. That moves the law's root from 0 to minus that rate and changes no other, so every system is regular.
#pragma once

#include <tarry/core/model/observer.hpp>

namespace tarry {

class Resolver;

/// For each law that is declared, its quantity less its total.
std::vector<NodeId> parse_excesses(Resolver& resolver);

/// Tests the laws, and sets `excesses`, `held_rates` and `decays`. Faults go to the resolver's mistakes.
void hold_totals(Equations& equations, std::vector<NodeId> excesses, std::span<const double> parameters,
                 Resolver& resolver);

/// A sentence for each total that a solution misses at this time.
std::vector<std::string> missed_totals(const Model& model, const SolutionInTime& solution, double time);

}  // namespace tarry
