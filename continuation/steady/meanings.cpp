#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/steady/meanings.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// Frequencies whose ratio is within this part of 1, 2 or 3 are near a strong resonance.
constexpr double near_resonance = 0.03;

/// The dynamics on the centre manifold, and what is stable within it.
struct Reading {
    std::string dynamics;
    std::string stable;
};

Reading at_cusp(double c) {
    return {"Three steady states exist between the two fold curves.",
            c < 0 ? "The outer two are stable." : "Only the middle one is stable."};
}

Reading at_bautin(double l2) {
    return {"A curve of folds of cycles leaves here, and two orbits exist between it and the Hopf curve.",
            l2 < 0 ? "There the steady state and the larger orbit are stable."
                   : "There only the smaller orbit is stable."};
}

Reading at_bogdanov_takens(double a_over_b) {
    return {fmt::format("The Hopf curve is {}critical here, and its orbits end on a homoclinic curve.",
                        a_over_b < 0 ? "super" : "sub"),
            a_over_b < 0
                ? "Those orbits are stable, and so is one steady state on the other side of the Hopf curve."
                : "Those orbits are unstable, and surround a stable steady state."};
}

Reading at_fold_hopf(double s, double theta) {
    const auto signs = fmt::format("s {} 0 and theta {} 0", s > 0 ? ">" : "<", theta > 0 ? ">" : "<");
    if (s * theta > 0) {
        return {fmt::format("With {}, the orbits born nearby are saddles and there is no torus.", signs),
                "Only a steady state can be stable."};
    }
    return {fmt::format("With {}, a torus curve leaves here, and its tori {}.", signs,
                        s > 0 ? "break up on a connection between the two steady states"
                              : "grow until they are no longer small"),
            "The orbits are stable on one side of it; terms of higher order decide whether the tori are."};
}

std::string_view hopf_hopf_case(bool simple, double theta, double delta) {
    const bool strong = theta * delta > 1;
    if (theta * delta < 0) return simple ? "III" : "IV";
    if (theta < 0) {
        if (simple) return strong ? "V" : "IV";
        return strong ? "VI" : "V";
    }
    if (simple) return strong ? "I" : "II";
    if (!strong) return "III";
    return std::min(theta, delta) > 1 ? "I" : "II";
}

Reading at_hopf_hopf(const Special& special) {
    const bool first_is_stable = coefficient(special, "g2100") < 0;
    const bool second_is_stable = coefficient(special, "g0021") < 0;
    const double theta = coefficient(special, "theta");
    const double delta = coefficient(special, "delta");
    const bool simple = first_is_stable == second_is_stable;
    const bool torus_is_saddle = simple == (theta * delta > 1);

    std::string_view orbits = "Neither orbit is ever stable";
    if (first_is_stable) orbits = "Only the orbit of omega1 can be stable";
    if (second_is_stable)
        orbits = simple ? "Each orbit can be stable" : "Only the orbit of omega2 can be stable";
    std::string_view torus = first_is_stable ? "is stable" : "is unstable";
    if (!simple) torus = "changes its stability on a curve where a three-torus is born";
    if (torus_is_saddle)
        torus = simple && first_is_stable ? "is a saddle that separates two stable orbits" : "is a saddle";
    return {fmt::format("This is the {} case {}: a torus exists between the two torus curves.",
                        simple ? "simple" : "difficult", hopf_hopf_case(simple, theta, delta)),
            fmt::format("{}, and the torus {}.", orbits, torus)};
}

/// The numbers whose signs decide the case. None for a point of codimension one.
std::vector<double> deciding(const Special& special) {
    const auto of = [&](const char* name) { return coefficient(special, name); };
    switch (special.type) {
        case PointType::cusp: return {of("c")};
        case PointType::bautin: return {of("l2")};
        case PointType::bogdanov_takens: return {of("a_over_b")};
        case PointType::fold_hopf: return {of("s"), of("theta")};
        case PointType::hopf_hopf: return {of("theta"), of("delta"), of("theta") * of("delta") - 1};
        default: return {};
    }
}

/// Whether one of the coefficients behind those numbers is within its error of zero.
bool is_degenerate(const Special& special) {
    const auto any_is_lost = [&](std::initializer_list<const char*> names) {
        return std::ranges::any_of(
            names, [&](const char* name) { return sign_of(estimate_of(special, name)) == 0; });
    };
    switch (special.type) {
        case PointType::cusp: return any_is_lost({"c"});
        case PointType::bautin: return any_is_lost({"l2"});
        case PointType::bogdanov_takens: return any_is_lost({"a", "b"});
        case PointType::fold_hopf: return any_is_lost({"g200", "g011", "g110"});
        default: break;
    }
    const auto [theta, theta_error] = estimate_of(special, "theta");
    const auto [delta, delta_error] = estimate_of(special, "delta");
    return any_is_lost({"g2100", "g1011", "g1110", "g0021"}) ||
           sign_of({theta * delta - 1, std::abs(theta) * delta_error + std::abs(delta) * theta_error}) == 0;
}

}  // namespace

double coefficient(const Special& special, const std::string& name) {
    const auto found = special.normal_form.find(name);
    if (found == special.normal_form.end()) return std::numeric_limits<double>::quiet_NaN();
    return std::visit([](auto value) { return std::real(value); }, found->second);
}

Estimate<double> estimate_of(const Special& special, const std::string& name) {
    const auto error = special.normal_form_errors.find(name);
    return {coefficient(special, name), error == special.normal_form_errors.end() ? 0 : error->second};
}

std::string meaning_of(const Special& special, int unstable) {
    const auto numbers = deciding(special);
    if (numbers.empty()) return "";
    if (is_degenerate(special))
        return "The normal form is degenerate, and does not decide what happens nearby.";
    const auto [dynamics, stable] = [&] {
        switch (special.type) {
            case PointType::cusp: return at_cusp(numbers[0]);
            case PointType::bautin: return at_bautin(numbers[0]);
            case PointType::bogdanov_takens: return at_bogdanov_takens(numbers[0]);
            case PointType::fold_hopf: return at_fold_hopf(numbers[0], numbers[1]);
            default: return at_hopf_hopf(special);
        }
    }();
    if (unstable == 0) return fmt::format("{} {}", dynamics, stable);
    return fmt::format("{} Nothing nearby is stable, since {} other {} unstable.", dynamics, unstable,
                       unstable == 1 ? "root is" : "roots are");
}

std::optional<std::string> caution_about(const Point& point) {
    if (!point.special || point.steady() == nullptr || is_on_branch_point(*point.special) ||
        deciding(*point.special).empty())
        return std::nullopt;
    if (point.special->normal_form.empty()) return "has no normal form: its roots are multiple, or resonate";
    if (const auto& omega2 = point.special->omega2) {
        const double ratio = point.special->omega.value() / *omega2;
        const double whole = std::round(ratio);
        if (whole <= 3 && std::abs(ratio - whole) < near_resonance * whole) {
            return fmt::format(
                "is near the strong resonance 1:{}, with omega1 / omega2 = {:.5g}, so its normal form "
                "holds only very close to it",
                whole, ratio);
        }
    }
    if (!is_degenerate(*point.special)) return std::nullopt;
    return "has a degenerate normal form, so terms of higher order decide what happens nearby";
}

}  // namespace tarry
