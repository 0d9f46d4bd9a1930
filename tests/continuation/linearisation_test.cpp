#include "testing.hpp"
#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/linearisation.hpp>

#include <cmath>
#include <numbers>

using namespace tarry;

namespace {

using Number = std::complex<double>;
constexpr double turn = 2 * std::numbers::pi;

void check_near(Number found, Number expected, double tolerance = 1e-9) {
    INFO(found << " against " << expected);
    CHECK(std::abs(found - expected) <= tolerance * (1 + std::abs(expected)));
}

Point rest_of(const Model& model, double guess = 0) {
    std::vector<NamedValue> state;
    for (const std::string& name : model.variables()) state.push_back({name, guess});
    return find_steady_state(model, state);
}

/// The unit circle of x and y, with further variables that rest at 0.
Point circle_with(std::vector<Formula> others) {
    others.insert(others.begin(), {{"x", "0.1*x*(1 - x^2 - y^2) - y"}, {"y", "0.1*y*(1 - x^2 - y^2) + x"}});
    const auto guess = [size = others.size()](double t) {
        std::vector state{std::cos(t), std::sin(t)};
        state.resize(size);
        return state;
    };
    return find_orbit(Model::parse(others), guess, turn);
}

}  // namespace

TEST_CASE("the characteristic matrix is that of the closed form, for each kind of delay") {
    const Point pair = rest_of(Model::parse({{"x", "-x + 2*y(t - 1)"}, {"y", "-3*x(t - 0.5)"}}));
    const Point kernel = rest_of(Model::parse({{"x", "-integral((t - s)*x(s), s, t - 1, t)"}}));
    const Point threshold =
        rest_of(Model::parse({{"x", "tau - x"}}, {}, {.thresholds = {{"tau", "x", "4"}}}), 2);
    for (const Number z : {Number(0.3, 2), Number(-2, 0), Number(0, 300)}) {
        const auto matrix = characteristic_matrix(pair, z);
        check_near(matrix[0][0], z + 1.0);
        check_near(matrix[0][1], -2.0 * std::exp(-z));
        check_near(matrix[1][0], 3.0 * std::exp(-z / 2.0));
        check_near(matrix[1][1], z);
        check_near(characteristic_matrix(kernel, z)[0][0] - z, (1.0 - (1.0 + z) * std::exp(-z)) / (z * z));
        check_near(characteristic_matrix(threshold, z)[0][0],
                   z + 1.0 + (1.0 - std::exp(-2.0 * z)) / (2.0 * z));
    }
    check_near(characteristic_matrix(threshold, 0)[0][0], 2);
}

TEST_CASE("the characteristic matrix keeps the root of a conservation law") {
    const Point rest =
        rest_of(Model::parse({{"a", "b - 2*a"}, {"b", "2*a - b"}}, {}, {.conserve = {{"a + b", "3"}}}), 1);
    const auto matrix = characteristic_matrix(rest, 0);
    check_near(matrix[0][0] * matrix[1][1], matrix[0][1] * matrix[1][0]);
    const auto vector = eigenvectors(rest).at(0);
    check_near(vector[0], -vector[1]);
}

TEST_CASE("each root has its eigenvector, and a double root of a ring has two") {
    const Point rest = rest_of(Model::parse({{"u", "-u + 0.3*(v(t - 1) + w(t - 1))"},
                                             {"v", "-v + 0.3*(w(t - 1) + u(t - 1))"},
                                             {"w", "-w + 0.3*(u(t - 1) + v(t - 1))"}}));
    const auto& roots = rest.steady()->roots;
    const auto vectors = eigenvectors(rest);
    REQUIRE(vectors.size() == roots.size());
    int doubles = 0;
    for (std::size_t k = 0; k < roots.size(); ++k) {
        const auto& v = vectors[k];
        if (std::abs(roots[k] + 1.0 - 0.6 * std::exp(-roots[k])) < 1e-6) {
            for (const Number entry : v) check_near(entry, 1 / std::sqrt(3));
            continue;
        }
        check_near(v[0] + v[1] + v[2], 0);
        if (k == 0 || std::abs(roots[k] - roots[k - 1]) > 1e-6) continue;
        const auto& w = vectors[k - 1];
        check_near(std::conj(w[0]) * v[0] + std::conj(w[1]) * v[1] + std::conj(w[2]) * v[2], 0);
        ++doubles;
    }
    CHECK(doubles >= 2);
}

