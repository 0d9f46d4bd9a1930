#include <tarry/problems/named.hpp>
#include <tarry/problems/run.hpp>
#include <tarry/problems/running/step.hpp>
#include <tarry/problems/source_digest.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace tarry {

Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher, const Workers& workers,
            const std::vector<StepResult>& saved) {
    Results results{.spec = spec};
    for (const Step& step : steps) {
        const StepResult* source = step.from ? find_named(results.steps, step.from->step) : nullptr;
        if (step.from && source == nullptr) {
            throw std::invalid_argument(
                fmt::format(R"(step "{}" must come after step "{}".)", step.name, step.from->step));
        }
        const auto inputs =
            fmt::format("{:016x}", digest_of(fmt::format("{} {}", source_digest(), step.fingerprint)));
        const StepResult* before = find_named(saved, step.name);
        const bool reused = before != nullptr && before->status == Status::ok && before->inputs == inputs;
        if (reused && watcher.step_reused) watcher.step_reused(step);
        StepResult result = reused ? *before : running::run_step(spec.model, step, source, watcher, workers);
        result.inputs = inputs;
        if (watcher.step_ended) watcher.step_ended(result);
        results.steps.push_back(std::move(result));
    }
    return results;
}

Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher, int threads,
            const std::vector<StepResult>& saved) {
    return run(spec, steps, watcher, Workers{.threads = threads}, saved);
}

Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher, int threads) {
    return run(spec, steps, watcher, threads, {});
}

Results run(const Spec& spec, const std::vector<Step>& steps, const Watcher& watcher) {
    return run(spec, steps, watcher, available_cores());
}

Results run(const Spec& spec, const Watcher& watcher) {
    return run(spec, spec.steps, watcher);
}

std::vector<Step> steps_leading_to(const Spec& spec, const std::string& name) {
    std::vector<Step> steps;
    for (const Step* step = find_named(spec.steps, name); step != nullptr;) {
        steps.insert(steps.begin(), *step);
        step = step->from ? find_named(spec.steps, step->from->step) : nullptr;
    }
    if (!steps.empty()) return steps;
    throw std::invalid_argument(
        fmt::format("there is no step named \"{}\".{}", name, suggestion(name, names_of(spec.steps))));
}

std::vector<std::string> carry_over(const Results& earlier, Results& results) {
    std::vector<StepResult> steps;
    for (const Step& step : results.spec.steps) {
        const Step* before = find_named(earlier.spec.steps, step.name);
        const bool unchanged = before != nullptr && before->fingerprint == step.fingerprint;
        const StepResult* saved = unchanged ? find_named(earlier.steps, step.name) : nullptr;
        const StepResult* fresh = find_named(results.steps, step.name);
        if (saved != nullptr &&
            (fresh == nullptr || (fresh->status == Status::interrupted && saved->status == Status::ok))) {
            steps.push_back(*saved);
        } else if (fresh != nullptr) {
            steps.push_back(*fresh);
        }
    }
    results.steps = std::move(steps);
    auto missing = names_of(earlier.steps);
    std::erase_if(missing,
                  [&](const std::string& name) { return find_named(results.steps, name) != nullptr; });
    return missing;
}

}  // namespace tarry
