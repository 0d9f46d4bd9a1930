#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/tracing/detector.hpp>
#include <tarry/continuation/tracing/driver.hpp>
#include <tarry/continuation/tracing/locating.hpp>
#include <tarry/continuation/tracing/logbook.hpp>
#include <tarry/continuation/tracing/step_size.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace tarry {
namespace {

constexpr int failures_before_settling = 5;
/// Stop a curve after this many stalled steps, net of the steps that made progress. A stalled step is shorter
/// than `stalled_length`, and moves each parameter by less than `stalled_progress` of its range.
constexpr int max_stalled_steps = 60;
constexpr double stalled_length = 1e-3;
constexpr double stalled_progress = 3e-6;
/// A turn within this part of a step from one of its ends is taken to lie at that end.
constexpr double clear_of_ends = 1e-3;
/// `essential` is 0 if it is this part of its change over the step.
constexpr double essential_miss = 1e-5;

class Driver {
public:
    Driver(System& system, Monitor& monitor, const Solution& start, double first_step,
           const TraceOptions& options)
        : system_(system),
          monitor_(monitor),
          corrector_(system),
          options_(options),
          last_(start),
          curvature_(Vector::Zero(start.x.size())),
          detector_(start, options.tests_behind),
          step_(first_step),
          log_(start.point) {
        evaluate_tests(last_);
    }

    HalfBranch run() {
        std::optional<End> end;
        while (!end) {
            try {
                end = advance();
            } catch (const StepFailure& failure) {
                end = retreat(failure);
            } catch (const LimitReached& limit) {
                end = give_up(StepFailure(limit.what()));
            } catch (const Failure& failure) {
                end = retreat(StepFailure(failure.what()));
            }
        }
        if (detector_.has_provisional_point()) log_.withdraw_provisional_point();
        HalfBranch half = std::move(log_).closed(*end, system_.parameter().of(system_.scales().unknowns));
        half.first_tests = first_tests_;
        half.statistics = {steps_, rejected_, corrector_.total_iterations()};
        return half;
    }

private:
    /// Takes one step, or throws Failure.
    std::optional<End> advance() {
        for (const auto& detector : monitor_.ends) {
            if (auto ending = detector->ending(last_)) return finish(*ending);
        }
        if (const auto corner = system_.corner_ahead(last_.x, last_.tangent)) return go_round(*corner);
        if (auto ahead = monitor_.singularity_ahead(last_, step_.size());
            ahead && !landing_before(ahead->solution.x)) {
            if (ahead->remoteness < 1) return step_onto(std::move(ahead->solution));
            step_.limit(system_.norm(ahead->solution.x - last_.x) * (1 - 0.5 / ahead->remoteness));
        }
        const Vector guess = predict();
        if (!guess.allFinite()) throw LimitReached("the branch has no direction here");
        std::optional<Landing> landing = landing_before(guess);
        if (landing && landing->share == 0) return landing->bound->end;

        Solution next = correct(guess, landing);
        if (next.x == last_.x && meets_essential_) return End::essential_instability;
        const Segment segment(corrector_, monitor_, last_, next);
        if (!step_.is_finest() && !detector_.can_explain(segment))
            throw StepFailure("the spectrum changes too fast");
        if (landing && !is_ordinary(next.point)) add_errors(segment, next, landing->bound->unknown);
        if (add(segment)) return End::closed;
        move_to(std::move(next), segment.length());

        if (options_.progress && !options_.progress(last_.point)) return End::interrupted;
        if (meets_essential_) return End::essential_instability;
        if (landing) return after_landing(landing->bound->end);
        if (std::ssize(log_.points()) >= options_.max_points) return End::max_points;
        if (options_.goes_on && !options_.goes_on(log_.points())) return End::max_points;
        if (stalled_ > max_stalled_steps) throw LimitReached("the curve makes no headway");
        return std::nullopt;
    }

