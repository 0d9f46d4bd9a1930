#include <tarry/problems/named.hpp>
#include <tarry/problems/running/branches.hpp>
#include <tarry/problems/running/simulation.hpp>
#include <tarry/problems/running/step.hpp>
#include <tarry/problems/running/sweep.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <chrono>

namespace tarry::running {

bool is_interrupted(const Watcher& watcher) {
    return watcher.interrupted && watcher.interrupted();
}

StepResult not_begun(const Step& step) {
    return {.name = step.name,
            .status = Status::interrupted,
            .message = "It had not begun.",
            .varied = names_of(step.options.vary)};
}

StepResult run_step(const Model& model, const Step& step, const StepResult* source, const Watcher& watcher,
                    const Workers& workers) {
    if (is_interrupted(watcher) || (source != nullptr && source->status == Status::interrupted))
        return not_begun(step);
    StepResult result{.name = step.name, .varied = names_of(step.options.vary)};
    if (watcher.step_begun) watcher.step_begun(step);
    const auto begun = std::chrono::steady_clock::now();
    try {
        if (source != nullptr && source->status == Status::failed) {
            throw Failure(fmt::format("It starts from step \"{}\", which failed.", source->name));
        }
        if (gives_branches(step)) {
            find_branches(model, step, source, watcher, workers, result);
        } else if (simulation_of(step) != nullptr) {
            run_simulation(model, step, source, watcher, result);
        } else if (std::holds_alternative<ManifoldTask>(step.task)) {
            if (source == nullptr) throw Failure(R"(A manifold needs "from".)");
            run_manifold(step, *source, watcher, result);
        } else {
            run_sweep(model, step, source, watcher, workers, result);
        }
    } catch (const std::exception& error) {
        // Whatever the cause, even a lack of memory, the other steps and their results must survive it.
        result.status = Status::failed;
        result.message = sentence(error.what());
    }
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count();
    return result;
}

}  // namespace tarry::running
