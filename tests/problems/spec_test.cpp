#include "specs.hpp"
#include "testing.hpp"
#include <tarry/problems/named.hpp>
#include <tarry/problems/spec.hpp>

#include <numbers>

using namespace tarry;
using Words = std::vector<std::string>;

TEST_CASE("Every key of a model is read, in the order written") {
    const Spec spec = parse_spec(R"j({"title": "T", "description": "D", "source": "S",
        "parameters": {"z": "pi/2", "a": 2},
        "define": {"V(x)": "1 + x^2", "half": 0.5},
        "delays": {"tau": {"speed": "V(y)", "distance": 1}, "lag": {"solves": "a - lag", "guess": 2}},
        "equations": {"y": "-y(t - tau)", "x": "-half*x(t - lag)"},
        "steps": [{"name": "s", "do": "steady", "guess": {"x": "a*half", "y": 0}}]})j");
    CHECK(Words{spec.title, spec.description, spec.source} == Words{"T", "D", "S"});
    CHECK(spec.model.variables() == Words{"y", "x"});
    CHECK(spec.model.parameters() == Words{"z", "a"});
    CHECK(spec.model.named_delays() == Words{"tau", "lag"});
    CHECK(spec.model.parameter("z") == std::numbers::pi / 2);
    CHECK(find_named(std::get<SteadyTask>(spec.steps[0].task).guess, "x")->value == 1);
    CHECK_FALSE(spec.plots);
}

TEST_CASE("Every key of a step is read") {
    const Spec spec = parse_spec(wright_with(R"j(
        {"name": "a", "do": "steady", "search": {"x": [1, -1]}, "roots": 4, "linearisation": "frozen"},
        {"name": "b", "do": "periodic", "set": {"tau": 2}, "guess": {"x": "sin(t)"}, "period": "4*tau",
         "vary": {"r": [3, 0.5]}, "mark": {"r": [1.5, "2"]}, "max_points": 50.0, "max_step": 0.1,
         "max_period": 30, "tolerance": 1e-6, "mesh": {"intervals": 20, "degree": 3},
         "dummy_delays": 16, "max_delay": 2.5},
        {"name": "c", "do": "periodic", "from": "b.mark.2", "near": {"period": 8}, "dummy_delays": "mesh"})j"));
    const Step& a = spec.steps[0];
    CHECK(std::get<SteadyTask>(a.task).search[0].low == -1);
    CHECK(a.options.roots == 4);
    CHECK(a.options.linearisation == Linearisation::frozen);

    const Options& b = spec.steps[1].options;
    CHECK(std::get<PeriodicTask>(spec.steps[1].task).period == 8);
    CHECK(b.vary[0].low == 0.5);
    CHECK(b.vary[0].high == 3);
    CHECK(b.mark[1].value == 2);
    CHECK(b.max_points == 50);
    CHECK(b.max_step == 0.1);
    CHECK(b.max_period == 30);
    CHECK(b.tolerance == 1e-6);
    CHECK(b.mesh->intervals == 20);
    CHECK(b.mesh->degree == 3);
    CHECK(b.dummy_delays == 16);
    CHECK(b.max_delay == 2.5);

    const Step& c = spec.steps[2];
    CHECK(text_of(*c.from) == "b.mark.2");
    CHECK(c.near[0].value == 8);
    CHECK_FALSE(c.options.dummy_delays);
}

TEST_CASE("A guessed variable joins a search as a side of no width") {
    const Spec spec = parse_spec(R"({"equations": {"x": "-x", "y": "-y"},
        "steps": [{"name": "s", "do": "steady", "search": {"x": [0, 1]}, "guess": {"y": 3}}]})");
    const auto& task = std::get<SteadyTask>(spec.steps[0].task);
    CHECK(task.guess.empty());
    CHECK(find_named(task.search, "y")->low == 3);
    CHECK(find_named(task.search, "y")->high == 3);
}

TEST_CASE("Steps come after those that they start from") {
    CHECK(names_of(parse_spec(wright_rest_and(wright_cycles)).steps) == Words{"rest", "cycles"});
}

