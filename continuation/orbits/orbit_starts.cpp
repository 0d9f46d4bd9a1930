#include <tarry/collocation/adaptation.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/orbits/collapse.hpp>
#include <tarry/continuation/orbits/forced.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/orbits/troughs.hpp>
#include <tarry/continuation/steady/steady_monitor.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/model/frames/declared.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tarry {
namespace {

constexpr int hopf_intervals = 12;
constexpr int guess_intervals = 60;
/// The first orbit has this part of the amplitude at which the cubic term rivals the linear one.
constexpr double first_amplitude = 0.005;
/// A branch leaves another orbit by this first step, which is clear of what the mesh does to their crossing.
constexpr double first_departure = 0.01;
/// In the length of a step each variable, against its size, counts as swinging at least this part as much as
/// any. The rounding error of one that stands still would otherwise steer the branch.
constexpr double least_span = 0.1;
/// A forced orbit is flat if it swings by less than this part of its size.
constexpr double flat_swing = 1e-9;

/// The orbit's own mesh, or one of the size asked for that is as dense in the same places.
Mesh mesh_for(const Orbit& orbit, const Options& options) {
    const int intervals = orbit.profile.intervals();
    const int degree = orbit.profile.degree();
    const int enough =
        std::max(intervals * std::max(degree, default_orbit_degree) / default_orbit_degree, hopf_intervals);
    const MeshSize size = options.mesh.value_or(MeshSize{enough, default_orbit_degree});
    const Mesh own(orbit.profile.mesh(), size.degree);
    return size.intervals == intervals
               ? own
               : MeshDensity(own, Vector::Ones(intervals)).mesh_of(size.intervals, size.degree);
}

void require_simple_pair(const Point& rest, double omega) {
    const auto& roots = rest.steady()->roots;
    const auto critical = std::count_if(roots.begin(), roots.end(), [&](Complex root) {
        return std::abs(root - Complex(0, omega)) < 1e-6 * omega;
    });
    if (critical != 1) {
        throw Failure(
            critical == 0
                ? "this is a Hopf point of the frozen equation, and not of the model"
                : fmt::format("{} pairs of roots cross together at this Hopf point, so no one branch of "
                              "orbits leaves it. Start from a guess",
                              critical));
    }
}

/// The change in `plane` that looks most like the one of which `record` is the record.
Vector most_like(const PeriodicSystem& system, const Matrix& plane, const Vector& record) {
    const Vector units = sampled(system, system.scales().unknowns).cwiseAbs();
    Matrix records(record.size(), plane.cols());
    for (Eigen::Index k = 0; k < plane.cols(); ++k)
        records.col(k) = sampled(system, plane.col(k)).cwiseQuotient(units);
    return plane * least_squares(records, record.cwiseQuotient(units));
}

/// The branch runs along the critical mode there.
Solution forced_fold_near(PeriodicSystem& system, Monitor& monitor, const Vector& guess) {
    Vector border = Vector::Zero(guess.size());
    const Vector mode = floquet_mode(system, guess, Twist::by(1), true);
    border.head(mode.size()) = mode.cwiseProduct(system.scales().weights.head(mode.size()));
    Corrector corrector(system);
    Solution solution = monitor.analyse(corrector.correct_patiently(guess, border), nullptr);
    solution.tangent = corrector.tangent(solution.x, border);
    return solution;
}

/// The solution near `point`, whose unknowns are `guess`.
Solution orbit_near(PeriodicSystem& system, Monitor& monitor, const Vector& guess, const Point& point) try {
    Corrector corrector(system);
    // At a fold the parameter does not tell neighbouring orbits apart, but the period does.
    const bool is_fold = system.free_parameters() > 0 && bifurcation_at(point) == PointType::fold_of_cycles;
    if (is_fold && system.is_forced()) return forced_fold_near(system, monitor, guess);
    const auto held = is_fold ? system.period() : system.held_parameter();
    // A flat guess gives Newton's method no scale for its residuals, but its first step does.
    const bool is_flat = system.is_forced() && !held && system.swings_of(guess).minCoeff() == 0;
    const Vector first = is_flat ? nearer_orbit(system, guess, Matrix(guess.size(), 0), 1) : guess;
    Solution solution = monitor.analyse(corrector.converge(first, held), nullptr);
    const Orbit& found = *solution.point.orbit();
    const auto range_of = [](const Orbit& of) -> Eigen::ArrayXd {
        return to_eigen(of.max) - to_eigen(of.min);
    };
    if (!system.is_forced() &&
        (range_of(found) <= 1e-4 * range_of(*point.orbit()) + 1e-12 * to_eigen(solution.point.scales).array())
            .all()) {
        throw StepFailure(fmt::format("Newton's method fell onto the steady state {} = {:.8g}",
                                      point.model.variables()[0], found.min[0]));
    }
    system.rescale(solution.x);
    if (held) solution.tangent = corrector.tangent(solution.x, held->unit(solution.x));
    return solution;
} catch (const Failure& failure) {
    throw Failure(fmt::format("no periodic orbit was found near the one of period {:.6g}{}: {}",
                              point.orbit()->period, at_parameters(system.problem().model), failure.what()));
}

Setup branch_setup(std::unique_ptr<PeriodicSystem> system, std::unique_ptr<OrbitMonitor> monitor,
                   Solution start) {
    add_orbit_ends(*monitor, *system);
    std::vector<Bound> bounds;
    if (system->free_parameters() > 0) bounds.push_back(period_bound(*system, start.point));
    return {.system = std::move(system),
            .monitor = std::move(monitor),
            .start = std::move(start),
            .bounds = std::move(bounds)};
}

/// A branch that leaves a bifurcation.
Setup leaving(std::unique_ptr<PeriodicSystem> system, Solution start, double first_step,
              std::optional<End> birth = {}) {
    auto monitor = std::make_unique<OrbitMonitor>(*system);
    Setup setup = branch_setup(std::move(system), std::move(monitor), std::move(start));
    setup.first_step = first_step;
    setup.birth = birth;
    return setup;
}

}  // namespace

