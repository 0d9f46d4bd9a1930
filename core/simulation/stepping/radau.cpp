#include <tarry/core/simulation/stepping/radau.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

/// Newton's method aims at this part of the error allowed, since its errors have one sign and add up.
constexpr double newton_target = 0.01;
constexpr int most_iterations = 8;
/// After so many iterations the next step is hardly wider, as it would take more.
constexpr int many_iterations = 5;
constexpr double cautious_growth = 1.2;
/// Corrections that fall more slowly than by this factor are given up: they diverge, or are rounding errors.
constexpr double slowest_contraction = 0.7;
/// A fixed step cannot be shortened. It gets new Jacobians at each iteration, and is solved to rounding
/// error.
constexpr int most_fixed_iterations = 40;
/// The last polynomial predicts a step that ends within so many of its widths.
constexpr double furthest_prediction = 6;

/// The polynomial through the start and the nodes errs most between the middle nodes. At the start its defect
/// is about three times as large as there.
constexpr double defect_fraction = 0.43;
constexpr double start_weight = 0.3;
/// Where a delay passes over many short steps, one in so many is looked at: a pulse has taken more than that.
constexpr std::size_t fine_past_stride = 8;
constexpr int most_aims = 6;

/// Steps that blur a motion below the tolerance damp it, even where it should grow, as beside an unstable
/// steady state. So while the error is this part of the motion, and the motion is clear of rounding, the
/// steps grow so slowly that an instability has time to show.
constexpr double blurred_part = 1e-3;
constexpr double faintest_motion = 1e3 * epsilon;
constexpr double growth_while_blurred = 1.02;

double largest_of(const Stages& values) {
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value));
    return largest;
}

}  // namespace

Radau::Radau(const Program& program, Past& past, Dynamics& dynamics, const Accuracy& accuracy,
             const SimulationOptions& options)
    : program_(&program),
      tableau_(&radau_tableau()),
      past_(&past),
      dynamics_(&dynamics),
      accuracy_(&accuracy),
      tolerance_(options.tolerance),
      is_fixed_(options.step.has_value()),
      solver_(program),
      changes_(program.channels.all()),
      residuals_(changes_.size()),
      sizes_(changes_.size()),
      allowed_(changes_.size()),
      defects_(changes_.size()),
      read_times_(dynamics.reader.places.size()) {
    if (dynamics.is_plain()) lanes_.emplace(dynamics.reader, program.channels.all(), true);
}

void Radau::predict() {
    const Step& step = past_->step;
    const double from = (step.start - solved_.start) / solved_.width;
    const double length = step.width / solved_.width;
    const bool is_near = !solved_.channels.empty() && from + length < furthest_prediction;
    for (std::size_t k = 0; k < changes_.size(); ++k) {
        changes_[k] = {};
        if (!is_near) continue;
        Polynomial change = solved_.channels[k];
        change[0] = 0;
        change[0] = -value_at(change, from);
        for (int i = 0; i < radau_stages; ++i)
            changes_[k][i] = value_at(change, from + tableau_->nodes[i] * length);
    }
}

/// The basis has large coefficients of both signs, so it meets only what a straight line leaves.
void Radau::write_polynomials() {
    for (std::size_t k = 0; k < changes_.size(); ++k) {
        const Stages& change = changes_[k];
        Polynomial& polynomial = past_->step.channels[k];
        Polynomial next{polynomial[0], change.back()};
        for (int i = 0; i + 1 < radau_stages; ++i) {
            const double bend = change[i] - tableau_->nodes[i] * change.back();
            for (int power = 1; power <= radau_stages; ++power)
                next[power] += bend * tableau_->basis[i][power];
        }
        polynomial = next;
        sizes_[k] = std::max(std::abs(next[0]), std::abs(next[0] + change.back()));
        allowed_[k] = accuracy_->allowed(k, sizes_[k]);
    }
}

bool Radau::evaluate_lanes() {
    if (!lanes_) return false;
    const Step& step = past_->step;
    StageTape::Lanes lanes;
    if (!std::exchange(has_early_part_, true) || dynamics_->reader.overlapped) {
        std::ranges::copy(tableau_->nodes, lanes.begin());
        lanes[radau_stages] = defect_fraction;
        lanes_->run_early(step.start + step.width * lanes);
    }
    for (std::size_t k = 0; k < changes_.size(); ++k) {
        StageTape::Lanes& state = lanes_->state(k);
        for (int i = 0; i < radau_stages; ++i) state[i] = step.channels[k][0] + changes_[k][i];
        state[radau_stages] = value_at(step.channels[k], defect_fraction);
    }
    lanes_->run_late();
    lanes.setZero();
    for (std::size_t k = 0; k < changes_.size(); ++k) lanes += 0 * (*lanes_)[k];
    // Single evaluations then take over, and leave the reader at other times.
    return has_early_part_ = lanes.sum() == 0;
}

