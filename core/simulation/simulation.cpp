#include <tarry/core/expression/text.hpp>
#include <tarry/core/simulation/events/diagnosis.hpp>
#include <tarry/core/simulation/events/history.hpp>
#include <tarry/core/simulation/events/triggers.hpp>
#include <tarry/core/simulation/events/underflow.hpp>
#include <tarry/core/simulation/output/lyapunov.hpp>
#include <tarry/core/simulation/output/recorder.hpp>
#include <tarry/core/simulation/output/stretch.hpp>
#include <tarry/core/simulation/simulation.hpp>
#include <tarry/core/simulation/stepping/constraints.hpp>
#include <tarry/core/simulation/stepping/stepper.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

namespace tarry {
namespace simulation {
namespace {

constexpr std::int64_t evaluations_between_reports = 2000;
/// So many evaluations of a large model take seconds. Interruption is therefore asked for by the clock.
constexpr std::int64_t evaluations_between_glances = 48;
constexpr std::chrono::milliseconds time_between_questions(20);
/// Accumulators are rebased and thresholds checked once in the longest delay, but not within so many steps.
constexpr int steps_between_upkeep = 32;
/// So many times the longest delay are kept, which leaves it room to grow.
constexpr double kept_delays = 4;
/// The solution has ceased to exist when the rates have jumped so many times in a row, each within this many
/// times what counts as simultaneous.
constexpr int max_chatter = 64;
constexpr double chatter_interval = 1e3;
constexpr int history_speed_samples = 256;
/// A history misses a constraint if by more than this part, and so many tolerances. One from an orbit or
/// another run has that solution's error.
constexpr double least_misfit = 1e-6;
constexpr double misfit_tolerances = 10;

class Run {
public:
    Run(const Model& model, const SimulationOptions& options)
        : options_(options),
          program_(model, options),
          past_(program_.channels, options),
          dynamics_(program_, past_, options),
          events_(program_, past_, dynamics_, options, order_of(options.method)),
          triggers_(program_, past_, options),
          stepper_(program_, past_, dynamics_, events_, options, model.time_dependence().has_value()),
          recorder_(program_, past_, options, result_),
          diagnosis_(program_, past_, dynamics_, options),
          underflow_(program_, past_, dynamics_),
          last_upkeep_(options.start) {
        if (const auto warning = install_history(model, options, program_, past_))
            result_.warnings.push_back(*warning);
        if (options.lyapunov > 0) lyapunov_.emplace(program_, past_, options);
        if (program_.has_algebraic) constraints_.emplace(program_, past_, dynamics_, options);
    }

    Simulation solve() && {
        auto stop = begin();
        while (!stop && !is_over()) {
            stop = advance();
            if (!stop) stop = look_after();
        }
        conclude(stop);
        return std::move(result_);
    }

private:
    [[nodiscard]] bool is_over() const { return past_.now() >= options_.end; }
    std::vector<double>& rates() { return stepper_.attempt.start_rates; }

    std::optional<Stop> begin() {
        for (int k = 0; k < program_.channels.variables; ++k) {
            if (std::isfinite(past_.step.channels[k][0])) continue;
            std::string cause = "the history of " + program_.graph.channel_names[k] + " is not a number";
            if (k >= program_.channels.variables - std::ssize(program_.memories.outputs)) {
                cause =
                    "an integral over the infinite past is not a number. The history must have values as far "
                    "back as its kernel reaches";
            } else if (!program_.history.outputs.empty()) {
                Reader history(program_.history, program_.parameters, past_, quadrature_tolerance(options_));
                history.run(past_.now());
                cause += ": " + history.evaluator().explain(program_.graph, k);
            }
            return Stop{SimulationEnd::not_a_number, cause};
        }
        // No step has been tried yet, but what counts as simultaneous needs a width.
        past_.step.width = options_.tolerance * opening_span(options_);
        if ((stepper_.is_implicit() || program_.is_neutral) && dynamics_.jacobian() == nullptr) {
            return Stop{
                SimulationEnd::stiff,
                "the implicit method needs the equations' Jacobian, which has too many terms to be made"};
        }
        if (auto stop = fit_history()) return stop;
        if (auto stop = jump()) return stop;
        if (auto stop = restart(true)) return stop;
        stepper_.accuracy.remember(past_.step);
        recorder_.measure_residuals();
        return check_history_speeds();
    }

