#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/steady/directions.hpp>
#include <tarry/continuation/steady/rotation.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The first solution lies about this part of the parameter's range from its birth.
constexpr double birth_reach = 2e-5;
constexpr double first_rotation = 0.01;
constexpr int most_rotation_sizes = 8;
/// A mode rotates in one sense if this much of it does, in the units of the variables.
constexpr double least_rotating_share = 1e-3;
/// A branch ends at this part of its greatest amplitude. What is left is extrapolated, with an error of the
/// fourth order.
constexpr double vanished_amplitude = 1e-3;

/// The unknowns x with 0 for all that does not rotate.
Vector rotating_part(const Frame& frame, const Vector& x) {
    Vector part = Vector::Zero(x.size());
    for (const auto& pair : frame.pairs) {
        for (const int variable : pair) part[variable] = x[variable];
    }
    return part;
}

/// Of the real part of mode * exp(i omega t), what rotates at `sense` times omega, at t = 0.
Vector turning_with(const Frame& frame, const ComplexVector& mode, double sense) {
    Vector part = Vector::Zero(mode.size());
    for (const auto [x, y] : frame.pairs) {
        const Complex amplitude = (mode[x] + Complex(0, sense) * mode[y]) / 2.0;
        part[x] = amplitude.real();
        part[y] = sense * amplitude.imag();
    }
    return part;
}

Point rotation_near(const Problem& problem, const Point& fixed, Vector shape, double frequency) {
    shape *= first_rotation;
    for (int round = 0; round < most_rotation_sizes; ++round) {
        SteadySystem system(problem);
        const Vector guess =
            system.go_on_from({.model = fixed.model.moving_at(frequency),
                               .solution = SteadyState{to_std(to_eigen(fixed.steady()->state) + shape)},
                               .scales = fixed.scales});
        const Vector x = Corrector(system).correct_patiently(
            guess, rotating_part(*problem.frame(), guess).cwiseProduct(system.scales().weights));
        const double reach =
            std::abs(system.parameter().of(x) - system.parameter().of(guess)) / problem.free_ranges()[0];
        if (reach < 4 * birth_reach && (reach > birth_reach / 4 || round + 1 == most_rotation_sizes))
            return SteadyMonitor(system).analyse(x, nullptr).point;
        shape *= std::clamp(std::sqrt(birth_reach / reach), 0.01, 2.0);
    }
    throw Failure("the rotating solutions do not shrink onto this point");
}

class VanishingRotation final : public EndDetector {
public:
    explicit VanishingRotation(const Problem& problem) : problem_(problem), frame_(*problem.frame()) {}

    /// The amplitude keeps a third of its size.
    [[nodiscard]] double step_limit(const Solution& last) const override {
        const double way = way_to_zero(last);
        return way > 0 ? 2 * way / 3 : EndDetector::step_limit(last);
    }

    /// All that does not rotate changes with the square of the amplitude.
    std::optional<Ending> ending(const Solution& last) override {
        const double amplitude = rotating_part(frame_, last.x).norm();
        greatest_ = std::max(greatest_, amplitude);
        if (amplitude > vanished_amplitude * greatest_ || !(way_to_zero(last) > 0)) return std::nullopt;
        const Vector ahead = last.x + way_to_zero(last) / 2 * last.tangent;
        if (!problem_.is_within_bounds(ahead)) return std::nullopt;
        const auto variables = std::ssize(problem_.model.variables());
        Vector x(variables + 1 + problem_.free_count());
        x << (ahead - rotating_part(frame_, ahead)).head(variables + 1), ahead.tail(problem_.free_count());
        const Model model = problem_.model_at(x);
        Point end = fixed_point({model, SteadyState{to_std(x.head(variables))}, 0, {}, last.point.scales});
        Point hopf = end;
        hopf.special = Special{PointType::hopf, std::abs(model.frequency().value())};
        end.model = model;
        end.unstable = last.point.unstable;
        end.uncertain = last.point.uncertain;
        end.special = last.point.special && last.point.special->curve ? last.point.special : std::nullopt;
        return Ending{.end = End::hopf, .meets = std::move(hopf), .beyond = {std::move(end)}};
    }

private:
    /// Along the tangent, if the amplitude fell at its present rate.
    [[nodiscard]] double way_to_zero(const Solution& last) const {
        const Vector part = rotating_part(frame_, last.x);
        return -part.squaredNorm() / part.dot(last.tangent);
    }

    [[nodiscard]] Point fixed_point(const Point& guess) const {
        SteadySystem system(problem_.exact_at(guess));
        const Vector x = system.go_on_from(guess);
        return SteadyMonitor(system).analyse(x, nullptr).point;
    }

    const Problem& problem_;
    const Frame& frame_;
    double greatest_ = 0;
};

}  // namespace

std::vector<Point> rotations_beside(const Problem& problem, const Point& fixed) {
    const Special& special = fixed.special.value();
    const double omega = special.omega.value_or(0);
    const CriticalModes modes(field_of(problem, fixed), omega, special.multiplicity);
    std::vector<Point> found;
    std::vector<std::pair<double, Vector>> known;
    std::optional<Failure> obstacle;
    for (const auto& [mode, is_random] : modes.trials()) {
        for (const double sense : omega > 0 ? std::vector{1.0, -1.0} : std::vector{1.0}) {
            const Vector shape = turning_with(*problem.frame(), mode, sense);
            if (shape.cwiseQuotient(to_eigen(fixed.scales)).norm() < least_rotating_share) continue;
            try {
                Point point = rotation_near(problem, fixed, shape, sense * omega);
                Vector moduli = Vector::Zero(shape.size());
                for (const auto [x, y] : problem.frame()->pairs)
                    moduli[x] = moduli[y] = std::hypot(point.steady()->state[x], point.steady()->state[y]);
                const auto is_same = [&](const auto& other) {
                    return other.first == sense && is_same_shape(other.second, modes.shape_of(moduli));
                };
                if (std::ranges::any_of(known, is_same)) continue;
                known.emplace_back(sense, modes.shape_of(moduli));
                found.push_back(std::move(point));
            } catch (const Failure& failure) {
                obstacle = failure;
            }
        }
    }
    if (found.empty() && obstacle)
        throw Failure("no rotating solution was found beside the point" + at_parameters(fixed.model) + ": " +
                      obstacle->what());
    return found;
}

Setup towards_rotation(const Problem& problem, const Point& fixed, const Point& beside) {
    Problem there = problem;
    there.model = beside.model;
    auto system = std::make_unique<SteadySystem>(there);
    auto monitor = std::make_unique<SteadyMonitor>(*system);
    const Vector x = system->go_on_from(beside);
    if (!problem.is_within_bounds(x))
        throw NoSuchBranch("the rotating solutions that are born" + at_parameters(fixed.model) +
                           " lie outside the bounds");
    Setup setup{.start = monitor->analyse(x, nullptr), .birth = End::hopf, .before = fixed};
    setup.start.tangent = Corrector(*system).tangent(
        x, rotating_part(*problem.frame(), x).cwiseProduct(system->scales().weights));
    setup.before->model = fixed.model.moving_at(
        std::copysign(fixed.special.value().omega.value_or(0), beside.model.frequency().value()));
    setup.before->special.reset();
    setup.before->unstable = beside.unstable;
    setup.system = std::move(system);
    setup.monitor = std::move(monitor);
    return setup;
}

std::unique_ptr<EndDetector> vanishing_rotation_of(const SteadySystem& system) {
    return std::make_unique<VanishingRotation>(system.problem());
}

}  // namespace tarry
