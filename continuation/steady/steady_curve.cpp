#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_curve.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/spectra/normal_forms/gradient.hpp>

namespace tarry {
namespace {

/// Im g / omega has no cancellation, so this part of the scale can stand for omega = 0.
constexpr double vanishing_frequency = 1e-30;
/// Its derivative does cancel, and below this part of the scale is better taken as its limit, 0.
constexpr double flat_frequency = 1e-7;
/// The scale of omega does not fall below this part of the model's slow rate, or of its own largest value.
constexpr double remembered_frequency = 0.3;
/// A rate has vanished if it is below this part of that at a state whose sizes are off by the second part.
constexpr double vanished_rate = 1e-4;
constexpr double state_beside = 0.01;

/// The fastest rate at x, or beside it if that has vanished, as the only one of x' = f(x(t - 1)) does at a
/// fold.
double telling_rate(SteadySystem& system, Vector x) {
    const double own = system.field_at(x).characteristic().fastest_rate();
    const Eigen::Index variables = system.field().variables;
    x.head(variables) += state_beside * system.scales().unknowns.head(variables);
    const SteadyField& field = system.field_at(x);
    const double beside = field.undefined() ? 0 : field.characteristic().fastest_rate();
    return own < vanished_rate * beside ? beside : own;
}

}  // namespace

SteadyCurve::SteadyCurve(Problem problem, BranchKind kind, int multiplicity)
    : System(Layout(problem.free_count())),
      base_([&] {
          problem.options.linearisation = Linearisation::exact;
          return std::move(problem);
      }()),
      kind_(kind),
      multiplicity_(multiplicity),
      variables_(base_.field().variables) {
    if (oscillates()) frequency_ = layout_.add();
}

Vector SteadyCurve::without_frequency(const ConstVectorView& x) const {
    Vector base(variables_ + free_parameters());
    base << x.head(variables_), x.tail(free_parameters());
    return base;
}

Vector SteadyCurve::with_frequency(const Vector& base, double entry) const {
    if (!oscillates()) return base;
    Vector x(base.size() + 1);
    x << base.head(variables_), entry, base.tail(free_parameters());
    return x;
}

Vector SteadyCurve::start_at(const Point& point, double omega) {
    const Vector base = base_.go_on_from(point);
    const Characteristic characteristic = base_.field_at(base).characteristic();
    // Without delays a Bogdanov-Takens point may have no rate but that of its nonlinear terms.
    const double nonlinear = point.special ? std::abs(coefficient(*point.special, "a_over_b")) : 0;
    const double linear = telling_rate(base_, base);
    const double rate = std::isnormal(nonlinear) ? std::max(nonlinear, linear) : linear;
    const double slow_rate = 1 / (characteristic.longest_lag() + 1 / rate);
    least_frequency_scale_ = remembered_frequency * (omega > 0 ? omega : slow_rate);
    frequency_scale_ = std::max(omega, least_frequency_scale_);
    Vector x = with_frequency(base, omega);
    set_reference(x);
    return x;
}

void SteadyCurve::rescale(const Vector& x) {
    base_.rescale(without_frequency(x));
    least_frequency_scale_ = std::max(least_frequency_scale_, remembered_frequency * omega(x));
    frequency_scale_ = std::max(omega(x), least_frequency_scale_);
    set_reference(x);
}

void SteadyCurve::set_reference(const Vector& guess) {
    base_.set_reference(without_frequency(guess));
    const Scales& base = base_.scales();
    const double rate = field_at(guess).characteristic().fastest_rate() + frequency_scale_;
    scales_.unknowns = with_frequency(base.unknowns, frequency_scale_);
    scales_.weights = with_frequency(base.weights, std::pow(frequency_scale_, -2));
    scales_.residuals.setConstant(variables_ + (oscillates() ? 2 : 1), std::isnormal(rate) ? rate : 1);
    scales_.residuals.head(variables_) = base.residuals;
    if (kind_ != BranchKind::branch_point || field_at(guess).undefined()) return;
    multiplicity_ == 1 ? aim_across(guess) : hold_critical_modes(guess);
}

void SteadyCurve::hold_critical_modes(const Vector& x) {
    const Matrix jacobian = base_.scaled_jacobian(without_frequency(x)).square_part().dense();
    held_modes_ = null_space(jacobian.transpose(), 0, multiplicity_).rightCols(multiplicity_) *
                  null_space(jacobian, 0, multiplicity_).rightCols(multiplicity_).transpose();
}

/// Along the curve, all second derivatives of the equation of the critical mode vanish.
void SteadyCurve::aim_across(const Vector& x) {
    const Vector units = scales_.unknowns.tail(free_parameters());
    std::vector<Mode> modes;
    Critical critical;
    for (int k = 0; k < free_parameters(); ++k) {
        across_ = units[k] * Vector::Unit(units.size(), k);
        critical = critical_at(x);
        modes.push_back({0, critical.response.vector, across_});
    }
    const ComplexVector& null = critical.right.vector;
    modes.push_back({0, null / null.cwiseAbs().cwiseQuotient(scales_.unknowns.head(variables_)).norm()});
    const Matrix hessian =
        Matrix::NullaryExpr(std::ssize(modes), std::ssize(modes), [&](Eigen::Index i, Eigen::Index j) {
            return product_of(critical.left, second_derivative(field_at(x), modes[i], modes[j])).real();
        });
    if (free_parameters() == 2 && hessian.allFinite()) {
        const Vector along = null_space(hessian, 0, 1).rightCols(1);
        across_ = Eigen::Vector2d(-along[1], along[0]).normalized().cwiseProduct(units);
    }
    const Vector left = critical.left.real();
    unfolding_ = left.cwiseProduct(scales_.unknowns.head(variables_).cwiseAbs2());
    unfolding_ /= unfolding_.dot(left);
    scales_.residuals.head(variables_) += unfolding_.cwiseAbs() * hessian.cwiseAbs().maxCoeff();
}

SteadyCurve::Critical SteadyCurve::critical_at(const ConstVectorView& x) {
    Complex root(0, omega(x));
    if (oscillates() && root == 0.0) root.imag(vanishing_frequency * frequency_scale_);
    const Characteristic characteristic = field_at(x).characteristic();
    const auto delta = delta_series(characteristic, root, 2);
    const Bordered bordered(delta[0], characteristic.units);
    Critical critical{root, delta[1], bordered.right(), bordered.left().vector};
    if (across_.size() > 0)
        critical.response = bordered.solve(parameter_columns(field_at(x).jacobian()) * across_);
    return critical;
}

std::optional<StepFailure> SteadyCurve::residual(const ConstVectorView& x, VectorView out) {
    if (auto failure = base_.residual(without_frequency(x), out.head(variables_))) return failure;
    if (const auto cause = field_at(x).undefined()) return StepFailure(*cause, End::undefined);
    const Critical critical = critical_at(x);
    out[variables_] = critical.right.gap.real();
    if (across_.size() > 0) out.head(variables_) += critical.response.gap.real() * unfolding_;
    if (oscillates())
        out[variables_ + 1] = critical.right.gap.imag() / critical.root.imag() * frequency_scale_;
    return std::nullopt;
}

/// g changes by -w dDelta v, and a change of the state or the parameters changes Delta v by -B(v, change).
Sparse<double> SteadyCurve::scaled_jacobian(const Vector& x) {
    const Critical critical = critical_at(x);
    const SteadyField& field = field_at(x);
    const auto variables = static_cast<int>(variables_);
    Sparse<double> jacobian{static_cast<int>(scales_.residuals.size()), static_cast<int>(x.size())};
    for (const auto& [row, column, value] : field.jacobian().entries)
        jacobian.add(row, column < variables || !oscillates() ? column : column + 1, value);
    const auto add_row = [&](int row, const Vector& entries) {
        for (int column = 0; column < entries.size(); ++column) {
            if (entries[column] != 0) jacobian.add(row, column, entries[column]);
        }
    };
    for (int row = 0; row < held_modes_.rows(); ++row)
        add_row(row, scales_.residuals[row] *
                         held_modes_.row(row).transpose().cwiseQuotient(scales_.unknowns.head(variables)));
    if (across_.size() > 0) {
        const Vector forcing =
            gradient_of_mode(field, critical.left, {0, critical.response.vector, across_}).real();
        for (int row = 0; row < variables; ++row) add_row(row, unfolding_[row] * forcing);
    }

    const ComplexVector gradient =
        gradient_of_mode(field, critical.left, {critical.root, critical.right.vector});
    const Complex slope = Complex(0, -1) * product_of(critical.left, critical.slope * critical.right.vector);
    add_row(variables, with_frequency(gradient.real(), slope.real()));
    if (oscillates()) {
        const double frequency = critical.root.imag();
        const bool flat = std::abs(frequency) < flat_frequency * frequency_scale_;
        const double own = flat ? 0 : slope.imag() - critical.right.gap.imag() / frequency;
        add_row(variables + 1, with_frequency(gradient.imag(), own) * (frequency_scale_ / frequency));
    }
    return jacobian.in_units(scales_.residuals, scales_.unknowns);
}

std::optional<StepFailure> SteadyCurve::solve(const ConstVectorView& x, const Vector& border,
                                              const ConstVectorView& right, VectorView out,
                                              double /*tolerance*/) {
    Sparse<double> jacobian = scaled_jacobian(x);
    if (!jacobian.is_finite()) return StepFailure("a second derivative of the equations is not finite");
    out = solve_scaled(std::move(jacobian), scales_, border, right);
    return std::nullopt;
}

}  // namespace tarry
