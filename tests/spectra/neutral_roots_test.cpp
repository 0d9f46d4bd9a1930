// Roots of neutral, algebraic, renewal and advanced equations.
#include "testing.hpp"
#include <tarry/spectra/roots/essential.hpp>
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <fmt/format.h>

#include <numbers>
#include <random>

using namespace tarry;

namespace {

Characteristic linearised_at_zero(const Model& model, const Lowering& how = {}) {
    SteadyField field(model, {}, how);
    field.evaluate(Vector::Zero(std::ssize(model.variables())), model.parameter_values());
    return field.characteristic();
}

Characteristic linearised_at_zero(const std::vector<Formula>& equations,
                                  const Definitions& definitions = {}) {
    return linearised_at_zero(Model::parse(equations, {}, definitions));
}

/// The zeros in a rectangle about the real axis, by summing the turns between many points of its upper half.
int zeros_by_brute_force(const std::function<Complex(Complex)>& function, double left, double right,
                         double top) {
    const std::array<Complex, 4> corners{right, {right, top}, {left, top}, left};
    const std::function<double(Complex, Complex)> turn = [&](Complex from, Complex to) {
        const double angle = std::arg(function(to) / function(from));
        const Complex middle = (from + to) / 2.0;
        return std::abs(angle) < 0.3 && std::abs(to - from) < 0.03 ? angle
                                                                   : turn(from, middle) + turn(middle, to);
    };
    double turned = 0;
    for (int side = 0; side < 3; ++side) turned += turn(corners[side], corners[side + 1]);
    return static_cast<int>(std::lround(turned / std::numbers::pi));
}

/// x' = A x + B x(t - a) + C x'(t - b) + D x'(t - c), in two variables.
struct RandomSystem {
    /// C and D are rotations whose sizes add up to `strength`, so their absolute values may well exceed 1.
    RandomSystem(std::mt19937& random, double strength, bool has_two_delays) {
        const auto draw = [&](double low, double high) {
            return std::uniform_real_distribution(low, high)(random);
        };
        const double share = has_two_delays ? draw(0.2, 0.8) : 1;
        for (int k = 0; k < 4; ++k) {
            lags[k] = k == 0 ? 0 : draw(0.3, 2);
            const double angle = draw(0, 6.3);
            matrices[k] << std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle);
            if (k < 2) matrices[k] = Eigen::Matrix2d::NullaryExpr([&] { return draw(-3, 3); });
        }
        matrices[2] *= strength * share;
        matrices[3] *= strength * (1 - share);
        matrices[3].row(0) *= draw(-1, 1);
        radius = 1.1 * (matrices[0].norm() + matrices[1].norm()) / (1 - strength);
    }

    /// With `slope` as the name of a derivative.
    [[nodiscard]] std::string rate(int row, const std::string& slope) const {
        std::string text = "0";
        for (int k = 0; k < 4; ++k) {
            for (int column = 0; column < 2; ++column) {
                const std::string name = fmt::format(fmt::runtime(k < 2 ? "x{}" : slope), column);
                text += fmt::format(" + ({})*{}(t - {})", matrices[k](row, column), name, lags[k]);
            }
        }
        return text;
    }

    [[nodiscard]] Complex determinant(Complex lambda) const {
        std::array<Complex, 4> entries{lambda, 0, 0, lambda};
        for (int k = 0; k < 4; ++k) {
            const Complex factor = (k < 2 ? 1 : lambda) * std::exp(-lambda * lags[k]);
            for (int i = 0; i < 4; ++i) entries[i] -= factor * matrices[k](i);
        }
        return entries[0] * entries[3] - entries[1] * entries[2];
    }

    std::array<Eigen::Matrix2d, 4> matrices;
    std::array<double, 4> lags{};
    double radius;  ///< of all unstable roots
};

}  // namespace

TEST_CASE(
    "random neutral systems have the unstable count that brute force gives, also when written as algebraic") {
    std::mt19937 random(20);
    for (int trial = 0; trial < 40; ++trial) {
        const RandomSystem system(random, 0.1 + 0.02 * trial, trial % 2 == 0);
        const int expected = zeros_by_brute_force([&](Complex lambda) { return system.determinant(lambda); },
                                                  0, system.radius, system.radius);
        CAPTURE(trial);
        const Roots neutral =
            find_roots(linearised_at_zero({{"x0", system.rate(0, "x{}'")}, {"x1", system.rate(1, "x{}'")}}));
        const Roots algebraic = find_roots(linearised_at_zero(
            {{"x0", "y0"}, {"x1", "y1"}},
            {.algebraic = {{"y0", system.rate(0, "y{}")}, {"y1", system.rate(1, "y{}")}}}));
        for (const Roots& roots : {neutral, algebraic}) {
            CHECK(roots.unstable == expected);
            CHECK(roots.uncertain == 0);
            CHECK_FALSE(roots.counted_up_to);
        }
        CHECK_THAT(algebraic.essential.value(), WithinAbs(neutral.essential.value(), 1e-9));
    }
}

