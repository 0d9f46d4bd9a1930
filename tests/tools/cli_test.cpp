#include "problems/scratch.hpp"
#include "problems/specs.hpp"
#include "testing.hpp"
#include <tarry/problems/folder.hpp>
#include <tarry/problems/named.hpp>

#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstdio>

using namespace tarry;
using Words = std::vector<std::string>;

namespace {

struct Outcome {
    int status = 0;
    std::string out;
    std::string errors;
};

/// Runs the program in a scratch folder that holds spec.json.
class Workplace : public Scratch {
public:
    explicit Workplace(const std::string& spec = wright_rest_and(wright_cycles)) { write("spec.json", spec); }

    /// `before` is run by the same shell, whose process the program then takes over.
    [[nodiscard]] std::string command(const std::string& arguments,
                                      const std::string& before = "true") const {
        return "cd '" + path().string() + "' && " + before + " && exec '" TARRY_PROGRAM "' " + arguments;
    }

    [[nodiscard]] Outcome tarry(const std::string& arguments) const {
        const int status = std::system(command(arguments + " > stdout 2> stderr").c_str());
        REQUIRE(WIFEXITED(status));
        return {WEXITSTATUS(status), read("stdout"), read("stderr")};
    }

    [[nodiscard]] Results saved() const { return load_results(path() / "out"); }
};

}  // namespace

TEST_CASE("run prints the special points, and saves results, tables and figures") {
    const Workplace workplace;
    const Outcome outcome = workplace.tarry("run spec.json --threads 2");
    CHECK(outcome.status == 0);
    CHECK(outcome.errors.empty());
    CHECK_THAT(outcome.out, ContainsSubstring("rest.hopf.1  1.5707963") &&
                                ContainsSubstring("supercritical") && ContainsSubstring("r = 1.7 (bound)") &&
                                ContainsSubstring("diagram.svg"));
    CHECK(names_of(workplace.saved().steps) == Words{"rest", "cycles"});
    CHECK(workplace.has("out/cycles.1.csv"));

    const std::string diagram = workplace.read("out/diagram.svg");
    CHECK_THAT(diagram, ContainsSubstring("<svg"));
    for (const auto* name : {"out/diagram.svg", "out/tarry-files.txt"}) remove(workplace.path() / name);
    CHECK(workplace.tarry("plot out").status == 0);
    CHECK(workplace.read("out/diagram.svg") == diagram);
}

TEST_CASE("run reads standard input, sets parameters and can be quiet") {
    const Workplace workplace(wright_with(wright_rest));
    const Outcome outcome = workplace.tarry("run --set tau=pi/3 --set 'r = 1.1' - --quiet < spec.json");
    CHECK(outcome.status == 0);
    CHECK((outcome.out + outcome.errors).empty());
    CHECK(workplace.saved().spec.model.parameter("r") == 1.1);
    CHECK_THAT(workplace.saved().steps[0].special.at(0).point.model.parameter("r"), WithinRel(1.5, 1e-8));
}

TEST_CASE("--only keeps the other steps' results, or says that it cannot") {
    // Results spell these numbers in another way.
    const Workplace workplace(
        replaced(wright_rest_and(wright_cycles), "1.65}", R"(1.650}, "tolerance": 1e-8)"));
    REQUIRE(workplace.tarry("run spec.json").status == 0);
    CHECK_THAT(workplace.tarry("run spec.json --only rest").out, !ContainsSubstring("cycles:"));
    CHECK(names_of(workplace.saved().steps) == Words{"rest", "cycles"});
    CHECK_THAT(workplace.tarry("run spec.json --only rest --set tau=1.1").errors,
               ContainsSubstring("results of cycles"));
    CHECK(names_of(workplace.saved().steps) == Words{"rest"});
    CHECK_FALSE(workplace.has("out/cycles.1.csv"));
}

