#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/steady/approach.hpp>
#include <tarry/continuation/steady/asymptotes.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/escape.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/rotation.hpp>
#include <tarry/continuation/steady/steady_monitor.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/continuation/tracing/abscissas.hpp>
#include <tarry/continuation/tracing/growth.hpp>
#include <tarry/spectra/explicit_form.hpp>
#include <tarry/spectra/roots/essential.hpp>
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/roots/same_root.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <climits>

namespace tarry {
namespace {

/// A located root this small, against the slowest rate of the model, is zero.
constexpr double zero_root = 1e-4;
/// A double one may be split by this much.
constexpr double split_root = 1e-3;
/// A branch point is sought ahead for the roots below this part of the slow rate.
constexpr double small_root = 0.1;
/// A branch that has grown by this factor is examined for an end at infinity.
constexpr double likely_unbounded = 30;
/// With advances, so many roots of this value stand at first for the infinitely many on the right.
constexpr int stand_ins = 400;
constexpr Complex far_right = 1e100;
/// Against its scale.
constexpr double no_torque = 1e-7;

/// The rate of the dynamics that decide stability. The slowest root is passed over, as it may be critical.
double slow_rate_of(const Characteristic& characteristic, std::vector<Complex> roots) {
    const double rate = 1 / (characteristic.longest_lag() + 1 / characteristic.fastest_rate());
    if (roots.size() < 2) return rate;
    std::ranges::sort(roots, {}, [](Complex root) { return std::norm(root); });
    return std::min(rate, std::abs(roots[1]));
}

/// The best place for a branch point with so many zero roots beside x.
std::optional<Vector> exact_crossing(SteadySystem& system, const Vector& x, int zeros) {
    if (zeros > 1) {
        const auto multiple = branch_point_near(system, x, zeros, zeros, branch_point_blur);
        return multiple ? std::optional(multiple->x) : std::nullopt;
    }
    const auto at_zero = branch_point_at_zero(system, x);
    return at_zero ? *at_zero : exact_branch_point(system, x);
}

/// Whether a chain is unstable nearly as far up as it was counted.
bool is_unstable_to_limit(const Roots& roots) {
    const auto is_high = [&](Complex root) { return root.imag() > 0.8 * roots.counted_up_to.value(); };
    return roots.counted_up_to && std::ranges::any_of(std::span(roots.values).first(roots.unstable), is_high);
}

std::unique_ptr<EndDetector> unbounded_growth_of(const SteadySystem& system) {
    const auto growth = [&system](const Solution& last) {
        return last.x.head(system.first_sizes().size())
            .cwiseAbs()
            .cwiseQuotient(system.first_sizes())
            .maxCoeff();
    };
    if (system.free_parameters() != 1) return std::make_unique<UnboundedGrowth>(system, growth);
    return std::make_unique<UnboundedGrowth>(
        system, growth, likely_unbounded,
        [&system](const Solution& last) { return escape_from(system, last); });
}

/// Along a family of solutions one more root is trivial.
void remove_zero(Roots& roots) {
    const auto zero = std::ranges::min_element(roots.values, {}, [](Complex root) { return std::abs(root); });
    if (zero == roots.values.end()) return;
    roots.errors.erase(roots.errors.begin() + (zero - roots.values.begin()));
    roots.values.erase(zero);
}

}  // namespace

SteadyMonitor::SteadyMonitor(SteadySystem& system) : system_(system), variables_(system.field().variables) {
    const Problem& problem = system.problem();
    const Field& field = system.field();
    const bool can_differ = field.delays > 0 || field.channels > field.variables || field.has_kernels;
    const bool freezes = problem.options.linearisation == Linearisation::frozen && can_differ;
    if (freezes || is_held()) {
        other_.emplace(
            problem.model, std::vector<int>{},
            Lowering{
                .kernel_panels = problem.lowering.kernel_panels, .frozen = freezes, .moves = field.moves});
    }
    add_steady_ends(*this, system);
}

void add_steady_ends(Monitor& monitor, const SteadySystem& system) {
    monitor.ends.push_back(unbounded_growth_of(system));
    for (const Range& range : system.problem().options.vary)
        monitor.ends.push_back(approach_to_bound(range, system.free_parameters() == 2));
    if (const Frame* frame = system.problem().frame(); frame != nullptr && frame->shifted.empty())
        monitor.ends.push_back(vanishing_rotation_of(system));
}

/// A held frequency is that of a solution only if no torque is needed for it.
const SteadyField& SteadyMonitor::field_of_roots(const Vector& x) {
    const SteadyField& field = system_.field_at(x);
    if (!other_) return field;
    Vector state = x.head(variables_);
    if (is_held()) {
        const double frequency = system_.problem().model_at(x).frequency().value();
        if (std::abs(state[variables_ - 1]) > no_torque * system_.scales().unknowns[variables_ - 1])
            throw LimitReached(fmt::format(
                R"(no solution has the frequency {:.8g}. Unless they come in a family, remove "hold")",
                frequency));
        state[variables_ - 1] = frequency;
    }
    other_->evaluate(state, field.parameters());
    return *other_;
}

Solution SteadyMonitor::analyse(const Vector& x, const Solution* nearby) {
    const SteadyField& field = system_.field_at(x);
    if (const auto cause = field.undefined()) throw StepFailure(*cause, End::undefined);
    if (const auto cause = field.advance()) throw StepFailure(*cause, End::negative_delay);
    const Characteristic characteristic = field_of_roots(x).characteristic();
    const int orientation = orientation_of(characteristic);
    if (orientation_ == 0 || nearby == nullptr) orientation_ = orientation;
    if (orientation == 0 || orientation != orientation_) throw StepFailure(higher_index, End::undefined);

    Solution solution{.point = {.model = system_.problem().model_at(x),
                                .solution = SteadyState{state_in(system_.problem(), x), field.delays()},
                                .scales = scales_in(system_.problem(), system_.scales().unknowns)},
                      .x = x};
    const Abscissas abscissas = abscissas_at(solution.point.model);
    const std::vector<Complex> guesses =
        nearby != nullptr ? nearby->spectrum.values() : std::vector<Complex>();
    if (field.field().advances) {
        add_axis_roots(solution, characteristic, guesses);
        return solution;
    }
    add_roots(solution, characteristic, guesses);
    drop_beyond(abscissas, solution.point);
    return solution;
}

/// Newton's method may have left more than rounding error in the state.
double SteadyMonitor::inexactness(const Vector& x) const {
    const double residual =
        system_.field_at(x).rates().cwiseQuotient(system_.scales().residuals).lpNorm<Eigen::Infinity>();
    return std::clamp(residual / std::numeric_limits<double>::epsilon(), 1.0, 1e3);
}

void SteadyMonitor::add_roots(Solution& solution, const Characteristic& characteristic,
                              const std::vector<Complex>& nearby) {
    Point& point = solution.point;
    Spectrum& spectrum = solution.spectrum;
    const auto& asked = system_.problem().options.roots;
    Roots roots = find_roots(characteristic, asked.value_or(0), nearby, abscissas_at(point.model).known);
    if (is_held()) remove_zero(roots);
    const double widening = inexactness(solution.x);
    // The largest so far, since every rate may vanish at one point.
    slow_rate_ = std::max(slow_rate_, slow_rate_of(characteristic, roots.values));
    for (int k = 0; k < std::ssize(roots.values); ++k) {
        const Eigenvalue root = Eigenvalue::root(roots.values[k], widening * roots.errors[k], slow_rate_);
        if (std::abs(root.value.imag()) <= roots.chain_frequency) {
            spectrum.watched.push_back(root);
        } else {
            spectrum.aside.push_back(root.value);
            spectrum.unwatched += root.side() > 0 ? 1 : 0;
        }
        if (k >= asked.value_or(k + 1) || root.value.real() + root.error < roots.complete_from) continue;
        std::get<SteadyState>(point.solution).roots.push_back(root.value);
        point.spectrum_errors.push_back(root.error);
    }
    const bool piles_up = spectrum.unwatched > 0 || is_unstable_to_limit(roots);
    if (piles_up && pile_up_.empty()) {
        pile_up_ = fmt::format(
            "Hopf points pile up as essential nears 0, and those of frequencies above {:.3g} are not listed",
            roots.chain_frequency);
    }
    if (piles_up) solution.doubt = pile_up_;
    spectrum.count_into(point);
    point.essential = roots.essential;
    point.counted_up_to = roots.counted_up_to;
    if (is_essentially_unstable(point, characteristic.longest_lag()))
        point.unstable = std::max(point.unstable, 1);
}

/// The roots beyond the strip stand as so many that are far to the right, which keeps the ranks continuous.
void SteadyMonitor::add_axis_roots(Solution& solution, const Characteristic& characteristic,
                                   std::vector<Complex> nearby) {
    Spectrum& spectrum = solution.spectrum;
    spectrum.tells_stability = false;
    // A family has multiple roots on the axis, which are no bifurcations.
    if (is_held()) return;
    std::erase(nearby, far_right);
    AxisRoots found;
    try {
        found = find_axis_roots(characteristic, nearby);
    } catch (const Failure& failure) {
        solution.doubt = fmt::format("Hopf points are no longer sought, since {}", failure.what());
        return;
    }
    first_winding_ = first_winding_.value_or(found.beyond);
    const int beyond = stand_ins + found.beyond - *first_winding_;
    if (beyond < 0)
        throw LimitReached(fmt::format("more than {} roots have crossed the imaginary axis", stand_ins));
    spectrum.watched.assign(beyond, {far_right, 0, {1}});
    slow_rate_ = std::max(slow_rate_, slow_rate_of(characteristic, {}));
    const double widening = inexactness(solution.x);
    for (const auto& [value, error] : found.roots)
        spectrum.watched.push_back(Eigenvalue::root(value, widening * error, slow_rate_));

    std::ranges::stable_sort(found.roots, {}, [](const auto& root) { return std::abs(root.value.real()); });
    found.roots.resize(
        std::min<std::size_t>(found.roots.size(), system_.problem().options.roots.value_or(INT_MAX)));
    for (const auto& [value, error] : found.roots) {
        std::get<SteadyState>(solution.point.solution).roots.push_back(value);
        solution.point.spectrum_errors.push_back(widening * error);
    }
}

std::optional<double> SteadyMonitor::essential(const Vector& x) {
    if (!system_.field().has_leading_terms() || system_.field().advances) return std::nullopt;
    const SteadyField& field = system_.field_at(x);
    if (field.undefined() || field.advance()) return std::nullopt;
    const Characteristic characteristic = field.characteristic();
    return orientation_of(characteristic) == 0 ? std::nullopt : essential_of(characteristic);
}

Special SteadyMonitor::hopf(const Solution& solution, const Crossing& crossing) const {
    const double omega = std::abs(crossing.critical.value.imag());
    Special special{PointType::hopf, omega};
    const auto resonates = [&](const Eigenvalue& root) {
        return same_root(root.value, 0, root.error) ||
               same_root(root.value, {0, 2 * omega}, root.error + 2 * crossing.critical.error);
    };
    if (other_ || crossing.multiplicity > 1 || std::ranges::any_of(solution.spectrum.watched, resonates))
        return special;
    return with_normal_form(special, system_.field_at(solution.x), solution.point.unstable);
}

/// The parameter's column lies in the Jacobian's range at a branch point, and outside it at a fold. A simple
/// root that crosses zero while the branch goes straight on shows the first of those too.
std::optional<Special> SteadyMonitor::at_zero_root(Solution& solution, const Crossing& crossing) {
    const bool is_simple = crossing.multiplicity == 1;
    const auto exact = exact_crossing(system_, solution.x, crossing.multiplicity);
    // Near a pitchfork, rounding can make the side branch look as if it had a fold.
    if (crossing.turn == Turn::no || crossing.only_touches || (exact && is_branch_point(system_, *exact))) {
        const Vector tangent = solution.tangent;
        if (exact) solution = analyse(*exact, &solution);
        solution.tangent = tangent;
        return Special{.type = PointType::branch_point, .tangent = to_std(tangent)};
    }
    Special fold{PointType::fold};
    if (is_simple) fold = with_normal_form(fold, system_.field_at(solution.x), solution.point.unstable);
    if (crossing.turn == Turn::yes || (sign_of(estimate_of(fold, "a")) != 0 && !crossing.stands_still))
        return fold;
    return std::nullopt;
}

/// Round values often put a branch right through a Bogdanov-Takens point on a curve of branch points. Its
/// double root has one mode, and the error of its place splits it into a pair.
std::optional<Special> SteadyMonitor::at_double_root(Solution& solution, const Crossing& crossing) {
    const bool is_double = crossing.multiplicity == (crossing.critical.is_real() ? 2 : 1);
    if (!is_double || other_ || !(std::abs(crossing.critical.value) < split_root * slow_rate_))
        return std::nullopt;
    const Vector exact = exact_branch_point(system_, solution.x);
    if (!is_branch_point(system_, exact) || branch_point_near(system_, exact, 2, 2, branch_point_blur))
        return std::nullopt;
    const Vector tangent = solution.tangent;
    solution = analyse(exact, &solution);
    solution.tangent = tangent;
    solution.critical_modes = 1;
    return Special{.type = PointType::branch_point, .tangent = to_std(tangent)};
}

Solution SteadyMonitor::at_branch_point(const FoundBranchPoint& found, const Vector& tangent,
                                        const Solution* nearby) {
    Solution solution = analyse(found.x, nearby);
    // At a Bogdanov-Takens point one mode has two roots. The slow roots of a stiff model are as small, but
    // sure.
    std::vector<Complex> unsure;
    for (const Eigenvalue& root : solution.spectrum.watched) {
        if (root.side() == 0) unsure.push_back(root.value);
    }
    const int zeros = std::max(found.multiplicity, zero_roots_among(unsure, system_, found.x));
    for (int zero = 0; zero < zeros; ++zero) solution.spectrum.set_aside(0);
    solution.spectrum.count_into(solution.point);
    solution.tangent = tangent;
    solution.singular = true;
    Special& special = solution.point.special.emplace(Special{.type = PointType::branch_point});
    special.tangent = to_std(tangent);
    special.multiplicity = found.multiplicity;
    special.parameter_error = system_.resolution() * system_.parameter().of(system_.scales().unknowns);
    return solution;
}

Solution SteadyMonitor::as_start(Solution start) {
    const auto found = branch_point_under(system_, start.x, start.spectrum.values());
    const bool is_multiple = found && zero_roots_among(start.spectrum.values(), system_, start.x) > 1;
    if (is_multiple && !other_ && !system_.field().advances)
        return at_branch_point(*found, first_tangent(system_, found->x), nullptr);
    if (found) start = analyse(found->x, nullptr);
    start.tangent = first_tangent(system_, start.x);
    return start;
}

std::optional<Singularity> SteadyMonitor::singularity_ahead(const Solution& last, double step) {
    if (last.singular || other_ || system_.field().advances) return std::nullopt;
    const auto is_small = [&](const Eigenvalue& root) {
        return std::abs(root.value) < small_root * slow_rate_;
    };
    const auto small = static_cast<int>(std::ranges::count_if(last.spectrum.watched, is_small));
    const auto approach = approach_to_branch_point(system_, last.x, last.tangent, small, step);
    if (!approach) return std::nullopt;

    Solution solution = at_branch_point({approach->x, approach->multiplicity}, approach->tangent, &last);
    // Any further change of the count is a bifurcation on the way.
    const int lost = last.point.unstable - solution.point.unstable;
    if (lost < 0 || lost > approach->multiplicity) return std::nullopt;
    solution.tangent = approach->onward;
    return Singularity{std::move(solution), approach->remoteness};
}

std::optional<Special> SteadyMonitor::classify(Solution& solution, const Crossing& crossing) {
    if (auto point = at_double_root(solution, crossing)) return point;
    if (!crossing.critical.is_real()) return hopf(solution, crossing);
    if (is_held()) return std::nullopt;
    if (other_) {
        // The frozen equation's zero roots need not be the model's, nor the model's its.
        const auto is_zero = [&](Complex root) { return std::abs(root) < zero_root * slow_rate_; };
        if (std::ranges::none_of(find_roots(system_.field_at(solution.x).characteristic()).values, is_zero))
            return std::nullopt;
    }
    return at_zero_root(solution, crossing);
}

void SteadyMonitor::allow_for(const Vector& shift, Solution& special) {
    widen_errors(special.point, system_, special.x, shift);
}

}  // namespace tarry
