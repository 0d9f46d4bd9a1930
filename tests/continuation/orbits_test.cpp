#include "branches.hpp"

using namespace tarry;
using enum PointType;

namespace {

using Complex = std::complex<double>;

/// The orbits from the first Hopf point of the steady branch in the same range.
Branch orbits(const Model& model, double guess, double low, double high,
              const std::vector<double>& marks = {}) {
    const Point first = rising(steady_branch(model, guess, low, high), hopf).at(0);
    return follow(orbit_from(first), between(model, low, high, marks));
}

Point marked(const Branch& branch, std::size_t index = 0) {
    return rising(branch, mark).at(index);
}

double wave_frequency() {
    double omega = 0.94;
    for (int step = 0; step < 10; ++step)
        omega -= (omega - 1 + 0.2 * std::sin(7 * omega)) / (1 + 1.4 * std::cos(7 * omega));
    return omega;
}

double wave_radius() {
    return std::sqrt(0.3 + 0.2 * std::cos(7 * wave_frequency()));
}

Point wave(const Options& options = {}) {
    const auto guess = [](double t) {
        return std::vector{0.8 * std::cos(2 * pi * t / 6.5), 0.6 * std::sin(2 * pi * t / 6.5)};
    };
    return find_orbit(models::rotating_wave(), guess, 6.5, options);
}

/// The greatest distance from the exact circle, relative to its diameter, whatever the phase.
double wave_error(const Orbit& orbit) {
    const auto at = [&](double x) { return Complex(orbit.profile(0, x), orbit.profile(1, x)); };
    const Complex start = std::polar(wave_radius(), std::arg(at(0)));
    double error = 0;
    for (int k = 0; k < 2000; ++k)
        error = std::max(error, std::abs(at(k / 2000.0) - start * std::polar(1.0, 2 * pi * k / 2000)));
    return error / (2 * wave_radius());
}

/// A circle whose radius follows r' = r * growth, with r2 its square, and further equations.
Model circle(const std::string& growth, std::vector<Formula> more = {}) {
    more.insert(more.begin(), {{"x", "g*x - y"}, {"y", "g*y + x"}});
    return Model::parse(more, {{"p", -0.5}}, {{{"g", growth}, {"r2", "x^2 + y^2"}}});
}

}  // namespace

TEST_CASE("collocation converges at order degree + 1, and its estimate is honest") {
    const int degree = GENERATE(2, 3, 4, 5);
    const auto error_with = [&](int intervals) {
        const Point point = wave({.tolerance = 1e-12, .mesh = MeshSize{intervals, degree}});
        const double error = wave_error(*point.orbit());
        CHECK(point.orbit()->error > error / 3);
        CHECK(point.orbit()->error < error * 10);
        return error;
    };
    CHECK_THAT(std::log2(error_with(12) / error_with(48)) / 2, WithinAbs(degree + 1, 0.3));
}

TEST_CASE("the mesh follows the tolerance") {
    const double tolerance = GENERATE(1e-5, 1e-8, 1e-11);
    const Point point = wave({.tolerance = tolerance});
    CHECK(wave_error(*point.orbit()) < tolerance);
    CHECK_THAT(point.orbit()->period, WithinRel(2 * pi / wave_frequency(), tolerance));
    CHECK_THAT(point.orbit()->l2[0], WithinRel(wave_radius() / std::sqrt(2), tolerance));
}

TEST_CASE("the multipliers of a rotating wave solve its characteristic equation") {
    const Orbit orbit = *wave().orbit();
    const double omega = wave_frequency();
    REQUIRE(orbit.multipliers.size() >= 5);
    CHECK(std::abs(orbit.multipliers[0] - Complex(-0.075436474659, 0.304041140682)) < 1e-8);
    CHECK_THAT(orbit.trivial_multiplier, WithinAbs(1, 1e-8));
    for (const Complex multiplier : orbit.multipliers) {
        double least = 1;
        for (int turn = -5; turn <= 5; ++turn) {
            const Complex lambda = (std::log(multiplier) + Complex(0, 2 * pi * turn)) / orbit.period;
            const Complex feedback = 0.2 * (std::exp(-7.0 * lambda) - 1.0);
            const Complex shift = lambda - feedback * std::cos(7 * omega);
            const Complex determinant = shift * (shift + 2 * std::pow(wave_radius(), 2)) +
                                        std::pow(feedback * std::sin(7 * omega), 2);
            least = std::min(least, std::abs(determinant));
        }
        CHECK(least < 1e-6);
    }
}

