// A run as its user asks for it, from the opening of its folder to the last figure. It prints nothing, so it
// serves Python as well as the command line.
#pragma once

#include <tarry/problems/folder.hpp>
#include <tarry/problems/running/workers.hpp>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace tarry::job {

using Warn = std::function<void(const std::string&)>;

struct JobOptions {
    std::optional<std::string> folder;
    std::optional<std::string> only;
    bool fresh = false;
    std::optional<int> threads;
};

class Job {
public:
    /// Throws if the folder cannot be used or the step is unknown. The spec must outlive the job.
    Job(const Spec& spec, JobOptions options, Warn warn);

    /// Takes steps from `known` where they still serve, or if that is null from the folder. The job
    /// gives the workers their number of threads.
    Results run(const Watcher& watcher, const Results* known = nullptr, Workers workers = {});

    /// Adds the saved steps that "only" or an interruption passed over, and writes to the folder if there is
    /// one. Returns words that name the report and the figures.
    std::string finish(Results& results);

private:
    [[nodiscard]] std::optional<Results> earlier_results() const;

    const Spec& spec_;
    JobOptions options_;
    Warn warn_;
    std::vector<Step> steps_;
    std::optional<OutputFolder> folder_;
    std::optional<Results> earlier_;
};

/// These write into `folder`, which messages call `path`, and return words that name the report and the
/// figures.
std::string publish_in(const Results& results, OutputFolder& folder, const std::string& path,
                       const Warn& warn);
std::string save_and_publish(const Results& results, OutputFolder& folder, const std::string& path,
                             const Warn& warn);

}  // namespace tarry::job
