#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/orbits/waves.hpp>
#include <tarry/continuation/steady/directions.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

/// A wave is sought where it has moved the parameter, or the period, by about this part of its range or size.
/// Standing waves may differ only in the fifth order, so it must not be tiny.
constexpr double wave_reach = 3e-3;
/// The first guess has this amplitude, in the units of the variables.
constexpr double first_size = 0.03;
constexpr int most_resizings = 4;
constexpr int wave_intervals = 24;
/// Two waves are one if their changes of the period, for a given change of the parameter, agree to this.
constexpr double same_slope = 0.02;

class WaveSearch {
public:
    WaveSearch(const Problem& problem, const Point& hopf)
        : problem_(problem),
          hopf_(hopf),
          period_(2 * std::numbers::pi / hopf.special.value().omega.value()),
          system_(problem, Mesh::uniform(wave_intervals, default_orbit_degree), to_eigen(hopf.scales),
                  0.1 * to_eigen(hopf.scales)),
          turn_((Complex(0, 2 * std::numbers::pi) * system_.mesh().nodes()).array().exp()),
          rest_(orbit_of(ComplexVector::Zero(std::ssize(hopf.scales)))) {
        system_.rescale(rest_);
    }

    /// The unknowns of the orbit near the mode. Throws Failure.
    Vector wave_near(ComplexVector mode) {
        mode *= first_size;
        for (int round = 0;; ++round) {
            const Vector guess = orbit_of(mode);
            Vector x = Corrector(system_).correct_patiently(
                guess, (guess - rest_).cwiseProduct(system_.scales().weights));
            const double factor = std::sqrt(wave_reach / moves_of(x).norm());
            if (factor > 0.5 && factor < 2) return x;
            if (round == most_resizings) throw Failure("the wave is of no fitting size");
            mode = std::clamp(factor, 0.1, 5.0) * harmonic_of(x);
        }
    }

    /// Of the period and the parameter.
    [[nodiscard]] Eigen::Vector2d moves_of(const Vector& x) const {
        const Vector change = x - rest_;
        return {system_.period().of(change) / period_,
                system_.parameter().of(change) / problem_.free_ranges()[0]};
    }
    [[nodiscard]] ComplexVector harmonic_of(const Vector& x) const {
        return 2 * system_.variables(x).transpose() *
               turn_.conjugate().cwiseProduct(system_.mesh().node_weights());
    }
    [[nodiscard]] Point point_at(const Vector& x) { return OrbitMonitor(system_).analyse(x, nullptr).point; }

private:
    Vector orbit_of(const ComplexVector& mode) {
        const Matrix values =
            (turn_ * mode.transpose()).real().rowwise() + to_eigen(hopf_.steady()->state).transpose();
        return system_.unknowns(values.reshaped(), period_, problem_.model);
    }

    const Problem& problem_;
    const Point& hopf_;
    double period_;
    PeriodicSystem system_;
    ComplexVector turn_;
    Vector rest_;
};

struct Wave {
    Eigen::Vector2d direction;  ///< of the period and the parameter
    Vector shape;
};

}  // namespace

std::vector<Point> waves_beside(const Problem& problem, const Point& hopf) {
    const Special& special = hopf.special.value();
    const SteadyField field = field_of(problem, hopf);
    const CriticalModes modes(field, special.omega.value(), special.multiplicity);
    WaveSearch search(problem, hopf);
    std::vector<Wave> waves;
    std::vector<Point> found;
    for (const CriticalModes::Trial& trial : modes.trials()) {
        const ComplexVector& mode = trial.mode;
        try {
            const Vector x = search.wave_near(
                field.in_uniform_frame(mode, {0, *special.omega}).head(std::ssize(hopf.scales)));
            Vector amplitudes = search.harmonic_of(x).cwiseAbs();
            amplitudes.conservativeResizeLike(Vector::Zero(mode.size()));
            const Wave wave{search.moves_of(x).normalized(), modes.shape_of(amplitudes)};
            const auto runs_along = [&](const Wave& other) {
                return (other.direction - wave.direction).norm() < same_slope;
            };
            const auto is_same = [&](const Wave& other) {
                return runs_along(other) && is_same_shape(other.shape, wave.shape);
            };
            if (std::ranges::any_of(waves, is_same)) continue;
            Point point = search.point_at(x);
            if (trial.may_be_spurious(point) && std::ranges::any_of(waves, runs_along)) continue;
            found.push_back(std::move(point));
            waves.push_back(wave);
        } catch (const Failure&) {
            continue;
        }
    }
    return found;
}

/// The branch is taken up at the small orbit, and the Hopf point stands before it.
Setup towards_orbit(const Problem& problem, const Point& hopf, const Point& beside) {
    Problem there = problem;
    there.model = beside.model;
    Setup setup = along_orbits(there, beside);
    if (!problem.is_within_bounds(setup.start.x))
        throw NoSuchBranch("the orbits that are born" + at_parameters(hopf.model) +
                           " lie outside the bounds");
    const double outward = (there.free_values() - problem.free_values())[0];
    if (outward * setup.system->parameter().of(setup.start.tangent) < 0) setup.start.tangent *= -1;
    setup.birth = End::hopf;
    setup.before = orbit_at_rest(hopf);
    return setup;
}

}  // namespace tarry
