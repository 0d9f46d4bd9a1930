#include <tarry/continuation/orbits/forced.hpp>
#include <tarry/continuation/outputs.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/natural_sizes.hpp>
#include <tarry/core/model/forcing.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// A curve ends within this part of the ranges from the tip, if the forcing is also weaker than the second.
constexpr double near_tip = 1e-4;
constexpr double weak_forcing = 1e-3;
constexpr double thin_tip = 0.01;

void require_periodic(const Model& model) {
    if (const auto mistake = lack_of_periodicity(model))
        throw Failure(mistake->message + at_parameters(model));
}

/// Near the ends of each range. At a round value two frequencies might have a common period by chance.
std::vector<Model> models_at_ends(const Problem& problem) {
    std::vector<Model> models;
    for (const Range& range : problem.options.vary) {
        for (const double share : {0.0318, 0.9713})
            models.push_back(problem.model.with({{range.name, value_at_share(range, share)}}));
    }
    return models;
}

}  // namespace

void require_fit_forcing(const Problem& problem) {
    require_periodic(problem.model);
    std::ranges::for_each(models_at_ends(problem), require_periodic);
}

Point with_sizes_for_zeros(Point orbit) {
    // No term of a forcing is likely to vanish there.
    constexpr double phase = 0.371;
    const Orbit& own = *orbit.orbit();
    if (!orbit.model.forcing_period() || orbit.scales.empty() || std::ranges::count(own.l2, 0) == 0)
        return orbit;
    SteadyField frozen(orbit.model, {}, {.for_orbits = true, .moves = false});
    std::vector<double> parameters = orbit.model.values_in_frame();
    parameters.push_back(phase);
    const Vector state = Vector::NullaryExpr(
        std::ssize(own.l2), [&](Eigen::Index i) { return own.profile(static_cast<int>(i), 0); });
    if (!frozen.evaluate(state, parameters)) return orbit;
    const Vector sizes = (to_eigen(own.l2).array() == 0).select(0, to_eigen(orbit.scales));
    orbit.scales = to_std(with_natural_sizes(sizes, std::move(frozen), state));
    return orbit;
}

bool do_jumps_move(const Problem& problem) {
    const auto is_same = [](double a, double b) { return std::abs(a - b) < 1e-12; };
    return std::ranges::any_of(models_at_ends(problem), [&](const Model& moved) {
        return !std::ranges::equal(forcing_jumps(moved), forcing_jumps(problem.model), is_same);
    });
}

void TongueTipDetector::accept(const Solution& solution) {
    const Point& point = solution.point;
    const double strength = forcing_strength(point.model, in_time(*point.orbit()), point.orbit()->period);
    const Vector place = solution.x.tail(2).cwiseQuotient(problem_.free_ranges());
    ahead_ = strength < strength_ ? (place - place_).norm() * strength / (strength_ - strength)
                                  : std::numeric_limits<double>::infinity();
    strength_ = strength;
    place_ = place;
}

/// The forcing keeps a third of its strength.
double TongueTipDetector::step_limit(const Solution& last) const {
    return 2 * ahead_ / 3 / last.tangent.tail(2).cwiseQuotient(problem_.free_ranges()).norm();
}

/// The curve becomes singular there, and so may stop a little before.
std::optional<Ending> TongueTipDetector::ending_ahead(const Solution& /*last*/) {
    if (ahead_ > thin_tip || strength_ > 10 * weak_forcing) return std::nullopt;
    return Ending{.end = End::resonance, .why = "the tongue is too thin to be followed to its tip"};
}

std::optional<Ending> TongueTipDetector::ending(const Solution& /*last*/) {
    return ahead_ < near_tip && strength_ < weak_forcing ? std::optional(Ending{End::resonance})
                                                         : std::nullopt;
}

}  // namespace tarry