TEST_CASE("Running again reuses what is unchanged and says so, unless --fresh is given") {
    const Workplace workplace;
    REQUIRE(workplace.tarry("run spec.json").status == 0);
    const std::string first = workplace.read("out/results.json");
    CHECK_THAT(workplace.tarry("run spec.json").out,
               ContainsSubstring("cycles: reused") && ContainsSubstring("rest.hopf.1"));
    const bool same = workplace.read("out/results.json") == first;
    CHECK((same && workplace.has("out/diagram.svg")));

    workplace.write("spec.json", replaced(workplace.read("spec.json"), "1.65", "1.6"));
    CHECK_THAT(workplace.tarry("run spec.json --only cycles").out,
               ContainsSubstring("rest: reused") && !ContainsSubstring("cycles: reused"));
    CHECK_THAT(workplace.tarry("run spec.json --only rest --fresh").out, !ContainsSubstring("reused"));
    CHECK(workplace.saved().steps.size() == 2);
    CHECK_THAT(workplace.tarry("run spec.json --fresh").out, !ContainsSubstring("reused"));
}

TEST_CASE("Damaged results are computed again, and those of a newer format only with --fresh") {
    const Workplace workplace(wright_with(wright_rest));
    REQUIRE(workplace.tarry("run spec.json").status == 0);
    workplace.write("out/results.json", "{");
    CHECK(workplace.tarry("run spec.json --only rest").status == 2);
    CHECK_THAT(workplace.tarry("run spec.json").errors, ContainsSubstring("damaged"));
    CHECK(workplace.saved().steps.size() == 1);
    workplace.write("out/results.json", R"({"format": 2})");
    const Outcome outcome = workplace.tarry("run spec.json");
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.errors, ContainsSubstring("format 2") && ContainsSubstring("--fresh"));
    CHECK(workplace.tarry("run spec.json --fresh").status == 0);
}

TEST_CASE("A folder that one run is using is refused to another") {
    const Workplace workplace(wright_with(wright_rest));
    REQUIRE(workplace.tarry("run spec.json").status == 0);
    const OutputFolder in_use(workplace.path() / "out");
    for (const auto* arguments : {"run spec.json --set tau=1.1", "plot out"}) {
        const Outcome outcome = workplace.tarry(arguments);
        CHECK(outcome.status == 2);
        CHECK_THAT(outcome.errors, ContainsSubstring("another run is using out"));
    }
    CHECK(workplace.saved().spec.model.parameter("tau") == 1);
}

TEST_CASE("A failed step gives status 1, and the rest is saved") {
    const Workplace workplace(wright_rest_and(replaced(wright_cycles, "rest.hopf", "rest.hopf.2")));
    const Outcome outcome = workplace.tarry("run spec.json");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.errors, ContainsSubstring("cycles failed") && ContainsSubstring("rest.hopf.1"));
    CHECK(workplace.saved().steps[0].status == Status::ok);
}

TEST_CASE("Bad input gives status 2 and writes nothing") {
    const auto [arguments, words] =
        GENERATE(table<std::string, std::string>({{"", "Usage"},
                                                  {"rnu spec.json", "Did you mean \"run\"?"},
                                                  {"run spec.json --fast", "--fast"},
                                                  {"run", "SPEC"},
                                                  {"run bad.json", "bad.json:2:22: "},
                                                  {"check bad.json", "bad.json:2:22: "},
                                                  {"run treshold", "Did you mean \"threshold\"?"},
                                                  {"run .", "is a folder"},
                                                  {"run spec.json --set r", "NAME=VALUE"},
                                                  {"run spec.json --set r=one", "--set r=one"},
                                                  {"run spec.json --set q=1", "not a parameter"},
                                                  {"run spec.json --only cycle", "Did you mean \"cycles\"?"},
                                                  {"run spec.json --threads 0", "--threads"},
                                                  {"run spec.json -o bad.json", "cannot make the folder"},
                                                  {"examples nothing", "chaos"},
                                                  {"plot out", "results.json"}}));
    const Workplace workplace;
    workplace.write("bad.json", replaced(wright_with(wright_rest), "-r*", "-q*"));
    const Outcome outcome = workplace.tarry(arguments);
    CHECK(outcome.status == 2);
    CHECK(outcome.out.empty());
    CHECK_THAT(outcome.errors, ContainsSubstring(words));
    CHECK_FALSE(workplace.has("out"));
}

