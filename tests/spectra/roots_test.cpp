#include "models.hpp"
#include "testing.hpp"
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <fmt/format.h>

#include <numbers>
#include <random>

using namespace tarry;

namespace {

using std::numbers::pi;

/// Branch k of the inverse of w exp(w), for x outside [-1, 0].
Complex lambert_w(double x, int k) {
    const Complex logarithm = std::log(Complex(x)) + Complex(0, 2 * pi * k);
    Complex w = k == 0 && x > 0 ? std::log1p(x) : logarithm - std::log(logarithm);
    for (int step = 0; step < 50; ++step) w -= (w - x * std::exp(-w)) / (w + 1.0);
    return w;
}

/// Of u' = a u + b u(t - tau).
std::vector<Complex> exact_roots(double a, double b, double tau, int branches = 200) {
    std::vector<Complex> roots;
    for (int k = -branches; k <= branches; ++k)
        roots.push_back(a + lambert_w(b * tau * std::exp(-a * tau), k) / tau);
    return roots;
}

Roots roots_of(const Model& model, int count = 0, double state = 0, const Lowering& how = {}) {
    SteadyField field(model, {}, how);
    field.evaluate(Vector::Constant(std::ssize(model.variables()), state), model.parameter_values());
    return find_roots(field.characteristic(), count);
}

/// The roots found are the rightmost of `exact`, each as often, and the count is right.
void check_against(const Roots& found, std::vector<Complex> exact, double tolerance = 1e-11) {
    CHECK(found.unstable ==
          std::count_if(exact.begin(), exact.end(), [](Complex z) { return z.real() > 0; }));
    REQUIRE(std::ssize(found.values) >= found.unstable + Roots::stable_sought);
    for (const Complex root : found.values) {
        const auto nearest = std::min_element(exact.begin(), exact.end(), [&](Complex a, Complex b) {
            return std::abs(a - root) < std::abs(b - root);
        });
        CHECK(std::abs(*nearest - root) <= tolerance * std::abs(root));
        exact.erase(nearest);
    }
    const Complex last = found.values.back();
    CHECK(std::none_of(exact.begin(), exact.end(),
                       [&](Complex z) { return z.real() > last.real() + 1e-9 * std::abs(last); }));
}

}  // namespace

TEST_CASE("the roots of random scalar equations are values of Lambert's W") {
    std::mt19937 random(2);
    std::uniform_real_distribution<double> unit(-1, 1);
    for (int trial = 0; trial < 100; ++trial) {
        const double tau = std::pow(10, 6 * unit(random));
        const double a = 4 * (unit(random) - 0.8) / tau;
        const double b = std::copysign(std::pow(10, 1.1 + unit(random)), unit(random)) / tau *
                         std::max(1.0, std::exp(a * tau));
        CAPTURE(a, b, tau);
        const Model model = Model::parse({{"u", "a*u + b*u(t - tau)"}}, {{"a", a}, {"b", b}, {"tau", tau}});
        check_against(roots_of(model, trial % 30), exact_roots(a, b, tau));
    }
}

TEST_CASE("a long delay, a weak one and a stiff equation lose no root") {
    const auto [a, b, tau] =
        GENERATE(table<double, double, double>({{-1, -4, 200}, {-50, 1e-12, 1}, {-600, -590, 1}}));
    const Model model = Model::parse({{"u", "a*u + b*u(t - tau)"}}, {{"a", a}, {"b", b}, {"tau", tau}});
    check_against(roots_of(model), exact_roots(a, b, tau));
}

TEST_CASE("a large ring has the roots of its modes, twice each") {
    // With weak coupling and strong feedback the roots lie in tight clusters, far from any contour.
    const auto [size, coupling, gain] =
        GENERATE(table<int, double, double>({{100, 0.4, 1.7}, {40, 0.008, 9}}));
    std::vector<Formula> equations;
    std::vector<Complex> exact;
    for (int i = 0; i < size; ++i) {
        const auto rate = fmt::format("{1}*(x{3} - 2*x{0} + x{4}) - {2}*x{0}(t - 1)", i, coupling, gain,
                                      (i + 1) % size, (i + size - 1) % size);
        equations.push_back({fmt::format("x{}", i), rate});
        const auto mode = exact_roots(2 * coupling * (std::cos(2 * pi * i / size) - 1), -gain, 1, 4);
        exact.insert(exact.end(), mode.begin(), mode.end());
    }
    check_against(roots_of(Model::parse(equations)), exact);
}

