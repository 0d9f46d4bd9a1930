#include <tarry/problems/listing.hpp>
#include <tarry/tools/figures/figures.hpp>
#include <tarry/tools/figures/requested.hpp>

namespace tarry {

Figures draw_figures(const Results& results) {
    if (!results.spec.model.outputs().empty())
        return draw_figures(with_outputs_listed(results, Listing::curves));
    Figures drawn;
    for (const PlotRequest& request : drawing::requests_for(results)) {
        const std::string file_name = request.name + ".svg";
        try {
            if (const auto content = drawing::drawing_for(results, request)) {
                drawn.figures.push_back({file_name, drawing::render(*content)});
            } else if (results.spec.plots) {
                drawn.warnings.push_back(file_name + " is not drawn: " + drawing::lack_of(request));
            }
        } catch (const std::invalid_argument& error) {
            // A request may suit the spec's parameters, and not those of a step.
            drawn.warnings.push_back(file_name + " is not drawn: " + error.what());
        }
    }
    return drawn;
}

}  // namespace tarry
