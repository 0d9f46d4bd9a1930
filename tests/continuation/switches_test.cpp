// Orbits across switches, against their exact solutions.
#include "curves.hpp"

#include <numbers>

using namespace tarry;

using enum PointType;

namespace {

Point orbit_like_sine(const Model& model, double amplitude, double period) {
    const auto guess = [=](double time) {
        const double phase = 2 * std::numbers::pi * time / period;
        std::vector state{amplitude * std::cos(phase), -amplitude * std::sin(phase)};
        state.resize(model.variables().size());
        return state;
    };
    return find_orbit(model, guess, period);
}

/// Of u' = -a u - sign(u(t - tau)).
double slow_period(double a, double tau) {
    return 2 * (tau + std::log(2 - std::exp(-a * tau)) / a);
}

}  // namespace

TEST_CASE("a relay's slow orbit has its exact period and height along its branch") {
    const Model model = Model::parse({{"u", "-0.8*u - sign(u(t - tau))"}}, {{"tau", 1}});
    const Branch branch = follow(orbit_like_sine(model, 0.7, 3.1), between(model, 0.2, 4));
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    CHECK(branch.special.empty());
    CHECK(branch.points.size() < 80);
    for (const Point& point : branch.points) {
        CHECK_THAT(point.orbit()->period, WithinRel(slow_period(0.8, value_of(point)), 1e-7));
        CHECK_THAT(point.orbit()->max[0], WithinRel(-std::expm1(-0.8 * value_of(point)) / 0.8, 1e-7));
    }
}

TEST_CASE("a relay's fast orbit has the multipliers of its map of zeros") {
    // For u' = -sign(u(t - 1)) the zeros have z[n + 1] = 2 (z[n - 2] + 1) - z[n], with the period 4 / 5.
    // Beside 1, that has the roots -1 +- i, which a period takes twice.
    const Model model = Model::parse({{"u", "-sign(u(t - 1))"}});
    const Point point = orbit_like_sine(model, 0.2, 0.8);
    CHECK_THAT(point.orbit()->period, WithinRel(0.8, 1e-8));
    CHECK(point.unstable == 2);
    CHECK(std::abs(point.orbit()->multipliers.at(0) - std::complex(0.0, 2.0)) < 1e-7);
}

TEST_CASE("a relay with a threshold delay has its exact period") {
    // The speed is 1 + u^2, and u rises at the rate 1 from its zero, so the switch comes after the time h
    // with h + h^3 / 3 = d.
    const Model model =
        Model::parse({{"u", "-sign(u(t - tau))"}}, {{"d", 1}}, {{}, {{"tau", "1 + u^2", "d"}}});
    const Branch branch = follow(orbit_like_sine(model, 0.8, 3.3), between(model, 0.5, 2));
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    for (const Point& point : branch.points) {
        const double h = point.orbit()->period / 4;
        CHECK_THAT(h + h * h * h / 3, WithinRel(value_of(point), 1e-7));
        CHECK(point.unstable == 0);
    }
}

TEST_CASE("a switch in the present state scales a perturbation by the ratio of its speeds") {
    // By Liouville's formula the multiplier is exp(-0.2 T), times that ratio for each of the two crossings.
    const Model kicked = Model::parse({{"x", "y"}, {"y", "-x - 0.2*y + 0.1*sign(y - 0.3*x)"}});
    const Point point = orbit_like_sine(kicked, 0.6, 2 * std::numbers::pi);
    const Orbit& orbit = *point.orbit();
    // At the switch y = 0.3 x, the function y - 0.3 x has the speed -1.15 x -+ 0.1.
    double x = 0;
    const std::vector<double>& mesh = orbit.profile.mesh();
    for (std::size_t i = 1; i < mesh.size(); ++i) {
        if (mesh[i] - mesh[i - 1] < 1e-10) x = std::abs(orbit.profile(0, mesh[i]));
    }
    const double ratio = (1.15 * x + 0.1) / (1.15 * x - 0.1);
    CHECK_THAT(orbit.multipliers.at(0).real(),
               WithinRel(std::exp(-0.2 * orbit.period) * ratio * ratio, 1e-6));
}

