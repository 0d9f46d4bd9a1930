#include "models.hpp"
#include "testing.hpp"
#include <tarry/spectra/normal_forms/normal_forms.hpp>

#include <numbers>

using namespace tarry;

namespace {

using std::numbers::pi;

SteadyField at_state(const Model& model, double state) {
    SteadyField field(model, {});
    field.evaluate(Vector::Constant(std::ssize(model.variables()), state), model.parameter_values());
    return field;
}

double l1(const Model& model, double state, double omega) {
    return hopf_coefficient(at_state(model, state), omega).value.real() / omega;
}

}  // namespace

TEST_CASE("a planar normal form gives back its coefficient") {
    // With |q| = 1, x + i y is sqrt(2) z.
    const Model model = Model::parse(
        {{"x", "-2*y + (0.3*x - 0.7*y)*(x^2 + y^2)"}, {"y", "2*x + (0.3*y + 0.7*x)*(x^2 + y^2)"}});
    CHECK(std::abs(hopf_coefficient(at_state(model, 0), 2).value - Complex(0.6, 1.4)) < 1e-13);
}

TEST_CASE("Wright's equation has its classical l1") {
    const double exact = -(3 * pi - 2) / (10 * (1 + pi * pi / 4));
    CHECK_THAT(l1(Model::parse({{"x", "-pi/2*x(t - 1)*(1 + x)"}}), 0, pi / 2), WithinRel(exact, 1e-12));
}

TEST_CASE("l1 with each kind of delay agrees with independent computations") {
    CHECK_THAT(l1(models::two_delays(4.273669662352), 0, 2.391136379784), WithinRel(-0.6115062662, 1e-8));
    CHECK_THAT(l1(Model::parse({{"x", "-x(t - pi/2 - x(t - pi/2 - x(t - pi/2 - x)))"}}), 0, 1),
               WithinRel(-0.2512656808, 1e-8));
    CHECK_THAT(l1(Model::parse({{"x", "pi^2/2*x*(1 - integral(x(s), s, t - 1, t))"}}), 1, pi),
               WithinRel(-0.121439532081, 1e-9));
    const Model implicit = Model::parse({{"u", "-pi/2*tanh(u(t - tau))"}}, {},
                                        {.implicit = {{"tau", "1 + 0.15*u(t - tau) - tau"}}});
    CHECK_THAT(l1(implicit, 0, pi / 2), WithinRel(-0.466967747838, 1e-9));
}

TEST_CASE("the fold coefficient allows for the delay") {
    // Delta'(0) = 1 + 0.5 * 2.
    CHECK_THAT(fold_coefficient(at_state(Model::parse({{"x", "0.5*(x(t - 2) - x) + 3*x^2"}}), 0)).value,
               WithinRel(1.5, 1e-12));
}

TEST_CASE("the cusp coefficient allows for a slaved variable and the delay") {
    // y = x^2 / 2, so x' (1 + 0.5 * 2) = (3 / 2 - 1) x^3.
    const Model model =
        Model::parse({{"x", "0.5*(x(t - 2) - x) + 3*x*y(t - 1) - x^3"}, {"y", "x(t - 3)^2 - 2*y"}});
    CHECK_THAT(cusp_coefficient(at_state(model, 0)).value, WithinRel(0.25, 1e-12));
}

TEST_CASE("l2 allows for how a delay sees the frequency change") {
    // z' = i z + 0.3 |z|^2 F(z) - 0.7 |z|^4 z has waves exp(lambda t) with lambda = i + 0.3 r F(lambda) - 0.7
    // r^2. With r = 2 |z|^2 in our units, c2 = 4 (0.09 F F' - 0.7).
    const auto l2 = [](const std::string& of_x, const std::string& of_y) {
        const Model model = Model::parse(
            {{"x", "-y + 0.3*r*" + of_x + " - 0.7*r^2*x"}, {"y", "x + 0.3*r*" + of_y + " - 0.7*r^2*y"}}, {},
            {{{"r", "x^2 + y^2"}}});
        return bautin_coefficient(at_state(model, 0), 1).value.real();
    };
    CHECK_THAT(l2("x(t - pi/2)", "y(t - pi/2)"), WithinRel(4 * (0.09 * pi / 2 - 0.7), 1e-12));
    CHECK_THAT(l2("integral(x(s), s, t - pi, t)", "integral(y(s), s, t - pi, t)"),
               WithinRel(4 * (0.09 * 2 * pi - 0.7), 1e-12));
}

