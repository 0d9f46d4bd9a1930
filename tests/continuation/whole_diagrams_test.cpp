// Holds the diagrams of well-known models against themselves, against simulations and against single
// branches.
#include "curves.hpp"
#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/kinds.hpp>

#include <fmt/format.h>

using namespace tarry;

namespace {

struct Subject {
    std::string name;
    Model model;
    std::vector<Range> search;
    std::vector<Range> vary;
};

/// The equations follow their authors, and the values are illustrative.
std::vector<Subject> subjects() {
    return {
        {"Mackey and Glass",
         Model::parse({{"x", "b*x(t - tau)/(1 + x(t - tau)^n) - g*x"}},
                      {{"b", 0.2}, {"g", 0.1}, {"n", 10}, {"tau", 4}}),
         {{"x", 0, 3}},
         {{"tau", 1, 16}, {"n", 4, 10}}},
        {"Wazewska and Lasota",
         Model::parse({{"x", "-s*x + p*exp(-g*x(t - tau))"}}, {{"s", 0.4}, {"p", 1.5}, {"g", 1}, {"tau", 2}}),
         {{"x", 0, 20}},
         {{"p", 0.5, 20}, {"tau", 1, 10}}},
        {"Ikeda",
         Model::parse({{"x", "-x + mu*sin(x(t - tau))"}}, {{"mu", 0.8}, {"tau", 2}}),
         {{"x", -5, 5}},
         {{"mu", 0.5, 3.3}, {"tau", 0.5, 4}}},
        {"Wangersky and Cunningham",
         Model::parse({{"x", "r*x*(1 - x/K) - a*x*y"}, {"y", "c*x(t - tau)*y(t - tau) - d*y"}},
                      {{"r", 1}, {"K", 3}, {"a", 1}, {"c", 0.8}, {"d", 0.5}, {"tau", 0.3}}),
         {{"x", 0, 6}, {"y", 0, 4}},
         {{"K", 0.3, 5}, {"tau", 0.1, 2}}},
        {"Monk's Hes1",
         Model::parse({{"M", "1/(1 + (P(t - tau)/p0)^n) - mm*M"}, {"P", "M - mp*P"}},
                      {{"mm", 0.03}, {"mp", 0.03}, {"p0", 100}, {"n", 5}, {"tau", 10}}),
         {{"M", 5, 5}, {"P", 150, 150}},
         {{"tau", 2, 40}, {"n", 2, 9}}},
        {"Hethcote, Stech and van den Driessche",
         Model::parse({{"I", "b*I*(1 - I - g*integral(I(s),s,t - tau,t)) - g*I"}},
                      {{"b", 0.3}, {"g", 0.1}, {"tau", 40}}),
         {{"I", 0, 1}},
         {{"b", 0.05, 0.6}, {"tau", 10, 80}}},
        {"Longtin and Milton",
         Model::parse({{"A", "-al*A + c*th^n/(th^n + A(t - tau)^n) + k"}},
                      {{"al", 3.21}, {"c", 200}, {"th", 50}, {"n", 3}, {"k", 0}, {"tau", 0.3}}),
         {{"A", 40, 40}},
         {{"n", 2, 30}, {"tau", 0.1, 0.6}}},
        {"Rosenzweig and MacArthur, with a delay",
         Model::parse({{"x", "x*(1 - x/K) - m*x*y/(a + x)"},
                       {"y", "m*exp(-s*tau)*x(t - tau)*y(t - tau)/(a + x(t - tau)) - d*y"}},
                      {{"K", 1.5}, {"m", 1}, {"a", 1}, {"d", 0.4}, {"s", 0.1}, {"tau", 0.5}}),
         {{"x", 0, 5}, {"y", 0, 5}},
         {{"K", 0.3, 4}, {"tau", 0.1, 4}}},
        {"A ring of three neurons",
         Model::parse({{"x0", "-x0 + a*tanh(x0(t - tau)) + b*(tanh(x1(t - tau)) + tanh(x2(t - tau)))"},
                       {"x1", "-x1 + a*tanh(x1(t - tau)) + b*(tanh(x2(t - tau)) + tanh(x0(t - tau)))"},
                       {"x2", "-x2 + a*tanh(x2(t - tau)) + b*(tanh(x0(t - tau)) + tanh(x1(t - tau)))"}},
                      {{"a", -0.5}, {"b", 0.2}, {"tau", 1}}),
         {{"x0", 0, 0}, {"x1", 0, 0}, {"x2", 0, 0}},
         {{"b", -1.3, 1.3}, {"tau", 0.3, 2}}},
        {"Gardner, Cantor and Collins",
         Model::parse({{"u", "a/(1 + v(t - tau)^n) - u"}, {"v", "b/(1 + u(t - tau)^n) - v"}},
                      {{"a", 1.5}, {"n", 2}, {"tau", 1}, {"b", 1.5}}),
         {{"u", 0, 8}, {"v", 0, 8}},
         {{"a", 1, 6}, {"b", 1, 6}}},
        {"An Allee effect",
         Model::parse({{"N", "r*N*(1 - N(t - tau))*(N - A) - h*N"}},
                      {{"r", 1}, {"A", 0.2}, {"h", 0.02}, {"tau", 1}}),
         {{"N", 0, 2}},
         {{"tau", 0.2, 3}, {"h", 0, 0.2}}},
        {"Duffing, with feedback",
         Model::parse({{"x", "v"}, {"v", "-c*v + x - x^3 + k*(x(t - tau) - x)"}},
                      {{"c", 0.3}, {"k", 0.1}, {"tau", 1}}),
         {{"x", -2, 2}, {"v", -1, 1}},
         {{"k", 0, 0.6}, {"tau", 0.3, 2}}}};
}

/// Where in a range the checks look. No scan and no run of an exploration lies there.
constexpr std::array shares{0.16, 0.44, 0.83};

Exploration explored(const Subject& subject, std::size_t parameters) {
    Options options{.vary = subject.vary};
    options.vary.resize(parameters);
    for (const auto& [name, low, high] : options.vary) {
        for (const double share : shares) options.mark.push_back({name, std::lerp(low, high, share)});
    }
    return explore(search_steady_states(subject.model, subject.search), options, {.search = subject.search});
}

template <class Test>
bool any_special(const Exploration& found, Test test) {
    return std::ranges::any_of(
        found.branches, [&](const Branch& branch) { return std::ranges::any_of(branch.special, test); });
}

void check_ends_and_order(const Exploration& found) {
    for (const Unexplored& left : found.unexplored) CHECK_THAT(left.reason, !Catch::Contains("could not"));
    for (const Branch& branch : found.branches) {
        CHECK_FALSE(ends_in(branch, End::no_convergence));
        CHECK_FALSE(ends_in(branch, End::max_points));
        for (std::size_t k = 2; !is_curve(branch.kind) && k + 1 < branch.points.size(); ++k) {
            const Point& before = branch.points[k - 1];
            const Point& point = branch.points[k];
            if (!bifurcation_at(before) && !bifurcation_at(point) && before.uncertain + point.uncertain == 0)
                CHECK(before.unstable == point.unstable);
        }
    }
}

void check_nothing_twice(const Exploration& found) {
    for (const Branch& branch : found.branches) {
        for (const Point& mark : branch.special_points(PointType::mark)) {
            const auto has_it = [&](const Branch& other) {
                const auto is_it = [&](const Point& point) { return same_solution(point, mark); };
                return other.kind == branch.kind && other.varied == branch.varied &&
                       std::ranges::any_of(other.special, is_it);
            };
            CHECK(std::ranges::count_if(found.branches, has_it) == 1);
        }
    }
}

std::optional<Point> settled_at(const Model& model, const std::vector<Range>& search) {
    const auto history = [&](int variable, double /*time*/) {
        return std::lerp(search[variable].low, search[variable].high, 0.3) * 1.1 + 0.01 * (1 + variable);
    };
    const Simulation run =
        simulate(model, {.history = HistoryFunction(history), .end = 5000, .at = {0}, .tolerance = 1e-7});
    for (const auto settled : {settled_steady_state, settled_orbit}) {
        try {
            return settled(model, run, {});
        } catch (const Failure&) {
            continue;
        }
    }
    return std::nullopt;
}

}  // namespace

