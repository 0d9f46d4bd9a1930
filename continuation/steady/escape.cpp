#include <tarry/continuation/observable.hpp>
#include <tarry/continuation/steady/escape.hpp>
#include <tarry/continuation/steady/steady_monitor.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/continuation/tracing/corrector.hpp>
#include <tarry/continuation/tracing/growth.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The factor by which the leading variable grows from one solution to the next.
constexpr double stride = 2;
/// Hopf points pile up if more roots are unstable after each of so many strides. They are then no longer
/// counted.
constexpr int telling_rises = 3;

}  // namespace

std::optional<Ending> escape_from(const SteadySystem& system, const Solution& last) try {
    const Problem& problem = system.problem();
    const Eigen::Index variables = system.first_sizes().size();
    Eigen::Index leader = 0;
    last.x.head(variables).cwiseAbs().cwiseQuotient(system.first_sizes()).maxCoeff(&leader);
    SteadySystem probe(problem);
    SteadyMonitor monitor(probe);
    Corrector corrector(probe);
    probe.go_on_from(last.point);

    const Vector held = Vector::Unit(last.x.size(), leader);
    Solution here = last;
    double earlier_change = 0;
    int strides = 0;
    int rises = 0;
    while (std::abs(here.x[leader]) < UnboundedGrowth::certain * system.first_sizes()[leader]) {
        // Each unknown is taken to go as a power of the leading one.
        const Eigen::ArrayXd slopes = here.tangent * (here.x[leader] / here.tangent[leader]);
        const Eigen::ArrayXd powers = (here.x.array() == 0).select(0, slopes / here.x.array());
        Vector guess = here.x.array() * (std::log(stride) * powers).exp();
        probe.rescale(guess);
        const Vector x = corrector.correct_patiently(guess, held);
        Solution next =
            rises < telling_rises
                ? monitor.analyse(x, &here)
                : Solution{.point = moved_to(x, here.point, problem), .spectrum = here.spectrum, .x = x};
        if (rises == strides++ && next.spectrum.count().least > here.spectrum.count().most) ++rises;
        const bool piles_up = rises == strides || rises == telling_rises;
        next.tangent = corrector.tangent(x, held);

        const double value = probe.parameter().of(x);
        const double change = value - probe.parameter().of(here.x);
        const double rounding = 100 * std::numeric_limits<double>::epsilon() * std::abs(value);
        const auto is_passed = [&](const NamedValue& mark) {
            const Observable observable(problem.model, mark.name);
            return (observable(next.point) - mark.value) * (observable(here.point) - mark.value) < 0;
        };
        const bool shrinks =
            earlier_change == 0 || (change / earlier_change > 0 && change / earlier_change < 1);
        if ((!shrinks && std::abs(change) > rounding) || !problem.is_within_bounds(x) ||
            std::ranges::any_of(problem.options.mark, is_passed) ||
            (!piles_up && !next.spectrum.count().overlaps(last.spectrum.count())))
            return std::nullopt;
        earlier_change = change;
        here = std::move(next);
    }
    return Ending{
        .end = End::unbounded,
        .why = rises == 0 ? "" : "the state grows without bound, and its further Hopf points are not listed"};
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace tarry
