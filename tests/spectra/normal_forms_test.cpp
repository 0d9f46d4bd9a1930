#include "models.hpp"
#include "testing.hpp"
#include <tarry/spectra/normal_forms.hpp>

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
    return hopf_coefficient(at_state(model, state), omega).real() / omega;
}

}  // namespace

TEST_CASE("a planar normal form gives back its coefficient") {
    // With |q| = 1, x + i y is sqrt(2) z.
    const Model model = Model::parse(
        {{"x", "-2*y + (0.3*x - 0.7*y)*(x^2 + y^2)"}, {"y", "2*x + (0.3*y + 0.7*x)*(x^2 + y^2)"}});
    CHECK(std::abs(hopf_coefficient(at_state(model, 0), 2) - Complex(0.6, 1.4)) < 1e-13);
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
    CHECK_THAT(fold_coefficient(at_state(Model::parse({{"x", "0.5*(x(t - 2) - x) + 3*x^2"}}), 0)),
               WithinRel(1.5, 1e-12));
}
