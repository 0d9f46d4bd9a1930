
#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/exploring/attractors.hpp>
#include <tarry/continuation/exploring/responses.hpp>
#include <tarry/core/algebra/types.hpp>
#include <tarry/core/model/lowering.hpp>

#include <algorithm>
#include <numbers>
#include <utility>

namespace tarry {
namespace {

constexpr int most_unstable_starts = 3;
constexpr int far_starts = 2;
constexpr int cost_of_kernels = 25;
/// What a run settles on is computed again when it is followed.
constexpr double seed_tolerance = 1e-5;
/// A run begins this part of each scale away from an unstable steady state.
constexpr double nudge = 0.03;
/// With no box to begin in, a variable begins at up to this factor from its steady value, or so many scales
/// from 0.
constexpr double far_factor = 4;
/// A run is on a torus or chaos that is known if their extremes agree to this part of their range.
constexpr double same_extremes = 0.05;

History constant_history(const Vector& state) {
    return [state](int variable, double /*time*/) { return state[variable]; };
}

/// A run that began on an orbit within an invariant subspace would stay there, and its growing perturbations
/// would pass for chaos.
History history_beside(const Point& orbit) {
    constexpr double offset = 1e-8;
    return [on_it = std::get<HistoryFunction>(history_of(orbit)), scales = orbit.scales](
               int variable, double time) { return on_it(variable, time) + offset * scales[variable]; };
}

/// About the period that solutions are likely to have.
double time_unit_of(const std::vector<Sketch>& sketches, const Point& typical, const Model& place) {
    std::vector<double> times;
    const auto add = [&](const Point& point) {
        if (point.orbit() != nullptr) return times.push_back(point.orbit()->period);
        // The first root may be critical.
        const auto& roots = point.steady()->roots;
        if (roots.empty()) return;
        const double rate = std::max(std::abs(roots.front()),
                                     std::abs(roots[std::min<std::size_t>(1, roots.size() - 1)]) / 10);
        if (rate > 0) times.push_back(2 * std::numbers::pi / rate);
    };
    for (const Sketch& sketch : sketches) add(sketch.nearest());
    if (times.empty()) add(typical);
    std::ranges::sort(times);
    double unit = times.empty() ? 1 : times[times.size() / 2];
    for (const Delay& delay : place.delays())
        if (delay.kind == "constant") unit = std::max(unit, delay.value.value_or(0));
    // Each stretch of a run begins at t = 0.
    const auto forcing = place.forcing_period();
    return forcing ? *forcing * std::ceil(unit / *forcing - 1e-6) : unit;
}

/// Where a variable is an angle, every solution has copies without end. A mirror image has none further on.
bool is_shifted_copy(const Point& point, const Sketch& known) try {
    const Extremes own = extremes_of(point);
    const Extremes other = known.extremes();
    const Vector shift =
        (to_eigen(own.min) + to_eigen(own.max) - to_eigen(other.min) - to_eigen(other.max)) / 2;
    if (known.is_orbit() != (point.orbit() != nullptr)) return false;
    Point next = point;
    if (auto* orbit = std::get_if<Orbit>(&next.solution)) {
        orbit->min = to_std(to_eigen(own.min) - shift);
        orbit->max = to_std(to_eigen(own.max) - shift);
        return known.fits(next) &&
               (shift.array().abs() > (to_eigen(own.max) - to_eigen(own.min)).array()).any();
    }
    const Vector guess = to_eigen(own.min) + shift;
    std::get<SteadyState>(next.solution).state = to_std(guess);
    const Vector miss = to_eigen(recompute(next).steady()->state) - guess;
    return miss.cwiseQuotient(to_eigen(point.scales)).norm() <
           0.01 * shift.cwiseQuotient(to_eigen(point.scales)).norm();
} catch (const Failure&) {
    return false;
}

}  // namespace

std::vector<AttractorSearch::Beginning> AttractorSearch::beginnings(const std::vector<Sketch>& sketches,
                                                                    const Point& typical) {
    const auto draw = [&] { return generic_vector(std::ssize(typical.scales), ++draws_); };
    const auto history_at = [&](const Vector& state) {
        return constant_history(to_eigen(agenda_.variable_limits().brought_within(to_std(state))));
    };
    std::vector<Beginning> found;
    for (const Sketch& sketch : sketches) {
        if (!is_primary(*sketch.from) || sketch.is_stable() || std::ssize(found) == most_unstable_starts)
            continue;
        found.push_back({history_at(to_eigen(sketch.extremes().min) +
                                    nudge * draw().cwiseProduct(to_eigen(sketch.from->scales)))});
    }
    // What lies beyond an orbit that has lost its stability.
    const auto orbit = std::ranges::find_if(sketches, [](const Sketch& sketch) {
        return !is_primary(*sketch.from) && !sketch.is_stable() && sketch.nearest().unstable < 3;
    });
    if (orbit != sketches.end()) found.push_back({history_beside(orbit->nearest())});

    const std::vector<double> centre = extremes_of(typical).max;
    for (int k = 0; k < far_starts; ++k) {
        Vector state = draw();
        for (Eigen::Index i = 0; i < state.size(); ++i) {
            const auto box = std::ranges::find(limits_.search, typical.model.variables()[i], &Range::name);
            if (box != limits_.search.end() && box->low < box->high) {
                state[i] = std::lerp(box->low, box->high, (1 + state[i]) / 2);
            } else if (std::abs(centre[i]) > nudge * typical.scales[i]) {
                state[i] = centre[i] * std::pow(far_factor, state[i]);
            } else {
                state[i] *= far_factor * typical.scales[i];
            }
        }
        found.push_back({history_at(state), limits_.search.empty()});
    }
    return found;
}

bool AttractorSearch::is_known(const Extremes& extremes, const Model& place) const {
    const auto is_like = [&](const Attractor& attractor) {
        if (attractor.min.empty() || attractor.model.parameter_values() != place.parameter_values())
            return false;
        const Eigen::ArrayXd moved = (to_eigen(attractor.min) - to_eigen(extremes.min)).cwiseAbs() +
                                     (to_eigen(attractor.max) - to_eigen(extremes.max)).cwiseAbs();
        return (moved <= 2 * same_extremes * (to_eigen(attractor.max) - to_eigen(attractor.min)).array())
            .all();
    };
    return std::ranges::any_of(attractors_, is_like) ||
           std::ranges::any_of(agenda_.sketches_at(place), [&](const Sketch& sketch) {
               return sketch.is_stable() && sketch.fits(extremes);
           });
}

/// An orbit of many loops counts as deep as one that doublings would have led to.
void AttractorSearch::take_up(const Point& point, const std::vector<Range>& along, bool scans) {
    if (agenda_.variable_limits().broken_by(extremes_of(point), point.scales) != nullptr) return;
    const Orbit* orbit = point.orbit();
    int depth = is_primary(point) ? 0 : 1;
    for (const Sketch& sketch : agenda_.sketches_at(point.model)) {
        if (sketch.is_stable() && (sketch.fits(point) || is_shifted_copy(point, sketch))) return;
        if (orbit != nullptr && sketch.is_orbit() && !sketch.is_stable() &&
            sketch.nearest().orbit()->multipliers.front().real() < 0)
            depth = std::max(depth,
                             1 + static_cast<int>(std::lround(std::log2(orbit->period / sketch.period()))));
    }
    if (depth > limits_.depth) return note({Attractor::Kind::periodic, point.model, orbit->min, orbit->max});
    for (const Range& range : along) agenda_.add({point, {range}, depth, scans});
    if (is_primary(point) && options_.vary.size() == 2 && !scans) agenda_.add({point, along, depth, true});
    agenda_.work_through(Stage::scanned_orbits);
}

void AttractorSearch::note(Attractor attractor) {
    const auto is_same = [&](const Attractor& other) {
        return other.kind == attractor.kind && other.min.empty() &&
               other.model.parameter_values() == attractor.model.parameter_values();
    };
    if (std::ranges::none_of(attractors_, is_same)) attractors_.push_back(std::move(attractor));
}

void AttractorSearch::run_at(const Model& place, const std::vector<Range>& along, bool scans) {
    if (!agenda_.can_go_on() || agenda_.listed().empty()) return;
    const std::vector<Sketch> sketches = agenda_.sketches_at(place);
    const Point& typical =
        sketches.empty() ? agenda_.listed().front()->points.front() : sketches.front().nearest();
    const bool has_stable = std::ranges::any_of(sketches, &Sketch::is_stable);
    Options options = options_;
    options.vary.clear();
    options.mark.clear();
    options.tolerance = std::max(options.tolerance, seed_tolerance);
    Trial trial{.model = place,
                .time_unit = time_unit_of(sketches, typical, place),
                .scales = typical.scales,
                .is_known = [&](const Extremes& extremes) { return is_known(extremes, place); },
                .may_go_on =
                    [&] {
                        if (limits_.interrupted && limits_.interrupted()) agenda_.interrupt();
                        return !agenda_.is_interrupted();
                    },
                .cost = lower(place.equations(), place.parameter_values(), {.kernel_panels = 1}).has_kernels
                            ? cost_of_kernels
                            : 1};
    ++places_;
    for (auto& [history, is_invented] : beginnings(sketches, typical)) {
        if (!trial.may_go_on()) return;
        trial.history = std::move(history);
        auto outcome = outcome_of(trial, options);
        ++runs_;
        undecided_ += std::holds_alternative<Undecided>(outcome) ? 1 : 0;
        if (const auto* point = std::get_if<Point>(&outcome)) take_up(*point, along, scans);
        if (auto* torus = std::get_if<RunOnTorus>(&outcome)) {
            note(torus->attractor);
            if (limits_.tori && !scans) runs_on_tori_.emplace_back(std::move(*torus), along);
        }
        if (auto* attractor = std::get_if<Attractor>(&outcome);
            attractor != nullptr && !(attractor->min.empty() && is_invented && has_stable))
            note(std::move(*attractor));
    }
}

bool AttractorSearch::is_on_branch_of_tori(const Attractor& attractor) const {
    return attractor.kind == Attractor::Kind::torus &&
           std::ranges::any_of(agenda_.sketches_at(attractor.model), [&](const Sketch& sketch) {
               return sketch.from->torus() != nullptr && sketch.is_stable() &&
                      sketch.fits({attractor.min, attractor.max});
           });
}

/// A torus counts as deep as one that torus points would have led to. One that is not followed stays among
/// the attractors.
void AttractorSearch::follow_tori() {
    for (const auto& [settled, along] : std::exchange(runs_on_tori_, {})) {
        const int depth = settled.attractor.model.forcing_period() ? 1 : 2;
        if (depth > limits_.depth || !agenda_.can_go_on() || is_on_branch_of_tori(settled.attractor))
            continue;
        try {
            const Point torus =
                settled_torus(settled.attractor.model, settled.run, {.tolerance = agenda_.torus_tolerance()});
            for (const Range& range : along) agenda_.add({torus, {range}, depth});
        } catch (const Failure&) {
            continue;
        }
        agenda_.work_through(Stage::tori);
    }
    std::erase_if(attractors_, [&](const Attractor& attractor) { return is_on_branch_of_tori(attractor); });
}

}  // namespace tarry
