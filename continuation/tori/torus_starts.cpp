#include <tarry/continuation/orbits/forced.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/tori/resonances.hpp>
#include <tarry/continuation/tori/torus_points.hpp>
#include <tarry/continuation/tori/torus_starts.hpp>
#include <tarry/continuation/tori/torus_tracer.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tarry {
namespace {

/// The direction of a branch is taken from a torus this part of a parameter's range away.
constexpr double first_probe = 1e-4;
/// A torus whose thickness is below this part of its range, or within ten times its error, is an orbit.
constexpr double least_thickness = 1e-7;

void require_thickness(const TorusCorrector& corrector, const TorusState& state) {
    const Vector units =
        corrector.units_of(state.series, 1).head(std::ssize(corrector.problem().model.variables()));
    const double least = std::max(least_thickness, 10 * state.error);
    const Harmonics directions = united({{1, 0}}, leading_directions(state.series, units));
    if (std::ranges::any_of(
            directions, [&](Harmonic k) { return across(state.series, k).sizes(units).maxCoeff() < least; }))
        throw Failure("it has no thickness, and is a periodic orbit");
}

TorusSolution solution_near(TorusCorrector& corrector, const Point& guess) try {
    const TorusState rough = corrector.state_of(guess);
    require_thickness(corrector, {rough.series});
    TorusState state = corrector.correct(rough, rough.series, corrector.holding(0), corrector.most_modes());
    if (state.free.size() > 0) state.free[0] = rough.free[0];
    require_thickness(corrector, state);
    return {state, corrector.point_at(state, ExponentEffort::values)};
} catch (const Failure& failure) {
    throw Failure(
        fmt::format("no torus was resolved near the one with the frequencies {:.6g} and {:.6g}{}: {}",
                    guess.torus()->frequencies[0], guess.torus()->frequencies[1], at_parameters(guess.model),
                    failure.what()));
}

/// Along the parameter that leads the shortest way, and towards its higher values.
TorusState first_heading(TorusCorrector& corrector, const TorusState& start) {
    const TorusMetric metric(corrector, start);
    std::optional<TorusState> best;
    std::string cause;
    for (int k = 0; k < start.free.size(); ++k) {
        const Range& range = corrector.problem().options.vary[k];
        const double way = 2 * start.free[k] > range.low + range.high ? -1 : 1;
        try {
            const TorusState guess =
                moved(start, corrector.holding(k), way * first_probe * corrector.problem().free_ranges()[k]);
            const TorusState chord =
                moved(corrector.correct(guess, start.series, corrector.holding(k), corrector.most_modes()),
                      start, -1);
            if (!best || metric.norm(chord) < metric.norm(*best)) best = moved(chord, chord, way - 1);
        } catch (const Failure& failure) {
            cause = failure.what();
        }
    }
    if (!best)
        throw Failure(fmt::format("the torus{} cannot be continued: {}",
                                  at_parameters(corrector.problem().model), cause));
    return *best;
}

Traced branch_through(const Problem& problem, const Point& torus, std::vector<double> watched) {
    TorusCorrector corrector(problem, torus, best_shear(torus.torus()->modes));
    const TorusSolution start = solution_near(corrector, torus);
    const TorusState heading = first_heading(corrector, start.state);
    watched.push_back(start.state.free[0]);

    const TorusMetric metric(corrector, start.state);
    Traced traced{{.points = {start.point}, .ends = {End::bound, End::bound}}};
    if (const auto mark = TorusEvents(corrector, metric, {}).marked_at(start.point))
        traced.branch.points = traced.branch.special = {*mark};
    append_half(traced, trace_tori(corrector, start, heading, watched), false);
    if (const End end = traced.branch.ends.back(); end == End::closed || end == End::interrupted) {
        traced.branch.ends.front() = end;
    } else {
        append_half(traced, trace_tori(corrector, start, moved(heading, heading, -2), watched), true);
    }
    return traced;
}

/// An orbit says nothing of the size of a variable that stands still on it. The critical mode does, at the
/// amplitude where the cubic term rivals the rate at which the orbit turns.
std::vector<double> sizes_beside(const Point& torus_point, const TorusSeries& opening) {
    constexpr double still = 1e-6;
    const Orbit& orbit = *torus_point.orbit();
    Vector sizes = hints_from(torus_point, orbit.l2);
    const Vector shares = opening.swings().normalized();
    const double cubic = std::abs(coefficient(torus_point.special.value(), "d"));
    const bool is_known = cubic > 0 && torus_point.special->criticality != Criticality::degenerate;
    const double amplitude = is_known ? 1 / std::sqrt(cubic * orbit.period) : sizes.maxCoeff();
    for (Eigen::Index i = 0; i < sizes.size(); ++i) {
        const double size = amplitude * shares[i];
        if (orbit.max[i] - orbit.min[i] <= still * size) sizes[i] = std::max(sizes[i], size);
    }
    return to_std(sizes);
}

Traced branch_born_at(const Problem& problem, const Point& torus_point, std::vector<double> watched) try {
    const Special& special = torus_point.special.value();
    if (special.multiplicity > 1)
        throw Failure("several pairs of multipliers cross together. Start from a simulation beside it");
    const double period = torus_point.orbit()->period;
    const Eigen::Vector2d frequencies(2 * std::numbers::pi / period, special.angle.value() / period);
    const TorusSeries opening = opening_at(problem, torus_point);
    Point thin = thin_torus(torus_point, frequencies, {1, 0}, problem.options.tolerance);
    thin.scales = sizes_beside(torus_point, opening);
    // The largest mode of the opening gets k1 = 0, and the series then grows about evenly to both sides.
    const int shear =
        opening
            .modes[greatest(opening.sizes(to_eigen(thin.scales).cwiseMax(std::numeric_limits<double>::min())),
                            1)
                       .front()][0];
    TorusCorrector corrector(problem, thin, shear);
    const TorusSolution start{corrector.state_of(thin), thin, true, unstable_beside(torus_point)};
    TorusState heading{sheared(opening, shear), Vector::Zero(problem.free_count())};
    heading.series.coefficients.conservativeResizeLike(
        Eigen::MatrixXcd::Zero(opening.size(), start.state.series.coefficients.cols()));

    Traced traced{{.points = {thin}, .ends = {End::torus, End::bound}}};
    HalfBranch half = trace_tori(corrector, start, heading, std::move(watched));
    if (half.points.empty() && half.end != End::bound)
        throw Failure("none is resolved. " + half.warnings.back());
    append_half(traced, std::move(half), false);
    return traced;
} catch (const Failure& failure) {
    std::string cause = failure.what();
    if (cause.ends_with('.')) cause.pop_back();
    throw Failure(fmt::format("no tori can be started from the torus point{}: {}",
                              at_parameters(problem.model), cause));
}

}  // namespace

Point torus_near(const Problem& problem, const Point& guess) {
    if (problem.model.forcing_period()) require_fit_forcing(problem);
    TorusCorrector corrector(problem, guess, best_shear(guess.torus()->modes));
    return solution_near(corrector, guess).point;
}

Traced tori_through(const Problem& problem, const Start& start, const std::vector<Vector>& watched) {
    if (problem.model.forcing_period()) require_fit_forcing(problem);
    for (const NamedValue& mark : problem.options.mark) {
        if (std::ranges::count(problem.model.parameters(), mark.name) >
            std::ranges::count(problem.options.vary, mark.name, &Range::name))
            throw std::invalid_argument("the marked parameter " + mark.name + " is not varied");
    }
    std::vector<double> values;
    for (const Vector& place : watched) values.push_back(place[0]);
    Traced traced = (start.way == Start::Way::tori ? branch_born_at : branch_through)(problem, start.point,
                                                                                      std::move(values));
    for (const Range& range : problem.options.vary) traced.branch.varied.push_back(range.name);
    return traced;
}

}  // namespace tarry
