// A branch that remembers enough to tell whether another start would give it again.
#pragma once

#include <tarry/continuation/start.hpp>
#include <tarry/continuation/tracing/both_ways.hpp>

#include <span>

namespace tarry {

/// Whether the branch from `start` would be the one already traced.
bool passes(const Traced& traced, const Start& start);

/// The free parameters of those `others` that a branch from `start` could pass through.
std::vector<Vector> places_of(std::span<const Start> others, const Start& start, const Options& options);

/// As follow(), keeping watch at such places.
Traced follow_watching(const Start& start, const Options& options, const std::vector<Vector>& watched,
                       const GoesOn& goes_on = {});

}  // namespace tarry
