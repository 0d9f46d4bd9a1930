#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/continuation/steady/steady_points.hpp>
#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/multilinear.hpp>
#include <tarry/spectra/normal_forms/normal_forms.hpp>

#include <algorithm>

namespace tarry {
namespace {

using Coefficients = decltype(Special::normal_form);

Coefficients hopf_coefficients(const SteadyField& field, double omega) {
    const Complex c1 = hopf_coefficient(field, omega);
    return {{"c1", c1}, {"l1", c1.real() / omega}};
}

Coefficients coefficients_of(const Special& special, const SteadyField& field) {
    const double omega = special.omega.value_or(0);
    switch (special.type) {
        case PointType::fold: return {{"a", fold_coefficient(field)}};
        case PointType::cusp: return {{"c", cusp_coefficient(field)}};
        case PointType::hopf: return hopf_coefficients(field, omega);
        case PointType::bautin: {
            Coefficients form = hopf_coefficients(field, omega);
            form["l2"] = bautin_coefficient(field, omega).real() / omega;
            return form;
        }
        case PointType::bogdanov_takens: {
            const auto form = bogdanov_takens_form(field);
            return {{"a", form.a}, {"b", form.b}, {"a_over_b", form.a / form.b}};
        }
        case PointType::fold_hopf: {
            const auto [g200, g011, g110] = fold_hopf_form(field, omega);
            return {{"g200", g200},
                    {"g011", g011},
                    {"g110", g110},
                    {"s", g200 * g011},
                    {"theta", g110.real() / g200}};
        }
        case PointType::hopf_hopf: {
            const auto [g2100, g1011, g1110, g0021] = hopf_hopf_form(field, omega, special.omega2.value());
            return {{"g2100", g2100},
                    {"g1011", g1011},
                    {"g1110", g1110},
                    {"g0021", g0021},
                    {"theta", g1011.real() / g0021.real()},
                    {"delta", g1110.real() / g2100.real()}};
        }
        default: return {};
    }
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

}  // namespace

/// The parameters then do not force the mode: not against the terms that cancel in that, nor against the
/// forcing one unit further along the mode.
bool is_on_branch_point(const SteadyField& field) {
    constexpr double lost = 1e-7;
    const auto free = std::ssize(field.free_parameters());
    const Characteristic characteristic = field.characteristic();
    const Bordered bordered(delta_series(characteristic, 0, 1)[0], characteristic.units);
    const Vector left = bordered.left().vector.real();
    Mode mode{0, bordered.right().vector};
    mode.state /= mode.state.cwiseAbs().cwiseQuotient(characteristic.units).maxCoeff();
    const Vector forcing = field.jacobian().dense().rightCols(free).transpose() * left;
    Vector sizes = field.jacobian_sizes().dense().rightCols(free).transpose() * left.cwiseAbs();
    for (Eigen::Index k = 0; k < free; ++k) {
        const Mode change{0, Vector::Zero(left.size()), Vector::Unit(free, k)};
        sizes[k] += std::abs(left.dot(second_derivative(field, mode, change).real()));
    }
    return (forcing.array().abs() <= lost * sizes.array()).all();
}

Special with_normal_form(Special special, const SteadyField& field, int unstable) {
    special.normal_form = coefficients_of(special, field);
    std::erase_if(special.normal_form, [](const auto& entry) {
        return !std::isfinite(std::visit([](auto value) { return std::abs(value); }, entry.second));
    });
    if (special.type == PointType::hopf_hopf && field.free_parameters().size() == 2)
        add_unfolding(special, field);
    const bool has_zero_root =
        special.type == PointType::fold_hopf || special.type == PointType::bogdanov_takens;
    special.meaning = has_zero_root && is_on_branch_point(field)
                          ? "Steady states cross here and do not fold, so the usual unfolding does not apply."
                          : meaning_of(special, unstable);
    return special;
}

}  // namespace tarry
