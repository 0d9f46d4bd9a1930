#include "source.hpp"
#include "terminal.hpp"
#include <tarry/problems/folder.hpp>
#include <tarry/problems/run.hpp>
#include <tarry/tools/job/job.hpp>
#include <tarry/tools/job/summary/summary.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <csignal>

namespace tarry::cli {
namespace {

std::atomic<bool> interrupt_signalled = false;

/// Tells of a run as it goes.
class Commentary {
public:
    Commentary(const Model& model, bool quiet) : model_(model), quiet_(quiet), progress_(!quiet) {}

    Watcher watcher() {
        return {.step_begun = [this](const Step& step) { begin(step); },
                .point_found = [this](const Step& step, const Point& point) { advance(step, point); },
                .time_reached = [this](const Step& step, double time) { advance(step, time); },
                .step_ended = [this](const StepResult& step) { end(step); },
                .interrupted = [] { return interrupt_signalled.load(); },
                .cell_ended = [this](const Step& step, std::size_t ended,
                                     std::size_t cells) { advance(step, ended, cells); },
                .step_reused = [this](const Step& step) { reuse(step); }};
    }

private:
    void begin(const Step& step) {
        points_ = 0;
        progress_.show(step.name + ": starting");
    }

    void reuse(const Step& step) const {
        if (!quiet_)
            say({step.name + ": reused, since its inputs are unchanged. --fresh computes it again."});
    }

    void advance(const Step& step, const Point& point) {
        ++points_;
        if (!progress_.is_due()) return;
        std::string text = fmt::format("{}: point {}", step.name, points_);
        for (const Range& range : step.options.vary)
            text += fmt::format(", {} = {:.6g}", range.name, point.model.parameter(range.name));
        if (const Orbit* orbit = point.orbit()) text += fmt::format(", period {:.6g}", orbit->period);
        progress_.show(text);
    }

    void advance(const Step& step, double time) {
        if (!progress_.is_due()) return;
        const SimulationOptions* options = simulation_of(step);
        const auto goal = options == nullptr ? "" : fmt::format(" of {:.6g}", options->end);
        progress_.show(fmt::format("{}: t = {:.6g}{}", step.name, time, goal));
    }

    void advance(const Step& step, std::size_t ended, std::size_t cells) {
        if (progress_.is_due()) progress_.show(fmt::format("{}: cell {} of {}", step.name, ended, cells));
    }

    void end(const StepResult& step) {
        progress_.clear();
        if (!quiet_) say(job::report_on(step, model_));
        for (const std::string& warning : step.warnings) warn(fmt::format("{}: {}", step.name, warning));
        if (step.status == Status::failed) complain(fmt::format("{} failed: {}", step.name, step.message));
        if (step.status == Status::interrupted)
            complain(fmt::format("{} was interrupted. {}", step.name, step.message));
    }

    const Model& model_;
    bool quiet_;
    ProgressLine progress_;
    std::size_t points_ = 0;
};

Exit exit_for(const Results& results) {
    if (interrupt_signalled) return Exit::interrupted;
    return std::ranges::count(results.steps, Status::failed, &StepResult::status) > 0 ? Exit::failure
                                                                                      : Exit::success;
}

}  // namespace

Exit run_spec(const RunRequest& request) {
    const Spec spec = load_spec(request.source);
    job::Job job(spec, {request.folder, request.only, request.fresh, request.threads}, warn);

    const auto stop = [](int /*signal*/) { interrupt_signalled = true; };
    std::signal(SIGINT, stop);
    // A scheduler's time limit, and a terminal that closes, unless nohup has seen to that.
    for (const int number : {SIGTERM, SIGHUP}) {
        if (std::signal(number, stop) == SIG_IGN) std::signal(number, SIG_IGN);
    }
    if (!request.quiet && !spec.title.empty()) say({spec.title, ""});
    Commentary commentary(spec.model, request.quiet);
    Results results = job.run(commentary.watcher());
    const Exit exit = exit_for(results);
    try {
        const std::string written = job.finish(results);
        if (!request.quiet) say({fmt::format("The results are in {}, with {}.", request.folder, written)});
    } catch (const std::exception& error) {
        complain(fmt::format("tarry: {}", error.what()));
        return Exit::failure;
    }
    return exit;
}

Exit plot_results(const std::string& folder) {
    if (std::error_code ignored; !exists(std::filesystem::path(folder) / "results.json", ignored))
        throw FolderError(fmt::format("{} has no results.json. Name the folder that a run wrote.", folder));
    // Locked first, so that no run can put other results beside these figures.
    OutputFolder output(folder, OutputFolder::Purpose::add);
    const Results results = load_results(folder);
    say({fmt::format("Drew {} in {}.", job::publish_in(results, output, folder, warn), folder)});
    return Exit::success;
}

}  // namespace tarry::cli
