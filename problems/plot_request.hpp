// A figure that a spec asks for under "plots". Part of the public API.
#pragma once

#include <string>
#include <vector>

namespace tarry {

struct PlotRequest {
    enum class Kind { diagram, profiles, roots, multipliers };
    /// How a diagram shows an orbit.
    enum class Measure { extrema, l2 };

    Kind kind = Kind::diagram;  ///< "plot"
    std::string name;           ///< "name": the file's name without ".svg"; unique and safe as a file name
    std::string title;          ///< "title"; empty for the spec's own
    /// "of": names of steps; for the other kinds than diagram also labels, such as "cycles.mark.1" or
    /// "cycles.mark". Empty for all that fit.
    std::vector<std::string> of;
    std::string x;  ///< "x": a diagram's varied parameter; empty for the first step's
    std::string y;  ///< "y": a variable, or in a diagram "period"; empty for the first variable
    Measure orbits = Measure::extrema;  ///< "orbits": "extrema" or "l2"
    std::vector<double> x_range;        ///< "x_range": [low, high]; empty to fit the data
    std::vector<double> y_range;        ///< "y_range"
};

}  // namespace tarry
