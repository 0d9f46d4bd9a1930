#include <tarry/collocation/tori/pace.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A mode matters if it is at least this part of the largest.
constexpr double notable = 1e-3;
constexpr int least_leg_steps = 6;

/// Gershgorin's bound on the frequency of a mode that does not decay.
double fastest_oscillation(const Field& field, const FieldSamples& samples, const Vector& units) {
    Vector radii = Vector::Zero(field.channels);
    Vector damping = radii;
    for (Eigen::Index index = 0; const Field::Term& term : field.terms) {
        const auto coefficient = samples.coefficients.col(index++);
        if (term.row == term.channel && samples.times.col(term.place).isZero(0)) {
            damping[term.row] -= coefficient.mean();
        } else {
            radii[term.row] += coefficient.cwiseAbs().mean() * units[term.channel] / units[term.row];
        }
    }
    return std::sqrt(
        std::max(0.0, (radii.cwiseAbs2() - damping.cwiseProduct(damping.cwiseAbs())).maxCoeff()));
}

int usual_leg_steps(const Pace& pace) {
    return std::max(least_leg_steps, static_cast<int>(pace.longest_delay / pace.step / 2));
}

}  // namespace

Pace Pace::unaliased(const TorusSeries& series) const {
    const int steps = usual_leg_steps(*this);
    constexpr int candidates = 40;
    constexpr double most_change = 0.2;
    const Harmonics modes = modes_within({6, 6});
    const auto penalty = [&](int candidate) {
        const double leg = steps * step * (1 - most_change * candidate / candidates);
        double sum = 0;
        for (const Harmonic k : std::span(modes).subspan(1))
            sum += std::pow(0.5, std::abs(k[0]) + k[1]) /
                   (1e-6 + std::pow(std::sin(series.frequency_of(k) * leg / 2), 2));
        return sum;
    };
    int best = 0;
    for (int candidate = 1; candidate < candidates; ++candidate)
        best = penalty(candidate) < penalty(best) ? candidate : best;
    return {step * (1 - most_change * best / candidates), longest_delay, steps};
}

Pace Pace::dividing(double time) const {
    const double legs = std::ceil(time / (step * usual_leg_steps(*this)));
    const double steps = std::ceil(time / legs / step);
    return {time / legs / steps, longest_delay, static_cast<int>(steps)};
}

Pace pace_for(const TorusField& field, const TorusSeries& series, const std::vector<double>& parameters,
              const Vector& units) {
    constexpr double beyond_samples = 1.03;
    const Harmonic extent = extent_of(series.modes);
    const AngleGrid grid({0, 0}, {extent[0] + 16, extent[1] + 16});
    TorusSampler torus = field.sampler(series);
    const FieldSamples samples = field.linearised(torus, parameters, grid.angles(0), grid.angles(1));

    const Vector sizes = series.sizes(units.head(field.field().variables));
    const double least = notable * sizes.tail(sizes.size() - 1).maxCoeff();
    double fastest = 2 * series.frequencies.cwiseAbs().maxCoeff();
    for (Eigen::Index row = 0; const Harmonic k : series.modes) {
        if (sizes[row++] >= least) fastest = std::max(fastest, std::abs(series.frequency_of(k)));
    }
    fastest = std::clamp(fastest_oscillation(field.field(), samples, units), fastest,
                         Pace::most_shortening * fastest);
    return {Pace::step_angle / fastest,
            samples.times.size() == 0 ? 0 : -beyond_samples * samples.times.minCoeff()};
}

}  // namespace tarry