TEST_CASE("a defective root repeats its one eigenvector") {
    const auto vectors = eigenvectors(rest_of(Model::parse({{"x", "-x + y"}, {"y", "-y"}})));
    REQUIRE(vectors.size() == 2);
    for (const auto& vector : vectors) check_near(vector[0], 1);
}

TEST_CASE("the Floquet modes of a circle are radial, or exponentials of a delayed variable") {
    const Point orbit = circle_with({{"z", "-1.3*z(t - 1)"}});
    // The rightmost root of lambda + 1.3 exp(-lambda), by Newton's method.
    Number root(0, 1.5);
    for (int k = 0; k < 20; ++k) root -= (root + 1.3 * std::exp(-root)) / (1.0 - 1.3 * std::exp(-root));
    for (std::size_t k = 0; k < 3; ++k) {
        const FloquetMode mode = floquet_mode(orbit, k);
        const bool is_radial = mode.multiplier.imag() == 0;
        const Number rate = std::abs(mode.multiplier - std::exp(turn * root)) < 1e-6 ? root : std::conj(root);
        const auto& profile = orbit.orbit()->profile;
        const Number outward = mode.value(0, 0) * profile(0, 0) + mode.value(1, 0) * profile(1, 0);
        for (const double time : {-3.0, 1.0, 4.0, 20.0}) {
            const double phase = time / turn - std::floor(time / turn);
            check_near(mode.value(0, time), outward * std::exp(-0.2 * time) * profile(0, phase), 1e-6);
            check_near(mode.value(2, time), mode.value(2, 0) * std::exp(rate * time), 1e-6);
        }
        CHECK(std::abs(is_radial ? outward : mode.value(2, 0)) > 0.99);
    }
}

TEST_CASE("a double multiplier has two Floquet modes") {
    const Point orbit = circle_with({{"v", "(x - 0.05)*v"}, {"w", "(y - 0.05)*w"}});
    const FloquetMode first = floquet_mode(orbit, 0);
    const FloquetMode second = floquet_mode(orbit, 1);
    check_near(first.multiplier, std::exp(-0.05 * turn), 1e-7);
    const Number area = first.value(2, 0) * second.value(3, 0) - first.value(3, 0) * second.value(2, 0);
    CHECK(std::abs(area) > 1e-4);
}

TEST_CASE("the Floquet mode of a forced orbit with a kernel solves the linear equation") {
    const Model model = Model::parse({{"x", "cos(t) - 0.5*integral((t - s)*x(s), s, t - 1, t)"}});
    const Point orbit = find_orbit(
        model, [](double t) { return std::vector{std::sin(t)}; }, turn);
    const FloquetMode mode = floquet_mode(orbit, 0);
    const Number z = std::log(mode.value(0, 1) / mode.value(0, 0));
    check_near(z, -0.5 * (1.0 - (1.0 + z) * std::exp(-z)) / (z * z), 1e-6);
}

TEST_CASE("looking inside a point of the wrong kind is refused") {
    const Point rest = rest_of(Model::parse({{"x", "-x"}}));
    const Point orbit = circle_with({});
    CHECK_THROWS_AS(floquet_mode(rest, 0), std::invalid_argument);
    CHECK_THROWS_AS(floquet_mode(orbit, 99), std::invalid_argument);
    CHECK_THROWS_AS(eigenvectors(orbit), std::invalid_argument);
    CHECK_THROWS_AS(characteristic_matrix(orbit, 1), std::invalid_argument);
    Point wrong = rest;
    std::get<SteadyState>(wrong.solution).roots = {-1.01};
    CHECK_THROWS_AS(eigenvectors(wrong), Failure);
    wrong = orbit;
    std::get<Orbit>(wrong.solution).multipliers = {0.3};
    CHECK_THROWS_AS(floquet_mode(wrong, 0), Failure);
}

TEST_CASE("a branch counts its steps") {
    const Model model = Model::parse({{"x", "p - x^3 - x(t - 0.1)"}}, {{"p", 0}});
    const Branch branch = follow(rest_of(model), {.vary = {{"p", -2, 2}}});
    CHECK(branch.statistics.steps == std::ssize(branch.points) - 1);
    CHECK(branch.statistics.newton_iterations >= branch.statistics.steps);

    const Model root = Model::parse({{"x", "sqrt(p) - x"}}, {{"p", 1}});
    CHECK(follow(rest_of(root, 1), {.vary = {{"p", -1, 2}}}).statistics.rejected > 0);
}
