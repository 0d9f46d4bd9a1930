// One axis of a delay embedding.
#pragma once

#include <tarry/core/model/model.hpp>

#include <string>
#include <vector>

namespace tarry {

/// The variables, the named delays and then the outputs, as in the values of a simulation.
std::vector<std::string> simulated_names(const Model& model);

struct Coordinate {
    int index = 0;  ///< into simulated_names()
    double lag = 0;

    friend bool operator==(Coordinate, Coordinate) = default;
};

/// Reads "u" or "u(t - LAG)", where the lag is a constant. Throws std::invalid_argument for anything else.
Coordinate coordinate_of(std::string_view text, const Model& model);

}  // namespace tarry
