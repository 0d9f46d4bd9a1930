// Chooses the system and the monitor for each kind of start.
#pragma once

#include <tarry/continuation/start.hpp>
#include <tarry/continuation/tracing/setup.hpp>

namespace tarry {

/// The start is taken as a guess at the problem's parameter values. Throws Failure.
Setup set_up(const Problem& problem, const Start& start);

}  // namespace tarry
