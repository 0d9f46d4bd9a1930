// The starts of homoclinic curves.
#include <tarry/continuation/connections/homoclinic_curve.hpp>
#include <tarry/continuation/orbits/orbit_curve_starts.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

namespace tarry {
namespace {

/// The first homoclinic orbit has a saddle whose rates are at most this part of those at which the normal
/// form fails. If it is not found, nearer ones are tried.
constexpr std::array first_saddle_rates{0.5, 0.2, 0.05};

Launch from_homoclinic_orbit(const Problem& problem, const Start& start) {
    auto [base, x] = orbit_system(problem, start.point);
    const Vector generic = base->generic_direction(0).cwiseProduct(base->scales().weights);
    auto system = std::make_unique<HomoclinicCurve>(std::move(base));
    system->anchor(x);
    Station station = on_curve(problem, *system, x, Corrector(*system).tangent(x, generic));
    return {std::move(system), std::move(station)};
}

/// The last point of the Hopf curve from a Bogdanov-Takens point that is near it, and has at most this
/// `share` of the frequency at which the normal form fails.
Point hopf_point_beside(const Problem& problem, Start start, const BogdanovTakensForm& form, double share) {
    start.curve = BranchKind::hopf;
    const Launch hopfs = along_steady_curve(problem, start);
    const double rate = std::min(3 * hopfs.system->scales().unknowns.tail(3)[0], std::abs(form.a / form.b));
    Course course{.bounds = {{"omega", 2, 0, share * rate}}, .max_points = 100};
    for (int from_end = 2; const auto& [name, low, high] : problem.options.vary) {
        const double value = problem.model.parameter(name);
        const double reach = HomoclinicCurve::near_bogdanov_takens * (high - low);
        course.bounds.push_back({name, --from_end, std::max(value - reach, (low + value) / 2),
                                 std::min(value + reach, (high + value) / 2)});
    }
    const Leg leg = trace(*hopfs.system, hopfs.station, hopfs.first_step, course);
    if (leg.points.empty()) throw Failure("the curve leaves the bounds at once");
    return leg.points.back();
}

/// At the Hopf point of a small frequency omega, the normal form has a saddle at w = omega^2 / a from the
/// focus, and very nearly the homoclinic orbit w (1 - 3/2 sech^2(omega t / 2)).
Launch homoclinic_beside(Problem problem, const Point& hopf, const BogdanovTakensForm& form) {
    constexpr double decays = 20;
    const double omega = hopf.special.value().omega.value();
    const double saddle = omega * omega / form.a;
    const auto profile = [&](double time) {
        const double phase = (omega * time - decays / 2) / 2;
        const double dip = 1.5 * saddle / std::pow(std::cosh(phase), 2);
        return to_std(to_eigen(hopf.steady()->state) + (saddle - dip) * form.direction +
                      omega * dip * std::tanh(phase) * form.second_direction);
    };
    problem.model = hopf.model;
    auto [base, guess] = orbit_system(problem, guessed_orbit(hopf.model, profile, decays / omega));
    const Vector border = base->departure(guess, 0).cwiseProduct(base->scales().weights);
    auto system = std::make_unique<HomoclinicCurve>(std::move(base));
    Corrector corrector(*system);
    const Vector x = corrector.correct_patiently(guess, border);
    const Vector outward = corrector.tangent(x, border);
    Launch launched{.station = on_curve(problem, *system, x, outward), .birth = End::bogdanov_takens};
    Vector& tangent = launched.station.tangent;
    if (tangent.tail(2).dot(outward.tail(2).cwiseQuotient(problem.free_ranges().cwiseAbs2())) < 0)
        tangent *= -1;
    launched.system = std::move(system);
    return launched;
}

Launch from_bogdanov_takens(const Problem& problem, const Start& start) {
    const BogdanovTakensForm form = bogdanov_takens_form(field_of(problem, start.point));
    if (!std::isnormal(form.a / form.b)) throw Failure("its normal form is degenerate");
    for (std::size_t attempt = 0;; ++attempt) {
        try {
            Launch launched = homoclinic_beside(
                problem, hopf_point_beside(problem, start, form, first_saddle_rates[attempt]), form);
            launched.before = orbit_at_rest(start.point, launched.station.point.orbit()->period);
            return launched;
        } catch (const Failure&) {
            if (attempt + 1 == first_saddle_rates.size()) throw;
        }
    }
}

}  // namespace

Launch along_homoclinic_orbits(const Problem& problem, const Start& start) {
    return (start.point.steady() != nullptr ? from_bogdanov_takens : from_homoclinic_orbit)(problem, start);
}

}  // namespace tarry
