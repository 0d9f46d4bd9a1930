// A figure that a spec asks for under "plots". Part of the public API.
#pragma once

#include <string>
#include <vector>

namespace tarry {

struct PlotRequest {
    enum class Kind { diagram, profiles, roots, multipliers, series, embedding, section };
    /// How a diagram shows an orbit.
    enum class Measure { extrema, l2 };

    Kind kind = Kind::diagram;  ///< "plot"
    std::string name;           ///< "name": the file's name without ".svg"; unique and safe as a file name
    std::string title;          ///< "title"; empty for the spec's own
    /// "of": names of steps; for profiles and spectra also labels, such as "cycles.mark.1" or
    /// "cycles.mark". Empty for all that fit.
    std::vector<std::string> of;
    /// What the axes show; empty for the usual choice. In a diagram "x" is a varied parameter, and "y" a
    /// variable or "period". In an embedding each is "u" or "u(t - LAG)", and in a section a recorded
    /// expression or "t".
    std::string x;
    std::string y;
    Measure orbits = Measure::extrema;  ///< "orbits": "extrema" or "l2"
    std::vector<double> x_range;        ///< "x_range": [low, high]; empty to fit the data
    std::vector<double> y_range;        ///< "y_range"

    // These are for embeddings alone.
    int dimensions = 2;  ///< "dimensions": 2, or 3 as "z" implies
    std::string z;
    std::vector<double> z_range;
    std::vector<double> time;  ///< "time": the part of the run to show; empty for its second half
};

}  // namespace tarry
