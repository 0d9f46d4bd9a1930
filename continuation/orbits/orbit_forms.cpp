#include <tarry/collocation/expansion.hpp>
#include <tarry/collocation/obstacles.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/orbit_forms.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tarry {
namespace {

constexpr double form_accuracy = 1e-10;
/// Within this of a strong resonance a further term is as large as that of the form.
constexpr double at_resonance = 1e-6;
/// The least relative error of a coefficient.
constexpr double least_form_error = 1e-9;

/// Solves for the terms of the expansion, order by order. Each may drift in some ways, whose rates it finds.
class FormSolver {
public:
    FormSolver(PeriodicSystem& system, const Vector& x)
        : system_(system),
          x_(x),
          linearised_(system.linearised(x)),
          size_(system.collocation().size()),
          expansion_(system.collocation().field(), system.mesh(), x.head(size_), system.period().of(x),
                     system.problem().model_at(x).parameter_values(), system.forcing_periods()) {}

    double at_fold() {
        const Vector found = floquet_mode(system_, x_, Twist::by(1), true);
        // The period grows along the mode, so the phase falls behind.
        Vector values = found.head(size_);
        const double lag = system_.is_forced() ? 0 : -found[size_] / system_.period().of(x_);
        if (!system_.is_forced()) {
            const Vector flow = system_.inspection(x_).rates.reshaped();
            values -= mean_product(values, flow) / mean_product(flow, flow) * without_levels(flow);
        }
        const double scale = (lag > 0 ? -1 : 1) / std::sqrt(mean_product(values, values));
        const ComplexVector mode = scale * values.cast<Complex>();
        const FloquetFunction v = expansion_.function(mode, 1);
        const FloquetFunction* u = &expansion_.orbit();
        const double rate = scale * lag;
        std::vector<Drift> drifts = phase_drift();
        drifts.push_back({expansion_.residual(1, {{1, &v, 2, 1}, {1, u, rate, 2, 1}}), mode});
        const ComplexVector square = expansion_.residual(2, {{1, &v},
                                                             {2, &v},
                                                             {1, u, rate, 1, 1},
                                                             {2, u, rate, 1, 1},
                                                             {3, u, rate * rate, 2, 2},
                                                             {3, &v, 2 * rate, 1, 1}});
        return solve(square, 1, drifts).rates.back().real();
    }

    /// A period doubling is a torus point whose mode is real.
    double at_cubic(double angle, ComplexVector mode) {
        const bool is_real = angle == std::numbers::pi;
        const Complex multiplier = is_real ? -1 : std::polar(1.0, angle);
        if (mode.size() == 0) mode = from_copies(floquet_mode(system_, x_, twist_of(multiplier)), multiplier);
        mode /= std::sqrt(mean_product(mode.real(), mode.real()) + mean_product(mode.imag(), mode.imag()));
        const FloquetFunction v = expansion_.function(mode, multiplier);
        const FloquetFunction conjugate = expansion_.function(mode.conjugate(), std::conj(multiplier));

        const Term mixed = solve(expansion_.residual(2, {{1, &v}, {2, &conjugate}}), 1, phase_drift());
        const FloquetFunction h11 = expansion_.function(mixed.values, 1);
        const Complex rate = system_.is_forced() ? 0 : mixed.rates.front();
        const FloquetFunction h20 =
            is_real
                ? h11
                : expansion_.function(
                      solve(expansion_.residual(2, {{1, &v}, {2, &v}}), multiplier * multiplier, {}).values,
                      multiplier * multiplier);

        const FloquetFunction* u = &expansion_.orbit();
        const ComplexVector cube = expansion_.residual(3, {{1, &v},
                                                           {2, &v},
                                                           {4, &conjugate},
                                                           {3, &h20},
                                                           {5, &h11},
                                                           {6, &h11},
                                                           {3, u, is_real ? rate : 0, 1, 1},
                                                           {5, u, rate, 1, 1},
                                                           {6, u, rate, 1, 1},
                                                           {7, &v, (is_real ? 3.0 : 2.0) * rate, 1, 1}});
        const Drift growth{expansion_.residual(1, {{1, &v, is_real ? 6 : 2, 1}}), mode};
        return solve(cube, multiplier, {growth}).rates.front().real();
    }

private:
    struct Drift {
        ComplexVector residual;   ///< for a unit rate
        ComplexVector direction;  ///< the term is kept orthogonal to it
    };
    struct Term {
        ComplexVector values;
        std::vector<Complex> rates;
    };

