#include <tarry/continuation/connections/connection_monitor.hpp>
#include <tarry/continuation/connections/connection_starts.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/collapse.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_curve.hpp>
#include <tarry/continuation/steady/steady_starts.hpp>
#include <tarry/continuation/tracing/corrector.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

#include <numbers>

namespace tarry {
namespace {

/// The first homoclinic orbit has a saddle whose rates are at most this part of those at which the normal
/// form fails. If it is not found, nearer ones are tried.
constexpr std::array first_saddle_rates{0.5, 0.2, 0.05};

/// A guess lasts so many of its saddle's time constants for each passage.
constexpr double decays = 20;

bool is_at_pitchfork(const Point& bogdanov_takens) {
    const Special& special = bogdanov_takens.special.value();
    return is_on_branch_point(special) && special.normal_form.contains("c");
}

Setup from_connection(const Problem& problem, const Start& start) {
    const std::vector<Passage> passages = like_passages_of(problem, start.point);
    if (passages.empty()) throw Failure("the orbit lingers at no saddle");
    auto system = std::make_unique<Connection>(problem, start.point, passages);
    auto monitor = std::make_unique<ConnectionMonitor>(*system, start.curve);
    const Vector x = system->first_guess();
    Vector generic = Vector::Zero(x.size());
    generic.tail(2) = generic_vector(2).cwiseQuotient(problem.free_ranges());
    Solution solution = on_curve(problem, *system, *monitor, x, Corrector(*system).tangent(x, generic));
    return {std::move(system), std::move(monitor), std::move(solution)};
}

/// The last point of the Hopf curve from a Bogdanov-Takens point that is near it, and has at most this
/// `share` of the frequency at which the normal form fails. At a pitchfork only the nearness says where that
/// is.
Point hopf_point_beside(const Problem& problem, Start start, const BogdanovTakensForm& form, double share) {
    start.curve = BranchKind::hopf;
    const Setup hopfs = along_steady_curve(problem, start);
    const auto& curve = dynamic_cast<const SteadyCurve&>(*hopfs.system);
    const double rate = std::min(3 * curve.frequency_scale(), std::abs(form.a.value / form.b.value));
    const double nearness = near_connection_end * (is_at_pitchfork(start.point) ? std::pow(2 * share, 2) : 1);
    TraceOptions limits{.max_points = 100};
    if (!is_at_pitchfork(start.point)) limits.bounds = {{"omega", curve.frequency(), 0, share * rate}};
    for (int index = 0; const auto& [name, low, high] : problem.options.vary) {
        const double value = problem.model.parameter(name);
        const double reach = nearness * width_at(problem.options.vary[index], value);
        limits.bounds.push_back({name, curve.layout().parameter(index++),
                                 std::max(value - reach, (low + value) / 2),
                                 std::min(value + reach, (high + value) / 2)});
    }
    const HalfBranch half = trace(*hopfs.system, *hopfs.monitor, hopfs.start, hopfs.first_step, limits);
    if (half.points.empty()) throw Failure("the curve leaves the bounds at once");
    return half.points.back();
}

/// A few of Newton's steps towards the periodic orbit of the same period and size. Unlike a connecting orbit,
/// that needs no saddle on the way, which vanishes if the parameters stray across the fold.
Point improved(const Problem& problem, const Point& guess) {
    auto [system, x] = orbit_system(problem, guess);
    Matrix borders(x.size(), 2);
    borders << system->period().unit(x), departure(*system, x, 0).cwiseProduct(system->scales().weights);
    return system->point_at(nearer_orbit(*system, x, borders));
}

/// Makes the curve run away from the problem's parameters.
void turn_away(Setup& setup, const Problem& problem) {
    Vector& tangent = setup.start.tangent;
    const Vector away = setup.start.x.tail(2) - problem.free_values();
    if (tangent.tail(2).dot(away.cwiseQuotient(problem.free_ranges().cwiseAbs2())) < 0) tangent *= -1;
}

/// At the Hopf point of a small frequency omega, the normal form has a saddle at w = omega^2 / a from the
/// focus, and very nearly the homoclinic orbit w (1 - 3/2 sech^2(omega t / 2)).
Setup homoclinic_beside(Problem problem, const Point& hopf, const BogdanovTakensForm& form) {
    const double omega = hopf.special.value().omega.value();
    const double saddle = omega * omega / form.a.value;
    const auto profile = [&](double time) {
        const double phase = (omega * time - decays / 2) / 2;
        const double dip = 1.5 * saddle / std::pow(std::cosh(phase), 2);
        return to_std(to_eigen(hopf.steady()->state) + (saddle - dip) * form.direction +
                      omega * dip * std::tanh(phase) * form.second_direction);
    };
    problem.model = hopf.model;
    const Point orbit = improved(problem, guessed_orbit(hopf.model, profile, decays / omega));
    problem.model = orbit.model;
    SaddleFinder finder(problem, hints_from(hopf, hopf.steady()->state));
    const Passage passage{finder.saddle_near(slowest_state(orbit), orbit.model.parameter_values())};
    auto system = std::make_unique<Connection>(problem, orbit, std::vector{passage});
    auto monitor = std::make_unique<ConnectionMonitor>(*system, BranchKind::homoclinic);
    const Vector guess = system->first_guess();
    const Vector border = system->excursion(guess).cwiseProduct(system->scales().weights);
    Corrector corrector(*system);
    const Vector x = corrector.correct_patiently(guess, border);
    Solution solution = on_curve(problem, *system, *monitor, x, corrector.tangent(x, border));
    return {std::move(system), std::move(monitor), std::move(solution)};
}

/// At a pitchfork the form is w'' = c w^3 - omega^2 w on the Hopf curve. If c > 0 it has a heteroclinic cycle
/// there. If not, it has a homoclinic orbit as far to the other side of the point.
Setup beside_pitchfork(Problem problem, const Start& start, const Point& hopf,
                       const BogdanovTakensForm& form) {
    const double omega = hopf.special.value().omega.value();
    const double side_state = omega / std::sqrt(std::abs(form.c.value));
    const bool is_cycle = start.curve == BranchKind::heteroclinic;
    const double period = (is_cycle ? std::numbers::sqrt2 : 1) * decays / omega;
    // Gives w and its rate.
    const auto motion_at = [&](double time) -> Eigen::Vector2d {
        if (!is_cycle) {
            const double phase = omega * (time - period / 2);
            return std::numbers::sqrt2 / std::cosh(phase) * Eigen::Vector2d(1, -omega * std::tanh(phase));
        }
        const double rate = omega / std::numbers::sqrt2;
        const double w = std::tanh(rate * (std::fmod(time, period / 2) - period / 4));
        return (time < period / 2 || time >= period ? 1 : -1) * Eigen::Vector2d(w, rate * (1 - w * w));
    };
    const double way = is_cycle ? 1 : -1;
    const Vector centre = to_eigen(start.point.steady()->state);
    const Vector state = centre + way * (to_eigen(hopf.steady()->state) - centre);
    const auto profile = [&](double time) {
        const Eigen::Vector2d motion = side_state * motion_at(time);
        return to_std(state + motion[0] * form.direction + motion[1] * form.second_direction);
    };
    problem.model = problem.model_at(problem.free_values() +
                                     way * (problem.free_values(hopf.model) - problem.free_values()));
    Start first = start;
    first.point = improved(problem, guessed_orbit(problem.model, profile, period));
    problem.model = first.point.model;
    return from_connection(problem, first);
}

Setup from_bogdanov_takens(const Problem& problem, const Start& start) {
    const BogdanovTakensForm form = bogdanov_takens_form(field_of(problem, start.point));
    const bool is_pitchfork = is_at_pitchfork(start.point);
    // The point's own estimates include the error of its place.
    const auto is_unclear = [&](const std::string& name) {
        return sign_of(estimate_of(start.point.special.value(), name)) == 0;
    };
    if (!is_pitchfork && (is_unclear("a") || is_unclear("b"))) throw Failure("its normal form is degenerate");
    for (std::size_t attempt = 0;; ++attempt) {
        try {
            const Point hopf = hopf_point_beside(problem, start, form, first_saddle_rates[attempt]);
            Setup setup = is_pitchfork ? beside_pitchfork(problem, start, hopf, form)
                                       : homoclinic_beside(problem, hopf, form);
            turn_away(setup, problem);
            setup.birth = End::bogdanov_takens;
            setup.before = orbit_at_rest(start.point, setup.start.point.orbit()->period);
            return setup;
        } catch (const Failure&) {
            if (attempt + 1 == first_saddle_rates.size()) throw;
        }
    }
}

}  // namespace

Setup along_connections(const Problem& problem, const Start& start) {
    return (start.point.steady() != nullptr ? from_bogdanov_takens : from_connection)(problem, start);
}

}  // namespace tarry
