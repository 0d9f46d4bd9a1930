// Points of codimension two on curves of orbits. The orbits are circles x + i y = sqrt(rho) exp(i t), which
// drive further variables that rest at zero.
#include "curves.hpp"

using namespace tarry;
using enum PointType;

namespace {

/// p + i q doubles the period where sqrt(rho) = `damping`.
std::vector<Formula> flip_mode(const std::string& damping) {
    return {{"p", "-" + damping + "*p - q/2 + x*p + y*q"}, {"q", "-" + damping + "*q + p/2 + y*p - x*q"}};
}

/// This pair makes a torus point where `growth` is 0.
std::vector<Formula> torus_mode(const std::string& name, const std::string& growth,
                                const std::string& frequency) {
    const std::string u = name + "1";
    const std::string v = name + "2";
    return {{u, "(" + growth + ")*" + u + " - " + frequency + "*" + v},
            {v, "(" + growth + ")*" + v + " + " + frequency + "*" + u}};
}

/// The branch in a from the circle of radius 1.2, on which `pull` must be near 0.
Branch circles_of(const std::string& pull, const std::vector<std::vector<Formula>>& modes, double a, double b,
                  PlaneVector range) {
    std::vector<Formula> equations{{"x", "pull*x - y"}, {"y", "pull*y + x"}};
    for (const auto& mode : modes) equations.insert(equations.end(), mode.begin(), mode.end());
    const Model model = Model::parse(equations, {{"a", a}, {"b", b}},
                                     {{{"pull", pull}, {"rho", "x(t - 0.1)^2 + y(t - 0.1)^2"}}});
    const auto guess = [&](double time) {
        std::vector<double> state(equations.size());
        state[0] = 1.2 * std::cos(time);
        state[1] = 1.2 * std::sin(time);
        return state;
    };
    return follow(find_orbit(model, guess, 2 * pi), between(model, range[0], range[1]));
}

void check_crossing(const Branch& curve, PointType type, double a, double b) {
    const Point point = only(curve, type);
    check_place(point, a, b, 1e-7);
    CHECK(std::abs(value_of(point) - a) <= point.special->parameter_error.value());
}

}  // namespace

TEST_CASE("a curve of folds of cycles meets a period doubling and a torus point") {
    // The circles fold at a = -1 and rho = 1.
    const Branch circles =
        circles_of("a + 2*rho - rho^2", {flip_mode("b"), torus_mode("w", "rho - b - 0.2", "0.19")}, -0.8, 1.5,
                   {-1.5, -0.7});
    const Point fold = only(circles, fold_of_cycles);
    const Branch folds =
        curve_of(BranchKind::fold_of_cycles, fold, within(fold.model, {-1.5, -0.7}, {0.6, 1.5}));
    check_crossing(folds, fold_flip, -1, 1);
    check_crossing(folds, fold_torus, -1, 0.8);
    CHECK_THAT(only(folds, fold_torus).special->angle.value(), WithinAbs(2 * pi * 0.19, 1e-7));
}

TEST_CASE("a curve of period doublings meets a torus point") {
    const Point flip = only(
        circles_of("a - rho", {flip_mode("b"), torus_mode("w", "rho - 1", "0.19")}, 1.44, 1.1, {0.5, 1.5}),
        period_doubling);
    check_crossing(curve_of(BranchKind::period_doubling, flip, within(flip.model, {0.5, 1.5}, {0.8, 1.2})),
                   flip_torus, 1, 1);
}

TEST_CASE("two torus curves cross") {
    const Branch circles =
        circles_of("a - rho", {torus_mode("v", "b - rho", "0.37"), torus_mode("w", "rho - 1", "0.19")}, 1.44,
                   1.2, {1.1, 1.5});
    const Point start = only(circles, torus);
    check_crossing(curve_of(BranchKind::torus, start, within(start.model, {0.7, 1.5}, {0.7, 1.5})),
                   double_torus, 1, 1);
}

TEST_CASE("a curve of folds of cycles turns through its cusp") {
    const Branch circles = circles_of("a + b*(rho - 1) - (rho - 1)^3", {}, 0.04, 0.1, {-0.1, 0.1});
    const Point fold = rising(circles, fold_of_cycles).at(0);
    const Branch folds =
        curve_of(BranchKind::fold_of_cycles, fold, within(fold.model, {-0.1, 0.1}, {-0.1, 0.2}));
    check_crossing(folds, cusp_of_cycles, 0, 0);
    CHECK(folds.special.size() == 1);
}

// Beside the circle w is at rest, and its folds have b = 2 w^2 and a = -w^4.
TEST_CASE("a curve of folds passes over a pitchfork into its mirror image") {
    const double most = GENERATE(0.8, 0.9, 1.0, 1.1, 1.2);
    const Branch symmetric =
        circles_of("1.44 - rho", {{{"w", "(a + b*w^2 - w^4)*w"}}}, -0.1, 0.5, {-0.3, 0.1});
    const Branch side = follow(crossing_branch(only(symmetric, branch_point)),
                               between(symmetric.points.front().model, -0.3, 0.1));
    const Point fold = rising(side, fold_of_cycles).at(0);
    const Branch folds =
        curve_of(BranchKind::fold_of_cycles, fold, within(fold.model, {-0.5, 0.1}, {-1, most}));
    CHECK(folds.ends == std::vector{End::bound, End::bound});
    CHECK(folds.warnings.empty());
    for (const Point& point : folds.points) {
        const double square = std::pow(point.orbit()->max[2], 2);
        CHECK_THAT(second_of(point), WithinAbs(2 * square, 1e-5));
        CHECK_THAT(value_of(point), WithinAbs(-square * square, 1e-6));
    }
    CHECK(folds.points.front().orbit()->max[2] * folds.points.back().orbit()->max[2] < 0);
}

// Beside the circle, (p, q) has the matrix [0 1; a b] and the symmetry of changing both signs.
TEST_CASE("a torus curve that ends on a curve of pitchforks starts no curve of folds there") {
    const Branch circles = circles_of("1.44 - rho", {{{"p", "q"}, {"q", "a*p + b*q - p^3 - p^2*q"}}}, -0.04,
                                      -0.1, {-0.1, -0.01});
    const Model& model = circles.points.front().model;
    Options across;
    across.vary = {{"b", -0.1, 0.1}};
    const Point start = only(follow(circles.points.front(), across), torus);
    const Branch curve = curve_of(BranchKind::torus, start, within(model, {-0.11, 0.1}, {-0.1, 0.1}));
    const Point end = rising(curve, resonance).back();
    check_place(end, 0, 0, 1e-6);
    CHECK(starts_of(BranchKind::fold_of_cycles, {end}).empty());
    CHECK(starts_of(BranchKind::branch_point_of_cycles, {end}).size() == 1);
}
