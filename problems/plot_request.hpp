// A figure that a spec asks for under "plots". Part of the public API.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tarry {

struct PlotRequest {
    enum class Kind {
        diagram,
        profiles,
        roots,
        multipliers,
        series,
        embedding,
        section,
        curves,
        unfolding,
        crossings,
        stability,
        orbit_diagram,
        lyapunov,
        pattern,
        space_time,
        rotation_number
    };
    /// How a diagram shows an orbit.
    enum class Measure { extrema, l2 };

    Kind kind = Kind::diagram;  ///< "plot"
    std::string name;           ///< "name": the file's name without ".svg"; unique and safe as a file name
    std::string title;          ///< "title"; empty for the spec's own
    /// "of": names of steps; for profiles, spectra and unfoldings also labels, such as "cycles.mark.1" or
    /// "cycles.mark". Empty for all that fit.
    std::vector<std::string> of;
    /// What the axes show; empty for the usual choice. In a diagram "x" is a varied parameter, and "y" a
    /// variable or "period". In an embedding each is "u" or "u(t - LAG)", and in a section a recorded
    /// expression or "t". For curves both are varied parameters. For crossings "y" is as in an embedding, and
    /// in an orbit diagram it is a recorded expression or a variable. For a pattern or a space-time picture
    /// "y" is the name of indexed variables, such as "u".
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

    /// "with": labels of the solutions to lay over an embedding or a section.
    std::vector<std::string> with;

    // These are for crossings alone.
    std::string when;             ///< "when": the variable that crosses; empty for the first
    std::optional<double> level;  ///< "level"; absent for one that the orbits cross
    int direction = -1;           ///< "direction": 1 rising, -1 falling, 0 both
};

}  // namespace tarry
