#include "scratch.hpp"
#include "specs.hpp"
#include "testing.hpp"
#include "transcript.hpp"
#include <tarry/problems/folder.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/run.hpp>
#include <tarry/problems/storage/format.hpp>

#include <bit>
#include <cmath>
#include <numbers>
#include <random>

using namespace tarry;
using Words = std::vector<std::string>;

namespace {

/// Results with every field filled, by doubles of every size.
class Invention {
public:
    explicit Invention(unsigned seed) : random_(seed) {}

    Results results() {
        return {spec_,
                {step("rest", BranchKind::steady),
                 step("cycles", BranchKind::periodic),
                 curves(),
                 {.name = "lost", .status = Status::failed, .message = "a \"γ\"\n"}}};
    }

private:
    double number() {
        const auto value = std::bit_cast<double>(random_());
        return std::isfinite(value) ? value : 0;
    }

    std::vector<double> two() { return {number(), number()}; }

    Orbit orbit() {
        std::vector<double> values{-0.0, 5e-324, 1e15, 1e22};
        while (values.size() < 14) values.push_back(number());
        return {number(), {{0, 1.0 / 3, 1}, 3, values}, two(),    two(),
                two(),    {{number(), number()}},       number(), number()};
    }

    Point point(BranchKind kind) {
        Point made{
            .model = spec_.model.with({{"p", number()}, {"q", number()}}), .unstable = 3, .scales = two()};
        made.solution = SteadyState{two(), {number()}, {{number(), number()}, {-0.0, 0}}};
        if (has_orbits(kind)) made.solution = orbit();
        return made;
    }

    StepResult step(const std::string& name, BranchKind kind) {
        Point special = point(kind);
        special.special = {PointType::hopf,
                           number(),
                           number(),
                           {{"l1", number()}, {"c1", std::complex(number(), number())}},
                           {number(), number(), number()}};
        const Branch branch{kind,
                            {point(kind), special, point(kind)},
                            {special},
                            {End::bound, End::max_points},
                            {"Careful."}};
        const Branch bare{kind, {point(kind)}};
        return {name,           Status::interrupted,           "",      {"Careful."}, {"p"},
                {branch, bare}, {{name + ".hopf.1", special}}, number()};
    }

    Point on_curve(BranchKind kind, const Special& special) {
        Point made = point(kind);
        made.special = special;
        made.special->curve = kind;
        return made;
    }

    StepResult curves() {
        using enum BranchKind;
        const Point plain =
            on_curve(hopf, {.type = PointType::hopf, .omega = 2, .normal_form = {{"l1", -0.5}}});
        const Point both = on_curve(hopf, {.type = PointType::hopf_hopf,
                                           .omega = number(),
                                           .normal_form = {{"theta", number()}},
                                           .meaning = "A \"torus\" [is] stable.",
                                           .omega2 = number(),
                                           .unfolding = {{1, number()}, {3, 4}},
                                           .torus_rays = {{number(), 6}, {7, 8}}});
        const Point third =
            on_curve(torus, {.type = PointType::resonance, .angle = 2, .resonance = {{1, 3}}});
        const Point loop = on_curve(homoclinic, {.type = PointType::mark,
                                                 .saddle = two(),
                                                 .parameter_error = number(),
                                                 .saddles = {two(), two()},
                                                 .saddle_quantity = number(),
                                                 .saddle_index = number()});
        StepResult step{.name = "all", .varied = {"p", "q"}};
        step.branches.push_back(
            {.kind = hopf, .points = {plain, both}, .special = {both}, .varied = {"p", "q"}});
        step.branches.push_back({.kind = torus, .points = {third}, .special = {third}, .varied = {"p", "q"}});
        step.branches.push_back({.kind = homoclinic, .points = {loop}, .special = {loop}, .varied = {"q"}});
        step.special = {{"all.mark.1", loop},
                        {"all.hopf.1", plain},
                        {"all.hopf_hopf.1", both},
                        {"all.resonance.1", third}};
        step.unexplored = {{"all.resonance.1", fold_of_cycles, "Too deep."}};
        return step;
    }

    std::mt19937_64 random_;
    Spec spec_ = parse_spec(
        R"j({"title": "γ", "parameters": {"q": "1/3", "p": 1},
        "delays": {"tau": {"speed": "1 + x^2", "distance": 1}},
        "equations": {"y": "-y(t - tau)", "x": "-x"}, "steps": [{"name": "rest", "do": "steady", "guess": {"x": 0, "y": 0}}]})j");
};