Bound period_bound(const PeriodicSystem& system, const Point& start) {
    const double period = start.orbit()->period;
    const double longest = system.problem().options.max_period.value_or(default_period_growth * period);
    if (period > longest) {
        throw Failure(fmt::format("the period at the start, {:.8g}, is already above max_period = {:g}",
                                  period, longest));
    }
    return {"period", system.period(), 0, longest, End::max_period};
}

OrbitStart orbit_system(const Problem& problem, const Point& point) {
    const Orbit& orbit = *point.orbit();
    const Vector ranges = to_eigen(orbit.max) - to_eigen(orbit.min);
    if (problem.model.forcing_period()) {
        require_fit_forcing(problem);
    } else if (ranges.isZero(0)) {
        throw Failure("the orbit to start from has no amplitude");
    }
    Vector sizes = hints_from(point, orbit.l2);
    const double usual = ranges.isZero(0) ? 1 : ranges.maxCoeff();
    if (const Frame* frame = problem.frame()) frame->share_sizes({sizes.data(), orbit.min.size()});
    for (double& size : sizes) size = size > 0 ? size : usual;
    const double swing = ranges.cwiseQuotient(sizes).maxCoeff();
    const double share =
        problem.model.forcing_period() && swing < flat_swing ? 1 : std::clamp(swing, 0.01, 1.0);
    Problem own = problem;
    own.lowering.turns = orbit.turns;
    own.lowering.logarithms = deep_variables(problem.model, orbit.profile);
    auto system = std::make_unique<PeriodicSystem>(std::move(own), mesh_for(orbit, problem.options), sizes,
                                                   least_span * share * sizes);
    Vector x = system->unknowns({.model = problem.model, .solution = orbit});
    system->rescale(x);
    system->place_switches(x);
    system->set_reference(x);
    return {std::move(system), std::move(x)};
}

Vector nearer_orbit(PeriodicSystem& system, Vector x, const Matrix& borders, int steps) {
    system.set_reference(x);
    Vector residual = Vector::Zero(x.size());
    Vector change(x.size());
    for (int step = 0; step < steps; ++step, x -= change) {
        auto failure = system.residual(x, residual.head(system.equations()));
        if (!failure) failure = system.solve_within(x, borders, residual, change, 1e-8);
        if (failure) throw StepFailure(*failure);
    }
    return x;
}

