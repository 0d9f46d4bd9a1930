#include "disguise.hpp"
#include "testing.hpp"
#include <tarry/spectra/normal_forms/normal_forms.hpp>

#include <numbers>

using namespace tarry;
using namespace tarry::testing;

namespace {

using std::numbers::pi;

/// In units of `unit`, the real part is `exact` within an error of at most `most`.
template <class T>
void check(const Estimate<T>& found, double unit, double exact, double most) {
    CHECK_THAT(std::real(found.value) / unit, WithinAbs(exact, found.error / unit));
    CHECK(found.error / unit <= most);
}

/// That of a mode (1, -i) in the variables `first` and `first` + 1.
double pair_length(const Disguise& disguise, int first) {
    ComplexVector mode = ComplexVector::Zero(disguise.units.size());
    mode[first] = 1;
    mode[first + 1] = {0, -1};
    return disguise.length(mode);
}

double first_length(const Disguise& disguise) {
    return disguise.length(ComplexVector::Unit(disguise.units.size(), 0));
}

}  // namespace

TEST_CASE("l1 of a conservative oscillator is 0 within its error, and a slight damping is not") {
    for (int seed = 0; seed < trials(60); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        const Disguise disguise(random, 3, seed % 4, seed % 3 == 0);
        const double unit = disguise.rate / std::pow(pair_length(disguise, 0), 2);
        const double fast = seed % 4 == 0 ? random.decades(0, 12) : 1;
        for (const double damping : {0.0, 1e-9}) {
            const auto field = disguise.field({"y1", fmt::format("-y0 - y0^2 - y0^3 + {}*y0^2*y1", damping),
                                               fmt::format("{}*(y0^2 - y2)", fast)});
            check(hopf_coefficient(field, disguise.rate), unit, damping / 2, 4e-10);
            if (damping == 0)
                check(bautin_coefficient(field, disguise.rate), unit * unit / disguise.rate, 0, 1e-6);
        }
    }
}

TEST_CASE("coefficients of delay equations lie within their errors, in any coordinates") {
    for (int seed = 0; seed < trials(40); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        const Disguise disguise(random, 2, seed % 4, seed % 3 == 0);
        const double omega = pi / 2 * disguise.rate;
        const double unit = disguise.rate / std::pow(first_length(disguise), 2);
        const auto hopf = [&](const std::string& rate, double frequency) {
            return hopf_coefficient(disguise.field({rate, "-y1"}), frequency);
        };
        check(hopf("-pi/2*y0(t - 1/rate)*(1 + y0)", omega), unit, -pi * (3 * pi - 2) / (20 + 5 * pi * pi),
              1e-9);
        check(hopf("-pi/2*y0(t - 1/rate)", omega), unit, 0, 1e-20);
        const auto moving =
            hopf("-y0(t - (pi/2 + y0(t - (pi/2 + y0(t - (pi/2 + y0)/rate))/rate))/rate)", disguise.rate);
        CHECK_THAT(moving.value.real() / unit, WithinRel(-0.2512656808, 1e-8));
        CHECK(moving.error / unit < 1e-9);
        const auto spread = hopf("-pi^2/2*(1 + y0)*rate*integral(y0(s), s, t - 1/rate, t)", 2 * omega);
        CHECK_THAT(spread.value.real() / unit, WithinRel(-0.121439532081 * pi, 1e-9));
        CHECK(spread.error / unit < 1e-9);

        const auto pitchfork =
            disguise.field({"(y0(t - 2/rate) - y0)/2 + 3*y0*y1(t - 1/rate) - y0^3", "y0^2 - 2*y1"});
        check(fold_coefficient(pitchfork), disguise.rate / first_length(disguise), 0, 1e-11);
        check(cusp_coefficient(pitchfork), unit, 0.25, 1e-10);
    }
}

TEST_CASE("the forms of codimension two lie within their errors, in any coordinates") {
    for (int seed = 0; seed < trials(30); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        const Disguise two(random, 2, seed % 4, seed % 3 == 0);
        const auto takens = bogdanov_takens_form(two.field({"y1 + 2*y0^2", "3*y0^2 - 5*y0*y1"}));
        const double side = std::copysign(1, takens.a.value);
        check(takens.a, two.rate * two.rate / first_length(two), 3 * side, 1e-7);
        check(takens.b, two.rate / first_length(two), -side, 1e-7);

        const Disguise three(random, 3, seed % 4, seed % 3 == 0);
        const auto zero = fold_hopf_form(
            three.field({"5*y0^2 + y0*y1", "-2*y2 - 0.4*y0*y2 + y0^2", "2*y1 + 0.4*y0*y1"}), 2 * three.rate);
        check(zero.g200, three.rate / first_length(three), std::copysign(5, zero.g200.value), 1e-7);
        check(zero.g011, three.rate * first_length(three) / std::pow(pair_length(three, 1), 2), 0, 1e-7);
        check(zero.g110, three.rate / first_length(three), 0, 1e-7);

        const Disguise four(random, 4, seed % 4, seed % 3 == 0);
        const auto both = hopf_hopf_form(
            four.field({"-1.7*y1 + y0*(y2^2 + y3^2)", "1.7*y0 + y1*(y2^2 + y3^2)", "-y3", "y2 + y2^2"}),
            1.7 * four.rate, four.rate);
        const double unit = four.rate / std::pow(pair_length(four, 2), 2);
        check(both.g1011, unit, 4, 1e-7);
        check(both.g0021, unit, 0, 1e-7);
    }
}

TEST_CASE("the error of c1 grows beside a resonance") {
    const auto relative_error = [](double detuning) {
        const Model model = Model::parse({{"x", "-y + x*v"}, {"y", "x"}, {"v", "-f*w + x^2"}, {"w", "f*v"}},
                                         {{"f", 2 + detuning}});
        SteadyField field(model, {});
        field.evaluate(Vector::Zero(4), model.parameter_values());
        const auto [value, error] = hopf_coefficient(field, 1);
        return error / std::abs(value);
    };
    CHECK(relative_error(0.5) < 1e-12);
    CHECK(relative_error(1e-10) > 1e-6);
    CHECK(relative_error(0) > 1);
}

TEST_CASE("a Hill function gives the same l1 in all units") {
    const auto l1 = [](double unit, double n) {
        // The slope at x = K is -n / (4 K), and so the linearisation is x' = -x(t - pi/2).
        const Model model =
            Model::parse({{"x", "4*K/n*(K^n/(K^n + x(t - pi/2)^n) - 1/2)"}}, {{"K", unit}, {"n", n}});
        SteadyField field(model, {});
        field.evaluate(Vector::Constant(1, unit), model.parameter_values());
        const auto [value, error] = hopf_coefficient(field, 1);
        return Estimate<double>{value.real() * unit * unit, error * unit * unit};
    };
    const auto [unit, n] =
        GENERATE(table<double, double>({{1e12, 7}, {1e12, 25}, {1e-12, 25}, {1e3, 100}, {1e-3, 100}}));
    const double plain = l1(1, n).value;
    check(l1(unit, n), 1, plain, 1e-10 * std::abs(plain));
}
