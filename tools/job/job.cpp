#include "job.hpp"

#include <tarry/problems/text.hpp>
#include <tarry/tools/report/publish.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::job {
namespace {

void warn_of_foreign(const std::vector<std::string>& names, const std::filesystem::path& folder,
                     const Warn& warn) {
    for (const std::string& name : names) {
        warn(fmt::format("{} was left as it is, since Tarry did not write it. Move it away to get Tarry's.",
                         (folder / name).string()));
    }
}

/// Nothing if they cannot be read.
std::optional<Results> readable_results(const std::string& folder) try {
    return load_results(folder);
} catch (const FolderError&) {
    return std::nullopt;
}

}  // namespace

Job::Job(const Spec& spec, JobOptions options, Warn warn)
    : spec_(spec),
      options_(std::move(options)),
      warn_(std::move(warn)),
      steps_(options_.only ? steps_leading_to(spec, *options_.only) : spec.steps) {
    if (!options_.folder) return;
    folder_.emplace(*options_.folder);
    earlier_ = earlier_results();
}

/// What the folder holds, if the run can use it. Results that cannot be read are replaced unasked only if
/// they are damaged, and the run computes every step.
std::optional<Results> Job::earlier_results() const {
    if (!folder_->has_results() || (options_.fresh && !options_.only)) return std::nullopt;
    try {
        return load_results(*options_.folder);
    } catch (const FolderError& error) {
        const std::string cause = sentence(error.what());
        const bool newer = dynamic_cast<const FormatError*>(&error) != nullptr;
        if (!options_.fresh && (newer || options_.only))
            throw FolderError(cause + " To replace the saved results, add --fresh.");
        warn_(cause + " The saved results are replaced.");
        return std::nullopt;
    }
}

Results Job::run(const Watcher& watcher, const Results* known, Workers workers) {
    if (known == nullptr && earlier_ && !options_.fresh) known = &*earlier_;
    const int cores = available_cores();
    workers.threads = std::min(options_.threads.value_or(cores), cores);
    const std::vector<StepResult> none;
    return tarry::run(spec_, steps_, watcher, workers, known == nullptr ? none : known->steps);
}

std::string Job::finish(Results& results) {
    const bool is_cut_short = std::ranges::count(results.steps, Status::interrupted, &StepResult::status) > 0;
    if (is_cut_short && !earlier_ && folder_) earlier_ = readable_results(*options_.folder);
    if (earlier_ && (options_.only || is_cut_short)) {
        const auto dropped = carry_over(*earlier_, results);
        if (options_.only && !dropped.empty()) {
            warn_(
                fmt::format("the saved results of {} no longer fit the spec, and are removed. Run every step "
                            "to have them again.",
                            listed(dropped)));
        }
    }
    earlier_.reset();
    return folder_ ? save_and_publish(results, *folder_, *options_.folder, warn_) : "";
}

std::string publish_in(const Results& results, OutputFolder& folder, const std::string& path,
                       const Warn& warn) {
    const Published published = publish(results, folder);
    for (const std::string& warning : published.warnings) warn(warning);
    warn_of_foreign(published.left_out, path, warn);
    const auto& names = published.figures;
    const bool has_report = std::ranges::count(published.left_out, report_name) == 0;
    const std::string report = has_report ? fmt::format("{} and ", report_name) : "";
    if (names.empty()) return report + "no figures";
    return fmt::format("{}the figure{} {}", report, names.size() == 1 ? "" : "s", listed(names));
}

std::string save_and_publish(const Results& results, OutputFolder& folder, const std::string& path,
                             const Warn& warn) {
    // The results go first, so that they are safe whatever becomes of the figures.
    warn_of_foreign(folder.save(results), path, warn);
    return publish_in(results, folder, path, warn);
}

}  // namespace tarry::job