TEST_CASE("essential is the bound that survives small changes of the delays") {
    const auto essential = [](const std::vector<Formula>& equations) {
        return essential_of(linearised_at_zero(equations));
    };
    CHECK_THAT(essential({{"u", "-u - 0.3*u'(t - 2)"}}).value(), WithinAbs(std::log(0.3) / 2, 1e-14));
    // 0.1 z + 0.4 z^2 = 1, whatever the signs.
    CHECK_THAT(essential({{"u", "-u + 0.1*u'(t - 1) - 0.4*u'(t - 2)"}}).value(),
               WithinAbs(-std::log((std::sqrt(1.61) - 0.1) / 0.8), 1e-12));
    // A rotation by 45 degrees, whose absolute values have the radius 1.2.
    CHECK_THAT(
        essential({{"u", "-u + 0.6*(u'(t - 1) - v'(t - 1))"}, {"v", "-v + 0.6*(u'(t - 1) + v'(t - 1))"}})
            .value(),
        WithinAbs(std::log(0.6 * std::numbers::sqrt2), 1e-12));
    // These commute, and have the eigenvalues 0.3 +- 0.4 i and 0.2: so 0.5 z + 0.2 z^2 = 1.
    CHECK_THAT(essential({{"u", "-u + 0.3*u'(t - 1) - 0.4*v'(t - 1) - 0.2*u'(t - 2)"},
                          {"v", "-v + 0.4*u'(t - 1) + 0.3*v'(t - 1) - 0.2*v'(t - 2)"}})
                   .value(),
               WithinAbs(-std::log((std::sqrt(1.05) - 0.5) / 0.4), 1e-9));
    // A derivative that only feeds forward makes no chain.
    CHECK_FALSE(essential({{"u", "-u + 5*v'(t - 1)"}, {"v", "-v - u"}}));

    const Model equal = Model::parse({{"u", "-u + 0.3*u'(t - a) - 0.3*u'(t - b)"}}, {{"a", 1}, {"b", 1}});
    CHECK_THAT(essential_of(linearised_at_zero(equal)).value(), WithinAbs(std::log(0.6), 1e-12));
}

TEST_CASE("beyond the essential instability the roots are counted up to a stated frequency") {
    const Roots roots = find_roots(linearised_at_zero({}, {.algebraic = {{"b", "1.5*b(t - 1)"}}}));
    CHECK_THAT(roots.essential.value(), WithinAbs(std::log(1.5), 1e-14));
    CHECK(roots.unstable == 1 + 2 * static_cast<int>(roots.counted_up_to.value() / (2 * std::numbers::pi)));
}

TEST_CASE("a kernel on an algebraic variable or a derivative makes no chain") {
    // Lotka's equation 1 = 4 (1 - exp(-3 (lambda + 1))) / (lambda + 1). The weights of a Gauss rule add up
    // to 3.8.
    const Roots lotka =
        find_roots(linearised_at_zero({}, {.algebraic = {{"b", "4*integral(exp(-a)*b(t - a), a, 0, 3)"}}}));
    CHECK_FALSE(lotka.essential);
    CHECK(lotka.unstable == 1);
    for (const Complex root : std::span(lotka.values).first(3))
        CHECK(std::abs(4.0 * (1.0 - std::exp(-3.0 * (root + 1.0))) / (root + 1.0) - 1.0) < 1e-9);

    const Roots by_slope =
        find_roots(linearised_at_zero({{"u", "-u - 3*integral(exp(s - t)*u'(s), s, t - 1, t)"}}));
    const Roots by_parts = find_roots(
        linearised_at_zero({{"u", "-u - 3*(u - u(t - 1)/exp(1) - integral(exp(s - t)*u(s), s, t - 1, t))"}}));
    CHECK_FALSE(by_slope.essential);
    for (int k = 0; k < 3; ++k) CHECK(std::abs(by_slope.values.at(k) - by_parts.values.at(k)) < 1e-9);
}

TEST_CASE("a constraint that is solved for leaves the roots of the reduced equation") {
    const Roots whole = find_roots(linearised_at_zero(
        {{"x", "-b(t - 1) - 1e6*c"}}, {.algebraic = {{"b", "5*x - 1.5*b"}, {"c", "c + 1e-9*(x - 1e6*c)"}}}));
    const Roots reduced = find_roots(linearised_at_zero({{"x", "-2*x(t - 1) - x"}}));
    CHECK_FALSE(whole.essential);
    for (int k = 0; k < 6; ++k) CHECK(std::abs(whole.values.at(k) - reduced.values.at(k)) < 1e-6);
}

TEST_CASE("with advances, all the roots near the imaginary axis are found") {
    std::mt19937 random(4);
    std::uniform_real_distribution<double> draw(-6, 6);
    for (int trial = 0; trial < 30; ++trial) {
        const std::array c{draw(random), draw(random), draw(random), draw(random) / 20};
        const auto delta = [&](Complex z) {
            return z - c[0] - c[1] * std::exp(z) - c[2] * std::exp(-0.7 * z) - c[3] * z * std::exp(0.4 * z);
        };
        const AxisRoots found = find_axis_roots(linearised_at_zero(
            {{"u", fmt::format("({})*u + ({})*u(t + 1) + ({})*u(t - 0.7) + ({})*u'(t + 0.4)", c[0], c[1],
                               c[2], c[3])}},
            {.advances = true}));
        CAPTURE(trial);
        for (const auto& root : found.roots) CHECK(std::abs(delta(root.value)) < 1e-10);
        CHECK(std::ranges::count_if(found.roots, [](const auto& root) {
                  return std::abs(root.value.real()) < 0.5;
              }) == zeros_by_brute_force(delta, -0.5, 0.5, 60));
    }
}
