#include "checks.hpp"
#include "transcript.hpp"
#include <tarry/continuation/analysis.hpp>
#include <tarry/problems/storage/format.hpp>

#include <cmath>
#include <numbers>

using namespace tarry;

namespace {

/// Two oscillators with squared radii R1 = 1 - a R2 and R2 + q R2^2 = mu - R1/2 on their tori. The first has
/// the frequency 2, and the second w - R2/10. Its orbit has a torus point at mu = 1/2.
std::string two_units_with(const std::string& steps, const std::string& parameters = R"("a": 0.5, "q": 0)") {
    return R"j({"parameters": {"mu": 0.2, "w": 0.83, )j" + parameters + R"j(},
"define": {"R1": "x1^2 + y1^2", "R2": "x2^2 + y2^2", "g1": "1 - R1 - a*R2(t - 0.3)", "g2": "mu - R1/2 - R2 - q*R2^2"},
"equations": {"x1": "g1*x1 - 2*y1", "y1": "g1*y1 + 2*x1", "x2": "g2*x2 - (w - R2/10)*y2", "y2": "g2*y2 + (w - R2/10)*x2"},
"outputs": {"sum": "R1 + x2"},
"steps": [{"name": "cycles", "do": "periodic", "guess": {"x1": "cos(2*t)", "y1": "sin(2*t)", "x2": 0, "y2": 0},
           "period": "pi", "vary": {"mu": [0, 1]}},
)j" + steps +
           "]}";
}

constexpr const char* born_tori = R"({"name": "tori", "do": "quasiperiodic", "from": "cycles.torus.1", )";

std::string up_to_mark_and(const std::string& step) {
    return two_units_with(
        born_tori + std::string(R"("vary": {"mu": [0, 1.25]}, "mark": {"mu": 1.25}, "max_step": 0.3},)") +
        step);
}

/// An oscillator of frequency w and radius 1, driven at the frequency 1. It locks for w below about 1.1.
std::string driven_with(const std::string& steps) {
    return R"j({"parameters": {"w": 1.35, "mu": 1}, "define": {"g": "mu - x(t - 0.2)^2 - y(t - 0.2)^2"},
"equations": {"x": "g*x - w*y + cos(t)/10", "y": "g*y + w*x + sin(t)/10"}, "steps": [)j" +
           steps + "]}";
}

/// Hutchinson's equation, whose own cycle is born near r = 1.57, with a capacity of period T.
StepResult explored_seasons(const std::string& keys) {
    return last_step(R"j({"parameters": {"T": 2.45, "r": 1.65},
"equations": {"x": "r*x*(1 - x(t - 1)/(1 + 0.15*cos(2*pi*t/T)))"},
"steps": [{"name": "all", "do": "explore", "guess": {"x": 1}, "tolerance": 1e-6, )j" +
                     keys + "}]}");
}

const Torus& torus_at(const StepResult& step, std::size_t special) {
    CAPTURE(step.message, step.warnings);
    REQUIRE(special < step.special.size());
    return *step.special[special].point.torus();
}

/// The greatest distance of a run from the solution of a torus whose angles are 0 at t = 0.
double distance_from(const Torus& torus, const Simulation& run) {
    double distance = 0;
    for (std::size_t k = 0; k < run.times.size(); ++k)
        distance = std::max(distance, std::abs(run.values[0][k] - torus.at_time(0, run.times[k])));
    return distance;
}

}  // namespace

TEST_CASE("A branch of tori runs from one orbit's torus point to another's") {
    const StepResult step = last_step(two_units_with(
        born_tori +
        std::string(
            R"j("vary": {"mu": [0, 3]}, "mark": {"mu": [0.5003, 1.25], "max(x2)": 0.5, "rotation_number": 0.35}})j")));
    REQUIRE(step.branches.size() == 1);
    const Branch& branch = step.branches.front();
    CHECK(step.warnings.empty());
    CHECK(branch.ends == std::vector{End::torus, End::torus});
    CHECK_THAT(branch.points.back().model.parameter("mu"), WithinAbs(2, 1e-5));
    for (const Point& point : branch.points) {
        const Torus& torus = *point.torus();
        const double square = (point.model.parameter("mu") - 0.5) / 0.75;
        CHECK(point.unstable == 0);
        CHECK(torus.error <= 1e-6);
        CHECK_THAT(torus.frequencies[0], WithinAbs(2, 1e-6));
        CHECK_THAT(torus.frequencies[1], WithinAbs(0.83 - square / 10, 1e-6));
        CHECK_THAT(2 * torus.l2[2] * torus.l2[2], WithinAbs(square, 1e-5));
    }
    REQUIRE(step.special.size() == 4);
    CHECK_THAT(torus_at(step, 0).max[2], WithinAbs(0.02, 1e-5));
    CHECK_THAT(step.special[1].point.model.parameter("mu"), WithinAbs(0.6875, 1e-5));
    CHECK_THAT(torus_at(step, 2).output_max[0], WithinAbs(1.5, 1e-5));
    CHECK_THAT(step.special[3].point.model.parameter("mu"), WithinAbs(1.475, 1e-4));
    // The exponents solve (x + 2 R1)(x + 2 R2) = R1 R2 exp(-0.3 x).
    const double x = torus_at(step, 2).exponents.at(0);
    CHECK_THAT((x + 1) * (x + 2), WithinAbs(0.5 * std::exp(-0.3 * x), 1e-5));
}

TEST_CASE("Unstable tori turn at a fold, and become stable") {
    const StepResult step = last_step(
        two_units_with(born_tori + std::string(R"("vary": {"mu": [0.3, 0.52]}})"), R"("a": 3, "q": 2)"));
    REQUIRE(step.special.size() == 1);
    const Point& fold = step.special.front().point;
    CHECK(step.special.front().label == "tori.fold_of_tori.1");
    CHECK(std::abs(fold.model.parameter("mu") - 0.46875) <= fold.special->parameter_error.value());
    CHECK(fold.special->parameter_error < 1e-5);
    CHECK(step.branches.front().points[1].unstable == 1);
    CHECK(step.branches.front().points.back().unstable == 0);
    CHECK(step.branches.front().points.back().model.parameter("mu") == 0.52);
}

TEST_CASE("A fold is found though the first step would pass it") {
    // The tori have mu = 1/2 - R2/50 + 2 R2^2.
    const StepResult step = last_step(
        two_units_with(born_tori + std::string(R"("vary": {"mu": [0.3, 0.52]}, "tolerance": 3e-4})"),
                       R"("a": 2.04, "q": 2)"));
    REQUIRE(step.special.size() == 1);
    CHECK(step.special.front().label == "tori.fold_of_tori.1");
    CHECK_THAT(step.special.front().point.model.parameter("mu"), WithinAbs(0.5 - 5e-5, 1e-5));
}

TEST_CASE("Each change of the stability of tori is located and named") {
    // The further variables rest at 0. With R2 = (mu - 1/2)/0.75 and R1 = 1 - R2/2, their exponents are R2 -
    // 0.4 for z, R2 - 1.1 + sqrt(R1)/2 for the mode of u and v that goes round with half the first angle, and
    // R2 - 0.39 for p and q. One step holds two of those zeros.
    std::string spec = two_units_with(
        born_tori + std::string(R"("vary": {"mu": [0, 1.1]}, "max_step": 0.2, "tolerance": 1e-5})"));
    spec = replaced(spec, R"("equations": {)", R"j("equations": {
"z": "(R2 - 0.4 + x1*x2)*z - z^3",
"u": "(R2 - 1.1)*u - v + (x1*u + y1*v)/2", "v": "(R2 - 1.1)*v + u + (y1*u - x1*v)/2",
"p": "(R2(t - 1) - 0.39 + x2)*p - 1.37*q1", "q1": "(R2(t - 1) - 0.39 + x2)*q1 + p/2",)j");
    const StepResult step =
        last_step(replaced(spec, R"("y2": 0})", R"("y2": 0, "z": 0, "u": 0, "v": 0, "p": 0, "q1": 0})"));
    CHECK(step.warnings.empty());
    const std::vector<Point>& found = step.branches.at(0).special;
    const double doubling = (2.075 - std::sqrt(2.075 * 2.075 - 4 * 0.96)) / 2;
    const std::array expected{std::tuple(PointType::quasiperiodic_hopf, 0.39, 0),
                              std::tuple(PointType::branch_point_of_tori, 0.4, 2),
                              std::tuple(PointType::torus_doubling, doubling, 3)};
    REQUIRE(found.size() == expected.size());
    for (std::size_t k = 0; const auto& [type, square, unstable] : expected) {
        const Point& point = found[k++];
        const Special& special = point.special.value();
        CHECK(special.type == type);
        CHECK(special.multiplicity == 1);
        CHECK(point.unstable == unstable);
        CHECK(std::abs(point.model.parameter("mu") - 0.5 - 0.75 * square) <= special.parameter_error.value());
        CHECK(special.parameter_error < 1e-3);
    }
}

TEST_CASE("Two equal exponents are no third frequency") {
    std::string spec =
        two_units_with(born_tori + std::string(R"("vary": {"mu": [0, 0.9]}, "max_step": 0.2})"));
    spec = replaced(spec, R"("equations": {)",
                    R"j("equations": {"u": "(R2 - 0.4 + x2)*u", "v": "(R2 - 0.4 + x2)*v",)j");
    const StepResult step = last_step(replaced(spec, R"("y2": 0})", R"("y2": 0, "u": 0, "v": 0})"));
    REQUIRE(step.special.size() == 1);
    CHECK(step.special.front().label == "tori.branch_point_of_tori.1");
    CHECK(step.special.front().point.special.value().multiplicity == 2);
}

TEST_CASE("A thin torus has an error far below its thickness, whatever the tolerance") {
    const StepResult step = last_step(
        R"j({"parameters": {"k": 3}, "equations": {"u": "-4.75*u - k*u(t - 1.3 - u) - 3*u(t - 6 - u)"},
"steps": [{"name": "rest", "do": "steady", "guess": {"u": 0}, "vary": {"k": [2, 3.5]}},
{"name": "cycles", "do": "periodic", "from": "rest.hopf.1", "vary": {"k": [3, 3.7]}},
{"name": "tori", "do": "quasiperiodic", "from": "cycles.torus.1", "vary": {"k": [3, 3.657]}, "tolerance": 1e-2}]})j");
    const std::vector<Point>& points = step.branches.at(0).points;
    const Torus& last = *points.back().torus();
    const double thickness = (last.max[0] - points.front().torus()->max[0]) / (last.max[0] - last.min[0]);
    CHECK(points.back().model.parameter("k") == 3.657);
    CHECK(last.error < thickness / 5);
}