TEST_CASE("strong diffusion hides no root, whatever the drift round the ring") {
    constexpr int size = 60;
    const auto [diffusion, drift] = GENERATE(table<double, double>({{1e4, 0}, {20, 3}, {5, 10}, {5, 40}}));
    Characteristic ring{size, size, {0, 1}};
    for (int i = 0; i < size; ++i) {
        ring.terms.insert(ring.terms.end(), {{i, i, 0, -2 * diffusion},
                                             {i, (i + 1) % size, 0, diffusion + drift},
                                             {i, (i + size - 1) % size, 0, diffusion - drift}});
    }
    for (int i = 0; i < size; ++i) ring.terms.push_back({i, i, 1, -9});
    // Each wave has lambda = rate - 9 exp(-lambda), and Newton's method finds its roots from a grid.
    std::vector<Complex> exact;
    for (int wave = 0; wave < size; ++wave) {
        const double angle = 2 * pi * wave / size;
        const Complex rate(2 * diffusion * (std::cos(angle) - 1), 2 * drift * std::sin(angle));
        std::vector<Complex> own;
        for (int height = -200; height <= 200; ++height) {
            Complex root(-std::log1p(std::abs(Complex(0, height / 2.0) - rate) / 9) + 0.7, height / 2.0);
            for (int step = 0; step < 40; ++step)
                root -= (root - rate + 9.0 * std::exp(-root)) / (1.0 - 9.0 * std::exp(-root));
            const auto is_known = [&](Complex other) { return std::abs(other - root) < 1e-6; };
            if (std::abs(root - rate + 9.0 * std::exp(-root)) < 1e-9 && std::ranges::none_of(own, is_known))
                own.push_back(root);
        }
        exact.insert(exact.end(), own.begin(), own.end());
    }
    check_against(find_roots(ring), exact, 1e-9);
}

TEST_CASE("the rightmost roots of a one-way ring of 600 are those of its modes") {
    constexpr int size = 600;
    Characteristic ring{size, size, {0, 1}};
    for (int i = 0; i < size; ++i)
        ring.terms.insert(ring.terms.end(), {{i, i, 0, -1}, {i, (i + 1) % size, 1, 1.001}});
    const Roots roots = find_roots(ring, 21);
    REQUIRE(roots.values.size() >= 21);
    int unstable = 0;
    for (int k = 0; k < 21; ++k) {
        // (lambda + 1) exp(lambda) is 1.001 times a root of unity.
        const Complex lambda = roots.values[k];
        const int mode = k % 2 == 1 ? (k + 1) / 2 : -k / 2;
        CHECK(std::abs((lambda + 1.0) * std::exp(lambda) -
                       std::polar(1.001, 2 * std::numbers::pi * mode / size)) < 1e-13);
        unstable += lambda.real() > 0 ? 1 : 0;
    }
    CHECK(roots.unstable == unstable);
    CHECK(unstable == 17);
}

TEST_CASE("a defective root is found with its multiplicity") {
    const auto twice = roots_of(Model::parse({{"u", "-exp(-1)*u(t - 1)"}})).values;
    CHECK(std::abs(twice.at(0) + 1.0) + std::abs(twice.at(1) + 1.0) < 1e-8);
    // lambda + 1 = 3/2 - 2 exp(-(lambda + 1)) + exp(-2 (lambda + 1)) / 2 holds to third order at -1.
    const auto thrice =
        roots_of(Model::parse({{"u", "u/2 - 2*exp(-1)*u(t - 1) + exp(-2)/2*u(t - 2)"}})).values;
    CHECK(std::count_if(thrice.begin(), thrice.end(), [](Complex z) { return std::abs(z + 1.0) < 1e-7; }) ==
          3);
}

TEST_CASE("a delay that drops out of the determinant brings no roots") {
    // The second is the first in the variables x + y and x - y, less a shift.
    const auto equations =
        GENERATE(std::vector<Formula>{{"x", "-x + y(t - 3)"}, {"y", "-y"}},
                 std::vector<Formula>{{"x", "-x + x(t - 3) - y(t - 3)"}, {"y", "-y + x(t - 3) - y(t - 3)"}});
    const Roots roots = roots_of(Model::parse(equations), 10);
    REQUIRE(roots.values.size() == 2);
    CHECK(std::abs(roots.values[0] + 1.0) + std::abs(roots.values[1] + 1.0) < 1e-6);
}

TEST_CASE("roots on the imaginary axis are not unstable") {
    const Roots roots = roots_of(Model::parse({{"u", "-pi/2*u(t - 1)"}}));
    CHECK(roots.unstable == 0);
    CHECK(std::abs(roots.values.at(0) - Complex(0, pi / 2)) < 1e-14);
    CHECK(roots_of(Model::parse({{"x", "y"}, {"y", "-x"}})).unstable == 0);
}

TEST_CASE("a threshold delay has the term mu / lambda, and freezing it loses that") {
    const double u = 0.4091793477;
    const double speed = (0.1 + 2 * u * u) / (1 + u * u);
    const double gain = 1.4 * std::exp(-0.2 / speed) * 3.8 * u / std::pow(1 + u * u, 2) / speed;
    const bool frozen = GENERATE(false, true);
    const Roots roots = roots_of(models::threshold(2), 12, u, {.frozen = frozen});
    REQUIRE(roots.values.size() >= 12);
    for (const Complex root : roots.values) {
        const Complex delta =
            root + 2.0 - gain * (1.0 - std::exp(-root / speed)) * (frozen ? 1 : 1.0 + 0.2 / root);
        CHECK(std::abs(delta) < 1e-11);
    }
    CHECK(roots.unstable == 2);
    CHECK_THAT(roots.values[0].real(), WithinAbs(frozen ? 0.5317521089 : 0.7515183858, 1e-8));
}

TEST_CASE("a delayed rate is a root however tiny it is") {
    const double rate = GENERATE(1e-40, 1e-70, 1e-200);
    const Roots roots = roots_of(Model::parse({{"x", "-c*x(t - 1)"}}, {{"c", rate}}));
    CHECK_THAT(roots.values.at(0).real(), WithinRel(-rate, 1e-12));
    CHECK(roots.unstable + roots.uncertain == 0);
}
