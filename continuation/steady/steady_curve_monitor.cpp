#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_curve_monitor.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/continuation/steady/symmetric_takens.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

namespace tarry {
namespace {

/// Rounding spreads a double root by its square root.
constexpr double double_root_spread = 1e-6;
/// Newton's method leaves a state this near to the symmetric one of a pitchfork.
constexpr double asymmetry = 1e-9;
/// At a branch point that persists, the rates are below this part of their terms.
constexpr double persisting = 1e-10;

Estimate<double> bautin_test(const Solution& solution) {
    return estimate_of(solution.point.special.value(), "c1");
}

}  // namespace

SteadyCurveMonitor::SteadyCurveMonitor(SteadyCurve& system)
    : system_(system), base_(system.base()), multiplicity_(system.multiplicity()) {
    add_steady_ends(*this, system.base());
    if (multiplicity_ > 1) return;
    if (system.oscillates()) {
        ends.push_back(symmetric_takens_end(system, *this));
        tests.push_back({bautin_test, [this](const Solution& at) {
                             return describe({PointType::bautin, std::abs(system_.omega(at.x))}, at);
                         }});
    } else {
        tests.push_back({[this](const Solution& at) { return fold_test(at.x); },
                         [this](const Solution& at) { return describe({PointType::cusp}, at); }});
    }
    if (system.kind() == BranchKind::branch_point) {
        tests.push_back({[this](const Solution& at) { return pitchfork_test(at.x); },
                         [this](const Solution& at) { return describe({PointType::cusp}, at); }});
    }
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
    double rounding = system_.resolution() * square.value.cwiseAbs().cwiseQuotient(units).norm();
    if (system_.kind() == BranchKind::branch_point) {
        const auto cube = mixed_derivative(
            system_.field_at(x), std::array{Mode{}, mode, mode, Mode{}, mode, Mode{}, Mode{}, Mode{}});
        rounding += asymmetry * cube.value.cwiseAbs().cwiseQuotient(units).norm();
    }
    return {left.dot(square.value.real()), left.cwiseAbs().dot(square.error) + rounding};
}

/// The cubic coefficient, where the quadratic one vanishes.
Estimate<double> SteadyCurveMonitor::pitchfork_test(const Vector& x) {
    if (sign_of(fold_test(x)) != 0) return {std::numeric_limits<double>::quiet_NaN()};
    return cusp_coefficient(system_.field_at(x));
}

Solution SteadyCurveMonitor::analyse(const Vector& x, const Solution* nearby) {
    Solution solution = base_.analyse(system_.without_frequency(x), nearby);
    const double frequency = std::abs(system_.omega(x));
    if (system_.oscillates() && frequency == 0 && !persists_at_zero_root(system_.field_at(x))) {
        solution.x = x;
        if (move_onto_crossing(solution)) return solution;
    }
    solution.x = x;
    // A symmetry may make the critical roots multiple all along the curve.
    for (int copy = 0; copy < multiplicity_; ++copy) {
        solution.spectrum.set_aside({0, frequency});
        if (system_.oscillates()) solution.spectrum.set_aside({0, -frequency});
    }
    solution.spectrum.count_into(solution.point);

    if (system_.kind() == BranchKind::branch_point &&
        system_.field_at(x)
                .rates()
                .cwiseQuotient(system_.scales().residuals.head(system_.base().field().variables))
                .norm() > persisting)
        throw StepFailure("the branches do not go on crossing");
    if (!system_.oscillates()) {
        solution.point.special = describe({type_on(system_.kind())}, solution);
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
    special.curve = system_.kind();
    if (multiplicity_ > 1 && special.type == type_on(system_.kind())) {
        special.multiplicity = multiplicity_;
        return special;
    }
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
        special.meaning = multiple_roots;
        return special;
    }
    return with_normal_form(std::move(special), system_.field_at(solution.x), solution.point.unstable);
}

/// A curve that comes along the side branch of a pitchfork finds the state only to the cube root of its
/// error, and would have the normal form of a fold there.
bool SteadyCurveMonitor::move_onto_crossing(Solution& solution) {
    const auto exact = branch_point_beside(system_.base(), solution.point);
    if (!exact) return false;
    Vector tangent = std::move(solution.tangent);
    solution = analyse(system_.with_frequency(*exact, system_.omega(solution.x)), &solution);
    solution.tangent = std::move(tangent);
    return true;
}

std::optional<Special> SteadyCurveMonitor::classify(Solution& solution, const Crossing& crossing) {
    if (crossing.critical.is_real() && system_.oscillates()) move_onto_crossing(solution);
    const double own = std::abs(system_.omega(solution.x));
    const double other = std::abs(crossing.critical.value.imag());
    // Two curves of branch points cross, and their roots do not form a chain.
    if (crossing.critical.is_real() && system_.kind() == BranchKind::branch_point &&
        null_space(
            system_.base().scaled_jacobian(system_.without_frequency(solution.x)).square_part().dense(),
            double_root_spread)
                .cols() > multiplicity_)
        return solution.point.special;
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
