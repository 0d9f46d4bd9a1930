// The driver and its detector, on a plane curve with made-up roots.
#include "branches.hpp"
#include <tarry/continuation/tracing/both_ways.hpp>

using namespace tarry;
using enum PointType;

namespace {

using Roots = std::function<std::vector<Complex>(double u, double p)>;

/// The parabola u^2 = p, or the line u = p. It cannot be solved for within 1e-6 of u = `singular`.
class Toy final : public System {
public:
    Toy(int power, double singular) : System(Layout(1)), power_(power), singular_(singular) {
        scales_ = {Vector::Ones(2), Vector::Ones(1), Vector::Ones(2)};
    }
    void set_reference(const Vector& /*guess*/) override {}
    void rescale(const Vector& /*x*/) override {}
    std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) override {
        out[0] = std::pow(x[0], power_) - x[1];
        if (x[0] > 1.5) return StepFailure("u is too large", End::undefined);
        return std::nullopt;
    }
    std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                     const ConstVectorView& right, VectorView out,
                                     double /*tolerance*/) override {
        if (std::abs(x[0] - singular_) < 1e-6) return StepFailure("the linearised equations are singular");
        const Matrix jacobian{{power_ * std::pow(x[0], power_ - 1), -1}};
        out = solve_scaled(Sparse<double>::of(jacobian), scales_, border, right);
        return std::nullopt;
    }

private:
    int power_;
    double singular_;
};

class ToyMonitor final : public Monitor {
public:
    ToyMonitor(Roots roots, double error) : roots_(std::move(roots)), error_(error) {}
    Solution analyse(const Vector& x, const Solution* /*nearby*/) override {
        Solution solution{.point = {model_.with({{"p", x[1]}}), SteadyState{{x[0]}}}, .x = x};
        std::vector<Complex> roots = roots_(x[0], x[1]);
        std::ranges::sort(roots, std::greater(),
                          [](Complex root) { return std::pair(root.real(), root.imag()); });
        for (const Complex root : roots)
            solution.spectrum.watched.push_back(Eigenvalue::root(root, error_, 1));
        solution.spectrum.count_into(solution.point);
        return solution;
    }
    std::optional<Special> classify(Solution& /*solution*/, const Crossing& crossing) override {
        if (!crossing.critical.is_real()) return Special{hopf, std::abs(crossing.critical.value.imag())};
        return Special{crossing.turn == Turn::yes ? fold : branch_point};
    }

private:
    Model model_ = Model::parse({{"u", "p - u"}}, {{"p", 0}});
    Roots roots_;
    double error_;
};

struct ToyProblem {
    Roots roots;
    int power = 1;
    double error = 1e-15;
    double high = 1;
    std::vector<TestFunction> tests;
    double singular = 2;
};

/// From u = -0.9.
Branch traced(const ToyProblem& toy, const std::vector<NamedValue>& marks = {}) {
    const auto make_setup = [&] {
        auto system = std::make_unique<Toy>(toy.power, toy.singular);
        auto monitor = std::make_unique<ToyMonitor>(toy.roots, toy.error);
        monitor->tests = toy.tests;
        const Vector x = Eigen::Vector2d(-0.9, std::pow(-0.9, toy.power));
        Solution start = monitor->analyse(x, nullptr);
        start.tangent = Corrector(*system).tangent(x, Vector::Unit(2, 0));
        return Setup{std::move(system), std::move(monitor), std::move(start)};
    };
    return trace_both_ways(make_setup, {.vary = {{"p", -1, toy.high}}, .mark = marks}).branch;
}

std::vector<Complex> pairs(std::initializer_list<Complex> upper) {
    std::vector<Complex> all;
    for (const Complex root : upper) all.insert(all.end(), {root, std::conj(root)});
    return all;
}

}  // namespace

TEST_CASE("the driver passes a fold, and meets a mark on both sides of it") {
    const Branch branch =
        traced({[](double u, double) { return std::vector<Complex>{u}; }, 2}, {{"p", 0.25}});
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    check_at(branch, fold, {0}, 1e-14);
    check_at(branch, mark, {0.25, 0.25}, 0);
    for (const Point& point : branch.points)
        CHECK(point.unstable == (point.steady()->state[0] > 1e-9 ? 1 : 0));
    for (const Point& point : branch.special) CHECK(point.special->parameter_error.value() < 1e-13);
}

