#include "cluster.hpp"

#include <tarry/problems/running/sweep.hpp>
#include <tarry/problems/storage/format.hpp>

namespace tarry::python {

Workers workers_on_cluster(const Spec& spec, CellsElsewhere compute, Couriers::Send send) {
    // The cluster queues what it cannot yet begin, so its size need not be known.
    constexpr int most_branches_out = 64;
    Workers workers{.couriers = {most_branches_out, std::move(send)}};
    if (!compute) return workers;
    workers.elsewhere = [&spec, compute = std::move(compute)](const Step& sweep, const StepResult* source,
                                                              std::vector<StepResult>& cells) {
        Results start{.spec = spec};
        if (source != nullptr) start.steps.push_back(*source);
        const auto texts = compute(std::move(start), sweep.name, cells.size());
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (!texts.at(i).empty()) cells[i] = storage::cell_in(texts[i], sweep.name, spec.model);
        }
    };
    return workers;
}

std::vector<std::string> compute_cells(const Results& start, const std::string& name, std::size_t first,
                                       std::size_t last) {
    const Step sweep = steps_leading_to(start.spec, name).back();
    const StepResult* source = sweep.from ? &start.steps.at(0) : nullptr;
    std::vector<std::string> texts;
    for (std::size_t index = first; index < last; ++index)
        texts.push_back(storage::cell_text(running::run_cell(start.spec.model, sweep, source, {}, index)));
    return texts;
}

}  // namespace tarry::python
