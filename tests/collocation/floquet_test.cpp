// The error estimates of multipliers, against closed forms and finer meshes.
#include "collocation/orbits.hpp"
#include "models.hpp"
#include "testing.hpp"
#include <tarry/core/simulation/simulation.hpp>

#include <fmt/format.h>

#include <numbers>
#include <random>

using namespace tarry;
using namespace tarry::testing;

namespace {

constexpr double two_pi = 2 * std::numbers::pi;

/// r' = growth r and angle' = speed, where both may depend on q = r^2, with further equations beside them.
Model planar(const std::string& growth, const std::string& speed, std::vector<Formula> equations = {}) {
    equations.insert(equations.begin(), {{"x", fmt::format("({})*x - ({})*y", growth, speed)},
                                         {"y", fmt::format("({})*y + ({})*x", growth, speed)}});
    return Model::parse(equations, {}, {{{"q", "x^2 + y^2"}}});
}

Guess circle(double radius) {
    return {two_pi, [=](int variable, double phase) {
                return variable < 2 ? radius * std::cos(two_pi * (phase - variable / 4.0)) : 0;
            }};
}

/// The last turn of a simulation, between rising zeros of `section`.
Guess simulated(const Model& model, const std::vector<Formula>& history, const std::string& section,
                double end) {
    const Simulation run = simulate(
        model, {.history = history, .end = end, .section = Section{.when = section, .direction = 1}});
    const double start = run.section.times.at(run.section.times.size() - 2);
    const double period = run.section.times.back() - start;
    return {period,
            [=](int variable, double phase) { return run.last_stretch(variable, start + phase * period); }};
}

void check_covered(const Multipliers& found, const std::vector<Complex>& exact) {
    REQUIRE(found.errors.size() == found.values.size());
    REQUIRE_FALSE(found.values.empty());
    for (std::size_t i = 0; i < found.values.size(); ++i) {
        double distance = std::numeric_limits<double>::infinity();
        for (const Complex value : exact) distance = std::min(distance, std::abs(found.values[i] - value));
        CAPTURE(found.values[i]);
        CHECK(distance <= found.errors[i]);
    }
}

}  // namespace

TEST_CASE("The errors of multipliers cover the distance to those of a finer mesh") {
    const auto [model, section, intervals] = GENERATE(table<Model, std::string, int>(
        {{models::mackey_glass(1.2), "x - 1", 24},
         {Model::parse({{"x", "1.8*x*(1 - x(t - 1))"}}, {}), "x - 1", 18},
         {Model::parse({{"x", "-1.7*x(t - 1 - 0.2*x)*(1 + x)"}}, {}), "x", 20},
         {Model::parse({{"x", "-2*x(t - 9)/(1 + x(t - 9)^2) - x"}}, {}), "x", 80}}));
    const auto fine =
        analyse_orbit(model, simulated(model, {{"x", "0.5"}}, section, 300), Mesh::uniform(2 * intervals, 8));
    for (const int degree : {3, 4, 6}) {
        const auto coarse = analyse_orbit(model, fine.solution, Mesh::uniform(intervals, degree));
        CAPTURE(section, intervals, degree, coarse.error);
        check_covered(coarse.multipliers, fine.multipliers.values);
        for (const double error : coarse.multipliers.errors) CHECK(error < 100 * coarse.error);
    }
}

TEST_CASE("The errors of multipliers cover closed forms, from tiny to huge and however fast the mode turns") {
    std::minstd_rand engine(14);
    const auto uniform = [&](double low, double high) {
        return low + (high - low) * static_cast<double>(engine()) / std::minstd_rand::modulus;
    };
    for (int trial = 0; trial < 40; ++trial) {
        const double radial = (trial % 2 == 0 ? 1 : -1) * std::pow(10, uniform(-3, 0.4));
        const double shear = uniform(-3, 3);
        const Complex rate(uniform(-0.5, 0.5), uniform(0, 8));
        const Model model = planar(fmt::format("{}*(q - 1)", radial), fmt::format("1 + {}*(q - 1)", shear),
                                   {{"a", fmt::format("{}*a - {}*b", rate.real(), rate.imag())},
                                    {"b", fmt::format("{}*b + {}*a", rate.real(), rate.imag())}});
        CAPTURE(radial, shear, rate);
        const auto orbit = analyse_orbit(model, circle(1), Mesh::uniform(20 + trial / 2, 4 + trial % 3));
        check_covered(orbit.multipliers, {std::exp(2 * radial * two_pi), std::exp(rate * two_pi),
                                          std::exp(std::conj(rate) * two_pi)});
    }
}

TEST_CASE("A multiplier that only a stiff mode's discretisation makes has an error as large as itself") {
    const auto orbit =
        analyse_orbit(planar("1 - q", "1", {{"a", "-300*a"}}), circle(1), Mesh::uniform(10, 6));
    REQUIRE(std::abs(orbit.multipliers.values[0]) > 1e-3);
    check_covered(orbit.multipliers, {0, std::exp(-2 * two_pi)});
    CHECK(orbit.multipliers.errors[1] < 1e-8);
}

TEST_CASE("A defective pair of multipliers errs by a square root, and no more") {
    const Model model = planar("1 - q", "1", {{"a", "q*b - 0.1*a"}, {"b", "(q - 1)*a - 0.1*b"}});
    const auto orbit = analyse_orbit(model, circle(1), Mesh::uniform(24, GENERATE(3, 6)));
    check_covered(orbit.multipliers, {std::exp(-0.1 * two_pi), std::exp(-2 * two_pi)});
    CHECK(orbit.multipliers.errors[0] < 1e-2);
}

TEST_CASE("The error of a multiplier near 1 allows for the error of the orbit") {
    const Mesh mesh = Mesh::uniform(30, GENERATE(3, 6));
    SECTION("beside a Hopf point") {
        check_covered(analyse_orbit(planar("1e-4 - q", "1"), circle(0.01), mesh).multipliers,
                      {std::exp(-2e-4 * two_pi)});
    }
    SECTION("beside a fold") {
        const auto orbit =
            analyse_orbit(planar("1e-6 - (q - 1)^2", "0.6997 + 0.3*q"), circle(std::sqrt(1.001)), mesh);
        check_covered(orbit.multipliers, {std::exp(-4e-3 * 1.001 * two_pi)});
        CHECK(orbit.multipliers.errors[0] < 1e-3);
    }
    SECTION("in a conservative family") {
        const Model model = Model::parse({{"x", "y"}, {"y", "-x - x^3"}}, {});
        const auto orbit = analyse_orbit(model, simulated(model, {{"x", "1"}, {"y", "0"}}, "x", 20), mesh, 0);
        check_covered(orbit.multipliers, {1});
    }
}