    std::optional<Stop> fit_history() {
        if (!constraints_) return std::nullopt;
        if (auto stop = constraints_->solve()) return stop;
        const auto& change = constraints_->change();
        if (change) past_.add_breaking_point({past_.now(), -1});
        if (change && change->part() > std::max(least_misfit, misfit_tolerances * options_.tolerance)) {
            result_.warnings.push_back(fmt::format(
                "the history does not fit the equation for {0}, so {0} jumps from {1:.7g} to {2:.7g} "
                "at the start",
                program_.graph.channel_names[change->channel], change->before, change->after));
        }
        return std::nullopt;
    }

    Stop explain(Stepper::Outcome outcome) {
        if (outcome == Stepper::Outcome::unsolved) {
            return {
                SimulationEnd::stiff,
                R"(Newton's method does not converge in a step of the fixed size. Shorten "step", or remove it)"};
        }
        const bool is_finite = outcome == Stepper::Outcome::collapsed;
        Stop stop = diagnosis_.collapse(rates(), stepper_.accuracy.peaks(), is_finite);
        if (const auto guard = stepper_.layer_ahead())
            stop.cause += fmt::format(", as {} nears zero", to_text(program_.graph, *guard));
        if (!constraints_ || stop.end != SimulationEnd::stiff) return stop;
        if (auto singular = constraints_->singularity()) return *singular;
        // An algebraic variable has no rate to show that it blows up, so its last slope stands in.
        Spot spot;
        past_.locate(spot, past_.now(), std::nextafter(past_.now(), -infinity));
        for (int k = 0; k < program_.channels.variables; ++k) rates()[k] = past_.read(spot, k, 1);
        return diagnosis_.collapse(rates(), stepper_.accuracy.peaks(), is_finite);
    }

    /// One step, as far as its first event.
    std::optional<Stop> advance() {
        const auto outcome = stepper_.take_step();
        if (outcome != Stepper::Outcome::accurate) return explain(outcome);
        events_.end_step();

        const Step& step = past_.step;
        const double full = step.width == options_.end - step.start ? options_.end : step.start + step.width;
        const double end = std::min(full, next_jump_time());
        auto event = events_.find(end);
        double cut = event.value_or(end);
        if (event && options_.locating != Locating::exact && !events_.stop_at(*event))
            cut = std::min(end, events_.approximate(*event, full, options_.locating));
        const auto trigger = triggers_.find(cut);
        if (trigger && trigger != cut) event.reset();
        if (event) {
            if (auto stop = events_.stop_at(*event)) {
                keep_until(*event);
                return stop;
            }
            if (auto stop = pass(*event, cut)) return stop;
        } else {
            keep_until(trigger.value_or(end));
        }
        if (auto stop = triggers_.pile_up()) return stop;
        const bool jumps_now = trigger || past_.now() == next_jump_time();
        if (auto stop = jump()) return stop;
        if (event || jumps_now) return restart(jumps_now);
        std::swap(rates(), stepper_.attempt.end_rates);
        return std::nullopt;
    }

    void keep_until(double end) {
        recorder_.record_step(end);
        if (end > past_.now()) {
            ++result_.statistics.steps;
            if (stepper_.was_step_implicit()) ++result_.statistics.implicit_steps;
        }
        past_.advance_to(end);
        stepper_.accuracy.remember(past_.step);
    }

    /// The step is cut at `time`, which is the event's own time or an approximation of it.
    std::optional<Stop> pass(double event, double time) {
        Crossing crossing = events_.cross(event);
        const bool rates_jump = !crossing.rate_jumps.empty();
        if (time - past_.now() > chatter_interval * events_.simultaneous()) chatter_ = 0;
        keep_until(time);
        if (auto stop = constraints_ ? follow_constraints(crossing) : std::nullopt) return stop;
        if ((rates_jump || crossing.order < 0) && ++chatter_ > max_chatter) {
            drop_chatter();
            return Stop{
                SimulationEnd::terminated,
                fmt::format("the solution ceases to exist: the rates jump as {} {}, and from either side "
                            "they drive it back",
                            to_text(program_.graph, crossing.gauge),
                            program_.graph[crossing.gauge].op == Op::less ||
                                    program_.graph[crossing.gauge].finds_piece
                                ? "switches"
                                : "passes a jump of the solution")};
        }
        report({time, crossing.order});
        const bool tangents_jump = lyapunov_ && rates_jump;
        if (tangents_jump) lyapunov_->cross(crossing);
        if (!crossing.has_faded || crossing.order < 0)
            events_.propagate({time, tangents_jump ? -1 : crossing.order});
        return std::nullopt;
    }