TEST_CASE("An example can be printed and then checked") {
    const Workplace workplace;
    CHECK_THAT(workplace.tarry("examples").out, ContainsSubstring("mackey_glass"));
    workplace.write("mine.json", workplace.tarry("examples threshold").out);
    const Outcome outcome = workplace.tarry("check mine.json");
    CHECK(outcome.status == 0);
    CHECK(outcome.out == workplace.tarry("check threshold").out);
    CHECK_THAT(outcome.out, ContainsSubstring("Variables: u") && ContainsSubstring("tau  threshold") &&
                                ContainsSubstring("from rest.hopf, for gamma in [0.5, 3]"));
}

TEST_CASE("--help and --version succeed") {
    const Workplace workplace;
    CHECK_THAT(workplace.tarry("run --help").out, ContainsSubstring("--only"));
    CHECK(workplace.tarry("--help").status == 0);
    CHECK(workplace.tarry("--version").out.starts_with("tarry "));
}

TEST_CASE("Control characters in a spec do not reach the terminal") {
    const Workplace workplace(replaced(wright_with(wright_rest), "{", R"({"title": "a\u001b[2Jb", )"));
    for (const std::string command : {"run", "check"}) {
        CHECK_THAT(workplace.tarry(command + " spec.json").out,
                   ContainsSubstring(R"(a\x1b[2Jb)") && !ContainsSubstring("\x1b"));
    }
}

TEST_CASE("Ctrl-C saves what is computed, gives status 130, and loses no finished step") {
    const std::string endless = replaced(replaced(wright_cycles, R"("cycles")", R"("long")"), "1.65}",
                                         R"(1.65}, "max_step": 1e-6, "max_points": 100000)");
    const Workplace workplace(wright_rest_and(wright_cycles));
    REQUIRE(workplace.tarry("run spec.json").status == 0);
    workplace.write("spec.json", wright_rest_and(endless + "," + wright_cycles));
    std::FILE* output = popen(workplace.command("run spec.json --fresh 2> stderr", "echo $$").c_str(), "r");
    std::array<char, 1000> line{};
    const auto read_line = [&] { return std::fgets(line.data(), line.size(), output) != nullptr; };
    REQUIRE(read_line());
    const int process = std::stoi(line.data());
    REQUIRE(read_line());  // the report on the first step
    kill(process, GENERATE(SIGINT, SIGTERM));
    while (read_line()) continue;
    const int status = pclose(output);
    CHECK(WEXITSTATUS(status) == 130);
    CHECK(workplace.saved().steps.at(0).status == Status::ok);
    CHECK(workplace.saved().steps.at(1).status == Status::interrupted);
    CHECK(workplace.saved().steps.at(2).status == Status::ok);
}

TEST_CASE("An awkward lag costs no figure but its own") {
    const std::string spec = R"j({"parameters": {"a": 1}, "equations": {"u": "-1.5*u(-a + t)"}, "steps": [
        {"name": "run", "do": "simulate", "history": {"u": 1}, "time": [0, 30]}]})j";
    const Workplace workplace(spec);
    CHECK(workplace.tarry("run spec.json").status == 0);
    CHECK(workplace.has("out/embedding-run.svg"));
    workplace.write("spec.json", R"j({"parameters": {"a": 1}, "equations": {"u": "-u(t - 1)"}, "steps": [
        {"name": "run", "do": "simulate", "history": {"u": 1}, "time": [0, 30], "set": {"a": -1}}],
        "plots": [{"plot": "embedding", "y": "u(t - a)"}, {"plot": "series", "name": "kept"}]})j");
    CHECK_THAT(workplace.tarry("run spec.json").errors, ContainsSubstring("is not drawn"));
    CHECK(workplace.has("out/kept.svg"));
}