Birth birth_at(const Problem& problem, const Point& hopf, std::optional<double> amplitude) {
    const Vector state = to_eigen(hopf.steady()->state);
    const double omega = hopf.special.value().omega.value();
    SteadySystem steady(problem.exact_at(hopf));
    const Vector unknowns = steady.go_on_from(hopf);
    Point rest = SteadyMonitor(steady).analyse(unknowns, nullptr).point;
    rest.special = hopf.special;
    require_simple_pair(rest, omega);
    const SteadyField& field = steady.field_at(unknowns);
    const ComplexVector mode =
        field.in_uniform_frame(critical_mode(field.characteristic(), {0, omega}).right.state, {0, omega})
            .head(state.size())
            .normalized();

    // The amplitude at which the equation is no longer linear, or else that of the state's own size.
    const Vector scales = to_eigen(rest.scales);
    double size = amplitude ? *amplitude : std::sqrt(omega / std::abs(hopf_coefficient(field, omega).value));
    const double own_size = 1 / mode.cwiseAbs().cwiseQuotient(scales).maxCoeff();
    const bool rests_at_zero = state.cwiseQuotient(scales).isZero(1e-9);
    if (!std::isnormal(size) || (size > own_size && !rests_at_zero)) size = own_size;
    const double share = std::min(1.0, size / own_size);
    const Vector sizes = state.cwiseAbs().cwiseMax(share * scales);
    const Vector spans = (size * mode.cwiseAbs()).cwiseMax(least_span * share * sizes);

    const MeshSize mesh = problem.options.mesh.value_or(MeshSize{hopf_intervals, default_orbit_degree});
    auto system =
        std::make_unique<PeriodicSystem>(problem, Mesh::uniform(mesh.intervals, mesh.degree), sizes, spans);
    const ComplexVector wave = (Complex(0, 2 * std::numbers::pi) * system->mesh().nodes()).array().exp();
    const Matrix level = state.transpose().replicate(wave.size(), 1);
    const Matrix swing = 2 * first_amplitude * size * (wave * mode.transpose()).real();
    const double period = 2 * std::numbers::pi / omega;
    Vector x = system->unknowns(level.reshaped(), period, problem.model);
    Vector change =
        (system->unknowns((level + swing).reshaped(), period, problem.model) - x) / first_amplitude;
    system->rescale(x);
    return {{std::move(system), std::move(x)}, std::move(rest), std::move(change), size};
}

Setup from_hopf_point(const Problem& problem, const Point& hopf) {
    auto [start, rest, swing, amplitude] = birth_at(problem, hopf);
    const double first_step = first_amplitude * start.system->norm(swing);
    Solution solution{.point = orbit_at_rest(rest), .x = start.x, .tangent = swing, .singular = true};
    // A small orbit has the other roots of its steady state, and is unstable too if it is subcritical.
    if (const auto side = hopf.special.value().criticality; side && side != Criticality::degenerate)
        solution.unstable_beside = solution.point.unstable + (side == Criticality::subcritical ? 1 : 0);
    return leaving(std::move(start.system), std::move(solution), first_step, End::hopf);
}

Setup along_orbits(const Problem& problem, const Point& point) {
    auto [system, guess] = orbit_system(problem, point);
    auto monitor = std::make_unique<OrbitMonitor>(*system);
    Solution solution = orbit_near(*system, *monitor, guess, point);
    return branch_setup(std::move(system), std::move(monitor), std::move(solution));
}