    /// Algebraic variables may jump at a crossing, and with them other gauges, which makes them jump again.
    std::optional<Stop> follow_constraints(Crossing& crossing) {
        for (int pass = 0; pass < max_chatter; ++pass) {
            if (auto stop = constraints_->solve()) return stop;
            if (!constraints_->change()) return std::nullopt;
            crossing.order = -1;
            if (events_.settle(past_.now())) continue;
            dynamics_.evaluate_on_step(past_.now(), rates());
            triggers_.restart(rates());
            return std::nullopt;
        }
        return Stop{
            SimulationEnd::terminated,
            fmt::format("the solution ceases to exist: the equation for {} switches, and has no solution on "
                        "either side",
                        program_.graph.channel_names[constraints_->change()->channel])};
    }

    /// The crossings to and fro with which a solution ends are one breaking point.
    void drop_chatter() {
        auto& points = result_.breaking_points;
        const double interval = chatter_interval * events_.simultaneous();
        while (points.size() > 1 && points.back().time - points.end()[-2].time <= interval) points.pop_back();
    }

    void report(const BreakingPoint& point) {
        auto& points = result_.breaking_points;
        const double last = points.empty() ? options_.start : points.back().time;
        if (point.time - last > events_.simultaneous()) {
            points.push_back(point);
        } else if (!points.empty()) {
            points.back().order = std::min(points.back().order, point.order);
        }
    }

    [[nodiscard]] double next_jump_time() const {
        return next_jump_ < program_.jumps.size() ? program_.jumps[next_jump_].time : infinity;
    }

    /// Makes the jumps that are due.
    std::optional<Stop> jump() {
        std::vector<const CompiledJump*> due = triggers_.take_due();
        for (; next_jump_time() <= past_.now(); ++next_jump_) due.push_back(&program_.jumps[next_jump_]);
        for (const CompiledJump* each : due) {
            if (auto stop = make(*each)) return stop;
        }
        return std::nullopt;
    }

    std::optional<Stop> make(const CompiledJump& due) {
        Reader values(due.values, program_.parameters, past_, quadrature_tolerance(options_));
        values.run(past_.now());
        if (values.has_read_ahead())
            return Stop{SimulationEnd::advance, "the jump reads a later time, which is an advance"};
        for (int k = 0; k < std::ssize(due.channels); ++k) {
            if (!std::isfinite(values[k])) {
                return Stop{SimulationEnd::not_a_number,
                            "in the jump, " + values.evaluator().explain(program_.graph, k)};
            }
            past_.step.channels[due.channels[k]] = {values[k]};
        }
        report({past_.now(), -1});
        past_.add_breaking_point({past_.now(), -1});
        return std::nullopt;
    }

    /// Finds the rates at present, when those at the last step's end do not hold.
    std::optional<Stop> restart(bool has_jumped) {
        if (has_jumped && constraints_) {
            dynamics_.reader.holding = false;
            if (auto stop = constraints_->solve()) return stop;
        }
        if (has_jumped) events_.hold_all();
        if (!dynamics_.evaluate_on_step(past_.now(), rates())) return dynamics_.explain_failure();
        events_.renew_bounds();
        if (has_jumped) triggers_.restart(rates());
        return has_jumped ? events_.stop_at_present() : std::nullopt;
    }

    std::optional<Stop> check_history_speeds() {
        Reader delays(program_.delays, program_.parameters, past_, quadrature_tolerance(options_));
        Reader speeds(program_.speeds, program_.parameters, past_, quadrature_tolerance(options_));
        delays.run(past_.now());
        for (int k = 0; k < program_.thresholds; ++k) {
            for (int sample = 0; sample < history_speed_samples; ++sample) {
                const double time = past_.now() - delays[k] * sample / history_speed_samples;
                speeds.run(time);
                if (!(speeds[k] <= 0)) continue;
                return Stop{SimulationEnd::stalled, fmt::format("the speed of the delay {} is {:.6g} at t = "
                                                                "{:.6g} in the history, and must be positive",
                                                                program_.named_delays[k], speeds[k], time)};
            }
        }
        return std::nullopt;
    }

    /// What is done between steps, but not between every two.
    std::optional<Stop> look_after() {
        const double now = past_.now();
        const double longest = events_.longest_delay();
        const auto& peaks = stepper_.accuracy.peaks();
        bool changed = lyapunov_ && lyapunov_->update(longest, peaks, is_over());
        if (++steps_since_upkeep_ >= steps_between_upkeep && now - last_upkeep_ >= longest) {
            steps_since_upkeep_ = 0;
            last_upkeep_ = now;
            recorder_.measure_residuals();
            past_.rebase();
            past_.forget_before(now - kept_delays * std::max(longest, recorder_.longest_lag()));
            changed |= events_.bounds_are_stale();
        } else if (past_.needs_rebasing()) {
            past_.rebase();
        }
        underflow_.update(peaks);
        if (auto stop = changed ? restart(false) : std::nullopt) return stop;
        if (is_interrupted()) return Stop{SimulationEnd::interrupted, "the run was interrupted"};
        return options_.step ? std::nullopt
                             : diagnosis_.check_pace(rates(), peaks, stepper_.is_implicit(), result_);
    }

