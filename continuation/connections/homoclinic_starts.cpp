#include <tarry/continuation/connections/homoclinic_curve.hpp>
#include <tarry/continuation/connections/homoclinic_starts.hpp>
#include <tarry/continuation/orbits/collapse.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/steady/steady_curve.hpp>
#include <tarry/continuation/steady/steady_starts.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

namespace tarry {
namespace {

/// The first homoclinic orbit has a saddle whose rates are at most this part of those at which the normal
/// form fails. If it is not found, nearer ones are tried.
constexpr std::array first_saddle_rates{0.5, 0.2, 0.05};

Setup from_homoclinic_orbit(const Problem& problem, const Start& start) {
    auto [base, x] = orbit_system(problem, start.point);
    const Vector generic = generic_direction(*base, 0).cwiseProduct(base->scales().weights);
    auto system = std::make_unique<HomoclinicCurve>(std::move(base));
    auto monitor = std::make_unique<HomoclinicMonitor>(*system);
    system->set_reference(x);
    Solution solution = on_curve(problem, *system, *monitor, x, Corrector(*system).tangent(x, generic));
    return {std::move(system), std::move(monitor), std::move(solution)};
}

/// The last point of the Hopf curve from a Bogdanov-Takens point that is near it, and has at most this
/// `share` of the frequency at which the normal form fails.
Point hopf_point_beside(const Problem& problem, Start start, const BogdanovTakensForm& form, double share) {
    start.curve = BranchKind::hopf;
    const Setup hopfs = along_steady_curve(problem, start);
    const auto& curve = dynamic_cast<const SteadyCurve&>(*hopfs.system);
    const double rate = std::min(3 * curve.frequency_scale(), std::abs(form.a.value / form.b.value));
    TraceOptions limits{.bounds = {{"omega", curve.frequency(), 0, share * rate}}, .max_points = 100};
    for (int index = 0; const auto& [name, low, high] : problem.options.vary) {
        const double value = problem.model.parameter(name);
        const double reach = HomoclinicCurve::near_bogdanov_takens * (high - low);
        limits.bounds.push_back({name, curve.layout().parameter(index++),
                                 std::max(value - reach, (low + value) / 2),
                                 std::min(value + reach, (high + value) / 2)});
    }
    const HalfBranch half = trace(*hopfs.system, *hopfs.monitor, hopfs.start, hopfs.first_step, limits);
    if (half.points.empty()) throw Failure("the curve leaves the bounds at once");
    return half.points.back();
}

/// At the Hopf point of a small frequency omega, the normal form has a saddle at w = omega^2 / a from the
/// focus, and very nearly the homoclinic orbit w (1 - 3/2 sech^2(omega t / 2)).
Setup homoclinic_beside(Problem problem, const Point& hopf, const BogdanovTakensForm& form) {
    constexpr double decays = 20;
    const double omega = hopf.special.value().omega.value();
    const double saddle = omega * omega / form.a.value;
    const auto profile = [&](double time) {
        const double phase = (omega * time - decays / 2) / 2;
        const double dip = 1.5 * saddle / std::pow(std::cosh(phase), 2);
        return to_std(to_eigen(hopf.steady()->state) + (saddle - dip) * form.direction +
                      omega * dip * std::tanh(phase) * form.second_direction);
    };
    problem.model = hopf.model;
    auto [base, guess] = orbit_system(problem, guessed_orbit(hopf.model, profile, decays / omega));
    const Vector border = departure(*base, guess, 0).cwiseProduct(base->scales().weights);
    auto system = std::make_unique<HomoclinicCurve>(std::move(base));
    auto monitor = std::make_unique<HomoclinicMonitor>(*system);
    Corrector corrector(*system);
    const Vector x = corrector.correct_patiently(guess, border);
    const Vector outward = corrector.tangent(x, border);
    Setup setup{.start = on_curve(problem, *system, *monitor, x, outward), .birth = End::bogdanov_takens};
    Vector& tangent = setup.start.tangent;
    if (tangent.tail(2).dot(outward.tail(2).cwiseQuotient(problem.free_ranges().cwiseAbs2())) < 0)
        tangent *= -1;
    setup.system = std::move(system);
    setup.monitor = std::move(monitor);
    return setup;
}

Setup from_bogdanov_takens(const Problem& problem, const Start& start) {
    const BogdanovTakensForm form = bogdanov_takens_form(field_of(problem, start.point));
    if (sign_of(form.a) * sign_of(form.b) == 0) throw Failure("its normal form is degenerate");
    for (std::size_t attempt = 0;; ++attempt) {
        try {
            Setup setup = homoclinic_beside(
                problem, hopf_point_beside(problem, start, form, first_saddle_rates[attempt]), form);
            setup.before = orbit_at_rest(start.point, setup.start.point.orbit()->period);
            return setup;
        } catch (const Failure&) {
            if (attempt + 1 == first_saddle_rates.size()) throw;
        }
    }
}

}  // namespace

Setup along_homoclinic_orbits(const Problem& problem, const Start& start) {
    Setup setup =
        (start.point.steady() != nullptr ? from_bogdanov_takens : from_homoclinic_orbit)(problem, start);
    setup.bounds.push_back(
        period_bound(dynamic_cast<const HomoclinicCurve&>(*setup.system).base(), setup.start.point));
    return setup;
}

}  // namespace tarry