TEST_CASE("a Bogdanov-Takens form gives back its coefficients") {
    const auto planar =
        bogdanov_takens_form(at_state(Model::parse({{"x", "y + 2*x^2"}, {"y", "3*x^2 - 5*x*y"}}), 0));
    CHECK_THAT(planar.a.value, WithinRel(3, 1e-12));
    CHECK_THAT(planar.b.value, WithinRel(2 * 2 - 5, 1e-12));
    // Delta = lambda^2 / 2 - lambda^3 / 6 + ..., so p1 = 2 and p0 = 2 / 3.
    const auto delayed =
        bogdanov_takens_form(at_state(Model::parse({{"x", "x - x(t - 1) + 2*x^2 + x*x(t - 1)"}}), 0));
    CHECK_THAT(delayed.a.value, WithinRel(6, 1e-12));
    CHECK_THAT(delayed.b.value, WithinRel(2, 1e-12));
}

TEST_CASE("the fold-Hopf and Hopf-Hopf forms give back their coefficients") {
    const Model zero = Model::parse({{"x", "-2*y + w*(0.3*x - 0.4*y) + w^2"},
                                     {"y", "2*x + w*(0.3*y + 0.4*x)"},
                                     {"w", "5*w^2 - x^2 - y^2 + x*w"}});
    const auto [g200, g011, g110] = fold_hopf_form(at_state(zero, 0), 2);
    CHECK(std::abs(g200.value - 5) + std::abs(g011.value + 2) + std::abs(g110.value - Complex(0.3, 0.4)) <
          1e-13);

    const Model pair = Model::parse(
        {{"x", "f*x - 1.7*y"}, {"y", "f*y + 1.7*x"}, {"v", "g*v - w"}, {"w", "g*w + v"}}, {},
        {{{"f", "r(t - 1) - 2*s"}, {"g", "3*r - 4*s(t - 2)"}, {"r", "x^2 + y^2"}, {"s", "v^2 + w^2"}}});
    const auto form = hopf_hopf_form(at_state(pair, 0), 1.7, 1);
    CHECK(std::abs(form.g2100.value - 2.0) + std::abs(form.g1011.value + 4.0) +
              std::abs(form.g1110.value - 6.0) + std::abs(form.g0021.value + 8.0) <
          1e-13);
}

TEST_CASE("a Hopf-Hopf form with state-dependent delays is that of their expansion in nine constant ones") {
    // The expansion of Calleja, Humphries and Krauskopf, as Humphries, Eremin and Wang give it. -S is the
    // linear part.
    const std::vector<NamedValue> parameters{{"k1", 2.08092022707}, {"k2", 3.786800923406}};
    const Model exact = Model::parse({{"u", "-4.75*u - k1*u(t - 1.3 - u) - k2*u(t - 6 - u)"}}, parameters);
    const Model expanded = Model::parse(
        {{"u",
          "-S - u*KS - u*(k1*Q(t - 1.3) + k2*Q(t - 6)) - u^2/2*(4.75*KS + k1*KS(t - 1.3) + k2*KS(t - 6))"}},
        parameters,
        {{{"S", "4.75*u + k1*u(t - 1.3) + k2*u(t - 6)"},
          {"KS", "k1*S(t - 1.3) + k2*S(t - 6)"},
          {"Q", "u*KS"}}});
    const auto one = hopf_hopf_form(at_state(exact, 0), 2.48710283066, 1.5821521296);
    const auto other = hopf_hopf_form(at_state(expanded, 0), 2.48710283066, 1.5821521296);
    for (const auto part :
         {&HopfHopfForm::g2100, &HopfHopfForm::g1011, &HopfHopfForm::g1110, &HopfHopfForm::g0021})
        CHECK(std::abs((one.*part).value - (other.*part).value) < 1e-8 * std::abs((one.*part).value));
    CHECK_THAT(one.g1110.value.real() / one.g2100.value.real(), WithinRel(-0.02228957133, 1e-7));
}
