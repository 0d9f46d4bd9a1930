#include "runs.hpp"

using namespace tarry;
using namespace tarry::testing;

namespace {

std::vector<std::vector<std::string>> mistaken_paths(const SimulationOptions& options) {
    std::vector<std::vector<std::string>> paths;
    try {
        check_simulation(scalar("-u"), options);
    } catch (const ModelError& error) {
        for (const Mistake& mistake : error.mistakes()) paths.push_back(mistake.path);
    }
    return paths;
}

}  // namespace

TEST_CASE("outputs come at the times asked for, or at each step") {
    auto options = from("1", 0, 0.3);
    const auto steps = finished(scalar("-u"), options);
    CHECK(std::ssize(steps.times) == steps.statistics.steps + 1);
    options.every = 0.1;
    CHECK(finished(scalar("-u"), options).times == std::vector<double>{0, 0.1, 0.2, 0.3});
}

TEST_CASE("a cut step is followed by full ones") {
    auto options = from("1", 0, 1.7);
    options.step = 0.3;
    options.method = "fcrk4";
    CHECK_THAT(finished(scalar("-u(t - 1)"), options).times,
               Catch::Matchers::Approx(std::vector<double>{0, 0.3, 0.6, 0.9, 1, 1.3, 1.6, 1.7}));
}

TEST_CASE("a section is located on the polynomials") {
    auto problem = known::oscillation();
    problem.options.end = 14;
    problem.options.section = {"u", -1, {"u(t - 1)", "integral(u(s), s, t - 1, t)"}, 2};
    const auto section = finished(problem.model, problem.options).section;
    REQUIRE(section.times.size() == 3);
    for (const int k : {0, 1, 2}) {
        CHECK_THAT(section.times[k], WithinAbs(5 + 4 * k, 1e-9));
        CHECK_THAT(section.values[0][k], WithinAbs(1, 1e-9));
        CHECK_THAT(section.values[1][k], WithinAbs(2 / std::numbers::pi, 1e-9));
    }
}

TEST_CASE("a section finds crossings that lie close together, or many to a step") {
    auto problem = known::oscillation();
    problem.options.end = 38;
    problem.options.section = {"u - 0.999999"};
    CHECK(finished(problem.model, problem.options).section.times.size() == 19);
    auto options = from("1", 0, 100.25);
    options.section = {"sin(2*pi*t)", 1};
    CHECK(finished(scalar("0"), options).section.times.size() == 100);
}

TEST_CASE("a section cannot record the future") {
    auto problem = known::oscillation();
    problem.options.section = GENERATE(Section{"u", 0, {"u(t + 1)"}}, Section{"u(t + 0.1)"});
    CHECK_THAT(finished(problem.model, problem.options).warnings.at(0), ContainsSubstring("later time"));
}

TEST_CASE("a run carries on from an earlier one, however short") {
    const auto model = scalar("-2*u(t - tau) + 2*cos(u)", {.thresholds = {{"tau", "1 + u^2", "2"}}});
    const std::string history = "if(t < -0.5, 0.3, 1 + t)";
    const double first = GENERATE(0.2, 6.0);
    const double start = GENERATE(0.0, 100.0);
    const auto earlier = finished(model, from(history, 0, first));
    const auto later =
        finished(model, {.history = earlier.last_stretch, .start = start, .end = start + 8 - first});
    CHECK_THAT(last(later), WithinAbs(last(finished(model, from(history, 0, 8))), 1e-8));
}

TEST_CASE("a history can be a function") {
    const auto problem = known::oscillation();
    const HistoryFunction history = [&](int /*variable*/, double time) { return problem.solution(time); };
    CHECK_THAT(last(finished(problem.model, {.history = history, .start = 7, .end = 15})),
               WithinAbs(1, 1e-9));
}

TEST_CASE("a long run keeps only its last stretch") {
    auto problem = known::oscillation();
    problem.options.end = 4000;
    problem.options.at = {4000};
    problem.options.method = "fcrk4";
    problem.options.step = 0.01;
    const auto run = finished(problem.model, problem.options);
    CHECK(run.last_stretch.mesh.size() < 100'000);
    CHECK(run.last_stretch.mesh.back() == 4000);
    CHECK_THAT(run.last_stretch(0, 3900.5), WithinAbs(problem.solution(3900.5), 1e-5));
    CHECK_THAT(run.longest_delay, WithinAbs(1, 1e-9));
}

TEST_CASE("every mistake in the options is listed with its place") {
    using Paths = std::vector<std::vector<std::string>>;
    CHECK(mistaken_paths(from("1", 0, 1)).empty());
    CHECK(mistaken_paths(from("u", 1, 1)) == Paths{{"history", "u"}, {"time"}});
    CHECK(mistaken_paths({.history = DenseSolution{}, .end = 1}) == Paths{{"history"}});
    const SimulationOptions wrong{.history = Formulas{{"v", "1"}},
                                  .initial = {{"w", 1}},
                                  .end = 1,
                                  .at = {2},
                                  .method = "rk45",
                                  .step = 0,
                                  .tolerance = 0,
                                  .jumps = {{-1, {{"u", "dose"}}}},
                                  .section = Section{"1", 2, {"u("}},
                                  .lyapunov = 2};
    CHECK(mistaken_paths(wrong) == Paths{{"history", "v"},
                                         {"history"},
                                         {"initial", "w"},
                                         {"method"},
                                         {"tolerance"},
                                         {"at"},
                                         {"step"},
                                         {"jumps", "0", "at"},
                                         {"jumps", "0", "set", "u"},
                                         {"section", "when"},
                                         {"section", "record", "0"},
                                         {"section", "direction"},
                                         {"lyapunov"}});
}
