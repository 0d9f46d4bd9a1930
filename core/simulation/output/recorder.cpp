#include <tarry/core/simulation/output/recorder.hpp>
#include <tarry/core/simulation/past/dynamics.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

/// The condition has passed zero once it is this many rounding errors beyond.
constexpr double section_slack = 4;
/// Outputs at times that were not asked for hold at most so many numbers, unless that leaves fewer times than
/// the second.
constexpr std::size_t most_output_numbers = 1'000'000;
constexpr std::size_t least_output_times = 100;
constexpr std::size_t most_listed_points = 100'000;

}  // namespace

Recorder::Recorder(const Program& program, Past& past, const SimulationOptions& options, Simulation& result)
    : program_(&program),
      past_(&past),
      options_(&options),
      result_(&result),
      delays_(program.delays, program.parameters, past, quadrature_tolerance(options)),
      outputs_(program.outputs, program.parameters, past, quadrature_tolerance(options)),
      residuals_(program.residuals, program.parameters, past, quadrature_tolerance(options)),
      condition_(program.section_condition, program.parameters, past, quadrature_tolerance(options)),
      record_(program.section_record, program.parameters, past, quadrature_tolerance(options)) {
    result.values.resize(program.channels.variables + program.named_delays.size() +
                         program.outputs.outputs.size());
    result.section.values.resize(program.section_record.outputs.size());
}

double Recorder::next_output() const {
    const std::size_t done = result_->times.size();
    if (options_->every) return options_->start + static_cast<double>(done) * *options_->every;
    return done < options_->at.size() ? options_->at[done] : infinity;
}

void Recorder::output(double time) {
    const int variables = program_->channels.variables;
    result_->times.push_back(time);
    for (int k = 0; k < variables; ++k) result_->values[k].push_back(past_->read(k, time));
    auto column = result_->values.begin() + variables;
    for (Reader* reader : {&delays_, &outputs_}) {
        const auto count = std::ssize(reader->tape().outputs);
        if (count > 0) reader->run(time);
        for (int k = 0; k < count; ++k) (column++)->push_back((*reader)[k]);
    }
    for (int k = 0; k < std::ssize(program_->outputs.outputs); ++k) check_output(k, time);
}

void Recorder::check_output(int output, double time) {
    const bool reads_ahead = outputs_.has_read_ahead();
    if (reads_ahead)
        result_->values[result_->values.size() - program_->outputs.outputs.size() + output].back() = unknown;
    if ((std::isfinite(outputs_[output]) && !reads_ahead) || std::exchange(warned_of_output_, true)) return;
    result_->warnings.push_back(fmt::format(
        "an output has no value at t = {:.7g}: {}", time,
        reads_ahead ? "it reads a later time" : outputs_.evaluator().explain(program_->graph, output)));
}

double Recorder::longest_lag() const {
    double longest = 0;
    for (const Reader::Place& place : outputs_.places) longest = std::max(longest, place.lags.most);
    return longest;
}

bool Recorder::has_too_many_outputs() const {
    const std::size_t times = result_->times.size();
    return times > 2 * least_output_times && times * (result_->values.size() + 1) > most_output_numbers;
}

void Recorder::halve_outputs() {
    const auto halve = [](std::vector<double>& column) {
        for (std::size_t i = 0; 2 * i < column.size(); ++i) column[i] = column[2 * i];
        column.resize((column.size() + 1) / 2);
    };
    halve(result_->times);
    std::ranges::for_each(result_->values, halve);
    stride_ *= 2;
}

void Recorder::conclude() {
    const bool is_interrupted = result_->end == SimulationEnd::interrupted;
    const bool are_chosen = !options_->at.empty() || options_->every;
    while (is_interrupted && are_chosen && has_too_many_outputs()) halve_outputs();
    if (stride_ > 1) {
        result_->warnings.push_back(
            are_chosen
                ? fmt::format("one output in {} is kept, so that the run could end at once", stride_)
                : fmt::format(
                      R"(the steps are so many that one in {} is an output. Choose the times with "every" or "at")",
                      stride_));
    }
    if (auto& points = result_->breaking_points; points.size() > most_listed_points) {
        result_->warnings.push_back(
            fmt::format("of {} breaking points, the first {} are listed", points.size(), most_listed_points));
        points.resize(most_listed_points);
    }
}

void Recorder::record_step(double end) {
    const double start = past_->now();
    if (end == start) return;
    if (options_->at.empty() && !options_->every && steps_++ % stride_ == 0) {
        output(start);
        if (has_too_many_outputs()) halve_outputs();
    }
    while (next_output() < end) output(next_output());
    if (options_->section) {
        const double from = std::max(start, options_->section->after.value_or(start));
        if (from < end) find_section_points(from, end);
    }
}

void Recorder::record_end(double simultaneous) {
    const double now = past_->now();
    for (int k = 0; k < program_->channels.variables; ++k) {
        if (!std::isfinite(past_->step.channels[k][0])) return;
    }
    if (options_->at.empty() && !options_->every) output(now);
    while (next_output() <= now + simultaneous) output(std::min(next_output(), options_->end));
}

void Recorder::measure_residuals() {
    if (program_->thresholds == 0) return;
    residuals_.run(past_->now());
    for (int k = 0; k < program_->thresholds; ++k) {
        const double residual = std::isnan(residuals_[k]) ? infinity : std::abs(residuals_[k]);
        result_->threshold_residual = std::max(result_->threshold_residual.value_or(0), residual);
    }
}

void Recorder::warn_if_undefined(const Reader& reader, int output, double time) {
    if (warned_ || (std::isfinite(reader[output]) && !reader.has_read_ahead())) return;
    warned_ = true;
    const std::string cause = reader.has_read_ahead() ? "an expression reads a later time"
                                                      : reader.evaluator().explain(program_->graph, output);
    result_->warnings.push_back(fmt::format(
        "the section {}: at t = {:.7g} {}",
        &reader == &condition_ ? "may miss crossings" : "records what is not a number", time, cause));
}

void Recorder::find_section_points(double from, double to) {
    condition_.run(from);
    if (std::isnan(condition_[0])) warn_if_undefined(condition_, 0, from);
    condition_.estimate_rounding(rounding_);
    const double slack = section_slack * rounding_[program_->section_condition.outputs[0]];
    // Neither starting on the section nor jumping over it is a crossing.
    if (std::abs(condition_[0]) > 4 * slack) side_ = std::copysign(1, condition_[0]);
    const auto margin = [&](double time, std::span<double> values) {
        condition_.run(time);
        values[0] = slack + (side_ == 0 ? -std::abs(condition_[0]) : side_ * condition_[0]);
    };
    while (const auto time = scanner_.first_negative(from, to, std::ref(margin))) {
        from = *time;
        condition_.run(from);
        const double side_before = std::exchange(side_, std::copysign(1, condition_[0]));
        if (side_before == 0 || side_ * options_->section->direction < 0) continue;
        record_.run(from);
        const bool reads_ahead = condition_.has_read_ahead() || record_.has_read_ahead();
        warn_if_undefined(condition_, 0, from);
        result_->section.times.push_back(from);
        for (int k = 0; k < std::ssize(result_->section.values); ++k) {
            warn_if_undefined(record_, k, from);
            result_->section.values[k].push_back(reads_ahead ? unknown : record_[k]);
        }
    }
}

}  // namespace tarry::simulation