TEST_CASE("Plots are read, and named by their number if need be") {
    const auto with_plots = [](const std::string& plots) {
        return *parse_spec("{\"plots\": " + plots + ", " + wright_rest_and(wright_cycles).substr(1)).plots;
    };
    CHECK(with_plots("[]").empty());
    const auto plots = with_plots(R"([{"name": "p", "title": "P", "x": "r", "y": "period", "orbits": "l2",
        "x_range": [2, 1]}, {"plot": "profiles", "of": "cycles.mark"}])");
    CHECK(names_of(plots) == Words{"p", "profiles-2"});
    CHECK(Words{plots[0].title, plots[0].x, plots[0].y} == Words{"P", "r", "period"});
    CHECK(plots[0].orbits == PlotRequest::Measure::l2);
    CHECK(plots[0].x_range == std::vector{1.0, 2.0});
    CHECK(plots[1].kind == PlotRequest::Kind::profiles);
    CHECK(plots[1].of == Words{"cycles.mark"});
}

TEST_CASE("Changed parameters are written into the stored spec, which can be run") {
    const Spec spec = parse_spec(wright_with(wright_rest), "spec", {{"r", 4.0 / 3}});
    CHECK(spec.model.parameter("r") == 4.0 / 3);
    CHECK(parse_spec(spec.json).model.parameter("r") == 4.0 / 3);
    CHECK(parse_spec(spec.json).json == spec.json);
}

TEST_CASE("A fingerprint changes with what decides the result, and with nothing else") {
    const std::string text = wright_rest_and(wright_cycles);
    const auto changes = [&](const std::string& old_part, const std::string& new_part) {
        const auto before = parse_spec(text).steps;
        const auto after = parse_spec(replaced(text, old_part, new_part)).steps;
        return std::pair(before[0].fingerprint != after[0].fingerprint,
                         before[1].fingerprint != after[1].fingerprint);
    };
    CHECK(changes("{", "{ \"title\": \"T\", // note\n") == std::pair(false, false));
    CHECK(changes("1.65", "1.6") == std::pair(false, true));
    CHECK(changes("[1, 2]", "[1, 3]") == std::pair(true, true));
    CHECK(changes("(1 + x)", "(2 + x)") == std::pair(true, true));
}

TEST_CASE("Files as people save them mean the same") {
    const std::string clean = "{\"title\": \"é–\", " + wright_with(wright_rest).substr(1);
    const auto utf16 = [&](bool big_endian) {
        const std::string ascii = wright_with(wright_rest).substr(1);
        std::string bytes;
        for (const char16_t unit :
             u"\ufeff{\"title\": \"é–\", /* 𝜏 */ " + std::u16string(ascii.begin(), ascii.end())) {
            bytes += static_cast<char>(big_endian ? unit / 256 : unit % 256);
            bytes += static_cast<char>(big_endian ? unit % 256 : unit / 256);
        }
        return bytes;
    };
    const std::string variant =
        GENERATE_COPY("\ufeff" + clean, utf16(true), utf16(false), utf16(false).substr(2),
                      replaced(clean, "é–", "\xe9\x96"), replaced(clean, "\n", " // to the line's end\r"),
                      replaced(clean, "\n", "\r\n"), replaced(clean, "]}}]}", ",],},},/**/],}"),
                      replaced(clean, ": ", ":\u00a0"), "```json\n" + clean + "\n```\n");
    CHECK(parse_spec(variant).json == parse_spec(clean).json);
}

TEST_CASE("A code page is not guessed in silence") {
    const std::string rest = "\", " + wright_with(wright_rest).substr(1);
    CHECK(parse_spec(R"({"title": "é)" + rest).warnings.empty());
    CHECK_THAT(parse_spec("{\"title\": \"\xe9" + rest).warnings.at(0), ContainsSubstring("Windows-1252"));
}

TEST_CASE("Letter case, quoted numbers and typeset minus signs are understood") {
    const Spec spec = parse_spec(R"j({"Title": "// not a comment, ]", "PARAMETERS": {"γ": −2, "b": " 1e0 "},
        "Equations": {"x": "γ·x(t − b)"}, "Steps": [{"Name": "s", "Do": " Steady", "Guess": {"x": "0"}}]})j");
    CHECK(spec.title == "// not a comment, ]");
    CHECK(spec.model.parameter_values() == std::vector{-2.0, 1.0});
    CHECK(action_of(spec.steps[0]) == "steady");
}
