// Relative accuracy at any size of a variable, and at any length of a run.
#include "runs.hpp"

#include <fmt/format.h>

using namespace tarry;
using namespace tarry::testing;

namespace {

/// For a run that must raise no doubt.
Simulation trusted(const Model& model, const SimulationOptions& options, double tolerance = 1e-8) {
    Simulation run = finished(model, options, tolerance);
    CAPTURE(run.warnings);
    CHECK(run.warnings.empty());
    return run;
}

SimulationOptions observed(SimulationOptions options, std::vector<double> times) {
    options.at = std::move(times);
    return options;
}

}  // namespace

TEST_CASE("a variable that falls by many orders comes back to where it was") {
    const double depth = GENERATE(12, 25, 35);
    const double tolerance = GENERATE(1e-5, 1e-7, 1e-10);
    CAPTURE(depth, tolerance);
    const auto model = Model::parse({{"u", "s*u"}, {"s", "1"}}, {{"depth", depth}});
    const auto run = trusted(
        model, {.history = Formulas{{"u", "1"}, {"s", "-depth"}}, .end = 2 * depth, .at = {depth, 2 * depth}},
        tolerance);
    const double all_steps = tolerance * static_cast<double>(run.statistics.steps);
    CHECK_THAT(run.values[0][0], WithinRel(std::exp(-depth * depth / 2), all_steps));
    CHECK_THAT(run.values[0][1], WithinRel(1, all_steps));
}

TEST_CASE("the delayed logistic equation agrees with that for its logarithm") {
    const double rate = GENERATE(4, 5, 6);
    CAPTURE(rate);
    const std::vector<double> times{10, 30, 60, 100};
    const auto run =
        trusted(scalar(fmt::format("{}*u*(1 - u(t - 1))", rate)), observed(from("0.5", 0, 100), times));
    const auto logarithm = finished(scalar(fmt::format("{}*(1 - exp(u(t - 1)))", rate)),
                                    observed(from("log(0.5)", 0, 100), times), 1e-13);
    for (std::size_t k = 0; k < times.size(); ++k)
        CHECK_THAT(run.values[0][k], WithinRel(std::exp(logarithm.values[0][k]), 1e-3));
}

TEST_CASE("rounding error that has ended is not allowed for") {
    const auto model = Model::parse({{"u", "if(t < 1, 1e15*(a - b), -40*u)"}, {"a", "0"}, {"b", "0"}});
    const auto run =
        trusted(model, {.history = Formulas{{"u", "1"}, {"a", "1"}, {"b", "1"}}, .end = 200, .at = {2}});
    CHECK_THAT(last(run), WithinRel(std::exp(-40), 1e-6));
}

TEST_CASE("a running integral keeps its digits as its body falls") {
    const auto model =
        Model::parse({{"u", "-30*u"}, {"v", "integral(u(s), s, t - 0.1, t) - 60*v + 1e-200*u(t - 5)"}});
    const auto run =
        trusted(model, {.history = Formulas{{"u", "exp(-30*t)"}, {"v", "(exp(3) - 1)/900"}}, .end = 4});
    CHECK_THAT(last(run, 1), WithinRel(std::expm1(3) / 900 * std::exp(-120), 1e-5));
}

TEST_CASE("a trough below the smallest numbers gets a warning, and a plain decay does not") {
    const auto model = Model::parse({{"u", "s*u"}, {"s", "1"}});
    const auto run = finished(model, {.history = Formulas{{"u", "1"}, {"s", "-40"}}, .end = 80}, 1e-8);
    CHECK_THAT(run.warnings.at(0), ContainsSubstring("log(u)"));
    CHECK(std::abs(last(trusted(scalar("-u"), from("1", 0, 2000)))) < 1e-295);
    auto culled = from("1", 0, 100);
    culled.jumps = {{1, {{"u", "0"}}}};
    CHECK(last(trusted(scalar("u*(2 - u)"), culled)) == 0);
}

