#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_monitor.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/spectra/roots/roots.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A located root this small, against the slowest rate of the model, is zero.
constexpr double zero_root = 1e-4;

/// The rate of the dynamics that decide stability. The slowest root is passed over, as it may be critical.
double slow_rate_of(const Characteristic& characteristic, std::vector<Complex> roots) {
    const double rate = 1 / (characteristic.longest_lag() + 1 / characteristic.fastest_rate());
    if (roots.size() < 2) return rate;
    std::ranges::sort(roots, {}, [](Complex root) { return std::norm(root); });
    return std::min(rate, std::abs(roots[1]));
}

}  // namespace

SteadyMonitor::SteadyMonitor(SteadySystem& system)
    : system_(system), variables_(std::ssize(system.problem().model.variables())) {
    const Problem& problem = system.problem();
    const Field& field = system.field();
    const bool can_differ = field.delays > 0 || field.channels > field.variables || field.has_kernels;
    if (problem.options.linearisation == Linearisation::frozen && can_differ) {
        frozen_.emplace(problem.model, std::vector<int>{},
                        Lowering{.kernel_panels = problem.lowering.kernel_panels, .frozen = true});
    }
    ends.push_back(unbounded_growth_of(system));
}

std::unique_ptr<EndDetector> unbounded_growth_of(const SteadySystem& system) {
    return std::make_unique<UnboundedGrowth>([&system](const Solution& last) {
        return to_eigen(last.point.steady()->state).cwiseAbs().cwiseQuotient(system.first_sizes()).maxCoeff();
    });
}

Solution SteadyMonitor::analyse(const Vector& x, const Solution* nearby) {
    const SteadyField& field = system_.field_at(x);
    if (const auto cause = field.undefined()) throw StepFailure(*cause);
    if (const auto cause = field.advance()) throw StepFailure(*cause, End::negative_delay);
    if (frozen_) frozen_->evaluate(x.head(variables_), field.parameters());
    const Characteristic characteristic = (frozen_ ? *frozen_ : field).characteristic();
    const auto& asked = system_.problem().options.roots;
    Roots roots = find_roots(characteristic, asked.value_or(0),
                             nearby != nullptr ? nearby->spectrum.values : std::span<const Complex>());

    // The largest so far, since every rate may vanish at one point.
    slow_rate_ = std::max(slow_rate_, slow_rate_of(characteristic, roots.values));
    Spectrum spectrum{roots.values, {}, roots.unstable};
    for (const Complex root : roots.values)
        spectrum.margins.push_back(root.real() / (std::abs(root.real()) + slow_rate_));
    if (asked && *asked < std::ssize(roots.values)) roots.values.resize(*asked);
    Point point{system_.problem().model_at(x),
                SteadyState{to_std(x.head(variables_)), field.delays(), std::move(roots.values)},
                roots.unstable, std::nullopt, to_std(system_.scales().unknowns.head(variables_))};
    return {std::move(point), std::move(spectrum), x};
}

Special SteadyMonitor::hopf(const Solution& solution, const Crossing& crossing) const {
    const auto& roots = solution.spectrum.values;
    const double omega = std::abs(roots[crossing.rank].imag());
    Special special{PointType::hopf, omega};
    const auto resonates = [&](Complex root) {
        return std::min(std::abs(root), std::abs(root - Complex(0, 2 * omega))) < 1e-7 * omega;
    };
    if (frozen_ || crossing.multiplicity != 2 || std::any_of(roots.begin(), roots.end(), resonates))
        return special;
    return with_normal_form(special, system_.field_at(solution.x), crossing.rank);
}

std::optional<Special> SteadyMonitor::classify(Solution& solution, const Crossing& crossing) {
    const auto is_zero = [&](Complex root) { return std::abs(root) < zero_root * slow_rate_; };
    const Complex root = solution.spectrum.values.at(crossing.rank);
    const bool oscillates = std::abs(root.imag()) > 1e3 * std::abs(root.real()) + 1e-10 * slow_rate_;
    if (crossing.crosses && oscillates) return hopf(solution, crossing);
    if (frozen_) {
        // The frozen equation's zero roots need not be the model's, nor the model's its.
        const auto exact = find_roots(system_.field_at(solution.x).characteristic()).values;
        if (std::none_of(exact.begin(), exact.end(), is_zero)) return std::nullopt;
    }
    const Vector exact = crossing.multiplicity == 1 ? exact_branch_point(system_, solution.x) : solution.x;
    // Near a pitchfork, rounding can make the side branch look as if it had a fold.
    const bool only_touches = !crossing.crosses && is_zero(root);
    if (crossing.turns && !only_touches && (crossing.multiplicity > 1 || !is_branch_point(system_, exact))) {
        const Special fold{PointType::fold};
        return crossing.multiplicity == 1
                   ? with_normal_form(fold, system_.field_at(solution.x), crossing.rank)
                   : fold;
    }

    const Vector tangent = solution.tangent;
    if (crossing.multiplicity == 1) solution = analyse(exact, &solution);
    solution.tangent = tangent;
    return Special{.type = PointType::branch_point, .tangent = to_std(tangent)};
}

}  // namespace tarry
