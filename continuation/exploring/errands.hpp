// Tracing a branch of an exploration, here or in another process.
#pragma once

#include <tarry/continuation/couriers.hpp>
#include <tarry/continuation/following/scheduler.hpp>

namespace tarry {

/// A scan gives up orbits that are unlikely to become stable again. Other branches always go on.
GoesOn goes_on_if(bool scans);

/// Sends out branches that have these options. The couriers must outlive it.
Scheduler::Elsewhere sending_by(const Couriers& couriers, const Options& options, bool scans);

}  // namespace tarry
