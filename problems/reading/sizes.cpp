#include <tarry/problems/grid.hpp>
#include <tarry/problems/reading/sizes.hpp>

#include <fmt/format.h>

namespace tarry::reading {
namespace {

constexpr std::size_t most_cells_in_all = 1'000'000;
constexpr double most_output_values = 2e8;

std::size_t cells_of(const Step& step) {
    const auto* sweep = std::get_if<SweepTask>(&step.task);
    return sweep == nullptr ? 0 : cell_count(sweep->over);
}

/// The times and values that "at" or "every" ask for.
double output_values(const Step& step, const Model& model) {
    const SimulationOptions* options = simulation_of(repeated_by(step));
    if (options == nullptr) return 0;
    const double times = options->every ? (options->end - options->start) / *options->every
                                        : static_cast<double>(options->at.size());
    const std::size_t columns =
        1 + model.variables().size() + model.named_delays().size() + model.outputs().size();
    return times * static_cast<double>(columns * std::max<std::size_t>(cells_of(step), 1));
}

}  // namespace

void check_size(const Reader& reader, const Drafts& drafts) {
    const Draft& last = drafts.back();
    const auto& model = reader.scope().model;
    if (const double values = model ? output_values(last.step, *model) : 0; values > most_output_values) {
        reader.refuse(*last.node,
                      fmt::format("this step would keep {:.3g} numbers, and the limit is {:g}. Ask "
                                  "for fewer output times.",
                                  values, most_output_values));
    }
    std::size_t cells = 0;
    for (const Draft& draft : drafts) cells += cells_of(draft.step);
    if (cells <= most_cells_in_all) return;
    reader.refuse(*last.node, fmt::format("with this one the sweeps have more than {} cells. Lower the "
                                          "counts, or split the spec.",
                                          most_cells_in_all));
    reader.mistakes().raise();
}

}  // namespace tarry::reading
