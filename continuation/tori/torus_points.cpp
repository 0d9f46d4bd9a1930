#include <tarry/collocation/tori/torus_field.hpp>
#include <tarry/continuation/orbits/orbit_curve_monitor.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/tori/resonances.hpp>
#include <tarry/continuation/tori/torus_points.hpp>
#include <tarry/continuation/torus_values.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tarry {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
constexpr int most_orbit_harmonics = 1024;
/// The critical mode is only a guess, so it may lack this part.
constexpr double opening_tail = 1e-2;
/// The torus point at an end has the angle of the last torus to within this.
constexpr double same_angle = 0.05;

/// `function` gives the variables at two angles, and has no modes beyond k2 = `high`. Nothing if the modes in
/// the outer half of the longest series add up to more than `tail`.
std::optional<TorusSeries> fitted(const std::function<Vector(double, double)>& function, int high,
                                  const Vector& units, double tail) {
    for (int wide = 16; wide <= most_orbit_harmonics; wide *= 2) {
        const AngleGrid grid({wide, high}, {2 * wide + 2, 2 * high + 1});
        const Vector first = grid.angles(0);
        const Vector second = grid.angles(1);
        Matrix values(grid.size(), units.size());
        for (Eigen::Index point = 0; point < grid.size(); ++point)
            values.row(point) = function(first[point], second[point]);
        TorusSeries series{.modes = modes_within(grid.extent())};
        series.coefficients.resize(series.size(), units.size());
        for (Eigen::Index i = 0; i < units.size(); ++i)
            series.coefficients.col(i) = grid.coefficients(series.modes, values.col(i));
        series = on_modes(series, without_tail(series.modes, series.sizes(units), tail));
        if (2 * extent_of(series.modes)[0] <= wide) return series;
    }
    return std::nullopt;
}

/// Of the critical pair, one multiplier becomes the second angle, and the other an exponent 0.
void set_exponents(Point& thin, const Point& torus_point) {
    const Orbit& orbit = *torus_point.orbit();
    Spectrum others = spectrum_of(orbit.multipliers, torus_point.spectrum_errors.empty()
                                                         ? std::vector<double>(orbit.multipliers.size())
                                                         : torus_point.spectrum_errors);
    for (const double sign : {1, -1})
        others.set_aside(std::polar(1.0, sign * torus_point.special.value().angle.value()));
    others.count_into(thin);
    std::vector<Estimate<double>> exponents{{0}};
    for (const auto& [value, error, margin] : others.watched) {
        if (std::abs(value) > error)
            exponents.push_back(
                {std::log(std::abs(value)) / orbit.period, error / std::abs(value) / orbit.period});
    }
    std::ranges::sort(exponents, std::greater(), &Estimate<double>::value);
    for (const auto [value, error] : exponents) {
        std::get<Torus>(thin.solution).exponents.push_back(value);
        thin.spectrum_errors.push_back(error);
    }
}

/// A mode that makes a basis with `direction`, whose numbers have no common factor.
Harmonic complement_of(Harmonic direction) {
    if (direction[1] == 0) return {0, 1};
    int second = 0;
    while ((direction[0] * second - 1) % direction[1] != 0) ++second;
    return {(direction[0] * second - 1) / direction[1], second};
}

}  // namespace

Point thin_torus(const Point& torus_point, const Eigen::Vector2d& frequencies, Harmonic direction,
                 double tolerance) {
    const Orbit& orbit = *torus_point.orbit();
    const Vector sizes = hints_from(torus_point, orbit.l2).cwiseMax(std::numeric_limits<double>::min());
    const Vector units = (to_eigen(orbit.max) - to_eigen(orbit.min)).cwiseMax(1e-4 * sizes);
    const auto on_orbit = [&](double angle, double /*second*/) -> Vector {
        return Vector::NullaryExpr(units.size(), [&](Eigen::Index i) {
            return orbit.profile(static_cast<int>(i), angle / whole_turn);
        });
    };
    // The pieces of the orbit leave a floor in its spectrum.
    const double tail = std::max(tolerance / 2, 10 * orbit.error);
    auto series = fitted(on_orbit, 0, units, tail);
    if (!series)
        throw Failure(
            fmt::format("its orbit is too sharp for a Fourier series of {} modes", most_orbit_harmonics / 2));
    series->frequencies = frequencies;
    if (!is_upper(direction)) {
        series->coefficients = series->coefficients.conjugate().eval();
        direction = {-direction[0], -direction[1]};
    }
    for (Harmonic& k : series->modes) k = {k[0] * direction[0], k[0] * direction[1]};

    Torus torus = torus_of(*series, static_cast<int>(units.size()));
    std::tie(torus.min, torus.max, torus.l2) = std::tie(orbit.min, orbit.max, orbit.l2);
    torus.error = orbit.error + tail;
    Point thin{.model = torus_point.model, .solution = std::move(torus), .scales = torus_point.scales};
    set_exponents(thin, torus_point);
    return thin;
}