TEST_CASE("Mackey-Glass agrees with DDE-BIFTOOL and Knut") {
    const auto model = tarry::Model::parse({{"x", "2*x(t - tau)/(1 + x(t - tau)^10) - x"}}, {{"tau", 0.2}});
    const auto rest =
        tarry::follow(tarry::find_steady_state(model, {{"x", 1.0}}), {.vary = {{"tau", 0.1, 2.0}}});
    const auto cycles = tarry::follow(tarry::orbit_from(rest.hopf_points().front()),
                                      {.vary = {{"tau", 0.1, 1.5}}, .mark = {{"tau", 1}}});
    const Orbit orbit = *marked(cycles).orbit();
    CHECK_THAT(orbit.period, WithinRel(3.116544412883, 1e-8));
    CHECK_THAT(orbit.min[0], WithinRel(0.6720618013, 1e-7));
    CHECK_THAT(orbit.multipliers.at(0).real(), WithinAbs(-0.5342798429, 1e-7));
    check_at(cycles, period_doubling, {1.3249215258}, 1e-7);
    CHECK(cycles.ends == std::vector{End::hopf, End::bound});
    CHECK(cycles.warnings.empty());
}

TEST_CASE("state-dependent delays agree with DDE-BIFTOOL") {
    const Branch branch = orbits(models::two_delays(1), 0, 0, 6.2, {6});
    CHECK_THAT(marked(branch).orbit()->period, WithinRel(2.7858837184, 1e-8));
    CHECK(std::abs(marked(branch).orbit()->multipliers.at(0) - Complex(0.25488898, 1.00717201)) < 1e-6);
    CHECK(marked(branch).unstable == 2);
    check_at(branch, torus, {5.377117487}, 1e-6);
}

TEST_CASE("a threshold delay agrees with Fourier collocation, with its nodes in either place") {
    const Branch branch = orbits(models::threshold(1), 1.2, 0.5, 3, {1.35, 2, 2.35});
    CHECK(branch.ends == std::vector{End::hopf, End::hopf});
    CHECK_THAT(value_of(branch.points.back()), WithinAbs(2.29284058979, 1e-9));
    check_at(branch, fold_of_cycles, {2.3723861186}, 1e-8);
    CHECK_THAT(marked(branch, 1).orbit()->period, WithinRel(19.15939321541, 1e-8));
    CHECK_THAT(marked(branch, 1).orbit()->multipliers.at(0).real(), WithinAbs(0.00014432911, 1e-8));
    CHECK_THAT(marked(branch, 3).orbit()->multipliers.at(0).real(), WithinRel(2590.11637, 1e-5));

    const auto error_with = [&](const Options& options) {
        return std::abs(recompute(marked(branch), {}, options).orbit()->period - 5.76494156459);
    };
    CHECK_THAT(std::log2(error_with({.dummy_delays = 16}) / error_with({.dummy_delays = 128})) / 3,
               WithinAbs(2, 0.3));
    CHECK(std::log2(error_with({.mesh = MeshSize{10, 3}}) / error_with({.mesh = MeshSize{40, 3}})) / 2 > 3.7);
    CHECK_THROWS_WITH(error_with({.dummy_delays = 16, .max_delay = 0.5}), ContainsSubstring("max_delay"));
}

TEST_CASE("a fold of cycles is exact, and a branch can start from it") {
    const Branch branch = orbits(circle("p + 2*r2 - r2^2"), 0, -2, 1, {-1e-6});
    check_at(branch, fold_of_cycles, {-1}, 1e-8);
    CHECK_THAT(marked(branch).orbit()->max[0], WithinRel(std::sqrt(1 - std::sqrt(1 - 1e-6)), 1e-5));
    const Branch again = follow(branch.special_points(fold_of_cycles).at(0), between(circle("p"), -2, 1));
    CHECK(again.special.size() == 1);
    CHECK(std::count(again.ends.begin(), again.ends.end(), End::hopf) == 1);
}