TEST_CASE("A sweep is checked, and reported by what became of its cells") {
    const Workplace workplace(wright_with(R"({"name": "chart", "do": "sweep", "over": {"tau": [-1, 3, 5]},
        "each": {"do": "steady", "guess": {"x": 0}}})"));
    CHECK_THAT(workplace.tarry("check spec.json").out,
               ContainsSubstring("5 values of tau from -1 to 3, each steady"));
    const Outcome outcome = workplace.tarry("run spec.json --threads 2");
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.errors, ContainsSubstring("1 of 5 cells failed"));
    CHECK_THAT(outcome.out, ContainsSubstring("0 to 1  stable") && ContainsSubstring("2 to 3  2 unstable"));
    CHECK(workplace.saved().steps[0].runs.size() == 5);
}

TEST_CASE("An exploration has a table for each kind of point, and tells what it left") {
    const std::string spec = wright_with(R"({"name": "all", "do": "explore", "guess": {"x": 0}, "depth": 1,
        "vary": {"r": [1, 1.7]}, "mark": {"r": 1.65}})");
    const Workplace workplace(spec);
    CHECK_THAT(workplace.tarry("run spec.json").out,
               ContainsSubstring("1 branch of steady states and 1 branch of periodic orbits") &&
                   ContainsSubstring("supercritical") && ContainsSubstring("period  "));
    workplace.write("spec.json", replaced(spec, "\"depth\": 1", "\"depth\": 0"));
    CHECK_THAT(workplace.tarry("run spec.json").out,
               ContainsSubstring("Not explored: the periodic branch at all.hopf.1"));
}

TEST_CASE("A manifold is reported with its saddle and its two ends") {
    const Workplace workplace(cubic_with(R"({"name": "rest", "do": "steady", "guess": {"x": 0}},
        {"name": "out", "do": "manifold", "from": "rest"})"));
    CHECK_THAT(workplace.tarry("check spec.json").out, ContainsSubstring("from rest, until it settles"));
    const Outcome outcome = workplace.tarry("run spec.json");
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.out, ContainsSubstring("saddle") && ContainsSubstring("side 2"));
}

TEST_CASE("A simulation is checked, reported and drawn, even if it stops early") {
    const Workplace workplace(R"j({"equations": {"x": "x^2 + 0*x(t - 1)"}, "steps": [
        {"name": "run", "do": "simulate", "history": {"x": 1}, "time": [0, 2], "at": [0.75, 2]}]})j");
    CHECK_THAT(workplace.tarry("check spec.json").out, ContainsSubstring("for t from 0 to 2"));
    const Outcome outcome = workplace.tarry("run spec.json");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.errors, ContainsSubstring("run failed"));
    CHECK_THAT(outcome.out, ContainsSubstring("run: stopped at t = ") && ContainsSubstring("0.75") &&
                                ContainsSubstring("series-run.svg"));
}

TEST_CASE("convert prints a spec, and run and check point to it") {
    const Workplace workplace;
    workplace.write("decay.ODE", "x'=-x\ninit x=1\nset slow {x=2}\n@ total=1\n");
    const Outcome converted = workplace.tarry("convert decay.ODE");
    CHECK(converted.status == 0);
    CHECK_THAT(converted.errors, ContainsSubstring("warning: decay.ODE:3: "));
    workplace.write("decay.json", converted.out);
    CHECK_THAT(workplace.tarry("run decay.json").out, ContainsSubstring("0.367879"));

    workplace.write("cell.xml", "<?xml version=\"1.0\"?>\n<sbml/>");
    const std::vector<std::pair<std::string, std::string>> refusals{
        {"run decay.ODE", "tarry convert decay.ODE >"},  {"check cell.xml", "an SBML model"},
        {"convert cell.xml", "pip install \".[sbml]\""}, {"convert spec.json", "needs no converting"},
        {"convert absent.ode", "cannot be read"},        {"convert .", "cannot be read"}};
    for (const auto& [arguments, advice] : refusals) {
        const Outcome outcome = workplace.tarry(arguments);
        CHECK(outcome.status == 2);
        CHECK(outcome.out.empty());
        CHECK_THAT(outcome.errors, ContainsSubstring(advice));
    }
}