TEST_CASE("the early values do not depend on the length of the run") {
    const double end = GENERATE(10.0, 1e10, 1e12, 1e30);
    CAPTURE(end);
    const auto first = [&](const std::string& rate, const std::string& history = "0") {
        auto options = observed(from(history, 0, end), {0.5});
        options.progress = [](double time) { return time < 1; };
        return simulate(scalar(rate), options).values[0].at(0);
    };
    CHECK_THAT(first("1000*exp(-u)"), WithinRel(std::log(501), 1e-7));
    CHECK_THAT(first("1e6*t*exp(-u)"), WithinRel(std::log(125'001), 1e-7));
    CHECK_THAT(first("t*exp(-t)"), WithinRel(1 - 1.5 * std::exp(-0.5), 1e-7));
    CHECK_THAT(first("sqrt(t)"), WithinRel(std::pow(0.5, 1.5) / 1.5, 1e-7));
    CHECK_THAT(first("t^11"), WithinRel(std::pow(0.5, 12) / 12, 1e-7));
    CHECK_THAT(first("-u(t - 1)", "exp(t)"), WithinRel(1 - std::exp(-0.5) + std::exp(-1), 1e-7));
}

TEST_CASE("a variable is controlled however much smaller it is than another") {
    const auto beside_one = [](const std::string& rate, const std::string& history) {
        const auto model = Model::parse({{"u", rate}, {"big", "0"}});
        return last(trusted(model, {.history = Formulas{{"u", history}, {"big", "1"}}, .end = 20}));
    };
    CHECK_THAT(beside_one("u", "1e-60"), WithinRel(1e-60 * std::exp(20), 1e-6));
    CHECK_THAT(beside_one("u + 1e-60*big", "0"), WithinRel(1e-60 * std::expm1(20), 1e-6));
    CHECK_THAT(beside_one("1e-57*exp(-1e60*u)", "0"), WithinRel(1e-60 * std::log(20'001), 1e-6));
}

TEST_CASE("a chain starts from zero in any units, at any time, with or without decay") {
    const double unit = GENERATE(1.0, 1e-50);
    const double start = GENERATE(0, 3);
    const int decay = GENERATE(0, 1);
    CAPTURE(unit, start, decay);
    Formulas equations{{"x0", "-decay*x0"}};
    Formulas history{{"x0", "1"}};
    for (int k = 1; k <= 16; ++k) {
        const auto name = fmt::format("x{}", k);
        equations.push_back({name, fmt::format("{}*x{} - decay*{}", k == 1 ? unit : 1, k - 1, name)});
        history.push_back({name, "0"});
    }
    const auto run = trusted(Model::parse(equations, {{"decay", 1.0 * decay}}),
                             {.history = history, .start = start, .end = start + 2});
    CHECK_THAT(last(run, 16),
               WithinRel(unit * std::pow(2, 16) * std::exp(-2 * decay) / std::tgamma(17), 1e-6));
}

TEST_CASE("a variable can leave and reach zero like a broken power") {
    CHECK_THAT(last(trusted(scalar("sqrt(max(t - 1, 0))"), from("0", 0, 2))), WithinRel(2.0 / 3, 1e-7));
    CHECK_THAT(last(trusted(scalar("max(t - 1, 0)^10"), from("0", 0, 2))), WithinRel(1.0 / 11, 1e-7));
    CHECK_THAT(last(trusted(scalar("-1.5*sqrt(abs(t - 1))"), from("1", 0, 2))), WithinRel(-1, 1e-7));
}

TEST_CASE("a change that is too fast for the size of t is not passed over in silence") {
    const auto run = simulate(scalar("1000*exp(-u)"), from("0", 1e10, 1e10 + 1e4));
    const bool is_right = std::abs(last(run) / std::log(1e7 + 1) - 1) < 1e-6;
    CHECK((is_right || run.end != SimulationEnd::finished || !run.warnings.empty()));
}

TEST_CASE("a small, fast signal in the history is not taken for noise") {
    const auto run = trusted(scalar("1e12*u(t - 2)"), from("if(t < -1, 1e-12*cos(300*t), t)", 0, 0.9), 1e-10);
    CHECK_THAT(last(run), WithinAbs((std::sin(600) - std::sin(330)) / 300, 1e-9));
}

TEST_CASE("a cascade starts from zero though rounding makes its first rates jump") {
    const double threshold = GENERATE(0.04, 0.2, 1.0);
    const auto last_with = [&](const std::string& numerator) {
        Formulas equations{{"p0", "-p0/2"}};
        Formulas history{{"p0", "5"}};
        for (int k = 1; k <= 3; ++k) {
            equations.push_back({fmt::format("m{}", k), fmt::format("hill((p{}/K)^4) - m{}", k - 1, k)});
            equations.push_back({fmt::format("p{}", k), fmt::format("2*m{0} - p{0}/2", k)});
            for (const auto* name : {"m", "p"}) history.push_back({name + std::to_string(k), "0"});
        }
        const Model model =
            Model::parse(equations, {{"K", threshold}}, {{{"hill(x)", numerator + "/(1 + x)"}}});
        return last(trusted(model, {.history = history, .end = 4}), 6);
    };
    CHECK_THAT(last_with("(1 + x - 1)"), WithinRel(last_with("x"), 1e-6));
}