TEST_CASE("a branch between two Hopf points is computed once, with marks up to its ends") {
    const Model model = circle("p*(1 - p) - r2");
    const auto starts = steady_branch(model, 0, -1, 2).hopf_points();
    const auto all = follow_each({orbit_from(starts.at(0)), orbit_from(starts.at(1))},
                                 between(model, -1, 2, {1e-6, 1 - 1e-6}));
    REQUIRE(all.branches.size() == 1);
    CHECK(all.branches[0].ends == std::vector{End::hopf, End::hopf});
    check_at(all.branches[0], mark, {1e-6, 1 - 1e-6}, 0);
    for (const Point& point : all.branches[0].points) {
        const double p = value_of(point);
        CHECK_THAT(std::pow(point.orbit()->max[0], 2), WithinAbs(p * (1 - p), 1e-8));
        CHECK_THAT(point.orbit()->multipliers.at(0).real(), WithinAbs(std::exp(-4 * pi * p * (1 - p)), 1e-7));
    }
}

TEST_CASE("repeated and huge multipliers leave the others right") {
    const Model model =
        circle("p - r2", {{"a", "0.05*a"}, {"b", "0.05*b"}, {"c", "8*c"}, {"d", "-d(t - 0.5)"}});
    const Point point = marked(orbits(model, 0, -0.5, 0.02, {0.01}));
    const auto& multipliers = point.orbit()->multipliers;
    CHECK(point.unstable == 3);
    CHECK_THAT(multipliers.at(0).real(), WithinRel(std::exp(16 * pi), 1e-5));
    CHECK_THAT(multipliers.at(1).real(), WithinRel(std::exp(0.1 * pi), 1e-8));
    CHECK_THAT(multipliers.at(2).real(), WithinRel(std::exp(0.1 * pi), 1e-8));
    CHECK_THAT(multipliers.at(3).real(), WithinRel(std::exp(-0.04 * pi), 1e-8));
}

TEST_CASE("a population that nearly dies out keeps its period") {
    const Branch direct = orbits(Model::parse({{"N", "r*N*(1 - N(t - 1))"}}, {{"r", 1}}), 1, 1, 3.5);
    const Branch in_logarithms =
        orbits(Model::parse({{"y", "r*(1 - exp(y(t - 1)))"}}, {{"r", 1}}), 0, 1, 3.5);
    CHECK(direct.points.back().orbit()->min[0] < 1e-9);
    CHECK_THAT(direct.points.back().orbit()->period,
               WithinRel(in_logarithms.points.back().orbit()->period, 1e-8));
    CHECK(direct.warnings.empty());
}

TEST_CASE("prey that falls below 1e-20 spoils neither the steps nor the multipliers") {
    const Model model = Model::parse(
        {{"x", "x*(1 - x/K) - x*y/(1 + x)"}, {"y", "y*(x(t - 0.5)/(1 + x(t - 0.5)) - 0.3)"}}, {{"K", 1}});
    const Branch branch = orbits(model, 0.6, 0.6, 12);
    CHECK(branch.ends.back() == End::bound);
    CHECK(branch.points.back().orbit()->min[0] < 1e-20);
    CHECK(std::abs(branch.points.back().orbit()->multipliers.at(0)) < 1e-7);
    CHECK(branch.points.size() < 150);
}

TEST_CASE("Lorenz's orbits end in his homoclinic orbit") {
    const Model model =
        Model::parse({{"x", "10*(y - x)"}, {"y", "r*x - y - x*z"}, {"z", "x*y - 8/3*z"}}, {{"r", 10}});
    const Branch branch = orbits(model, 6, 2, 30);
    CHECK(branch.ends.back() == End::homoclinic);
    check_at(branch, homoclinic, {13.9265574}, 1e-6);
}

TEST_CASE("limits on the step and the period hold") {
    const Point start = steady_branch(models::mackey_glass(0.2), 1, 0.1, 1).hopf_points().at(0);
    const Branch branch =
        follow(orbit_from(start), {.vary = {{"tau", 0, 2}}, .max_step = 0.01, .max_period = 3});
    CHECK(branch.ends.back() == End::max_period);
    CHECK(branch.points.back().orbit()->period == 3);
    const auto too_far = [](const Point& a, const Point& b) {
        return std::abs(value_of(a) - value_of(b)) > 0.01;
    };
    CHECK(std::adjacent_find(branch.points.begin(), branch.points.end(), too_far) == branch.points.end());
}

TEST_CASE("a steady state does not pass for an orbit") {
    const auto guess = [](double t) { return std::vector{1 + 0.05 * std::sin(2 * pi * t / 1.5)}; };
    CHECK_THROWS_WITH(find_orbit(models::mackey_glass(0.3), guess, 1.5),
                      ContainsSubstring("no periodic orbit"));
}
