// The figures of a run, as SVG text.
#pragma once

#include <tarry/problems/results.hpp>

#include <string>
#include <vector>

namespace tarry {

struct Figure {
    std::string file_name;  ///< such as "diagram.svg"; never a path
    std::string svg;
};

struct Figures {
    std::vector<Figure> figures;
    std::vector<std::string> warnings;  ///< one for each request that had nothing to draw
};

/// The figures that the spec asks for under "plots", or else those that a paper would show.
Figures draw_figures(const Results& results);

}  // namespace tarry