Words save(const Scratch& scratch, unsigned seed = 1) {
    return OutputFolder(scratch.path()).save(Invention(seed).results());
}

}  // namespace

TEST_CASE("Results read back exactly") {
    const Scratch scratch;
    for (unsigned seed = 1; seed <= 20; ++seed) {
        save(scratch, seed);
        REQUIRE(Transcript(load_results(scratch.path())).text() ==
                Transcript(Invention(seed).results()).text());
    }
}

TEST_CASE("Curves are saved with their own keys and columns, and their ordinary points have no label") {
    const Scratch scratch;
    save(scratch);
    for (const auto* words : {R"("curve":"hopf","omega1":)", R"("p":1,"q":3)", R"("saddle": {"y":)",
                              R"("saddles": [)", R"("case":"A )", R"("unfolding":[[1.0,)"})
        CHECK_THAT(scratch.read("results.json"), ContainsSubstring(words));
    CHECK_THAT(scratch.read("all.1.csv"), ContainsSubstring(",omega,l1,unstable,label\n") &&
                                              ContainsSubstring(",2,-0.5,3,\n") &&
                                              ContainsSubstring(",,3,all.hopf_hopf.1\n"));
    CHECK_THAT(scratch.read("all.2.csv"), ContainsSubstring("im(multiplier),angle,unstable"));
}

TEST_CASE("A number that is not finite is saved as null") {
    const Scratch scratch;
    Results results = Invention(1).results();
    std::get<Orbit>(results.steps[1].branches[1].points[0].solution).error = std::nan("");
    OutputFolder(scratch.path()).save(results);
    CHECK_THAT(scratch.read("results.json"), ContainsSubstring("\"error\":null"));
    CHECK(std::isnan(load_results(scratch.path()).steps[1].branches[1].points[0].orbit()->error));
}

TEST_CASE("Results in format 1 open in every release") {
    const Results results = load_results(FORMAT_1_FOLDER);
    REQUIRE(names_of(results.steps) == Words{"rest", "cycles"});
    CHECK(results.steps[0].branches.at(0).varied == Words{"r"});
    const auto& [label, hopf] = results.steps[0].special.at(0);
    CHECK(label == "rest.hopf.1");
    CHECK_THAT(hopf.model.parameter("r"), WithinRel(std::numbers::pi / 2, 1e-8));
    CHECK(std::get<double>(hopf.special->normal_form.at("l1")) < 0);
    const Orbit& orbit = *results.steps[1].special.at(0).point.orbit();
    CHECK_THAT(orbit.period, WithinAbs(4, 0.05));
    CHECK_THAT(std::ranges::max(orbit.profile.values(0)), WithinRel(orbit.max[0], 0.05));
}

TEST_CASE("Each branch has a table, whose text cannot be a formula") {
    const Scratch scratch;
    Results results = Invention(1).results();
    results.steps[0].special[0].label = "=A1,\"b\"";
    OutputFolder(scratch.path()).save(results);
    const std::string steady = scratch.read("rest.1.csv");
    CHECK(steady.starts_with("q,p,y,x,tau,re(root),im(root),unstable,label\n"));
    CHECK(std::ranges::count(steady, '\n') == 4);
    CHECK(std::stod(steady.substr(steady.find('\n'))) ==
          results.steps[0].branches[0].points[0].model.parameter("q"));
    CHECK_THAT(steady, ContainsSubstring(",3,\"'=A1,\"\"b\"\"\"\n"));
    CHECK(scratch.read("cycles.2.csv")
              .starts_with("q,p,period,min(y),min(x),max(y),max(x),l2(y),l2(x),error,"));
}

TEST_CASE("Stale files go, and those of others stay") {
    const Scratch scratch;
    scratch.write("notes.txt", "mine");
    scratch.write("rest.1.csv", "mine");
    CHECK(save(scratch) == Words{"rest.1.csv"});
    OutputFolder(scratch.path()).add({{"diagram.svg", "<svg/>"}});
    scratch.write(".0123456789abcdef.tarry-part", "left by a killed run");

    OutputFolder(scratch.path()).save({.spec = Invention(1).results().spec});
    CHECK(scratch.names() ==
          std::set<std::string>{"notes.txt", "rest.1.csv", "results.json", "tarry-files.txt"});
    CHECK(scratch.read("rest.1.csv") == "mine");
}

TEST_CASE("No name leads out of the folder") {
    const Scratch scratch;
    scratch.write("outside.txt", "mine");
    const auto folder = scratch.path() / "out";
    CHECK_THROWS_AS(OutputFolder(folder).add({{"../outside.txt", ""}}), FolderError);
    scratch.write("out/tarry-files.txt", scratch.read("out/tarry-files.txt") + "../outside.txt\n");
    OutputFolder(folder).save(Invention(1).results());
    CHECK(scratch.read("outside.txt") == "mine");
}

TEST_CASE("A folder that cannot be used is refused on opening") {
    const Scratch scratch;
    scratch.write("file", "");
    CHECK_THROWS_WITH(OutputFolder(scratch.path() / "file"), ContainsSubstring("cannot make the folder"));
    scratch.write("theirs/results.json", "{}");
    CHECK_THROWS_WITH(OutputFolder(scratch.path() / "theirs"), ContainsSubstring("would be overwritten"));
    const OutputFolder first(scratch.path());
    CHECK_THROWS_WITH(OutputFolder(scratch.path()), ContainsSubstring("another run"));
}

TEST_CASE("Values are found by name, whatever their order in the file") {
    const Scratch scratch;
    const Results results =
        run(parse_spec(R"j({"parameters": {"a": 1, "b": 2}, "equations": {"x": "a - x", "y": "b - y(t - 1)"},
            "steps": [{"name": "rest", "do": "steady", "guess": {"x": 1, "y": 2}}]})j",
                       "spec"),
            {});
    OutputFolder(scratch.path()).save(results);
    const std::string text = scratch.read("results.json");
    scratch.write("results.json", replaced(replaced(text, R"({"x":1.0,"y":2.0})", R"({"y":4,"x":3})"),
                                           R"({"a":1.0,"b":2.0})", R"({"b":2,"a":5})"));
    const Point point = load_results(scratch.path()).steps.at(0).branches.at(0).points.at(0);
    CHECK(point.steady()->state == std::vector<double>{3, 4});
    CHECK(point.model.parameter_values() == std::vector<double>{5, 2});
}

TEST_CASE("The results of a model with thousands of variables open as they were saved") {
    constexpr int count = 3000;
    std::string equations;
    std::vector<double> state;
    // Not in the order of the alphabet.
    for (int i = count; i > 0; --i) {
        equations += (i == count ? "\"u" : ", \"u") + std::to_string(i) + "\": 0";
        state.push_back(1.0 / i);
    }
    const Spec spec =
        parse_spec(R"({"equations": {)" + equations +
                       R"(}, "steps": [{"name": "rest", "do": "steady", "guess": {)" + equations + "}}]}",
                   "spec");
    const Point point{.model = spec.model, .solution = SteadyState{.state = state}};
    Results results{.spec = spec};
    results.steps.push_back({.name = "rest"});
    results.steps[0].branches.push_back({.kind = BranchKind::steady, .points = {point, point}});
    const Results opened = storage::results_in(storage::record_of(results));
    CHECK(opened.spec.model.variables() == spec.model.variables());
    CHECK(opened.steps.at(0).branches.at(0).points.at(1).steady()->state == state);
}

TEST_CASE("Newer, damaged and missing results are refused by name") {
    const Scratch scratch;
    CHECK_THROWS_WITH(load_results(scratch.path()), ContainsSubstring("results.json"));
    save(scratch);
    const std::string text = scratch.read("results.json");
    const auto check_refusal = [&](const std::string& changed, const std::string& words) {
        scratch.write("results.json", changed);
        CHECK_THROWS_WITH(load_results(scratch.path()), ContainsSubstring(words));
    };
    check_refusal(replaced(text, "\"format\": 1", "\"format\": 2"), "in format 2");
    check_refusal(text.substr(0, text.size() / 2), "damaged");
    check_refusal(replaced(text, "\"profile\":0", "\"profile\":99"), "profile 99");
    check_refusal(replaced(text, "cycles.orbits-", "../cycles.orbits-"), "not a file of this folder");
    check_refusal(std::string(100'000, '['), "nested");
}
