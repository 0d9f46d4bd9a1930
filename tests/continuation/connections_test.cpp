// Connecting orbits on invariant curves, where their places are known in closed form.
#include "curves.hpp"

#include <numbers>

using namespace tarry;

using enum PointType;

namespace {

/// The oscillator x'' = force, with a damping. Its energy H is zero on the separatrix, which therefore stays
/// one just where p = q^2, whatever the delay.
Model on_separatrix(const std::string& force, const std::string& energy, const std::string& damping,
                    double p) {
    return Model::parse({{"x", "y"}, {"y", force + " + y*(" + damping + ")"}}, {{"p", p}, {"q", 0.3}},
                        {{{"H", energy}}, {{"tau", "2 + x^2", "0.3"}}});
}

void check_curve(const Model& model, const Point& end, BranchKind kind) {
    CHECK_THAT(value_of(end), WithinAbs(0.09, end.special->parameter_error.value()));
    CHECK(end.special->parameter_error.value() < 1e-6);
    const Branch curve = curve_of(kind, end, within(model, {-0.5, 0.5}, {-0.5, 0.5}));
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points)
        CHECK_THAT(value_of(point), WithinAbs(std::pow(second_of(point), 2), 1e-7));
}

}  // namespace

TEST_CASE("a homoclinic orbit with a threshold delay has its exact curve and saddle quantity") {
    // After Sandstede: the leaf G = 0 is invariant just where p = q^2.
    const Model model = Model::parse(
        {{"x", "-0.2*x*(1 - x) + y + m*x*(2 - 3*x)"}, {"y", "x - 0.2*y - 1.5*x^2 + 0.3*x*y - 2*m*y"}},
        {{"p", 0.1}, {"q", 0.3}},
        {{{"G", "x^2*(1 - x) - y^2"}, {"m", "p - q^2 + 0.3*G(t - tau)"}}, {{"tau", "1 + x^2", "1"}}});
    const Point end =
        only(from_first_hopf(model, {{"x", 0.667}, {"y", 0.04}}, between(model, -0.1, 0.5)), homoclinic);
    // The saddle has the roots -0.2 +- 1.
    CHECK_THAT(end.special->saddle_quantity.value(), WithinAbs(-0.4, 1e-7));
    CHECK_THAT(end.special->saddle_index.value(), WithinAbs(1.5, 1e-7));
    CHECK(end.unstable == 0);
    check_curve(model, end, BranchKind::homoclinic);
}

TEST_CASE("a cycle through two saddles is heteroclinic, and has its exact curve") {
    const Model model = on_separatrix("x^3 - x", "y^2/2 - (1 - x^2)^2/4", "p - q^2 - H(t - tau)", -0.3);
    const Branch orbits = from_first_hopf(model, {{"x", 0}, {"y", 0}}, between(model, -0.5, 0.5));
    CHECK(orbits.ends.back() == End::heteroclinic);
    const Point end = only(orbits, heteroclinic);
    REQUIRE(end.special->saddles.size() == 2);
    CHECK_THAT(end.special->saddles[0][0] * end.special->saddles[1][0], WithinAbs(-1, 1e-10));
    check_curve(model, end, BranchKind::heteroclinic);
}

TEST_CASE("a symmetric figure of eight is homoclinic, and has its exact curve") {
    const Model model = on_separatrix("x - x^3", "y^2/2 - x^2/2 + x^4/4", "p - q^2 - H(t - tau)", 0.4);
    const auto guess = [](double time) {
        return std::vector{1.55 * std::cos(0.9 * time), -1.2 * std::sin(0.9 * time)};
    };
    const Branch orbits =
        follow(find_orbit(model, guess, 2 * std::numbers::pi / 0.9), between(model, -0.5, 0.5));
    const Point end = only(orbits, homoclinic);
    CHECK_THAT(end.orbit()->min[0], WithinAbs(-std::numbers::sqrt2, 1e-6));
    CHECK_THAT(end.orbit()->max[0], WithinAbs(std::numbers::sqrt2, 1e-6));
    check_curve(model, end, BranchKind::homoclinic);
}
