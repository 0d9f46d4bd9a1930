// The request for a branch and its outcome as bytes, to pass between processes of one build. Unlike saved
// results they keep every bit of every member.
#pragma once

#include <tarry/continuation/following/scheduler.hpp>

namespace tarry {

struct Errand {
    Start start;
    Options options;  ///< whose `progress` and `threads` do not travel
    std::vector<Vector> watched;
    bool scans = false;
};

std::string packed(Errand errand);
std::string packed(Scheduler::Outcome outcome);

/// Each point gets the equations of `model`. These throw std::invalid_argument if the bytes end too soon or
/// too late.
Errand unpacked_errand(std::string_view bytes, const Model& model);
Scheduler::Outcome unpacked_outcome(std::string_view bytes, const Model& model);

}  // namespace tarry
