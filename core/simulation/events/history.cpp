#include <tarry/core/simulation/events/history.hpp>
#include <tarry/core/simulation/events/scanner.hpp>
#include <tarry/core/simulation/past/dynamics.hpp>
#include <tarry/core/simulation/past/reader.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace tarry::simulation {
namespace {

constexpr double kernel_tolerance = 1e-13;
/// Samples that tell a jump from a kink lie this far apart, relative to the times at hand.
constexpr double probe_distance = 1024 * epsilon;

/// A tape as a function of the time before the start.
class Formulas {
public:
    Formulas(const Tape& tape, const Program& program, Past& past)
        : reader_(tape, program.parameters, past, kernel_tolerance), scanner_(reader_.switches.size()) {}

    void sample(double time, std::span<double> values) {
        reader_.run(time);
        for (int k = 0; k < std::ssize(values); ++k) values[k] = reader_[k];
    }

    /// Where a comparison first changes its answer, or a table its piece.
    std::optional<double> first_switch(double from, double to) {
        if (reader_.switches.empty()) return std::nullopt;
        reader_.run(from);
        for (Reader::Switch& comparison : reader_.switches) comparison.hold(comparison.value);
        return scanner_.first_negative(from, to, [this](double time, std::span<double> margins) {
            reader_.run(time);
            std::ranges::transform(reader_.switches, margins.begin(), [](const Reader::Switch& comparison) {
                if (comparison.in_integral) return infinity;
                return std::min(comparison.value - comparison.low, comparison.high - comparison.value);
            });
        });
    }

private:
    Reader reader_;
    Scanner scanner_;
};

std::vector<double> values_at(const HistorySource& source, double time) {
    std::vector<double> values(source.components);
    source.sample(time, values);
    return values;
}

/// -1 if `after` is not where the source was heading just before `time`, and else 0.
int order_at(const HistorySource& source, double time, const std::vector<double>& after, double distance) {
    const auto near = values_at(source, time - distance);
    const auto far = values_at(source, time - 2 * distance);
    for (int k = 0; k < source.components; ++k) {
        const double allowed = 8 * std::abs(near[k] - far[k]) + probe_distance * std::abs(near[k]);
        if (std::abs(after[k] - near[k]) > allowed) return -1;
    }
    return 0;
}

HistorySource source_of(const std::vector<Formula>& /*formulas*/, const Program& program, Past& past) {
    const auto formulas = std::make_shared<Formulas>(program.history, program, past);
    HistorySource source{program.channels.variables, std::bind_front(&Formulas::sample, formulas)};
    source.edge = [formulas, source, &past](double from, double to) {
        const auto edge = formulas->first_switch(from, to);
        if (edge) {
            const double distance = probe_distance * std::max(std::abs(from), std::abs(to));
            past.add_breaking_point(
                {*edge, order_at(source, *edge, values_at(source, *edge + distance), distance)});
        }
        return edge;
    };
    return source;
}

HistorySource source_of(const HistoryFunction& function, const Program& program, Past& past) {
    const auto written = program.channels.variables - std::ssize(program.memories.outputs);
    const auto sample = [&function, written, start = past.start()](double time, std::span<double> values) {
        for (int k = 0; k < std::ssize(values); ++k) values[k] = k < written ? function(k, time - start) : 0;
    };
    return {program.channels.variables, sample, [](double, double) { return std::optional<double>(); }};
}

HistorySource source_of(const DenseSolution& earlier, const Program& program, Past& past) {
    const double shift = past.start() - earlier.mesh.back();
    for (const auto& [time, order] : earlier.breaking_points) {
        past.add_breaking_point({std::min(time + shift, past.start()), order});
    }
    const auto sample = [&earlier, shift](double time, std::span<double> values) {
        const bool known = time >= earlier.mesh.front() + shift;
        for (int k = 0; k < std::ssize(values); ++k) values[k] = known ? earlier(k, time - shift) : unknown;
    };
    const auto edge = [&earlier, shift](double from, double to) -> std::optional<double> {
        const auto shifted = [shift](double time) { return time + shift; };
        const auto after = std::ranges::upper_bound(earlier.mesh, from, {}, shifted);
        if (after == earlier.mesh.begin() || shifted(after[-1]) < to) return std::nullopt;
        return shifted(after[-1]);
    };
    return {program.channels.variables, sample, edge};
}

HistorySource accumulator_source(const Tape& rate, const Program& program, Past& past) {
    const auto formulas = std::make_shared<Formulas>(rate, program, past);
    const auto edge = [formulas, &past](double from, double to) -> std::optional<double> {
        // The history's breaking points are known only once it has been read.
        past.read(0, to);
        const auto points = past.breaking_points_within(to, from);
        if (points.empty()) return formulas->first_switch(from, to);
        const double point = points.back().time;
        return formulas->first_switch(from, point).value_or(point);
    };
    return {1, std::bind_front(&Formulas::sample, formulas), edge, true};
}

/// The equations read a memory only at present, so it needs no history of its own.
void start_memories(const Model& model, const SimulationOptions& options, const Program& program,
                    Past& past) {
    Reader integrals(program.memories, program.parameters, past, quadrature_tolerance(options) / 10);
    integrals.run(options.start);
    for (int k = 0; k < std::ssize(program.memories.outputs); ++k) {
        const int variable = model.written_variables() + k;
        if (std::ranges::count(options.initial, model.variables()[variable], &NamedValue::name) == 0)
            past.step.channels[variable] = {integrals[k]};
    }
}

std::optional<std::string> warning_of_tails(const SimulationOptions& options, const Program& program,
                                            Past& past) {
    constexpr double rough_tolerance = 0.1;
    Reader tails(program.tails, program.parameters, past, rough_tolerance);
    tails.run(options.start);
    for (int k = 0; k < std::ssize(program.tails.outputs); ++k) {
        if (!(tails[k] > options.tolerance)) continue;
        return fmt::format(
            "the history grows towards the past nearly as fast as a kernel decays, or faster. Its integral "
            "is cut off, and lacks a share of {:.1g} or more",
            tails[k]);
    }
    return std::nullopt;
}

}  // namespace

std::optional<std::string> install_history(const Model& model, const SimulationOptions& options,
                                           const Program& program, Past& past) {
    const HistorySource source =
        std::visit([&](const auto& history) { return source_of(history, program, past); }, options.history);
    past.add_history(source);
    for (const Tape& rate : program.accumulators) past.add_history(accumulator_source(rate, program, past));

    std::vector<double> state = values_at(source, options.start);
    for (const auto& [name, value] : options.initial) state[model.variable_index(name)] = value;
    for (int k = 0; k < source.components; ++k) past.step.channels[k] = {state[k]};
    const double distance = probe_distance * std::max(std::abs(options.start), opening_span(options));
    past.add_breaking_point({options.start, order_at(source, options.start, state, distance)});
    if (std::holds_alternative<DenseSolution>(options.history)) return std::nullopt;
    start_memories(model, options, program, past);
    return warning_of_tails(options, program, past);
}

}  // namespace tarry::simulation
