#include <tarry/problems/listing.hpp>
#include <tarry/tools/report/publish.hpp>
#include <tarry/tools/report/report.hpp>

namespace tarry {

Published publish(const Results& results, OutputFolder& folder) {
    if (!results.spec.model.outputs().empty())
        return publish(with_outputs_listed(results, Listing::curves), folder);
    Figures drawn = draw_figures(results);
    Published published;
    std::vector<File> files;
    files.push_back({report_name, report_html(results, drawn)});
    for (Figure& figure : drawn.figures) {
        published.figures.push_back(figure.file_name);
        files.push_back({std::move(figure.file_name), std::move(figure.svg)});
    }
    published.warnings = std::move(drawn.warnings);
    published.left_out = folder.add(files);
    for (const std::string& name : published.left_out) std::erase(published.figures, name);
    return published;
}

}  // namespace tarry
