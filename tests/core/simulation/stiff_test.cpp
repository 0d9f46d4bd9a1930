#include "runs.hpp"

#include <fmt/format.h>

#include <random>

using namespace tarry;
using namespace tarry::testing;

namespace {

/// Prothero and Robinson's kind of equation, with the solution cos(t) whatever the stiffness and the delay.
known::Problem relaxing(double stiffness, const std::string& delay, double gain = 0.5) {
    const std::string rate = fmt::format("-sin(t) - {0}*(u - cos(t) - {2}*(u(t - ({1})) - cos(t - ({1}))))",
                                         stiffness, delay, gain);
    return {"relaxing", scalar(rate), from("cos(t)", 0, 10), [](double t) { return std::cos(t); }};
}

double order_between(known::Problem problem, double coarse, double fine) {
    const auto error_with = [&](double step) {
        problem.options.step = step;
        return known::error_of(problem);
    };
    return std::log(error_with(coarse) / error_with(fine)) / std::log(coarse / fine);
}

Model diffusing(int cells) {
    const std::string rate =
        fmt::format("{0}^2*(u[max(k - 1, 0)] - 2*u[k] + u[min(k + 1, {0} - 1)]) - u[k](t - 0.01)", cells);
    return Model::parse({{"u[k]", rate}}, {}, {.indices = {{"k", "0", std::to_string(cells - 1)}}});
}

}  // namespace

TEST_CASE("Radau's polynomial has order 6 when every stage overlaps") {
    auto problem = GENERATE(known::tiny_delay(), relaxing(1e6, "1e-3"), relaxing(1, "1e-5*(2 + u)"));
    problem.options.method = "radau";
    CHECK_THAT(order_between(problem, 0.2, 0.1), WithinAbs(6, 0.4));
}

TEST_CASE("Radau has order 9 at the ends of its steps") {
    const auto error_with = [](double step) {
        auto options = from("1", 0, 8);
        options.method = "radau";
        options.step = step;
        return std::abs(last(finished(scalar("-u"), options)) - std::exp(-8));
    };
    CHECK_THAT(std::log2(error_with(1) / error_with(0.5)), WithinAbs(9, 0.3));
}

TEST_CASE("Radau's error follows the tolerance between its steps too, for every kind of delay") {
    const double tolerance = GENERATE(1e-5, 1e-8, 1e-11);
    for (known::Problem problem : known::problems()) {
        problem.options.method = "radau";
        problem.options.tolerance = tolerance;
        CAPTURE(problem.name, tolerance);
        CHECK(known::error_of(problem) < 10 * tolerance);
    }
}

TEST_CASE("random stiff equations are solved to the tolerance, in few steps") {
    std::mt19937 numbers(19);
    const auto between = [&](double low, double high) {
        return std::lerp(low, high, numbers() / 4294967296.0);
    };
    for (int trial = 0; trial < 24; ++trial) {
        const double stiffness = std::pow(10, between(3, 13));
        const double size = std::pow(10, between(-5, 0.5));
        const std::string delay = fmt::format(fmt::runtime(trial % 2 == 0 ? "{}" : "{}*(1 + u^2/8)"), size);
        const auto problem = relaxing(stiffness, delay, between(-0.6, 0.6));
        CAPTURE(stiffness, delay);
        CHECK(known::error_of(problem) < 1e-7);
        CHECK(simulate(problem.model, problem.options).statistics.steps < 2000);
    }
}

TEST_CASE("the default method changes both ways, and only where that pays") {
    // It is stiff between t = 10 and t = 20.
    const Model model = Model::parse(
        {{"u", "-sin(t) - if(abs(t - 15) < 5, 1e7, 1)*(u - cos(t))"}, {"x", "5*y"}, {"y", "-5*x"}});
    const auto run =
        finished(model, {.history = Formulas{{"u", "1"}, {"x", "0"}, {"y", "1"}}, .end = 40}, 1e-8);
    CHECK(run.statistics.switches == 2);
    CHECK(run.statistics.implicit_steps > 0);
    CHECK(run.statistics.steps < 1500);
    CHECK_THAT(last(run), WithinAbs(std::cos(40), 1e-7));
    CHECK_THAT(last(run, 1), WithinAbs(std::sin(200), 1e-6));

    const double tolerance = GENERATE(1e-5, 1e-8, 1e-12);
    const auto chaos = finished(scalar("2*u(t - 2)/(1 + u(t - 2)^10) - u"), from("0.5", 0, 2000), tolerance);
    CHECK(chaos.statistics.implicit_steps == 0);
}