bool Radau::evaluate_residuals() {
    const Step& step = past_->step;
    std::vector<double>& state = dynamics_->state;
    if (evaluate_lanes()) {
        dynamics_->evaluations += radau_stages;
        for (std::size_t k = 0; k < state.size(); ++k)
            std::copy_n((*lanes_)[k].data(), radau_stages, residuals_[k].begin());
    } else {
        for (int i = 0; i < radau_stages; ++i) {
            for (std::size_t k = 0; k < state.size(); ++k) state[k] = step.channels[k][0] + changes_[k][i];
            if (!dynamics_->evaluate(step.start + tableau_->nodes[i] * step.width)) return false;
            for (int k = 0; k < std::ssize(state); ++k) residuals_[k][i] = dynamics_->reader[k];
        }
    }
    for (std::size_t k = 0; k < state.size(); ++k) {
        const double factor = program_->mass[k] / step.width;
        for (int i = 0; i < radau_stages; ++i) {
            double slope = 0;
            for (int j = 0; j < radau_stages; ++j) slope += tableau_->slopes[i][j] * changes_[k][j];
            residuals_[k][i] -= factor * slope;
        }
    }
    return true;
}

double Radau::correct() {
    solver_.solve(residuals_);
    for (std::size_t k = 0; k < changes_.size(); ++k) {
        for (int i = 0; i < radau_stages; ++i) changes_[k][i] += residuals_[k][i];
    }
    write_polynomials();
    double largest = 0;
    for (std::size_t k = 0; k < changes_.size(); ++k)
        largest = std::max(largest, largest_of(residuals_[k]) / allowed_[k]);
    return largest;
}

bool Radau::solve_stages(Attempt& attempt) {
    Jacobian* const jacobian = dynamics_->jacobian();
    const double target = is_fixed_ ? epsilon / tolerance_ : newton_target;
    double before = infinity;
    dynamics_->reader.overlapped = false;
    for (int iteration = 1;; ++iteration) {
        if (!evaluate_residuals()) return false;
        if (iteration == 1 || is_fixed_) {
            const bool is_coupled =
                is_fixed_ || (dynamics_->reader.overlapped &&
                              solver_.is_overlap_strong(*jacobian, past_->step.width, sizes_));
            is_unsolved_ = !solver_.factor(*jacobian, past_->step.width, sizes_, is_coupled);
            if (is_unsolved_) return false;
        }
        const double size = correct();
        const double rate = size / std::exchange(before, size);
        // The corrections still to come are a geometric series.
        const double left = iteration > 1 && rate < 0.5 ? size * rate / (1 - rate) : size;
        growth_limit_ = iteration < many_iterations ? infinity : cautious_growth;
        if (left <= target) return true;
        const bool is_stuck = iteration > 2 && rate > slowest_contraction;
        if (is_fixed_ && is_stuck && size <= 1) return true;
        if (is_fixed_ ? iteration == most_fixed_iterations : is_stuck || iteration == most_iterations) break;
    }
    for (std::size_t k = 0; k < changes_.size(); ++k) attempt.errors[k] = 2 * largest_of(residuals_[k]);
    is_unsolved_ = is_fixed_;
    return !is_fixed_;
}

bool Radau::add_defect(double fraction, double weight, Attempt& attempt) {
    const bool is_finite = dynamics_->evaluate_at_fraction(fraction, defects_);
    if (is_finite) weigh_defect(fraction, weight, attempt);
    return is_finite;
}

void Radau::weigh_defect(double fraction, double weight, Attempt& attempt) {
    const Step& step = past_->step;
    for (std::size_t k = 0; k < defects_.size(); ++k)
        defects_[k] -= program_->mass[k] * slope_at(step.channels[k], fraction) / step.width;
    solver_.filter(defects_);
    for (std::size_t k = 0; k < defects_.size(); ++k)
        attempt.errors[k] = std::max(weight * std::abs(defects_[k]), attempt.errors[k]);
}