    std::optional<End> step_onto(Solution singular) {
        evaluate_tests(singular);
        if (add(Segment(corrector_, monitor_, last_, singular))) return End::closed;
        move_to(std::move(singular), 0);
        step_ = StepSize(system_.norm(last_.tangent));
        return std::nullopt;
    }

    std::optional<End> after_landing(End end) try {
        const auto corner = system_.way_on_from(last_.x);
        return corner ? go_round(*corner) : end;
    } catch (const Failure& failure) {
        log_.warn("Stopped at " + where() + ", though the curve may go on: " + failure.what() + ".");
        return end;
    }

    /// The spectrum may jump at a corner, so nothing can be located on the short way round it.
    std::optional<End> go_round(const Corner& corner) {
        if (const auto landing = landing_before(corner.guess)) return landing->bound->end;
        const Vector x = corrector_.correct_patiently(corner.guess, corner.outward);
        Vector tangent = corrector_.tangent(x, corner.outward);
        Solution next = monitor_.analyse(x, &last_);
        next.tangent = std::move(tangent);
        evaluate_tests(next);
        if (options_.may_close && log_.closes_between(last_.point, next.point)) return End::closed;
        Point point = next.point;
        if (point.unstable != last_.point.unstable) {
            log_.warn(fmt::format("Near {} the unstable count jumps from {} to {}, where {}.", where(),
                                  last_.point.unstable, point.unstable, corner.cause));
            point.special = {.type = PointType::unconfirmed,
                             .curve = point.special ? point.special->curve : std::nullopt};
            point.special->parameter_error =
                std::abs(system_.parameter().of(x) - system_.parameter().of(last_.x));
            log_.list(point);
        }
        log_.append(std::move(point));
        detector_ = Detector(next);
        move_to(std::move(next), 0);
        return std::nullopt;
    }

    Vector predict() {
        const double speed = system_.norm(last_.tangent);
        last_.tangent /= speed;
        curvature_ /= speed * speed;
        step_.limit(system_.step_limit());
        for (const auto& detector : monitor_.ends) step_.limit(detector->step_limit(last_));
        for (const Bound& bound : options_.bounds) {
            // Just under the limit, so that the corrector seldom carries the step over it.
            const double rate = std::abs(bound.unknown.of(last_.tangent));
            const double bend = std::abs(bound.unknown.of(curvature_));
            const double most = bound.max_step_from(last_.x);
            step_.limit(0.99 * most / (rate + bend * std::min(step_.size(), most / rate) / 2));
        }
        const double h = step_.size();
        return last_.x + h * last_.tangent + h * h / 2 * curvature_;
    }

    [[nodiscard]] std::optional<Landing> landing_before(const Vector& x) const {
        return first_landing(system_, options_.bounds, last_.x, x);
    }

    /// The next solution. One beyond a bound is never computed if that can be foreseen, since the model may
    /// make no sense there.
    Solution correct(Vector guess, std::optional<Landing>& landing) {
        const auto along = [&](const Vector& tangent) -> Vector {
            return tangent.cwiseProduct(system_.scales().weights);
        };
        const auto solve = [&](Vector from, const Vector& tangent) {
            if (!landing) return corrector_.correct(from, along(tangent));
            const Slot held = landing->bound->unknown;
            held.of(from) = landing->value;
            Vector x = corrector_.correct(from, held.unit(from));
            held.of(x) = landing->value;
            return x;
        };
        Vector x = landing ? guess : solve(guess, last_.tangent);
        if (!landing && (landing = landing_before(x)) && last_.singular)
            throw StepFailure("the branch leaves its bounds at once", End::bound);
        if (landing) {
            guess = last_.x + landing->share * (x - last_.x);
            x = solve(guess, last_.tangent);
        }
        iterations_ = corrector_.iterations();
        system_.align(guess);
        Vector tangent = corrector_.tangent(x, along(last_.tangent));
        require_smooth(guess, x, tangent);

        const Carried carried{{&last_.x}, {&tangent, &last_.tangent, &curvature_}};
        int round = 0;
        for (; system_.remesh(x, carried, round); ++round) x = solve(x, tangent);
        if (round > 0) tangent = corrector_.tangent(x, along(tangent));
        meets_essential_ = monitor_.essential(x).value_or(-1) >= 0;
        if (meets_essential_) {
            landing.reset();
            x = onto_essential(x, tangent);
            tangent = corrector_.tangent(x, along(tangent));
        }
        Solution next = landing ? monitor_.analyse(x, &last_) : monitor_.analyse_next(x, last_);
        next.tangent = std::move(tangent);
        evaluate_tests(next);
        return next;
    }