TEST_CASE("a smooth delayed term beside a relay leaves steps long and multipliers exact") {
    // v does not act on u, so its multiplier is exp(lambda T) for the root of lambda + 1 + 0.2 exp(-0.4
    // lambda).
    const Model model = Model::parse(
        {{"u", "-u - sign(u(t - tau))"}, {"v", "u - v - 0.2*v(t - 0.4) + sign(u(t - tau))"}}, {{"tau", 1}});
    double root = -1;
    for (int step = 0; step < 50; ++step) root = -1 - 0.2 * std::exp(-0.4 * root);
    const Branch branch = follow(orbit_like_sine(model, 0.6, 3), between(model, 0.8, 2));
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    CHECK(branch.points.size() < 70);
    for (const Point& point : branch.points) {
        CHECK_THAT(point.orbit()->period, WithinRel(slow_period(1, value_of(point)), 1e-7));
        const auto is_exact = [&](std::complex<double> value) {
            return std::abs(value - std::exp(root * point.orbit()->period)) < 1e-7;
        };
        CHECK(std::ranges::any_of(point.orbit()->multipliers, is_exact));
    }
}

TEST_CASE("a relay's torus curve agrees with the torus points of its branches") {
    const Model model = Model::parse({{"u", "-a*u - b*u(t - 0.3) - sign(u(t - 1))"}}, {{"b", 0}, {"a", 0.8}});
    const Point first = only(follow(orbit_like_sine(model, 0.19, 0.8), between(model, 0, 4)), torus);
    const Branch curve =
        follow(curves_from(first).front(), {.vary = {{"b", 0, 4}, {"a", 0.1, 6}}, .mark = {{"a", 4}}});
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    const Point other =
        only(follow(orbit_like_sine(model.with({{"a", 4}}), 0.16, 0.77), between(model, 0, 4)), torus);
    CHECK_THAT(value_of(only(curve, mark)), WithinAbs(value_of(other), 1e-6));
}

TEST_CASE("one switch overtakes another") {
    const Model model = Model::parse(
        {{"u", "-u - sign(u(t - 1))"}, {"v", "0.5*sign(u(t - a)) + heaviside(u(t - 1.3))*(1 - 0.3*v) - v"}},
        {{"a", 0.7}});
    const Branch branch = follow(orbit_like_sine(model, 0.6, 3), between(model, 0.5, 3));
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    CHECK(branch.special.empty());
    for (const Point& point : branch.points)
        CHECK_THAT(point.orbit()->period, WithinRel(slow_period(1, 1), 1e-7));
}

TEST_CASE("orbits end where they graze a switch, and where they would slide") {
    const Model model = Model::parse({{"x", "g*x - y - 0.3*heaviside(x - 0.5)"}, {"y", "g*y + x"}},
                                     {{"p", -0.1}}, {{{"g", "p - x^2 - y^2"}}});
    const Options options = between(model, -0.1, 1);
    const Branch small = orbits_from(steady_branch(model, 0, -0.1, 1), options);
    CHECK(small.ends.back() == End::grazing);
    CHECK_THAT(value_of(small.points.back()), WithinAbs(0.25, 1e-6));

    const Model rubbing = Model::parse({{"x", "g*x + y - k*sign(x)"}, {"y", "g*y - x"}}, {{"k", 0.1}},
                                       {{{"g", "1 - x^2 - y^2"}}});
    CHECK(follow(orbit_like_sine(rubbing, 1, 6.3), between(rubbing, 0, 2)).ends.back() == End::sliding);
}

TEST_CASE("a choice between sides that meet is no switch") {
    const Model model = Model::parse({{"x", "g*x - y - if(x > 0.5, 0.1*(x - 0.5), 0)"}, {"y", "g*y + x"}},
                                     {{"p", -0.1}}, {{{"g", "p - x^2 - y^2"}}});
    CHECK(orbits_from(steady_branch(model, 0, -0.1, 1), between(model, -0.1, 0.3)).ends.back() == End::bound);
}