/// At the start and in the middle. It also finds the rates at the end, and what each place reads at both
/// ends.
bool Radau::add_usual_defects(Attempt& attempt) {
    const auto note_read_times = [&](int end) {
        for (std::size_t k = 0; k < read_times_.size(); ++k)
            read_times_[k][end] = dynamics_->reader.places[k].value;
    };
    // A neutral term whose delay vanishes makes the rates at the start depend on the step.
    if (program_->is_neutral || !evaluate_lanes()) {
        if (!add_defect(0, start_weight, attempt)) return false;
        note_read_times(0);
        if (!add_defect(defect_fraction, 1, attempt)) return false;
        if (!dynamics_->evaluate_at_fraction(1, attempt.end_rates)) return false;
        note_read_times(1);
        return true;
    }
    constexpr int end = radau_stages - 1;
    dynamics_->evaluations += 2;
    defects_ = attempt.start_rates;
    weigh_defect(0, start_weight, attempt);
    for (std::size_t k = 0; k < defects_.size(); ++k) {
        attempt.end_rates[k] = (*lanes_)[k][end];
        defects_[k] = (*lanes_)[k][radau_stages];
    }
    weigh_defect(defect_fraction, 1, attempt);
    for (int k = 0; k < std::ssize(read_times_); ++k) {
        const auto& times = lanes_->times_of(k);
        read_times_[k] = {times[end] - (times[end] - times[0]) / (1 - tableau_->nodes[0]), times[end]};
    }
    return true;
}

/// Aims by the secant method at the fraction of the step at which the place reads `time`.
bool Radau::add_defect_where(const Reader::Place& place, double time, double resolution, Attempt& attempt) {
    const auto [first, last] = read_times_[&place - dynamics_->reader.places.data()];
    double known = 0;
    double read = first;
    double fraction = (time - first) / (last - first);
    for (int aim = 0; aim < most_aims && fraction >= 0 && fraction <= 1; ++aim) {
        if (!add_defect(fraction, 1, attempt)) return false;
        if (std::abs(place.value - time) <= resolution) break;
        const double pace = (place.value - read) / (fraction - known);
        read = place.value;
        known = std::exchange(fraction, fraction + (time - read) / pace);
    }
    return true;
}

/// A pulse in the past may lie between all the times that a long step has read. Short steps show where.
bool Radau::add_defects_at_fine_past(Attempt& attempt) {
    const auto& places = dynamics_->reader.places;
    for (int k = 0; k < std::ssize(places); ++k) {
        const Reader::Place& place = places[k];
        if (dynamics_->reader.is_present(k) || place.in_root || place.in_integral) continue;
        const auto [from, to] = std::minmax(read_times_[k][0], read_times_[k][1]);
        const auto mesh = past_->mesh_within(std::max(from, place.low), std::min(to, place.high));
        for (std::size_t i = fine_past_stride; i + 1 < mesh.size(); i += fine_past_stride) {
            if (!add_defect_where(place, mesh[i], mesh[i + 1] - mesh[i - 1], attempt)) return false;
        }
    }
    return true;
}

/// A neutral term would meet a small jump of the slope at the start of each step. Where a channel is not
/// stiff, one more degree removes that jump, and gains an order.
bool Radau::match_start_slopes() {
    if (!dynamics_->evaluate_at_fraction(0, defects_)) return false;
    Step& step = past_->step;
    for (std::size_t k = 0; k < defects_.size(); ++k) {
        if (program_->mass[k] == 0 || solver_.is_stiff(k)) continue;
        const double miss = step.width * defects_[k] - step.channels[k][1];
        for (int power = 1; power <= degree; ++power)
            step.channels[k][power] += miss * tableau_->start_slope[power];
    }
    return true;
}

double Radau::worst_ratio(const Attempt& attempt) const {
    double worst = 0;
    for (std::size_t k = 0; k < allowed_.size(); ++k)
        worst = std::max(worst, attempt.errors[k] / allowed_[k]);
    return worst;
}

bool Radau::blurs_faint_motion(const Attempt& attempt) const {
    double motion = 0;
    for (std::size_t k = 0; k < allowed_.size(); ++k)
        motion = std::max(motion, largest_of(changes_[k]) / allowed_[k]);
    return motion * tolerance_ > faintest_motion &&
           std::min(worst_ratio(attempt), 1.0) > blurred_part * motion;
}

bool Radau::attempt(Attempt& attempt) {
    is_unsolved_ = has_early_part_ = false;
    std::ranges::fill(attempt.errors, 0);
    predict();
    write_polynomials();
    solved_.channels.clear();
    if (!solve_stages(attempt)) return false;
    if (has_early_part_) {
        lanes_->note_places();
        dynamics_->note_guards(*lanes_);
    }
    if (worst_ratio(attempt) <= 1) solved_ = past_->step;
    if (is_fixed_) return dynamics_->evaluate_at_fraction(1, attempt.end_rates);

    if (!add_usual_defects(attempt) || !add_defects_at_fine_past(attempt)) return false;
    if (blurs_faint_motion(attempt)) growth_limit_ = growth_while_blurred;
    return !program_->is_neutral || match_start_slopes();
}

}  // namespace tarry::simulation