    bool is_interrupted() {
        if (options_.interrupted && dynamics_.work() >= next_glance_) {
            next_glance_ = dynamics_.work() + evaluations_between_glances;
            const auto time = std::chrono::steady_clock::now();
            if (time >= next_question_) {
                next_question_ = time + time_between_questions;
                if (options_.interrupted()) return true;
            }
        }
        if (!options_.progress || dynamics_.work() < next_report_) return false;
        next_report_ = dynamics_.work() + evaluations_between_reports;
        return !options_.progress(past_.now());
    }

    void add_warnings() {
        if (lyapunov_ && result_.lyapunov.empty() && result_.end == SimulationEnd::finished) {
            result_.warnings.emplace_back(
                "there are no Lyapunov exponents: the run is too short, or the equations have fewer than "
                "were asked for");
        }
        if (dynamics_.reader.inexact) {
            result_.warnings.emplace_back(
                "an integral has missed the tolerance: its integrand is singular or very rough");
        }
        result_.has_underflowed = underflow_.warning().has_value();
        if (underflow_.warning()) result_.warnings.push_back(*underflow_.warning());
        if (const auto time = stepper_.accuracy.unresolved_time()) {
            result_.warnings.push_back(fmt::format(
                "at t = {:.7g} the solution changes faster than times of this size can resolve, and "
                "misses the tolerance. Start the run nearer to that time, and count t from there",
                *time));
        }
        if (const auto time = events_.first_leap()) {
            result_.warnings.push_back(fmt::format(
                "at t = {:.7g} an implicit delay leaps to another solution of its condition", *time));
        }
    }

    /// The outputs are drawn from the stretch, and need their own past in it.
    [[nodiscard]] double earliest_kept() const {
        const double time = past_.now() - kept_delays * events_.longest_delay();
        const double lag = recorder_.longest_lag();
        return lag > 0 ? std::min(time, past_.start() - lag) : time;
    }

    void conclude(const std::optional<Stop>& stop) {
        result_.reached = past_.now();
        if (stop) {
            result_.end = stop->end;
            result_.message = fmt::format("at t = {:.7g} {}", past_.now(), stop->cause);
            if (options_.step && stop->end == SimulationEnd::blow_up) {
                result_.message += ", unless the fixed step is too long to be stable";
            }
        } else {
            recorder_.measure_residuals();
        }
        recorder_.record_end(events_.simultaneous());
        if (lyapunov_) result_.lyapunov = lyapunov_->exponents();
        add_warnings();
        recorder_.conclude();
        result_.statistics.switches = stepper_.switches;
        result_.statistics.rejected = stepper_.rejected;
        result_.statistics.evaluations = dynamics_.evaluations;
        result_.longest_delay = events_.longest_delay();
        keep_last_stretch(program_, past_, earliest_kept(), options_.tolerance, result_);
    }

    const SimulationOptions& options_;
    Simulation result_;
    Program program_;
    Past past_;
    Dynamics dynamics_;
    Events events_;
    Triggers triggers_;
    Stepper stepper_;
    Recorder recorder_;
    Diagnosis diagnosis_;
    UnderflowWatch underflow_;
    std::optional<Lyapunov> lyapunov_;
    std::optional<Constraints> constraints_;

    std::size_t next_jump_ = 0;
    int chatter_ = 0;
    double last_upkeep_;
    int steps_since_upkeep_ = 0;
    std::int64_t next_report_ = 0;
    std::int64_t next_glance_ = 0;
    std::chrono::steady_clock::time_point next_question_;
};

}  // namespace
}  // namespace simulation

double DenseSolution::operator()(int variable, double time) const {
    const auto interval = std::upper_bound(mesh.begin() + 1, mesh.end() - 1, time) - mesh.begin() - 1;
    const double fraction = (time - mesh[interval]) / (mesh[interval + 1] - mesh[interval]);
    const double* polynomial = &coefficients[(interval * variables + variable) * (degree + 1)];
    double value = 0;
    for (int power = degree; power >= 0; --power) value = value * fraction + polynomial[power];
    return value;
}

Simulation simulate(const Model& model, const SimulationOptions& options) {
    check_simulation(model, options);
    return simulation::Run(model, options).solve();
}

}  // namespace tarry