    /// Where `essential` is 0 on the way to x.
    Vector onto_essential(const Vector& x, const Vector& tangent) {
        const Solution beyond{.point = Point{last_.point.model}, .x = x, .tangent = tangent};
        const double unit = std::abs(last_.point.essential.value_or(0)) + monitor_.essential(x).value();
        const auto level = [&](const Solution& at) {
            const auto essential = monitor_.essential(at.x);
            return essential ? std::atan2(*essential, unit) : -2;
        };
        Vector found = Segment(corrector_, monitor_, last_, beyond).locate_unknowns(last_, beyond, level);
        // Beside a branch point the search may stray onto the other branch.
        if (std::abs(level({.point = beyond.point, .x = found})) > essential_miss && !step_.is_finest())
            throw StepFailure("the essential instability cannot be located");
        return found;
    }

    void evaluate_tests(Solution& solution) const {
        solution.tests.clear();
        for (const TestFunction& test : monitor_.tests) solution.tests.push_back(test.value(solution));
    }

    /// How far from the branch Newton's method may leave a solution. That is far where the equations are
    /// stiff.
    double uncertainty_at(const Vector& x) {
        const Vector border = last_.tangent.cwiseProduct(system_.scales().weights);
        const double reach =
            system_.norm(corrector_.uncertainty(x, border, system_.newton_options().residual_tolerance));
        return std::min(reach, StepSize::usual_first);
    }

    void require_smooth(const Vector& guess, const Vector& x, const Vector& tangent) {
        for (const Bound& bound : options_.bounds) {
            if (std::abs(bound.unknown.of(x) - bound.unknown.of(last_.x)) > bound.max_step_from(last_.x)) {
                throw StepFailure(bound.name + " changes by more than the largest step");
            }
        }
        // A discretised branch may leave a singular point a little to one side of where it should.
        if (last_.singular && log_.points().empty() && step_.is_finest()) return;
        const double slack = 10 * (last_.error + system_.resolution());
        const double excess = system_.norm(x - guess) - StepSize::max_correction * step_.size() - slack;
        const bool is_noise = excess > 0 && step_.is_finest() && excess < uncertainty_at(x);
        if (excess > 0 && !is_noise) {
            throw StepFailure(
                "the branch breaks off, as where the equations are not smooth or other solutions lie close");
        }
        if (system_.norm(tangent - last_.tangent) > StepSize::max_turn && !step_.is_finest() &&
            system_.moves_alike(x, last_.x)) {
            throw StepFailure("the branch turns too sharply");
        }
    }

