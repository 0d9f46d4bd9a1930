// How finely orbits are discretised and solved for, whether they are periodic or connecting.
#pragma once

#include <tarry/collocation/switching.hpp>
#include <tarry/continuation/options.hpp>
#include <tarry/continuation/tracing/system.hpp>

#include <optional>

namespace tarry {

constexpr int default_orbit_degree = 6;
/// Rounding leaves about this part of each term in the residual.
constexpr double term_rounding = 1e-15;

NewtonOptions orbit_newton_options(const Options& options);

/// With the end that a branch has for this reason.
StepFailure failure_of(const Fault& fault);

/// The mesh to change to, given the relative `errors` on each interval of the present one, and how many units
/// of the linearised equations' fastest time that spans. `round` is that of System::remesh. The points at
/// the times `kept` stay. Throws LimitReached.
std::optional<Mesh> better_mesh(const Mesh& mesh, const Vector& errors, double fastest_times,
                                const Options& options, int round, std::vector<double> kept = {});

/// Whether the mesh shows features so sharp that it must move with them.
bool should_move(const Mesh& mesh, const Options& options);

/// Shares out a number for each interval of one mesh among the intervals of another.
Vector carried_widths(const ConstVectorView& widths, const Mesh& from, const Mesh& to);

}  // namespace tarry
