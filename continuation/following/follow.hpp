// A branch that remembers enough to tell whether another start would give it again.
#pragma once

#include <tarry/continuation/start.hpp>
#include <tarry/continuation/tracing/both_ways.hpp>

#include <span>

namespace tarry {

/// Whether the branch from `start` would be the one already traced.
bool passes(const Traced& traced, const Start& start);

/// As follow(), keeping watch for the `others`.
Traced follow_watching(const Start& start, const Options& options, std::span<const Start> others,
                       const GoesOn& goes_on = {});

}  // namespace tarry