    static Twist twist_of(Complex multiplier) {
        if (multiplier.imag() == 0) return Twist::by(multiplier.real());
        return {2, Eigen::Matrix2d{{multiplier.real(), -multiplier.imag()},
                                   {multiplier.imag(), multiplier.real()}}};
    }

    [[nodiscard]] ComplexVector from_copies(const Vector& copies, Complex multiplier) const {
        ComplexVector values = copies.head(size_).cast<Complex>();
        if (multiplier.imag() != 0) values.imag() = copies.segment(size_, size_);
        return values;
    }

    /// With each accumulator counted from its start, as values on the mesh are.
    [[nodiscard]] Vector without_levels(Vector periodic) const {
        const Field& field = system_.collocation().field();
        auto channels = periodic.reshaped(system_.mesh().size(), field.channels);
        for (int channel = field.variables; channel < field.channels; ++channel)
            channels.col(channel).array() -= channels.col(channel).tail(1).value();
        return periodic;
    }

    /// Over the period and summed over the variables, not their logarithms.
    [[nodiscard]] double mean_product(const Vector& a, const Vector& b) const {
        const Field& field = system_.collocation().field();
        const Eigen::Index nodes = system_.mesh().size();
        double sum = 0;
        for (int i = 0; i < field.written; ++i) {
            Vector weights = system_.mesh().node_weights();
            if (field.logarithmic[i]) weights.array() *= (2 * x_.segment(i * nodes, nodes)).array().exp();
            sum += a.segment(i * nodes, nodes).cwiseProduct(weights).dot(b.segment(i * nodes, nodes));
        }
        return sum;
    }

    std::vector<Drift> phase_drift() {
        if (system_.is_forced()) return {};
        // The column of the period is that of a phase that falls behind.
        return {{(-system_.period().of(x_) * linearised_.columns.col(0)).cast<Complex>(),
                 without_levels(system_.inspection(x_).rates.reshaped()).cast<Complex>()}};
    }

    /// The term with this multiplier, and the rates of the drifts, that cancel a `residual`.
    Term solve(const ComplexVector& residual, Complex multiplier, const std::vector<Drift>& drifts) {
        const Twist twist = twist_of(multiplier);
        const Eigen::Index values = twist.copies * size_;
        const Eigen::Index further = twist.copies * std::ssize(drifts);
        const auto copies_of = [&](const ComplexVector& whole) -> Vector {
            return (Vector(2 * size_) << whole.real(), whole.imag()).finished().head(values);
        };
        Vector units(values + further);
        units.head(values) = system_.scales().unknowns.head(size_).replicate(twist.copies, 1);
        const Vector weights = system_.scales().weights.head(size_).replicate(twist.copies, 1);
        Matrix columns(values, further);
        Matrix rows = Matrix::Zero(values + further, further);
        for (Eigen::Index k = 0; k < further; ++k) {
            const Complex part = k % twist.copies == 0 ? 1 : Complex(0, 1);
            columns.col(k) = copies_of(part * drifts[k / twist.copies].residual);
            rows.col(k).head(values) =
                copies_of(part * drifts[k / twist.copies].direction).cwiseProduct(weights);
            units[values + k] =
                1 / columns.col(k).cwiseQuotient(units.head(values)).lpNorm<Eigen::Infinity>();
        }
        Vector right = Vector::Zero(units.size());
        right.head(values) = -copies_of(residual);
        Vector found = Vector::Zero(units.size());
        if (!right.isZero(0) &&
            !system_.solve_bordered({linearised_, rows, units, &columns, twist}, right, found, form_accuracy))
            throw Failure("another multiplier resonates with the critical one");
        Term term{from_copies(found, multiplier)};
        for (Eigen::Index k = values; k < found.size(); k += twist.copies)
            term.rates.emplace_back(found[k], twist.copies == 2 ? found[k + 1] : 0);
        return term;
    }

