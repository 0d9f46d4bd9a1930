// What an exploration finds beyond the branches of its start, against closed forms.
#include "curves.hpp"
#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/exploring/raster.hpp>

#include <random>

using namespace tarry;

namespace {

Exploration explored(const Model& model, double guess, const Options& options,
                     const ExploreLimits& limits = {}) {
    std::vector<NamedValue> state;
    for (const auto& name : model.variables()) state.push_back({name, guess});
    return explore({find_steady_state(model, state)}, options, limits);
}

std::vector<Branch> of_kind(const Exploration& found, BranchKind kind) {
    std::vector<Branch> branches = found.branches;
    std::erase_if(branches, [&](const Branch& branch) { return branch.kind != kind; });
    return branches;
}

using Words = std::vector<std::string>;

Words stable_at(const Exploration& found, double first, double second) {
    for (const auto& [stable, boxes] : found.regions) {
        for (const auto& [left, bottom, right, top] : boxes) {
            if (first >= left && first <= right && second >= bottom && second <= top) return stable;
        }
    }
    return {"not determined"};
}

/// The radius has r' = g r, at the frequency 1.
Model radial(const std::string& growth, const std::vector<NamedValue>& parameters) {
    return Model::parse({{"x", "g*x - y"}, {"y", "g*y + x"}}, parameters,
                        {{{"r2", "x^2 + y^2"}, {"g", growth}}});
}

bool has_attractor(const Exploration& found, Attractor::Kind kind) {
    return std::ranges::count(found.attractors, kind, &Attractor::kind) > 0;
}

}  // namespace

TEST_CASE("a curve that crosses neither line through the start is found, and shades the box") {
    const Model model = Model::parse({{"N", "r*N*(1 - N(t - tau))"}}, {{"r", 0.5}, {"tau", 0.5}});
    const Exploration found = explored(model, 1, within(model, {0.1, 1.7}, {0.1, 1.7}));
    const auto curves = of_kind(found, BranchKind::hopf);
    REQUIRE(curves.size() == 1);
    for (const Point& point : curves.front().points)
        CHECK_THAT(value_of(point) * second_of(point), WithinAbs(pi / 2, 1e-9));
    CHECK(found.warnings.empty());

    std::minstd_rand random(7);  // NOLINT(*msc*, *random-generator-seed)
    std::uniform_real_distribution value(0.1, 1.7);
    for (int trial = 0; trial < 300; ++trial) {
        const double r = value(random);
        const double tau = value(random);
        if (std::abs(r * tau - pi / 2) > 0.05)
            CHECK(stable_at(found, r, tau) == Words{r * tau < pi / 2 ? "steady state" : "orbit"});
    }
}

TEST_CASE("a closed curve within the box is found") {
    const Model model = radial("0.04 - (a - 1.3)^2 - (b - 0.7)^2 - r2", {{"a", 0.1}, {"b", 0.1}});
    const auto curves = of_kind(explored(model, 0, within(model, {0, 2}, {0, 2})), BranchKind::hopf);
    REQUIRE(curves.size() == 1);
    CHECK(curves.front().ends.front() == End::closed);
}

TEST_CASE("regions tell where several things are stable at once") {
    // Orbits fold at a = -b^2 / 4.
    const Model model = radial("a + b*r2 - r2^2", {{"a", -0.9}, {"b", -0.5}});
    const Exploration found = explored(model, 0, within(model, {-1, 0.5}, {-1, 2}));
    CHECK(stable_at(found, -0.8, 1) == Words{"steady state at 0"});
    CHECK(stable_at(found, -0.2, 1.5) == Words{"steady state at 0", "orbit"});
    CHECK(stable_at(found, 0.2, -0.5) == Words{"orbit"});
    CHECK(of_kind(found, BranchKind::fold_of_cycles).size() == 1);
}

TEST_CASE("an isola of orbits is found by runs, and listed once") {
    const Model model = radial("0.5 - (p - 2)^2 - (r2 - 1)^2", {{"p", 0.5}});
    const Exploration found =
        explored(model, 0, between(model, 0.5, 3.5), {.search = {{"x", -2, 2}, {"y", -2, 2}}});
    const auto orbits = of_kind(found, BranchKind::periodic);
    REQUIRE(orbits.size() == 1);
    CHECK(orbits.front().ends.front() == End::closed);
    check_at(orbits.front(), PointType::fold_of_cycles, {2 - std::sqrt(0.5), 2 + std::sqrt(0.5)}, 1e-6);
}

TEST_CASE("a range with nothing stable is named, with what runs do there") {
    const Model escaping = radial("p + r2", {{"p", -1}});
    const Exploration found = explored(escaping, 0, between(escaping, -1, 1));
    CHECK(has_attractor(found, Attractor::Kind::unbounded));
    REQUIRE(found.warnings.size() == 1);
    CHECK_THAT(found.warnings.front(), Catch::Contains("to 1. Runs grew without bound."));

    // Mackey and Glass's equation is chaotic from a delay of about 1.7.
    const Model blood = models::mackey_glass(1.9);
    const Exploration chaos = explored(blood, 1, between(blood, 1.9, 2.1), {.depth = 1});
    CHECK(has_attractor(chaos, Attractor::Kind::chaos));
    CHECK_FALSE(has_attractor(chaos, Attractor::Kind::torus));
}

TEST_CASE("two free oscillators are on a torus") {
    const Model model = Model::parse({{"x", "(p - x^2 - y^2)*x - y"},
                                      {"y", "(p - x^2 - y^2)*y + x"},
                                      {"u", "(1 - u^2 - v^2)*u - sqrt(2)*v"},
                                      {"v", "(1 - u^2 - v^2)*v + sqrt(2)*u"}},
                                     {{"p", 0.5}});
    const Exploration found = explored(model, 0, between(model, 0.5, 1), {.depth = 1});
    REQUIRE(has_attractor(found, Attractor::Kind::torus));
    for (const Attractor& attractor : found.attractors) {
        CHECK(attractor.kind == Attractor::Kind::torus);
        CHECK_THAT(attractor.max.at(0), WithinRel(std::sqrt(attractor.model.parameter("p")), 0.01));
    }
}

TEST_CASE("no orbit is begun on which a population is negative, unless its limits allow that") {
    const Model model = Model::parse({{"N", "P*N(t - 14.8)*exp(-N(t - 14.8)) - 0.27*N"}}, {{"P", 0.3}});
    ExploreLimits limits{.depth = 1, .search = {{"N", 0, 10}}};
    const Exploration found = explored(model, 0, between(model, 0.3, 0.46), limits);
    CHECK(of_kind(found, BranchKind::periodic).empty());
    REQUIRE(found.unexplored.size() == 1);
    CHECK_THAT(found.unexplored.front().reason, Catch::Contains("N is negative"));

    limits.within = {{"N", -HUGE_VAL, HUGE_VAL}};
    CHECK(of_kind(explored(model, 0, between(model, 0.3, 0.46), limits), BranchKind::periodic).size() == 1);
}

TEST_CASE("a raster doubts what its walls do not explain") {
    Raster raster;
    raster.add_wall({0.3, 0}, {0.3, 1});
    raster.add_sample({0.5, 0.2}, 0);
    raster.add_sample({0.5, 0.8}, 1);
    const auto doubts = raster.spread();
    REQUIRE(doubts.size() == 2);
    CHECK(doubts[0].place[0] < 0.3);
    CHECK(raster.at(0, 0) == Raster::unknown);
    CHECK_THAT(doubts[1].place[1], WithinAbs(0.5, 0.01));
    CHECK(doubts[1].along == 1);
}
