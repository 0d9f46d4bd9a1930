#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_curve.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>

namespace tarry {
namespace {

/// Im g / omega has no cancellation, so this part of the scale can stand for omega = 0.
constexpr double vanishing_frequency = 1e-30;
/// Its derivative does cancel, and below this part of the scale is better taken as its limit, 0.
constexpr double flat_frequency = 1e-7;
/// The scale of omega does not fall below this part of the model's slow rate, or of its own largest value.
constexpr double remembered_frequency = 0.3;
/// A real part below this part of c1 is rounding error, as in a model with a conserved quantity.
constexpr double lost_real_part = 1e-12;
/// Rounding spreads a double root by its square root.
constexpr double same_root = 1e-6;

}  // namespace

SteadyCurve::SteadyCurve(Problem problem, BranchKind kind)
    : base_([&] {
          problem.options.linearisation = Linearisation::exact;
          return std::move(problem);
      }()),
      oscillates_(kind == BranchKind::hopf),
      variables_(std::ssize(base_.problem().model.variables())) {}

Vector SteadyCurve::without_frequency(const ConstVectorView& x) const {
    Vector base(variables_ + free_parameters());
    base << x.head(variables_), x.tail(free_parameters());
    return base;
}

Vector SteadyCurve::with_frequency(const Vector& base, double entry) const {
    if (!oscillates_) return base;
    Vector x(base.size() + 1);
    x << base.head(variables_), entry, base.tail(free_parameters());
    return x;
}

Vector SteadyCurve::start_at(const Point& point, double omega) {
    const Vector base = base_.go_on_from(point);
    const Characteristic characteristic = base_.field_at(base).characteristic();
    // Without delays a Bogdanov-Takens point may have no rate but that of its nonlinear terms.
    const double nonlinear = point.special ? std::abs(coefficient(*point.special, "a_over_b")) : 0;
    const double rate = std::isnormal(nonlinear) ? std::max(nonlinear, characteristic.fastest_rate())
                                                 : characteristic.fastest_rate();
    const double slow_rate = 1 / (characteristic.longest_lag() + 1 / rate);
    least_frequency_scale_ = remembered_frequency * (omega > 0 ? omega : slow_rate);
    frequency_scale_ = std::max(omega, least_frequency_scale_);
    Vector x = with_frequency(base, omega);
    anchor(x);
    return x;
}

void SteadyCurve::accept(const Station& station) {
    base_.accept(station.with_unknowns(without_frequency(station.x)));
    least_frequency_scale_ = std::max(least_frequency_scale_, remembered_frequency * omega(station.x));
    frequency_scale_ = std::max(omega(station.x), least_frequency_scale_);
    anchor(station.x);
    if (!oscillates_) left_ = oriented_left(critical_at(station.x));
}

void SteadyCurve::anchor(const Vector& guess) {
    base_.anchor(without_frequency(guess));
    const Scales& base = base_.scales();
    const double rate = field_at(guess).characteristic().fastest_rate() + frequency_scale_;
    scales_.unknowns = with_frequency(base.unknowns, frequency_scale_);
    scales_.weights = with_frequency(base.weights, std::pow(frequency_scale_, -2));
    scales_.residuals.setConstant(variables_ + (oscillates_ ? 2 : 1), std::isnormal(rate) ? rate : 1);
    scales_.residuals.head(variables_) = base.residuals;
}

SteadyCurve::Critical SteadyCurve::critical_at(const ConstVectorView& x) {
    Complex root(0, omega(x));
    if (oscillates_ && root == 0.0) root.imag(vanishing_frequency * frequency_scale_);
    const Characteristic characteristic = field_at(x).characteristic();
    const auto delta = delta_series(characteristic, root, 2);
    const Bordered bordered(delta[0], characteristic.units);
    return {root, delta[1], bordered.right(), bordered.left().vector};
}

std::optional<Setback> SteadyCurve::residual(const ConstVectorView& x, VectorView out) {
    if (auto setback = base_.residual(without_frequency(x), out.head(variables_))) return setback;
    if (const auto cause = field_at(x).undefined()) return Setback(*cause);
    const Critical critical = critical_at(x);
    out[variables_] = critical.right.gap.real();
    if (oscillates_)
        out[variables_ + 1] = critical.right.gap.imag() / critical.root.imag() * frequency_scale_;
    return std::nullopt;
}

/// g changes by -w dDelta v, and a change of the state or the parameters changes Delta v by -B(v, change).
Matrix SteadyCurve::scaled_jacobian(const Vector& x) {
    const Critical critical = critical_at(x);
    const SteadyField& field = field_at(x);
    const Matrix steady = field.jacobian().dense();
    ComplexVector gradient(steady.cols());
    for (Eigen::Index k = 0; k < gradient.size(); ++k) {
        const Vector unit = Vector::Unit(gradient.size(), k);
        const Mode change{0, unit.head(variables_), unit.tail(free_parameters())};
        gradient[k] = product_of(critical.left,
                                 second_derivative(field, {critical.root, critical.right.vector}, change));
    }

    Matrix jacobian(scales_.residuals.size(), x.size());
    for (Eigen::Index row = 0; row < variables_; ++row)
        jacobian.row(row) = with_frequency(steady.row(row), 0);
    const Complex slope =
        Complex(0, -1) * product_of(critical.left, critical.slope.lazyProduct(critical.right.vector));
    jacobian.row(variables_) = with_frequency(gradient.real(), slope.real());
    if (oscillates_) {
        const double frequency = critical.root.imag();
        const bool flat = std::abs(frequency) < flat_frequency * frequency_scale_;
        const double own = flat ? 0 : slope.imag() - critical.right.gap.imag() / frequency;
        jacobian.row(variables_ + 1) = with_frequency(gradient.imag(), own) * (frequency_scale_ / frequency);
    }
    return scales_.residuals.cwiseInverse().asDiagonal() * jacobian * scales_.unknowns.asDiagonal();
}

std::optional<Setback> SteadyCurve::solve(const ConstVectorView& x, const Vector& border,
                                          const ConstVectorView& right, VectorView out,
                                          double /*tolerance*/) {
    const Matrix jacobian = scaled_jacobian(x);
    if (!jacobian.allFinite()) return Setback("a second derivative of the equations is not finite");
    out = solve_scaled(Sparse<double>::of(jacobian), scales_, border, right);
    return std::nullopt;
}

/// In the units of the variables.
Vector SteadyCurve::oriented_left(const Critical& critical) {
    const Vector left = critical.left.real().cwiseProduct(scales_.unknowns.head(variables_)).normalized();
    if (left_.size() == 0) left_ = left;
    return left.dot(left_) < 0 ? Vector(-left) : left;
}

/// The fold's a, but with null vectors of length 1, so that it has no pole at a Bogdanov-Takens point.
double SteadyCurve::fold_test(const Vector& x) {
    const Critical critical = critical_at(x);
    const Vector units = scales_.unknowns.head(variables_);
    const Mode mode{0, critical.right.vector / critical.right.vector.cwiseAbs().cwiseQuotient(units).norm()};
    return oriented_left(critical).dot(
        second_derivative(field_at(x), mode, mode).real().cwiseQuotient(units));
}

Station SteadyCurve::analyse(const Vector& x, const Station* nearby) {
    Station station = base_.analyse(without_frequency(x), nearby);
    const double frequency = std::abs(omega(x));
    station.x = x;
    station.spectrum.set_aside({0, frequency});
    if (oscillates_) station.spectrum.set_aside({0, -frequency});
    station.point.unstable = station.spectrum.unstable;

    if (!oscillates_) {
        station.point.special = describe({PointType::fold}, station);
        station.test = fold_test(x);
    } else if (frequency == 0) {
        station.point.special = describe({PointType::bogdanov_takens}, station);
    } else {
        const Special& hopf = station.point.special.emplace(describe({PointType::hopf, frequency}, station));
        if (!hopf.normal_form.contains("c1")) return station;
        const Complex c1 = std::get<Complex>(hopf.normal_form.at("c1"));
        station.test = std::abs(c1.real()) > lost_real_part * std::abs(c1) ? c1.real() : 0;
    }
    return station;
}

Special SteadyCurve::describe(Special special, const Station& station) {
    special.curve = oscillates_ ? BranchKind::hopf : BranchKind::fold;
    const auto copies = [&](std::optional<double> omega) {
        return std::ranges::count_if(station.spectrum.values, [&](Complex root) {
            return omega && std::abs(root - Complex(0, *omega)) < same_root * frequency_scale_;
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
    return with_normal_form(std::move(special), field_at(station.x), station.point.unstable);
}

std::optional<Special> SteadyCurve::classify(Station& station, const Crossing& crossing) {
    const Complex root = station.spectrum.values.at(crossing.rank);
    const double own = std::abs(omega(station.x));
    const double other = std::abs(root.imag());
    station.point.unstable = crossing.rank;
    if (other < same_root * frequency_scale_) {
        return describe(
            oscillates_ ? Special{PointType::fold_hopf, own} : Special{PointType::bogdanov_takens}, station);
    }
    if (!oscillates_) return describe({PointType::fold_hopf, other}, station);
    return describe(
        {.type = PointType::hopf_hopf, .omega = std::max(own, other), .omega2 = std::min(own, other)},
        station);
}

std::optional<Special> SteadyCurve::classify_zero(const Station& station) {
    return describe(
        oscillates_ ? Special{PointType::bautin, std::abs(omega(station.x))} : Special{PointType::cusp},
        station);
}

std::optional<Ending> SteadyCurve::ending(const Station& last) {
    return base_.ending(last.with_unknowns(without_frequency(last.x)));
}

}  // namespace tarry
