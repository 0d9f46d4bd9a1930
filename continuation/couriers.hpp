// An exploration whose branches are traced in other processes.
#pragma once

#include <tarry/continuation/explore.hpp>

namespace tarry {

/// An errand asks for one branch. It and its answer are bytes, which only the same build of Tarry can read.
struct Couriers {
    /// Gives what run_errand() made of the errand, or nothing once it is no longer wanted. To give nothing
    /// otherwise interrupts the exploration.
    using Send = std::function<std::optional<std::string>(const std::string& errand,
                                                          const std::function<bool()>& is_wanted)>;

    int count = 0;  ///< so many threads call `send` at once
    Send send;
};

/// The answer to an errand. The model needs the equations of the explored one, with any parameter values.
std::string run_errand(const Model& model, std::string_view errand);

/// As the public explore(), with the same results. Wherever several branches can be traced at once, the
/// couriers take them. `options.progress` does not hear of their points.
Exploration explore(const std::vector<Point>& steady_states, const Options& options,
                    const ExploreLimits& limits, const Couriers& couriers);

}  // namespace tarry