TEST_CASE("With two parameters the rotation number is held") {
    const StepResult step = last_step(up_to_mark_and(
        R"({"name": "held", "do": "quasiperiodic", "from": "tori.mark.1", "vary": {"mu": [0, 1.4], "w": [0.5, 1]}, "max_step": 0.2})"));
    REQUIRE(step.branches.size() == 1);
    CHECK(step.branches.front().ends == std::vector{End::torus, End::bound});
    for (const Point& point : step.branches.front().points) {
        CHECK_THAT(point.torus()->rotation_number(), WithinAbs(0.365, 1e-6));
        CHECK_THAT(point.model.parameter("w") - (point.model.parameter("mu") - 0.5) / 7.5,
                   WithinAbs(0.73, 1e-5));
    }
}

TEST_CASE("A torus is carried to other parameters, starts a run, and is saved") {
    const Results results = run(parse_spec(up_to_mark_and(R"(
{"name": "moved", "do": "quasiperiodic", "from": "tori.mark.1", "set": {"w": 0.9}},
{"name": "run", "do": "simulate", "from": "moved", "time": [0, 50]})")));
    const Torus& moved = *results.steps.at(2).branches.at(0).points.at(0).torus();
    CHECK_THAT(moved.frequencies[1], WithinAbs(0.8, 1e-6));
    CHECK(distance_from(moved, results.steps.back().simulation->run) < 1e-5);
    CHECK(Transcript(storage::results_in(storage::record_of(results))).text() == Transcript(results).text());
}

TEST_CASE("The tori of a forced model stay in phase with it, and end where they lock") {
    const Results results = run(parse_spec(driven_with(R"(
{"name": "run", "do": "simulate", "history": {"x": 1, "y": 0}, "time": [0, 1200]},
{"name": "one", "do": "quasiperiodic", "from": "run"},
{"name": "again", "do": "simulate", "from": "one", "time": [3, 60]},
{"name": "tori", "do": "quasiperiodic", "from": "one", "vary": {"w": [1, 1.35]}, "tolerance": 1e-3, "max_step": 0.05})")));
    const Torus& torus = *results.steps.at(1).branches.at(0).points.at(0).torus();
    CHECK_THAT(torus.frequencies[0], WithinAbs(1, 1e-9));
    // Adler's equation gives the beat, but for the change of the radius.
    CHECK_THAT(torus.frequencies[1], WithinAbs(std::sqrt(0.35 * 0.35 - 0.01), 2e-3));
    CHECK(distance_from(torus, results.steps.at(2).simulation->run) < 2e-5);
    const StepResult& tori = results.steps.back();
    CHECK(tori.branches.at(0).ends == std::vector{End::locked, End::bound});
    CHECK_THAT(tori.branches.at(0).points.front().model.parameter("w"), WithinAbs(1.1, 3e-3));
    CHECK(warns(tori, "lock at 0:1"));
}

TEST_CASE("A torus with a threshold delay is that of a long simulation") {
    const Results results = run(parse_spec(R"j({"parameters": {"k": 3},
"delays": {"tau": {"speed": "1 - u/2", "distance": 1.3}},
"equations": {"u": "-4.75*u - k*u(t - tau) - 3*u(t - 6 - u)"}, "steps": [
{"name": "rest", "do": "steady", "guess": {"u": 0}, "vary": {"k": [2, 3.5]}},
{"name": "cycles", "do": "periodic", "from": "rest.hopf.1", "vary": {"k": [3, 4.5]}},
{"name": "tori", "do": "quasiperiodic", "from": "cycles.torus.1", "vary": {"k": [2, 6]}, "max_points": 9},
{"name": "run", "do": "simulate", "from": "tori", "near": {"k": 6}, "time": [0, 3000], "every": 0.1, "lyapunov": 3}]})j"));
    const Point& point = results.steps.at(2).branches.at(0).points.back();
    const Torus& torus = *point.torus();
    const Simulation& simulated = results.steps.back().simulation.value().run;
    const auto [low, high] = std::ranges::minmax(simulated.values[0]);
    CHECK(distance_from(torus, simulated) < 1e-4);
    CHECK_THAT(low, WithinAbs(torus.min[0], 2e-4));
    CHECK_THAT(high, WithinAbs(torus.max[0], 2e-4));
    CHECK_THAT(simulated.lyapunov.at(2), WithinAbs(torus.exponents.at(0), 2e-3));
    const Point seeded = settled_torus(point.model, simulated, {.tolerance = 1e-6});
    CHECK(same_solution(seeded, point));
}

TEST_CASE("A run that is on no torus gives none") {
    const auto seeded = [](const std::string& model, const std::string& history) {
        return last_step("{" + model +
                         R"(, "steps": [{"name": "run", "do": "simulate", "time": [0, 900], "history": )" +
                         history + R"(}, {"name": "torus", "do": "quasiperiodic", "from": "run"}]})");
    };
    check_failure(seeded(R"j("equations": {"x": "-1.7*x(t - 1)*(1 + x)"})j", R"({"x": 0.5})"),
                  "no second frequency");
    check_failure(seeded(R"j("equations": {"x": "2*x(t - 2)/(1 + x(t - 2)^9.65) - x"})j", R"({"x": 0.5})"),
                  "not settled on a two-torus");
}

TEST_CASE("Equations whose tori are not computed are refused by name") {
    const auto check_refusal = [](const std::string& from, const std::string& to, const std::string& words) {
        const std::string spec = two_units_with(born_tori + std::string(R"("vary": {"mu": [0, 1]}})"));
        check_failure(last_step(replaced(spec, from, to)), "tori are not computed " + words);
    };
    check_refusal("g2*x2 -", "x2'(t - 1)/100 + g2*x2 -", "with neutral terms");
    check_refusal("g1*x1 -", "sign(x1(t - 0.2))/100 + g1*x1 -", "across switches");
}

TEST_CASE("Starts and keys that do not suit tori are refused on reading") {
    const auto check_step = [](const std::string& step, const std::string& words) {
        check_mistake(up_to_mark_and("\n" + step), words);
    };
    check_step(R"(@{"name": "t", "do": "quasiperiodic"})", "lacks \"from\"");
    check_step(R"({"name": "t", "do": "quasiperiodic", "from": @"cycles.torus.1"})", "has no thickness");
    check_step(R"({"name": "t", "do": "quasiperiodic", "from": @"cycles.period_doubling.1"})",
               "no tori are born");
    check_step(R"({"name": "t", "do": "quasiperiodic", "from": "tori.mark.1", @"mesh": {}})",
               "belongs to periodic");
    check_step(R"({"name": "t", "do": "periodic", "from": @"tori.mark.1"})", "only a quasiperiodic step");
    check_step(R"({"name": "t", "do": "manifold", "from": @"tori.mark.1"})", "only a quasiperiodic step");
    check_step(
        R"({"name": "t", "do": "curve", "from": @"tori.fold_of_tori", "vary": {"mu": [0, 3], "w": [0, 1]}})",
        "have no curves");
}

TEST_CASE("An exploration follows tori if it is asked to, and lists those that it leaves") {
    const auto explored = [](const std::string& keys) {
        return last_step(replaced(
            two_units_with(
                R"({"name": "all", "do": "explore", "guess": {"x1": 0, "y1": 0, "x2": 0, "y2": 0}, "vary": {"mu": [-1, 1]}, )" +
                keys + "}"),
            "1 - R1 - a*", "mu + 0.5 - R1 - a*"));
    };
    const auto tori_in = [](const auto& list, auto kind) {
        return std::ranges::count(list, BranchKind::quasiperiodic, kind);
    };
    const StepResult whole = explored(R"("tori": true)");
    CHECK(tori_in(whole.branches, &Branch::kind) == 1);
    CHECK(whole.attractors.empty());
    CHECK(whole.warnings.empty());
    CHECK(tori_in(explored(R"("tori": true, "depth": 1)").unexplored, &LeftOver::kind) == 1);
}

TEST_CASE("An exploration follows a torus that only its runs lead to") {
    const StepResult step = explored_seasons(R"("tori": true, "vary": {"T": [2.3, 2.6]})");
    REQUIRE(step.branches.size() == 2);
    CHECK(step.special.empty());
    CHECK(step.branches.back().kind == BranchKind::quasiperiodic);
    CHECK(step.branches.back().ends == std::vector{End::bound, End::bound});
    CHECK(step.attractors.empty());
    CHECK(step.warnings.empty());
}

TEST_CASE("An exploration of a plane follows each tongue once, and lists each that it leaves once") {
    const std::string box = R"("tori": true, "vary": {"r": [1.5, 1.7], "T": [2.38, 2.48]})";
    const StepResult whole = explored_seasons(box);
    REQUIRE(std::ranges::count(whole.branches, BranchKind::fold_of_cycles, &Branch::kind) == 2);
    for (const Branch& edge : whole.branches) {
        if (edge.kind != BranchKind::fold_of_cycles) continue;
        CHECK(edge.ends == std::vector{End::resonance, End::bound});
        const Point& last = edge.points.back();
        CHECK_THAT(last.orbit()->period, WithinRel(5 * last.model.parameter("T"), 1e-9));
    }
    const StepResult shallow = explored_seasons(box + R"(, "depth": 0)");
    CHECK(std::ranges::count(shallow.unexplored, BranchKind::fold_of_cycles, &LeftOver::kind) == 1);
}

TEST_CASE("A torus curve of subharmonics runs between two resonances 1:1") {
    const StepResult step =
        explored_seasons(R"("set": {"T": 1.95}, "vary": {"r": [1.5, 1.8], "T": [1.92, 1.96]}, "depth": 2)");
    CAPTURE(step.message);
    CHECK(std::ranges::count_if(step.branches, [](const Branch& curve) {
              return curve.kind == BranchKind::torus &&
                     curve.ends == std::vector{End::resonance, End::resonance};
          }) == 1);
}

TEST_CASE("A tongue whose widest section is a poor guess is begun nearer its tip") {
    const StepResult step = last_step(
        R"j({"parameters": {"k1": 1, "k2": 3}, "equations": {"u": "-4.75*u - k1*u(t - 1.3 - u) - k2*u(t - 6 - u)"},
"steps": [{"name": "rest", "do": "steady", "guess": {"u": 0}, "vary": {"k1": [0, 14]}},
{"name": "hopfs", "do": "curve", "from": "rest.hopf", "vary": {"k1": [0, 14], "k2": [0, 4.75]}},
{"name": "tori", "do": "curve", "from": "hopfs.hopf_hopf.1", "of": "torus", "tolerance": 1e-6, "vary": {"k1": [0, 14], "k2": [0, 4.75]}},
{"name": "edges", "do": "curve", "from": "tori.resonance", "near": {"k1": 6.913, "k2": 2.471}, "of": "fold_of_cycles",
 "tolerance": 1e-6, "vary": {"k1": [0, 14], "k2": [0, 4.75]}}]})j");
    REQUIRE(step.branches.size() == 2);
    // Both join the two resonances 1:8 of the torus curves.
    for (const Branch& edge : step.branches) {
        CHECK(edge.ends == std::vector{End::resonance, End::resonance});
        CHECK_THAT(edge.points.back().model.parameter("k1"), Catch::Matchers::WithinAbs(7.4585, 1e-4));
    }
}
