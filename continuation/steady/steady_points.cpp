#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

using Coefficient = std::variant<Estimate<double>, Estimate<Complex>>;
using Coefficients = std::map<std::string, Coefficient>;

Estimate<double> real_part_of(Estimate<Complex> number) {
    return {number.value.real(), number.error};
}

Estimate<double> quotient_of(Estimate<double> a, Estimate<double> b) {
    const double value = a.value / b.value;
    return {value, (a.error + std::abs(value) * b.error) / std::abs(b.value)};
}

Coefficients hopf_coefficients(const SteadyField& field, double omega) {
    const Estimate<Complex> c1 = hopf_coefficient(field, omega);
    return {{"c1", c1}, {"l1", quotient_of(real_part_of(c1), {omega})}};
}

/// The cubic coefficient is given where the quadratic one is lost beside it, as at a pitchfork.
Coefficients bogdanov_takens_coefficients(const SteadyField& field) {
    constexpr double lost = 1e-6;
    const auto form = bogdanov_takens_form(field);
    Coefficients all{{"a", form.a}, {"b", form.b}, {"a_over_b", quotient_of(form.a, form.b)}};
    const double size = 1 / form.direction.cwiseQuotient(field.units()).lpNorm<Eigen::Infinity>();
    if (std::abs(form.a.value) <= form.a.error + lost * size * std::abs(form.c.value)) all["c"] = form.c;
    return all;
}

Coefficients coefficients_of(const Special& special, const SteadyField& field) {
    const double omega = special.omega.value_or(0);
    switch (special.type) {
        case PointType::fold: return {{"a", fold_coefficient(field)}};
        case PointType::cusp: return {{"c", cusp_coefficient(field)}};
        case PointType::hopf: return hopf_coefficients(field, omega);
        case PointType::bautin: {
            Coefficients form = hopf_coefficients(field, omega);
            form["l2"] = quotient_of(real_part_of(bautin_coefficient(field, omega)), {omega});
            return form;
        }
        case PointType::bogdanov_takens: return bogdanov_takens_coefficients(field);
        case PointType::fold_hopf: {
            const auto [g200, g011, g110] = fold_hopf_form(field, omega);
            const Estimate<double> s{g200.value * g011.value,
                                     std::abs(g200.value) * g011.error + std::abs(g011.value) * g200.error};
            return {{"g200", g200},
                    {"g011", g011},
                    {"g110", g110},
                    {"s", s},
                    {"theta", quotient_of(real_part_of(g110), g200)}};
        }
        case PointType::hopf_hopf: {
            const auto [g2100, g1011, g1110, g0021] = hopf_hopf_form(field, omega, special.omega2.value());
            return {{"g2100", g2100},
                    {"g1011", g1011},
                    {"g1110", g1110},
                    {"g0021", g0021},
                    {"theta", quotient_of(real_part_of(g1011), real_part_of(g0021))},
                    {"delta", quotient_of(real_part_of(g1110), real_part_of(g2100))}};
        }
        default: return {};
    }
}

Complex as_complex(const std::variant<double, Complex>& number) {
    return std::visit([](auto value) { return Complex(value); }, number);
}

void set_criticality(Special& special) {
    if (special.type != PointType::hopf || !special.normal_form.contains("l1")) return;
    special.criticality = criticality_by_sign(sign_of(estimate_of(special, "l1")));
}

/// The orbit of one pair, of amplitude r, lies where the real parts are mu = -r^2 Re g, and the torus curve
/// is where that holds for both pairs.
void add_unfolding(Special& special, const SteadyField& field) {
    for (const double omega : {special.omega.value(), special.omega2.value()}) {
        const Vector gradient = root_gradient(field, {0, omega}).real();
        special.unfolding.push_back({gradient[0], gradient[1]});
    }
    const auto [a, b] = special.unfolding[0];
    const auto [c, d] = special.unfolding[1];
    for (const auto& [first, second] : {std::pair("g2100", "g1110"), std::pair("g1011", "g0021")}) {
        const double mu1 = -coefficient(special, first);
        const double mu2 = -coefficient(special, second);
        const Eigen::Vector2d ray = Eigen::Vector2d(d * mu1 - b * mu2, a * mu2 - c * mu1) / (a * d - b * c);
        if (std::isnormal(ray.norm()))
            special.torus_rays.push_back({ray[0] / ray.norm(), ray[1] / ray.norm()});
    }
    if (special.torus_rays.size() < 2) special.torus_rays.clear();
}