TEST_CASE("whatever a simulation settles on is in the diagram, as stable") {
    int settled = 0;
    for (const Subject& subject : subjects()) {
        CAPTURE(subject.name);
        const Exploration found = explored(subject, 1);
        check_ends_and_order(found);
        check_nothing_twice(found);
        const auto& [name, low, high] = subject.vary.front();
        for (const double share : shares) {
            const auto point =
                settled_at(subject.model.with({{name, std::lerp(low, high, share)}}), subject.search);
            if (!point || point->unstable > 0) continue;
            ++settled;
            CHECK(any_special(
                found, [&](const Point& mark) { return mark.unstable == 0 && same_solution(mark, *point); }));
        }
    }
    CHECK(settled >= 30);
}

TEST_CASE("every bifurcation on a line across the box lies on a curve") {
    int checked = 0;
    for (const Subject& subject : subjects()) {
        CAPTURE(subject.name);
        const Exploration found = explored(subject, 2);
        check_ends_and_order(found);
        check_nothing_twice(found);
        const Range& free = subject.vary.front();
        const Range& held = subject.vary.back();
        for (const double share : shares) {
            const auto states = search_steady_states(
                subject.model.with({{held.name, std::lerp(held.low, held.high, share)}}), subject.search);
            for (const Branch& line :
                 follow_each({states.begin(), states.end()}, {.vary = {free}}).branches) {
                for (const Point& point : line.special) {
                    const auto passes_there = [&](const Point& mark) {
                        return mark.special->curve && bifurcation_at(mark) == bifurcation_at(point) &&
                               mark.model.parameter(held.name) == point.model.parameter(held.name) &&
                               std::abs(mark.model.parameter(free.name) - point.model.parameter(free.name)) <
                                   1e-6 * (free.high - free.low);
                    };
                    CAPTURE(point.model.parameter_values());
                    CHECK(any_special(found, passes_there));
                    ++checked;
                }
            }
        }
    }
    CHECK(checked >= 30);
}