TEST_CASE("stiffness is found in a short delay, and where no explicit step could be resolved") {
    const auto delayed =
        finished(scalar("1e5*(cos(t - 1e-6) - u(t - 1e-6)) - sin(t)"), from("cos(t)", 0, 10), 1e-8);
    CHECK(delayed.statistics.steps < 1000);
    CHECK_THAT(last(delayed), WithinAbs(std::cos(10), 1e-7));
    const auto late = finished(scalar("1e14*(cos(t) - u)"), from("cos(t)", 1000, 1010), 1e-8);
    CHECK_THAT(last(late), WithinAbs(std::cos(1010), 1e-7));
}

TEST_CASE("an implicit delay does not stick at a layer's breaking point") {
    const Model model = Model::parse({{"u", "-v(t - tau)"}, {"v", "1e8*(u - v)"}}, {},
                                     {.implicit = {{"tau", "tau - 1 - 0.5*v(t - tau)", "1"}}});
    const auto run = finished(model, {.history = Formulas{{"u", "0.1"}, {"v", "0.1"}}, .end = 1.1}, 1e-8);
    CHECK(run.statistics.steps < 1000);
    // After t = 1.05 the delay reads (1 - (t - 1.05)/9.5)/10, but for the layer.
    CHECK_THAT(last(run), WithinAbs(-0.01 + 0.05 * 0.05 / 19, 1e-8));
}

TEST_CASE("a layer after each whole time is followed, since the next one reads it") {
    auto options = from("1", 0, 20.5);
    const auto run = finished(scalar("-1e6*(u + 0.8*u(t - 1))"), options, 1e-8);
    CHECK_THAT(last(run), WithinRel(std::pow(-0.8, 21), 1e-6));
    CHECK(run.statistics.steps < 5000);
}

TEST_CASE("a long implicit step does not pass over a pulse in the past") {
    // The clock c reaches 1 at t = 1, where p has a smooth pulse. Nothing else happens.
    const Model model = Model::parse({{"c", "1/(1 + 1e3*exp(-(c - 1)^2*1e2))"},
                                      {"p", "1e6*(exp(-(c - 1)^2*1e4) - p)"},
                                      {"sum", "p"},
                                      {"late", "p(t - 1e5) - 1e-12*late"}});
    const auto run = finished(
        model, {.history = Formulas{{"c", "0"}, {"p", "0"}, {"sum", "1"}, {"late", "1"}}, .end = 2e5}, 1e-8);
    CHECK(last(run, 2) > 10);
    CHECK_THAT(last(run, 3), WithinRel(last(run, 2), 1e-5));
}

TEST_CASE("long implicit steps do not hold a run on an unstable steady state") {
    const Model model = Model::parse({{"u", "1.8*u*(1 - v(t - 1))"}, {"v", "1e6*(u - v)"}});
    const Formulas history{{"u", "1 + 1e-10"}, {"v", "1 + 1e-10"}};
    const auto run = finished(model, {.history = history, .end = 600}, 1e-8);
    CHECK(std::ranges::max(run.values[0]) > 2);
}

TEST_CASE("stiff runs keep jumps, sections and Lyapunov exponents") {
    const Model model = Model::parse({{"u", "-v"}, {"v", "1e8*(u - v)"}});
    SimulationOptions options{.history = Formulas{{"u", "1"}, {"v", "1"}}, .end = 3};
    options.jumps = {{.set = {{"u", "1"}}, .when = "v - 0.5", .direction = -1}};
    options.section = Section{.when = "u - 0.75", .direction = -1};
    const auto reset = finished(model, options, 1e-8);
    REQUIRE(reset.section.times.size() == 4);
    CHECK_THAT(reset.section.times[3], WithinAbs(3 * std::log(2) - std::log(0.75), 1e-6));
    CHECK(reset.statistics.steps < 3000);

    // With v = u, the rightmost root of u' = -exp(-1/4)/4 u(t - 1) is -1/4.
    const Model delayed = Model::parse({{"u", "-exp(-1/4)/4*(v(t - 1) - 1)"}, {"v", "1e8*(u - v)"}});
    const auto run =
        finished(delayed, {.history = Formulas{{"u", "2"}, {"v", "2"}}, .end = 200, .lyapunov = 1}, 1e-8);
    CHECK_THAT(run.lyapunov.at(0), WithinAbs(-0.25, 1e-3));
    CHECK(run.statistics.steps < 5000);
}

