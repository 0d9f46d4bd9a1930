#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_curve_monitor.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>

namespace tarry {
namespace {

/// Rounding spreads a double root by its square root.
constexpr double double_root_spread = 1e-6;

Estimate<double> bautin_test(const Solution& solution) {
    return estimate_of(solution.point.special.value(), "c1");
}

}  // namespace

SteadyCurveMonitor::SteadyCurveMonitor(SteadyCurve& system) : system_(system), base_(system.base()) {
    if (system.oscillates()) {
        tests.push_back({bautin_test, [this](const Solution& at) {
                             return describe({PointType::bautin, std::abs(system_.omega(at.x))}, at);
                         }});
    } else {
        tests.push_back({[this](const Solution& at) { return fold_test(at.x); },
                         [this](const Solution& at) { return describe({PointType::cusp}, at); }});
    }
    ends.push_back(unbounded_growth_of(system.base()));
}

void SteadyCurveMonitor::accept(const Solution& solution) {
    if (!system_.oscillates()) left_ = oriented_left(system_.critical_at(solution.x));
}

/// In the units of the variables.
Vector SteadyCurveMonitor::oriented_left(const SteadyCurve::Critical& critical) {
    const Vector left =
        critical.left.real().cwiseProduct(system_.scales().unknowns.head(critical.left.size())).normalized();
    if (left_.size() == 0) left_ = left;
    return left.dot(left_) < 0 ? Vector(-left) : left;
}

/// The fold's a, but with null vectors of length 1, so that it has no pole at a Bogdanov-Takens point.
Estimate<double> SteadyCurveMonitor::fold_test(const Vector& x) {
    const SteadyCurve::Critical critical = system_.critical_at(x);
    const Vector units = system_.scales().unknowns.head(critical.left.size());
    const Mode mode{0, critical.right.vector / critical.right.vector.cwiseAbs().cwiseQuotient(units).norm()};
    const Vector left = oriented_left(critical).cwiseQuotient(units);
    const InexactVector square =
        mixed_derivative(system_.field_at(x), std::array{Mode{}, mode, mode, Mode{}});
    // The null vectors are right to rounding in their lengths, and not entry by entry.
    const double rounding = system_.resolution() * square.value.cwiseAbs().cwiseQuotient(units).norm();
    return {left.dot(square.value.real()), left.cwiseAbs().dot(square.error) + rounding};
}

Solution SteadyCurveMonitor::analyse(const Vector& x, const Solution* nearby) {
    Solution solution = base_.analyse(system_.without_frequency(x), nearby);
    const double frequency = std::abs(system_.omega(x));
    solution.x = x;
    solution.spectrum.set_aside({0, frequency});
    if (system_.oscillates()) solution.spectrum.set_aside({0, -frequency});
    solution.spectrum.count_into(solution.point);

    if (!system_.oscillates()) {
        solution.point.special = describe({PointType::fold}, solution);

    } else if (frequency == 0) {
        solution.point.special = describe({PointType::bogdanov_takens}, solution);
    } else {
        solution.point.special = describe({PointType::hopf, frequency}, solution);
    }
    return solution;
}

void SteadyCurveMonitor::allow_for(const Vector& shift, Solution& special) {
    widen_errors(special.point, system_.base(), system_.without_frequency(special.x),
                 system_.without_frequency(shift));
}

Special SteadyCurveMonitor::describe(Special special, const Solution& solution) {
    special.curve = system_.oscillates() ? BranchKind::hopf : BranchKind::fold;
    const auto copies = [&](std::optional<double> omega) {
        return std::ranges::count_if(solution.spectrum.values(), [&](Complex root) {
            return omega &&
                   std::abs(root - Complex(0, *omega)) < double_root_spread * system_.frequency_scale();
        });
    };
    const bool has_zero = special.type == PointType::fold_hopf || special.type == PointType::bogdanov_takens;
    const auto zeros = has_zero ? copies(0) - (special.type == PointType::bogdanov_takens ? 1 : 0) : 0;
    if ((has_zero || special.omega2) &&
        std::max({zeros, copies(special.omega), copies(special.omega2)}) > 1) {
        special.meaning =
            "Its critical roots are multiple, as in a symmetric model, so no normal form applies.";
        return special;
    }
    return with_normal_form(std::move(special), system_.field_at(solution.x), solution.point.unstable);
}

std::optional<Special> SteadyCurveMonitor::classify(Solution& solution, const Crossing& crossing) {
    const double own = std::abs(system_.omega(solution.x));
    const double other = std::abs(crossing.critical.value.imag());
    if (crossing.critical.is_real()) {
        return describe(
            system_.oscillates() ? Special{PointType::fold_hopf, own} : Special{PointType::bogdanov_takens},
            solution);
    }
    if (!system_.oscillates()) return describe({PointType::fold_hopf, other}, solution);
    return describe(
        {.type = PointType::hopf_hopf, .omega = std::max(own, other), .omega2 = std::min(own, other)},
        solution);
}

}  // namespace tarry
