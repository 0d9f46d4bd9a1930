#include <tarry/problems/named.hpp>
#include <tarry/tools/figures/parameters.hpp>
#include <tarry/tools/figures/runs.hpp>
#include <tarry/tools/figures/selection.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarry::drawing {
namespace {

/// Outputs are joined if no gap between them is longer than this many average steps.
constexpr double steps_between_joined_outputs = 2;
/// A method of high order turns through a wide angle in one step.
constexpr int samples_per_degree = 2;
/// Values that differ by less than this part of their size are shown as one.
constexpr double solver_error = 1e-6;

bool are_outputs_close(const ShownRun& shown) {
    if (!shown.has_chosen_outputs) return true;
    const Simulation& run = shown.run();
    const double widest = steps_between_joined_outputs * (run.reached - shown.start) /
                          static_cast<double>(run.statistics.steps);
    const auto is_gap = [&](double earlier, double later) { return later - earlier > widest; };
    return run.times.size() > 1 && std::ranges::adjacent_find(run.times, is_gap) == run.times.end();
}

Fixed parameters_of(const ShownRun& shown) {
    return fixed_in(Point{.model = shown.model()});
}

Text name_of(const ShownRun& shown) {
    Text name = words(shown.step->name);
    if (shown.step->manifold)
        name += words(shown.side == 0 ? ": unstable manifold" : fmt::format(": side {}", shown.side));
    if (shown.step->status == Status::ok && shown.run().end == SimulationEnd::finished) return name;
    return name + words(", stopped at ") + equation("t", shown.run().reached);
}

}  // namespace

std::vector<ShownRun> select_runs(const Results& results, const std::vector<std::string>& names) {
    std::vector<ShownRun> runs;
    for (const StepResult& step : results.steps) {
        if (!is_among(step, names)) continue;
        const Step* asked = find_named(results.spec.steps, step.name);
        const SimulationOptions* options = asked == nullptr ? nullptr : simulation_of(*asked);
        if (step.manifold) {
            for (int side = 0; const Simulation& run : step.manifold->trajectories) {
                ++side;
                if (!run.values.empty()) runs.push_back({.step = &step, .simulation = &run, .side = side});
            }
        } else if (step.simulation && options != nullptr) {
            runs.push_back({&step, &step.simulation->run, options->start,
                            !options->at.empty() || options->every.has_value()});
        }
    }
    runs.resize(std::min(runs.size(), palette.size()));
    return runs;
}

void describe_runs(Chart& chart, const std::vector<ShownRun>& runs, const Results& results,
                   const Text& remark) {
    Fixed common = parameters_of(runs.front());
    for (const ShownRun& shown : runs) common = shared(common, parameters_of(shown));
    const bool alone = runs.size() == 1;
    chart.subtitle =
        joined({alone ? name_of(runs.front()) : Text{}, noteworthy_values(common, results), remark});
    if (alone) return;
    for (const ShownRun& shown : runs) {
        const Text values = distinguishing_values(parameters_of(shown), common, shown.model());
        chart.legend.push_back({Pen{colour_number(chart.legend.size())}, joined({name_of(shown), values})});
    }
}

Extent fitted_to_run(Extent values) {
    if (!values.empty() && values.span() < solver_error * std::abs(values.high)) values.low = values.high;
    return padded(values, usual_margin);
}

Signal::Signal(const ShownRun& shown, int index)
    : times_(shown.run().times),
      values_(shown.run().values.at(index)),
      dense_(&shown.run().last_stretch),
      index_(index) {
    if (index < dense_->variables && !dense_->mesh.empty())
        in_polynomials_ = {std::max(dense_->mesh.front(), shown.start), dense_->mesh.back()};
    if (times_.empty() || !are_outputs_close(shown)) return;
    if (in_polynomials_.empty() || times_.back() >= in_polynomials_.low)
        in_outputs_ = {times_.front(), times_.back()};
}

Extent Signal::known() const {
    return {std::min(in_polynomials_.low, in_outputs_.low), std::max(in_polynomials_.high, in_outputs_.high)};
}

double Signal::operator()(double time) const {
    if (in_polynomials_.holds(time)) return (*dense_)(index_, time);
    if (!in_outputs_.holds(time)) return std::numeric_limits<double>::quiet_NaN();
    const auto next = static_cast<std::size_t>(std::ranges::upper_bound(times_, time) - times_.begin());
    if (next == times_.size()) return values_.back();
    return std::lerp(values_[next - 1], values_[next],
                     (time - times_[next - 1]) / (times_[next] - times_[next - 1]));
}

std::vector<double> Signal::times_in(Extent window) const {
    std::vector<double> times{window.low};
    const auto add = [&](double time) {
        if (time > times.back() && time < window.high) times.push_back(time);
    };
    for (const double time : times_) {
        if (time < in_polynomials_.low) add(time);
    }
    const std::vector<double>& mesh = dense_->mesh;
    const int samples = samples_per_degree * dense_->degree;
    for (std::size_t i = 1; i < mesh.size() && !in_polynomials_.empty(); ++i) {
        for (int k = 0; k < samples; ++k)
            add(std::lerp(mesh[i - 1], mesh[i], static_cast<double>(k) / samples));
        // The value before a jump, so that the jump is drawn upright.
        add(std::nextafter(mesh[i], mesh[i - 1]));
    }
    times.push_back(window.high);
    return times;
}

std::vector<Xy> Signal::lone_outputs() const {
    std::vector<Xy> outputs;
    for (std::size_t i = 0; i < times_.size() && times_[i] < known().low; ++i)
        outputs.push_back({times_[i], values_[i]});
    return outputs;
}

}  // namespace tarry::drawing