TEST_CASE("stiff runs stop honestly") {
    SimulationOptions options{.history = Formulas{{"u", "1"}, {"v", "1"}}, .end = 3};
    const auto with_fast_copy = [&](const std::string& rate) {
        return simulate(Model::parse({{"u", rate}, {"v", "1e9*(u - v)"}}), options);
    };
    const auto blown = with_fast_copy("u*v");
    CHECK(blown.end == SimulationEnd::blow_up);
    CHECK_THAT(blown.reached, WithinAbs(1, 1e-6));
    const auto ahead = with_fast_copy("1 + 1e-9*u(t - 2 + v)");
    CHECK(ahead.end == SimulationEnd::advance);
    CHECK_THAT(ahead.reached, WithinAbs(1, 1e-6));
    CHECK(with_fast_copy("-1 + 1e-9*sqrt(v)").end == SimulationEnd::not_a_number);

    options = from("1", 0, 3);
    options.method = "radau";
    options.step = 3;
    CHECK(simulate(scalar("u^2"), options).end != SimulationEnd::finished);
}

TEST_CASE("the steps of a diffusing model do not depend on its cells, though the middle one stays at zero") {
    for (const int cells : {21, 201}) {
        const Formulas history{{"u[k]", fmt::format("cos(pi*(k + 0.5)/{})", cells)}};
        const auto run = finished(diffusing(cells), {.history = history, .end = 1, .at = {1}}, 1e-8);
        CHECK(run.statistics.steps < 150);
        CHECK_THAT(last(run), WithinRel(-last(run, cells - 1), 1e-6));
    }
}

TEST_CASE("a breaking point is approximated to order 2, 3 or 4, and each keeps the method's order") {
    const auto [how, order] =
        GENERATE(table<Locating, int>({{Locating::line, 2}, {Locating::parabola, 3}, {Locating::secant, 4}}));
    auto problem = known::feldstein_neves();
    problem.options.method = "fcrk4";
    problem.options.locating = how;
    CHECK_THROWS_AS(simulate(problem.model, problem.options), ModelError);
    CHECK_THAT(order_between(problem, 1 / 20.3, 1 / 80.3), WithinAbs(4, 0.3));
    const auto miss_with = [&](double step) {
        problem.options.step = step;
        return std::abs(simulate(problem.model, problem.options).breaking_points.at(0).time - 2);
    };
    CHECK_THAT(std::log(miss_with(1 / 20.3) / miss_with(1 / 80.3)) / std::log(80.3 / 20.3),
               WithinAbs(order, 0.3));
}

TEST_CASE("steps far shorter than accuracy needs are saved joined, and not all are outputs") {
    auto problem = known::oscillation();
    problem.options.method = "fcrk3";
    problem.options.step = 6e-5;
    const auto run = finished(problem.model, problem.options, 1e-8);
    CHECK(run.times.size() == static_cast<std::size_t>(run.statistics.steps + 1) / 2 + 1);
    CHECK_THAT(run.warnings.at(0), ContainsSubstring("one in 2"));
    CHECK_THAT(run.values[0][300'000], WithinAbs(problem.solution(run.times[300'000]), 1e-9));
    CHECK(run.last_stretch.mesh.size() < 1000);
    for (double time = 36; time < 40; time += 0.013)
        CHECK_THAT(run.last_stretch(0, time), WithinAbs(problem.solution(time), 1e-8));
}

TEST_CASE("an interrupted run keeps little enough to be saved at once") {
    auto problem = known::oscillation();
    problem.options.end = 1e5;
    problem.options.every = 0.01;
    problem.options.progress = [](double time) { return time < 2e4; };
    const auto run = simulate(problem.model, problem.options);
    CHECK(run.times.size() <= 500'000);
    CHECK(run.last_stretch.mesh.size() <= 20'002);
    CHECK(run.last_stretch.mesh.back() == run.reached);

    problem.options.interrupted = [] { return true; };
    CHECK(simulate(problem.model, problem.options).statistics.steps == 1);
}