    /// Adds all that lies within the step, and its end. True if the branch closes on the way.
    bool add(const Segment& segment) {
        const Findings findings = detector_.search(segment);
        // At the edge of the model's domain, the discretised branch can turn back by itself.
        if (edge_of_domain_ && !findings.doubts.empty()) throw StepFailure(*edge_of_domain_);
        if (findings.is_tangled && !step_.is_finest()) throw StepFailure("the spectrum changes too fast");
        const std::vector<Solution> solutions = with_turns(segment, findings.solutions);
        for (const Solution& solution : solutions) {
            if (const auto landing = landing_before(solution.x); landing && !step_.is_finest()) {
                throw StepFailure("the branch turns beyond its bounds");
            }
        }

        std::vector<Solution> found = at_levels(segment, solutions);
        for (Solution& solution : found) detector_.infer_stability(segment, findings, solution);
        found.insert(found.begin(), findings.solutions.begin(), findings.solutions.end());
        // The mesh was fitted to the ends of the step, and a steep front may have moved on between them.
        const double fit = std::max({segment.from().error, segment.to().error, 10 * system_.resolution()});
        const auto is_coarse = [&](const Solution& solution) { return solution.error > 2 * fit; };
        if (!step_.is_finest() && std::ranges::any_of(found, is_coarse))
            throw StepFailure("the mesh fits only the ends of the step");
        segment.sort(found);
        for (const auto& doubt : findings.doubts) log_.add_doubt(where(), doubt);
        if (!segment.to().doubt.empty()) log_.add_doubt(where(), segment.to().doubt);
        if (findings.withdraws) log_.withdraw_provisional_point();
        if (findings.provisional) log_.set_provisional_point(*findings.provisional);
        Solution end = segment.to();
        detector_.infer_stability(segment, findings, end);
        detector_.advance(segment, findings);
        const bool closes = log_.record(segment, found, std::move(end.point));
        if (findings.confirms_fold) log_.confirm_fold();
        return closes;
    }

    /// The marks within the step, and its solutions at the watched parameters.
    [[nodiscard]] std::vector<Solution> at_levels(const Segment& segment,
                                                  const std::vector<Solution>& located) const {
        std::vector<Solution> found;
        for (const Level& level : options_.marks) {
            for (Solution& solution : locate_level(segment, located, level)) {
                solution.point = marked(std::move(solution.point), level.resonance);
                if (!solution.point.special->parameter_error) add_errors(segment, solution, level.unknown);
                found.push_back(std::move(solution));
            }
        }
        for (const ObservedLevel& level : options_.observed_marks)
            std::ranges::move(locate_observed(segment, located, level), std::back_inserter(found));
        for (const Level& level : levels_near(segment, options_.watched)) {
            for (Solution& solution : locate_level(segment, located, level)) {
                if (!is_ordinary(solution.point)) solution.point.special.reset();
                found.push_back(std::move(solution));
            }
        }
        return found;
    }

    /// On a curve, adds where it turns in a quantity that has bounds or marks.
    [[nodiscard]] std::vector<Solution> with_turns(const Segment& segment,
                                                   std::vector<Solution> solutions) const {
        if (system_.free_parameters() == 1 || segment.from().singular || segment.to().singular)
            return solutions;
        for (const Bound& bound : options_.bounds) {
            const auto turn = segment.turn_of(bound.unknown);
            if (turn && *turn > clear_of_ends && *turn < 1 - clear_of_ends)
                solutions.push_back(segment.at(*turn));
        }
        segment.sort(solutions);
        return solutions;
    }

    void move_to(Solution next, double length) {
        const Vector turn = system_.moves_alike(next.x, last_.x)
                                ? Vector(next.tangent - last_.tangent / system_.norm(last_.tangent))
                                : Vector::Zero(next.x.size());
        const double angle = system_.norm(turn);
        // A corner says nothing about the bend that follows it.
        curvature_ =
            angle > StepSize::max_turn || length == 0 ? Vector::Zero(turn.size()) : Vector(turn / length);
        step_.adapt(angle, iterations_);
        if (step_.size() > StepSize::usual_first) edge_of_domain_.reset();
        const auto is_still = [&](int index) {
            const Slot parameter = system_.layout().parameter(index);
            const double change = parameter.of(next.x) - parameter.of(last_.x);
            return std::abs(change) < stalled_progress * parameter.of(system_.scales().unknowns);
        };
        const bool stalls =
            system_.free_parameters() == 2 && length < stalled_length && is_still(0) && is_still(1);
        stalled_ = std::max(0, stalled_ + (stalls ? 1 : -1));

        if (steps_++ == 0) first_tests_ = next.tests;
        failures_ = 0;
        last_ = std::move(next);
        // All rates may vanish at a singular point, which then says nothing of the variables' sizes.
        if (!last_.singular) system_.rescale(last_.x);
        monitor_.accept(last_);
        for (const auto& detector : monitor_.ends) detector->accept(last_);
    }