TEST_CASE("two like oscillators have each curve of their pitchforks once, and under its own name") {
    std::vector<Formula> equations;
    std::vector<Range> search;
    for (const auto& [own, other] : {std::pair{"1", "2"}, std::pair{"2", "1"}}) {
        const std::string x = std::string("x") + own;
        const std::string y = std::string("y") + own;
        const std::string square = fmt::format("({}^2 + {}^2)", x, y);
        const std::string growth = fmt::format("(mu + {0} - {0}^2)", square);
        const std::string rate = fmt::format("(1 + 0.6*{})", square);
        equations.push_back(
            {x, fmt::format("{0}*{2} - {1}*{3} + (x{4}(t - tau) - {2})/10", growth, rate, x, y, other)});
        equations.push_back({y, fmt::format("{0}*{3} + {1}*{2}", growth, rate, x, y)});
        search.insert(search.end(), {{x, 0, 0}, {y, 0, 0}});
    }
    const Model model = Model::parse(equations, {{"mu", -0.1}, {"tau", 0.8}});
    const Exploration found = explored({"", model, search, {{"mu", -0.35, 0.2}, {"tau", 0.1, 3}}}, 2);
    check_ends_and_order(found);
    check_nothing_twice(found);
    int folds = 0;
    for (const Branch& branch : found.branches) {
        if (branch.kind != BranchKind::fold_of_cycles) continue;
        for (const Point& mark : branch.special_points(PointType::mark)) {
            ++folds;
            CHECK_FALSE(any_special(found, [&](const Point& other) {
                return bifurcation_at(other) == PointType::branch_point && same_solution(mark, other);
            }));
        }
    }
    CHECK(folds >= 10);

    // Three torus curves end at one point, two of them along the side branch of its pitchfork.
    std::vector<Point> ends;
    for (const Branch& branch : found.branches) {
        const auto is_there = [](const Point& point) {
            return std::abs(point.model.parameter("tau") - 2.003953) < 1e-5;
        };
        std::ranges::copy_if(branch.special, std::back_inserter(ends), is_there);
    }
    REQUIRE(ends.size() >= 3);
    for (const Point& end : ends) CHECK(same_solution(end, ends.front()));
}
