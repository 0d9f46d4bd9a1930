// Rings and chains of many units, against closed forms and the same systems in another order.
#include "curves.hpp"

#include <fmt/format.h>

#include <numeric>

using namespace tarry;

namespace {

/// Circles of period 2 pi, each drawn to the next by `coupling`, in which {0} is the next and {1} its own
/// variable. Variable k of the model is `order[k]` of x0, y0, x1, y1 and so on.
Point ring_in_step(const std::vector<int>& order, const std::string& coupling) {
    const auto units = static_cast<int>(order.size()) / 2;
    std::vector<Formula> equations;
    for (const int variable : order) {
        const auto name = [&](int other) { return fmt::format("{}{}", "xy"[other % 2], other / 2 % units); };
        const int x = variable - variable % 2;
        equations.push_back(
            {name(variable),
             fmt::format("(1 - {}^2 - {}^2)*{} {} + {}", name(x), name(x + 1), name(variable),
                         variable == x ? "- " + name(x + 1) : "+ " + name(x),
                         fmt::format(fmt::runtime(coupling), name(variable + 2), name(variable)))});
    }
    const auto guess = [&](double time) {
        std::vector<double> state;
        for (const int variable : order) state.push_back(variable % 2 == 0 ? std::cos(time) : std::sin(time));
        return state;
    };
    return find_orbit(Model::parse(equations), guess, 2 * pi);
}

std::vector<int> unit_by_unit(int units) {
    std::vector<int> order(static_cast<std::size_t>(2) * units);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

/// The multipliers are the largest of `others`, each as often.
void check_largest_of(const Point& point, std::vector<std::complex<double>> others, double slack) {
    const auto& multipliers = point.orbit()->multipliers;
    for (std::size_t k = 0; k < multipliers.size() && !others.empty(); ++k) {
        const auto distance = [&](std::complex<double> other) { return std::abs(other - multipliers[k]); };
        const auto nearest = std::ranges::min_element(others, {}, distance);
        CHECK(distance(*nearest) <= point.spectrum_errors[k] + slack);
        others.erase(nearest);
    }
    for (const auto other : others) CHECK(std::abs(other) <= std::abs(multipliers.back()) + 1e-6);
}

}  // namespace

TEST_CASE("a ring in step has the multipliers of its waves, however its variables are listed") {
    const int units = GENERATE(8, 13, 40);
    const double strength = GENERATE(0.3, -0.01);
    std::vector<int> order = unit_by_unit(units);
    if (GENERATE(false, true)) std::ranges::stable_partition(order, [](int k) { return k % 2 == 0; });
    std::vector<std::complex<double>> exact;
    for (int wave = 0; wave < units; ++wave) {
        const auto rate = strength * (std::polar(1.0, 2 * pi * wave / units) - 1.0);
        exact.push_back(std::exp(2 * pi * (rate - 2.0)));
        if (wave > 0) exact.push_back(std::exp(2 * pi * rate));
    }
    const Point orbit = ring_in_step(order, fmt::format("{}*({{0}} - {{1}})", strength));
    CHECK(orbit.unstable == (strength > 0 ? 0 : units - 1));
    CHECK(std::ssize(orbit.orbit()->multipliers) >= orbit.unstable + 5);
    check_largest_of(orbit, exact, 0);
}

TEST_CASE("a ring with delays has the same multipliers when its order hides it") {
    const auto* coupling = GENERATE("0.2*({0}(t - 0.5) - {1})", "-0.1*({0}(t - 7) - {1}(t - 7))");
    std::vector<int> order = unit_by_unit(9);
    const Point by_waves = ring_in_step(order, coupling);
    std::swap(order[3], order[10]);
    const Point whole = ring_in_step(order, coupling);
    CHECK(by_waves.unstable == whole.unstable);
    check_largest_of(by_waves, whole.orbit()->multipliers, 1e-7);
}

TEST_CASE("two like units under one forcing have each multiplier twice") {
    const Model model = Model::parse({{"x", "-2*x(t - 1) + cos(3*t)"}, {"y", "-2*y(t - 1) + cos(3*t)"}});
    const auto guess = [](double /*time*/) { return std::vector{0.0, 0.0}; };
    CHECK(find_orbit(model, guess, 2 * pi / 3).unstable == 4);
}

TEST_CASE("a long chain with diffusion has the Hopf curve and the l1 of one cell") {
    const auto curve_for = [](int cells) {
        std::vector<Formula> equations;
        std::vector<NamedValue> zeros;
        for (int k = 0; k < cells; ++k) {
            zeros.push_back({fmt::format("u{}", k), 0});
            // The cells' volumes differ, so the matrix is symmetric only after balancing.
            equations.push_back(
                {fmt::format("u{}", k),
                 fmt::format("{3}*(u{1} - 2*u{0} + u{2}) + (a*u{0} + b*u{0}(t - 1))*(1 + u{0})", k,
                             std::max(k - 1, 0), std::min(k + 1, cells - 1), cells * cells * (1 + k % 3))});
        }
        const Model model = Model::parse(equations, {{"b", -1.5}, {"a", 0}});
        Options options = within(model, {-2, -1.3}, {-0.2, 0.2}, {{"a", 0.1}});
        options.max_step = 0.2;
        const Branch rest =
            follow(find_steady_state(model, zeros), {.vary = {{"b", -1.7, -1.5}}, .max_step = 0.1});
        return curve_of(BranchKind::hopf, only(rest, PointType::hopf), options);
    };
    constexpr int cells = 120;
    const Branch curve = curve_for(cells);
    CHECK(curve.ends == std::vector{End::bound, End::bound});
    for (const Point& point : curve.points) {
        const double omega = point.special->omega.value();
        check_place(point, -omega / std::sin(omega), omega / std::tan(omega));
        CHECK(point.unstable == 0);
    }
    // The mode has the length 1, and so each cell's part is that much smaller.
    const double exact = form(only(curve_for(1), PointType::mark), "l1") / cells;
    const Point marked = only(curve, PointType::mark);
    const double error = marked.special->normal_form_errors.at("l1");
    CHECK(std::abs(form(marked, "l1") - exact) <= error);
    CHECK(error < 1e-4 * std::abs(exact));
}