/// The mode of the multiplier -1 changes its sign from one turn to the next.
Setup from_period_doubling(const Problem& problem, const Point& point) {
    const auto [once, single] = orbit_system(problem, point);
    const Twist flip = Twist::by(-1);
    const auto mode =
        twisted_profile(once->mesh(), once->collocation().field(), flip, floquet_mode(*once, single, flip));
    Point doubled = repeated(point, 2);
    auto [system, x] = orbit_system(problem, doubled);
    const Vector& nodes = system->mesh().nodes();
    const Matrix change = Matrix::NullaryExpr(
        nodes.size(), std::ssize(point.model.variables()), [&](Eigen::Index node, Eigen::Index i) {
            const double time = 2 * nodes[node];
            return time <= 1 ? mode(static_cast<int>(i), time) : -mode(static_cast<int>(i), time - 1);
        });
    Vector tangent = system->unknowns(x.head(change.size()) + first_departure * change.reshaped(),
                                      doubled.orbit()->period, problem.model) -
                     x;
    tangent = system->moving(x, system->without_widths(tangent));
    Solution solution{.point = std::move(doubled), .x = x, .tangent = std::move(tangent), .singular = true};
    return leaving(std::move(system), std::move(solution), first_departure, End::period_doubling);
}

/// A plane at right angles to the known branch, and a little to one side, meets only the other.
Setup across_orbits(const Problem& problem, const Point& branch_point) try {
    auto [system, x] = orbit_system(problem, branch_point);
    system->keep_symmetry(x);
    const Matrix plane = singular_plane(*system, x).value_or(Matrix());
    if (plane.size() == 0)
        throw Failure("none crosses here when " + problem.options.vary.front().name + " is varied");
    const Vector known = most_like(*system, plane, to_eigen(branch_point.special.value().tangent));
    const auto across_from = [&, &metric = *system](const Vector& direction) -> Vector {
        return direction - metric.dot(direction, known) / metric.dot(known, known) * known;
    };
    Vector across = across_from(plane.col(0));
    if (const Vector other = across_from(plane.col(1)); system->norm(other) > system->norm(across))
        across = other;
    across *= first_departure / system->norm(across);

    Corrector corrector(*system);
    const Vector border = across.cwiseProduct(system->scales().weights);
    Solution solution{.point = branch_point, .x = x, .singular = true};
    solution.tangent =
        corrector.correct_patiently(x + across, border) - corrector.correct_patiently(x - across, border);
    return leaving(std::move(system), std::move(solution), first_departure);
} catch (const Failure& failure) {
    throw Failure(fmt::format("no other branch of orbits was found at the branch point{}: {}",
                              at_parameters(problem.model), failure.what()));
}

Point guessed_orbit(const Model& model, const std::function<std::vector<double>(double)>& guess,
                    double period) {
    if (!(period > 0) || !std::isfinite(period)) throw std::invalid_argument("the period must be positive");
    const bool is_constant =
        guess(period / std::numbers::e) == guess(0) && guess(period / std::numbers::pi) == guess(0);
    const Mesh mesh = Mesh::uniform(is_constant && model.forcing_period() ? hopf_intervals : guess_intervals,
                                    default_orbit_degree);
    const auto variables = static_cast<int>(model.variables().size());
    const auto state_at = [&](double time) {
        Vector state = to_eigen(guess(time));
        if (state.size() != variables) throw std::invalid_argument("the guess must give every variable");
        if (!state.allFinite()) throw Failure(fmt::format("the guess is not a number at t = {:.6g}", time));
        return state;
    };
    Matrix values(mesh.size(), variables);
    for (int node = 0; node < mesh.size(); ++node) values.row(node) = state_at(mesh.nodes()[node] * period);
    const Vector low = values.colwise().minCoeff();
    const Vector high = values.colwise().maxCoeff();
    const std::vector<double> gains = to_std(values.bottomRows(1).transpose() - to_eigen(guess(0)));
    if (const std::string advice = advice_on_angles(model, gains); !advice.empty())
        throw Failure("the guess does not end where it begins." + advice);
    Orbit orbit{.period = period,
                .min = to_std(low),
                .max = to_std(high),
                .turns = turns_in(gains, model.equations().angles)};
    for (int i = 0; i < std::ssize(orbit.turns); ++i)
        values.col(i) -= one_turn * orbit.turns[i] * mesh.nodes();
    orbit.profile = with_turns(mesh.polynomial(values.reshaped(), variables, variables), orbit.turns);
    return {.model = model,
            .solution = std::move(orbit),
            .scales = to_std(low.cwiseAbs().cwiseMax(high.cwiseAbs()))};
}

}  // namespace tarry