TorusSeries opening_at(const Problem& problem, const Point& torus_point) {
    const auto [system, x] = orbit_system(problem, torus_point);
    const Field& field = system->collocation().field();
    require_fit_for_tori(problem.model, field);
    const double angle = torus_point.special.value().angle.value();
    const TurningMode mode(*system, x, angle);
    const auto change = [&](double first, double second) -> Vector {
        const double phase = first / whole_turn;
        Vector values = (mode(phase) * std::polar(1.0, second - angle * phase)).real();
        for (int i = 0; i < field.variables; ++i)
            values[i] *= field.logarithmic[i] ? torus_point.orbit()->profile(i, phase) : 1;
        return values;
    };
    Vector units = system->sizes();
    double largest = 0;
    for (const double phase : system->mesh().points())
        largest = std::max(largest, mode(phase).cwiseAbs().cwiseQuotient(units).maxCoeff());
    const auto series = fitted(change, 1, largest * units, opening_tail);
    if (!series) throw Failure("its critical mode is too sharp for a Fourier series");
    return *series;
}

std::optional<int> unstable_beside(const Point& torus_point) {
    const auto criticality = torus_point.special.value().criticality;
    if (!criticality || criticality == Criticality::degenerate || torus_point.uncertain > 0)
        return std::nullopt;
    return torus_point.unstable + (criticality == Criticality::subcritical ? 1 : 0);
}

std::optional<TorusEnd> torus_point_near(const Problem& problem, const Point& torus, Harmonic direction) try {
    TorusSeries series = series_of(*torus.torus());
    if (series.frequency_of(direction) < 0) direction = {-direction[0], -direction[1]};
    const Harmonic other = complement_of(direction);
    const double ratio = series.frequency_of(other) / series.frequency_of(direction);
    const double offset = std::remainder(ratio, 1);
    series.coefficients -= across(series, direction).coefficients;
    const Torus loop =
        torus_of(on_modes(series, without_tail(series.modes, series.sizes(to_eigen(torus.scales)), 0)),
                 static_cast<int>(series.coefficients.cols()));
    const auto on_loop = [&](double time) {
        std::vector<double> state;
        for (int i = 0; i < std::ssize(loop.coefficients); ++i) state.push_back(loop.at_time(i, time));
        return state;
    };
    Problem there = problem;
    there.model = torus.model;
    Point guess = guessed_orbit(torus.model, on_loop, whole_turn / series.frequency_of(direction));
    guess.scales = torus.scales;
    auto [base, orbit] = orbit_system(there, guess);
    OrbitCurve system(std::move(base), BranchKind::torus);
    const auto held = problem.free_count() == 2 ? std::optional(system.cosine()) : std::nullopt;
    const Vector x = Corrector(system).converge(system.start_at(orbit, whole_turn * std::abs(offset)), held);
    const Point meets = OrbitCurveMonitor(system).analyse(x, nullptr).point;
    const double angle = meets.special.value().angle.value();
    if (!problem.is_within_bounds(x) || std::abs(angle - whole_turn * std::abs(offset)) > same_angle)
        return std::nullopt;

    // The two modes make a basis, so their frequencies give those of the angles.
    const double own = whole_turn / meets.orbit()->period;
    const double second = own * (ratio - offset + std::copysign(angle / whole_turn, offset));
    const Eigen::Vector2d frequencies(other[1] * own - direction[1] * second,
                                      direction[0] * second - other[0] * own);
    const int determinant = direction[0] * other[1] - direction[1] * other[0];
    return TorusEnd{thin_torus(meets, frequencies / determinant, direction, problem.options.tolerance),
                    meets};
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace tarry
