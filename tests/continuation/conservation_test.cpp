// Conserved totals, against the same models reduced by hand.
#include "curves.hpp"

using namespace tarry;

using enum PointType;

namespace {

Model epidemic(bool is_reduced, const std::string& contacts = "1.5") {
    Definitions definitions{.define = {{"new", contacts + "*S*I/N/(1 + (I(t - tau)/50)^2)"}}};
    std::vector<Formula> equations{{"S", "0.1*R - new"}, {"I", "new - 0.5*I"}};
    if (is_reduced) {
        definitions.define.push_back({"R", "N - S - I"});
    } else {
        equations.push_back({"R", "0.5*I - 0.1*R"});
        definitions.conserve = {{"S + I + R", "N"}};
    }
    return Model::parse(equations, {{"tau", 1}, {"N", 1000}}, definitions);
}

void check_leading(const std::vector<std::complex<double>>& values,
                   const std::vector<std::complex<double>>& expected, std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) CHECK(std::abs(values.at(k) - expected.at(k)) < 1e-6);
}

}  // namespace

TEST_CASE("an epidemic with a total has the diagram of the reduced model") {
    const Options options = between(epidemic(true), 0.5, 4.5, {4.2});
    const Branch full =
        follow(find_steady_state(epidemic(false), {{"S", 700}, {"I", 50}, {"R", 100}}), options);
    const Branch reduced = follow(find_steady_state(epidemic(true), {{"S", 700}, {"I", 50}}), options);
    CHECK(full.special.size() == reduced.special.size());
    check_at(full, hopf, {value_of(only(reduced, hopf))});
    CHECK(only(full, hopf).special->criticality == only(reduced, hopf).special->criticality);
    check_leading(only(full, mark).steady()->roots, only(reduced, mark).steady()->roots, 6);

    const Orbit orbit = *only(orbits_from(full, options), mark).orbit();
    const Orbit expected = *only(orbits_from(reduced, options), mark).orbit();
    CHECK_THAT(orbit.period, WithinRel(expected.period, 1e-8));
    check_leading(orbit.multipliers, expected.multipliers, 4);

    const Options plane = within(epidemic(true), {0.5, 6}, {600, 1500});
    const Point end = curve_of(BranchKind::hopf, only(reduced, hopf), plane).points.back();
    check_place(curve_of(BranchKind::hopf, only(full, hopf), plane).points.back(), value_of(end),
                second_of(end), 1e-7);
}

TEST_CASE("a seasonal epidemic with a total has the orbit of the reduced model") {
    const auto orbit_of = [](bool is_reduced) {
        const auto guess = [&](double /*time*/) {
            return is_reduced ? std::vector{700.0, 50.0} : std::vector{700.0, 50.0, 250.0};
        };
        return *find_orbit(epidemic(is_reduced, "(1.5 + 0.3*cos(2*pi*t))"), guess, 1).orbit();
    };
    CHECK_THAT(orbit_of(false).max[1], WithinRel(orbit_of(true).max[1], 1e-7));
    check_leading(orbit_of(false).multipliers, orbit_of(true).multipliers, 4);
}

TEST_CASE("two totals of an enzyme leave one root") {
    // E + S <-> C at the rates 2 and 3, so that 2 (1 - C) (4 - C) = 3 C.
    const Model model = Model::parse({{"E", "3*C - 2*E*S"}, {"S", "3*C - 2*E*S"}, {"C", "2*E*S - 3*C"}}, {},
                                     {.conserve = {{"E + C", "1"}, {"S + C", "4"}}});
    const SteadyState found = *find_steady_state(model, {{"E", 1}, {"S", 4}, {"C", 0.1}}).steady();
    CHECK_THAT(found.state[2], WithinRel((13 - std::sqrt(105)) / 4, 1e-10));
    REQUIRE(found.roots.size() == 1);
    CHECK_THAT(found.roots[0].real(), WithinRel(-std::sqrt(105), 1e-10));
}

TEST_CASE("a total may hold an integral over any kind of past") {
    // Immunity lasts for a time of 8 in the mean, so that I = (1 - 1/beta)/9.
    const auto [back, immune] = GENERATE(table<std::string, std::string>(
        {{"I(t - 8)", "integral(I(s), s, t - 8, t)"},
         {"integral(I(s), s, t - 16, t)/16", "integral((1 - (t - s)/16)*I(s), s, t - 16, t)"},
         {"integral(exp((s - t)/8)*I(s), s, -inf, t)/8", "integral(exp((s - t)/8)*I(s), s, -inf, t)"},
         {"I(t - tau)*(1 + I)/(1 + I(t - tau))", "integral(I(s), s, t - tau, t)"}}));
    CAPTURE(back);
    const Model model = Model::parse({{"S", back + " - beta*S*I"}, {"I", "beta*S*I - I"}}, {{"beta", 1.4}},
                                     {.thresholds = {{"tau", "1 + I", "8*(1 + (1 - 1/beta)/9)"}},
                                      .conserve = {{"S + I + " + immune, "1"}}});
    const Point found = find_steady_state(model, {{"S", 0.75}, {"I", 0.03}});
    CHECK_THAT(found.steady()->state[1], WithinRel((1 - 1 / 1.4) / 9, 1e-9));
    CHECK(found.unstable + found.uncertain == 0);
}

TEST_CASE("a false law is refused, and a missing one is suggested") {
    using Catch::Matchers::Contains;
    const auto parse = [](const std::string& loss, const std::vector<Formula>& conserve) {
        return Model::parse({{"x", "2*y - 2*x - " + loss}, {"y", "x - y"}}, {{"mu", 0}},
                            {.conserve = conserve});
    };
    CHECK_THROWS_WITH(parse("0", {{"x + y", "1"}}), Contains("do not conserve"));
    CHECK_THROWS_WITH(parse("1e-6*x", {{"x + 2*y", "1"}}), Contains("do not conserve"));
    CHECK_THROWS_WITH(parse("mu*x", {{"x + 2*y", "1"}}), Contains("when mu changes"));
    CHECK_THROWS_WITH(parse("0", {{"(x + 2*y)^2", "1"}}), Contains("linearly"));
    CHECK_THROWS_WITH(parse("0", {{"x + 2*y", "x"}}), Contains("constant"));
    CHECK_THROWS_WITH(find_steady_state(parse("0", {}), {{"x", 1}, {"y", 1}}),
                      Contains(R"("conserve": {"x + 2*y": 3})"));
}