    PeriodicSystem& system_;
    const Vector& x_;
    const LinearisedOrbit& linearised_;
    Eigen::Index size_;
    OrbitExpansion expansion_;
};

std::string meaning_of_form(const Point& point, const Special& special) {
    const bool doubles = special.type == PointType::period_doubling;
    const auto* born = doubles ? "orbits of twice the period" : "tori";
    if (special.criticality == Criticality::degenerate)
        return fmt::format(
            "The cubic coefficient is within its error of 0, so it does not tell on which side {} are born.",
            born);
    const bool is_soft = special.criticality == Criticality::supercritical;
    if (point.unstable > 0) {
        return fmt::format("Unstable {} are born on the side where the orbit has {} unstable multipliers.",
                           born, is_soft ? "more" : "fewer");
    }
    return is_soft
               ? fmt::format(
                     "Stable {} are born on the side where the orbit is unstable, and grow gradually.", born)
               : fmt::format(
                     "Unstable {} surround the orbit on the side where it is stable. Beyond, runs leave for "
                     "another attractor.",
                     born);
}

}  // namespace

std::optional<int> strong_resonance_near(double angle, double distance) {
    for (int q = 1; q <= 4; ++q) {
        if (std::abs(angle - (q == 1 ? 0 : 2 * std::numbers::pi / q)) <= distance) return q;
    }
    return std::nullopt;
}

std::string orbit_coefficient_name(PointType type) {
    if (type == PointType::fold_of_cycles) return "b";
    return type == PointType::period_doubling ? "c" : "d";
}

std::optional<double> orbit_coefficient(PeriodicSystem& system, const Vector& x, const Special& special,
                                        const ComplexVector& mode) try {
    const bool is_resonant =
        special.type == PointType::torus && strong_resonance_near(special.angle.value(), at_resonance);
    if (is_resonant ||
        obstacle_to(BeyondOrbits::normal_forms, system.problem().model, &system.collocation().field()))
        return std::nullopt;
    FormSolver solver(system, x);
    const double value = special.type == PointType::fold_of_cycles
                             ? solver.at_fold()
                             : solver.at_cubic(special.angle.value(), mode);
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

double orbit_coefficient_error(const PeriodicSystem& system, const Point& point, const Special& special,
                               double value) {
    const Orbit& orbit = *point.orbit();
    Problem problem = system.problem().fixed();
    problem.model = point.model;
    const Mesh& mesh = system.mesh();
    if (mesh.degree() == 2) return std::abs(value);
    PeriodicSystem lower(problem, Mesh::of_widths(mesh.widths(), mesh.degree() - 1), system.sizes(),
                         system.sizes());
    const Vector x = lower.unknowns(point);
    lower.rescale(x);
    lower.set_reference(x);
    const auto other = orbit_coefficient(lower, x, special);
    if (!other) return std::abs(value);
    // Where symmetry or a linear equation makes the coefficient 0, both may be the same rounding error.
    const double size = to_eigen(point.scales).head(system.collocation().field().written).norm();
    const double natural =
        1 / orbit.period / std::pow(size, special.type == PointType::fold_of_cycles ? 1 : 2);
    const double change =
        special.type == PointType::fold_of_cycles ? std::abs(*other) - std::abs(value) : *other - value;
    double relative = std::max(least_form_error, orbit.error);
    // A defect in the equations moves a fold along its branch by far more.
    for (std::size_t k = 0; special.type == PointType::fold_of_cycles && k < orbit.multipliers.size(); ++k) {
        const double error = point.spectrum_errors[k];
        if (std::abs(orbit.multipliers[k] - 1.0) <= error) relative = std::max(relative, error);
    }
    return 2 * std::abs(change) + relative * (natural + std::abs(value));
}

void set_orbit_form(Special& special, Estimate<double> coefficient) {
    const std::string name = orbit_coefficient_name(special.type);
    special.normal_form[name] = coefficient.value;
    special.normal_form_errors[name] = coefficient.error;
    if (special.type != PointType::fold_of_cycles)
        special.criticality = criticality_by_sign(sign_of(coefficient));
}

void add_orbit_form(PeriodicSystem& system, const Vector& x, const Point& point, Special& special) {
    const auto value = orbit_coefficient(system, x, special);
    if (!value) return;
    set_orbit_form(special, {*value, orbit_coefficient_error(system, point, special, *value)});
    if (special.criticality) special.meaning = meaning_of_form(point, special);
}

}  // namespace tarry