    End finish(const Ending& ending) {
        if (ending.solution) add(Segment(corrector_, monitor_, last_, *ending.solution));
        log_.record(ending);
        if (!ending.why.empty()) log_.warn("Stopped at " + where() + ": " + ending.why + ".");
        return ending.end;
    }

    std::optional<End> retreat(const StepFailure& failure) {
        ++rejected_;
        if (failure.end != End::no_convergence && failure.end != End::bound &&
            step_.size() < StepSize::usual_first)
            edge_of_domain_ = failure;
        if (++failures_ == failures_before_settling && !last_.singular) settle();
        return step_.shrink() ? std::nullopt : std::optional(give_up(failure));
    }

    /// The last solution may have been carried to a discretisation that does not suit it, from which no step
    /// is smooth.
    void settle() try {
        curvature_.setZero();
        const auto border = [&]() -> Vector { return last_.tangent.cwiseProduct(system_.scales().weights); };
        system_.note_stall();
        try {
            last_.x = corrector_.correct(last_.x, border());
        } catch (const StepFailure&) {
            if (!system_.remesh(last_.x, {{}, {&last_.tangent, &curvature_}}, 1)) return;
            last_.x = corrector_.correct(last_.x, border());
        }
        for (int round = 1; system_.remesh(last_.x, {{}, {&last_.tangent, &curvature_}}, round); ++round)
            last_.x = corrector_.correct(last_.x, border());
        last_.tangent = corrector_.tangent(last_.x, border());
    } catch (const Failure&) {
        return;
    }

    End give_up(StepFailure failure) {
        if (edge_of_domain_ && failure.end == End::no_convergence) failure = *edge_of_domain_;
        for (const auto& detector : monitor_.ends) {
            const auto ending =
                failure.end == End::no_convergence ? detector->ending_ahead(last_) : std::nullopt;
            try {
                if (ending) return finish(*ending);
            } catch (const Failure&) {
                continue;
            }
        }
        for (const auto& detector : monitor_.ends) {
            if (failure.end == End::no_convergence) failure = detector->obstacle(last_).value_or(failure);
        }
        if (failure.end != End::bound) log_.warn("Stopped at " + where() + ": " + failure.what() + ".");
        return failure.end;
    }

    [[nodiscard]] std::string where() const {
        std::vector<std::string> parts;
        for (const Bound& bound : options_.bounds) {
            parts.push_back(fmt::format("{} = {:.8g}", bound.name, bound.unknown.of(last_.x)));
        }
        return fmt::format("{}", fmt::join(parts, ", "));
    }

    System& system_;
    Monitor& monitor_;
    Corrector corrector_;
    const TraceOptions& options_;
    Solution last_;
    Vector curvature_;
    Detector detector_;
    std::optional<StepFailure> edge_of_domain_;  ///< that short steps have met
    StepSize step_;
    std::vector<Estimate<double>> first_tests_;
    bool meets_essential_ = false;  ///< the last step that was corrected ends there
    int iterations_ = 0;
    int steps_ = 0;
    int rejected_ = 0;
    int stalled_ = 0;
    int failures_ = 0;  ///< since the last step that succeeded
    Logbook log_;
};

}  // namespace

HalfBranch trace(System& system, Monitor& monitor, const Solution& start, double first_step,
                 const TraceOptions& options) {
    return Driver(system, monitor, start, first_step, options).run();
}

}  // namespace tarry