TEST_CASE("the driver ends a branch for the reason that its system gives") {
    const Branch branch =
        traced({.roots = [](double, double) { return std::vector<Complex>{-1}; }, .high = 2});
    CHECK(branch.ends == std::vector{End::bound, End::undefined});
    CHECK_THAT(value_of(branch.points.back()), WithinAbs(1.5, 1e-8));
    CHECK_THAT(branch.warnings.at(0), ContainsSubstring("u is too large"));
}

TEST_CASE("one pair that enters as another leaves makes two points, however close") {
    const double gap = GENERATE(1e-2, 1e-7, 0, -1e-7);
    const Branch branch = traced({[&](double, double p) {
        return pairs({{p - 0.3, 1}, {0.3 + gap - p, 2}});
    }});
    check_at(branch, hopf, {0.3 + std::min(gap, 0.0), 0.3 + std::max(gap, 0.0)}, 1e-12);
}

TEST_CASE("a very slow stable root does not hide where another crosses") {
    const Branch branch = traced({[](double, double p) { return std::vector<Complex>{p - 0.3, -1e-13}; }});
    check_at(branch, branch_point, {0.3}, 1e-12);
}

TEST_CASE("a real crossing at which the equations are singular is located, and passed") {
    const Branch branch =
        traced({.roots = [](double u, double) { return std::vector<Complex>{std::expm1(u - 0.3)}; },
                .singular = 0.3});
    CHECK(branch.ends == std::vector{End::bound, End::bound});
    check_at(branch, branch_point, {0.3}, 1e-7);
    const Point& found = branch.special.at(0);
    CHECK(std::abs(value_of(found) - 0.3) <= found.special->parameter_error.value());
}

TEST_CASE("noise within the error makes no points") {
    const Branch branch = traced({[](double, double p) {
                                      return pairs({{1e-9 * std::sin(1e3 * p), 1}});
                                  },
                                  1, 1e-8});
    CHECK(branch.special.empty());
    for (const Point& point : branch.points) CHECK(point.uncertain == 2);
}

TEST_CASE("a slow crossing is located where it is, and its error covers the uncertain stretch") {
    const Branch branch = traced({[](double, double p) { return pairs({{p - 0.3, 1}}); }, 1, 0.2});
    check_at(branch, hopf, {0.3}, 1e-12);
    CHECK(rising(branch, hopf).at(0).special->parameter_error.value() > 0.01);
}

TEST_CASE("a crossing within the error is withdrawn if the root goes back") {
    const Branch branch = traced({[](double, double p) { return pairs({{0.01 - p * p, 1}}); }, 1, 0.05});
    CHECK(branch.special.empty());
    CHECK(std::ranges::none_of(branch.points, [](const Point& point) { return point.special.has_value(); }));
}

TEST_CASE("a root that jumps over the axis is unconfirmed, with a warning") {
    const Branch branch = traced({[](double, double p) { return pairs({{p < 0.3 ? -1.0 : 1.0, 1}}); }});
    check_at(branch, unconfirmed, {0.3}, 1e-11);
    CHECK(branch.special.size() == 1);
    CHECK_THAT(branch.warnings.at(0), ContainsSubstring("no bifurcation can be confirmed"));
}

TEST_CASE("each test function finds its zeros, and no pole") {
    const auto test = [](PointType type, double zero, double pole) {
        return TestFunction{[=](const Solution& at) {
                                return Estimate<double>{(at.x[1] - zero) / (at.x[1] - pole), 1e-15};
                            },
                            [=](const Solution&) { return std::optional(Special{type}); }};
    };
    const Branch branch = traced({.roots = [](double, double) { return std::vector<Complex>{-1}; },
                                  .tests = {test(cusp, 0.2, 0.7071), test(bautin, -0.4, 5)}});
    check_at(branch, cusp, {0.2}, 1e-12);
    check_at(branch, bautin, {-0.4}, 1e-12);
}