std::string crossing_meaning(const Special& special) {
    return fmt::format(
        "{}{}", crossing_solutions,
        special.type == PointType::cusp
            ? ". The crossing branch changes its direction, and a curve of its folds leaves here."
            : ", so the usual unfolding does not apply.");
}

/// The criticality and the usual meanings speak of stability, which equations with advances lack.
void interpret(Special& special, const SteadyField& field, bool branches_cross, int unstable) {
    if (!field.field().advances) {
        set_criticality(special);
        special.meaning = meaning_of(special, unstable);
    }
    if (branches_cross) special.meaning = crossing_meaning(special);
}

bool has_zero_root(const Special& special) {
    return special.type == PointType::cusp || special.type == PointType::fold_hopf ||
           special.type == PointType::bogdanov_takens;
}

/// How much each parameter forces the mode of a zero root. Where branches cross, none does.
struct Forcing {
    Eigen::ArrayXd values;
    /// Small against the terms that cancel in each value, and against the forcing one unit along the mode.
    Eigen::ArrayXd errors;
    Vector left;  ///< the left null vector, whose length and sign are arbitrary

    [[nodiscard]] bool vanishes() const { return (values.abs() <= errors).all(); }
};

Forcing forcing_of(const SteadyField& field, double lost = lost_forcing) {
    const auto free = std::ssize(field.free_parameters());
    const Characteristic characteristic = field.characteristic();
    const Bordered bordered(delta_series(characteristic, 0, 1)[0], characteristic.units);
    const Vector left = bordered.left().vector.real();
    Mode mode{0, bordered.right().vector};
    mode.state /= mode.state.cwiseAbs().cwiseQuotient(characteristic.units).maxCoeff();
    const Vector forcing = parameter_columns(field.jacobian()).transpose() * left;
    Vector sizes = parameter_columns(field.jacobian_sizes()).transpose() * left.cwiseAbs();
    for (Eigen::Index k = 0; k < free; ++k) {
        const Mode change{0, Vector::Zero(left.size()), Vector::Unit(free, k)};
        sizes[k] += std::abs(left.dot(second_derivative(field, mode, change).real()));
    }
    return {forcing, lost * sizes, left};
}

}  // namespace

bool persists_at_zero_root(const SteadyField& field, double within) {
    return forcing_of(field, within).vanishes();
}

Special with_normal_form(Special special, const SteadyField& field, int unstable) {
    for (const auto& entry : coefficients_of(special, field)) {
        const auto add = [&](auto number) {
            if (!std::isfinite(std::abs(number.value) + number.error)) return;
            special.normal_form[entry.first] = number.value;
            special.normal_form_errors[entry.first] = number.error;
        };
        std::visit(add, entry.second);
    }
    if (special.type == PointType::hopf_hopf && field.free_parameters().size() == 2)
        add_unfolding(special, field);
    interpret(
        special, field,
        has_zero_root(special) && (special.curve == BranchKind::branch_point || persists_at_zero_root(field)),
        unstable);
    return special;
}

void widen_errors(Point& point, SteadySystem& system, const Vector& x, const Vector& shift) {
    Special& special = point.special.value();
    if (special.normal_form.empty()) return;
    Forcing forcing = has_zero_root(special) ? forcing_of(system.field_at(x)) : Forcing{};
    // A variable that is exactly zero has no error.
    const SteadyField& beside = system.field_at(Vector((x.array() == 0).select(x, x + shift)));
    if (beside.undefined()) return;
    if (has_zero_root(special)) {
        const Forcing there = forcing_of(beside);
        Eigen::Index largest = 0;
        forcing.left.cwiseProduct(beside.units()).cwiseAbs().maxCoeff(&largest);
        forcing.errors += (there.values * forcing.left[largest] / there.left[largest] - forcing.values).abs();
    }
    for (const auto& [name, there] : coefficients_of(special, beside)) {
        if (!special.normal_form.contains(name)) continue;
        const Complex value = as_complex(special.normal_form[name]);
        const double change = std::visit([&](auto number) { return std::abs(number.value - value); }, there);
        special.normal_form_errors[name] += std::isfinite(change) ? change : std::abs(value);
    }
    interpret(special, beside,
              has_zero_root(special) && (special.curve == BranchKind::branch_point || forcing.vanishes()),
              point.unstable);
}

}  // namespace tarry
