#include <tarry/problems/named.hpp>
#include <tarry/problems/results.hpp>

namespace tarry {

const Section* section_of(const StepResult& step, const Spec& spec) {
    if (!step.simulation || step.simulation->run.section.times.empty()) return nullptr;
    const Step* asked = find_named(spec.steps, step.name);
    const SimulationOptions* options = asked == nullptr ? nullptr : simulation_of(*asked);
    if (options == nullptr || !options->section) return nullptr;
    // The spec of saved results may have been edited.
    const bool fits = options->section->record.size() == step.simulation->run.section.values.size();
    return fits ? &*options->section : nullptr;
}

}  // namespace tarry
