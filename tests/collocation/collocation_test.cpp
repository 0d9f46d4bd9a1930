#include "models.hpp"
#include "testing.hpp"
#include <tarry/collocation/adaptation.hpp>
#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/direct_solver.hpp>
#include <tarry/collocation/measures.hpp>

#include <numbers>

using namespace tarry;

namespace {

Mesh uneven(int intervals, int degree) {
    return {to_std(Vector::LinSpaced(intervals + 1, 0, 1).array().pow(1.3).matrix()), degree};
}

Vector wave(const Mesh& mesh, double mean, double amplitude, double phase = 0) {
    return mean + amplitude * (2 * std::numbers::pi * mesh.nodes().array() + phase).sin();
}

}  // namespace

TEST_CASE("both linear solvers invert the true derivative of the residual") {
    const Model model = GENERATE(models::mackey_glass(11), models::two_delays(5), models::threshold(1.5),
                                 Model::parse({{"u", "p*integral(u(s)*tau(s), s, t - 1 - u, t - tau) - u"}},
                                              {{"p", 1}}, {.thresholds = {{"tau", "1 + u(t - 1)^2", "p"}}}),
                                 Model::parse({{"u", "12*u - p*u(t - 0.1)"}}, {{"p", 0.5}}));
    const int degree = GENERATE(3, 6);
    Collocation collocation(model, {0}, {}, uneven(30, degree));
    const Eigen::Index size = collocation.size();
    Vector x(size + 2);
    x << collocation.with_accumulators(wave(collocation.mesh(), 0.6, 0.2), 4, model.parameter_values()), 4,
        model.parameter_values()[0];
    const auto residual = [&](const Vector& at) {
        REQUIRE(collocation.evaluate(at.head(size), at[size], {at[size + 1]}));
        return collocation.residual();
    };

    Vector change = Vector::Constant(size + 2, 0.3);
    change.head(size) =
        collocation.mesh().nodes().replicate(collocation.field().channels, 1).array().square();
    change.head(collocation.mesh().size()) = wave(collocation.mesh(), 0.1, 1, 1);
    Matrix rows = Matrix::Zero(size + 2, 2);
    rows.bottomRows(2).setIdentity();
    constexpr double h = 1e-6;
    Vector right(size + 2);
    right << (residual(x + h * change) - residual(x - h * change)) / (2 * h), change.tail(2);

    residual(x);
    const Vector scales = Vector::Ones(size + 2);
    const BorderedSystem system{collocation.linearised(), rows, scales};
    ForwardSolver forward;
    REQUIRE(forward.prepare(collocation.linearised()));
    Vector solution(size + 2);
    REQUIRE(PeriodicSolver().solve(system, &forward, right, solution, 1e-10));
    CHECK((solution - change).lpNorm<Eigen::Infinity>() < 1e-5);
    REQUIRE(solve_directly(system, right, solution));
    CHECK((solution - change).lpNorm<Eigen::Infinity>() < 1e-5);
}

TEST_CASE("an advance and a stalled threshold are named") {
    Collocation advanced(models::two_delays(5), {}, {}, uneven(10, 4));
    REQUIRE_FALSE(advanced.evaluate(wave(advanced.mesh(), 0, 2), 3, {5}));
    CHECK(advanced.fault().kind == Fault::Kind::advance);
    CHECK_THAT(advanced.fault().cause, ContainsSubstring("t - 1.3 - u"));

    Collocation stalled(models::threshold(1, "x"), {}, {}, uneven(10, 4));
    REQUIRE_FALSE(stalled.evaluate(stalled.with_accumulators(wave(stalled.mesh(), 0.5, 1), 3, {1}), 3, {1}));
    CHECK_THAT(stalled.fault().cause, ContainsSubstring("speed of the delay tau"));
}

TEST_CASE("extrema and norms come from the polynomial, not its nodes") {
    const Mesh mesh = uneven(12, 7);
    const Measures measures = measure(mesh.polynomial(wave(mesh, 1, 2, 0.37), 1, 1), 0);
    CHECK_THAT(measures.min, WithinAbs(-1, 1e-9));
    CHECK_THAT(measures.max, WithinAbs(3, 1e-9));
    CHECK_THAT(measures.mean, WithinAbs(1, 1e-12));
    CHECK_THAT(measures.l2, WithinAbs(std::sqrt(3), 1e-12));
}

TEST_CASE("a new mesh gathers where the error is") {
    const Mesh mesh = Mesh::uniform(20, 4);
    Vector errors = Vector::Constant(20, 1e-10);
    errors[7] = 1e-5;
    const Mesh finer = MeshDensity(mesh, errors).mesh_for(1e-10, 1);
    CHECK_THAT(finer.width(finer.interval_of(0.375, 0)), WithinRel(0.005, 0.05));
    CHECK_THAT(finer.width(finer.interval_of(0.875, 0)), WithinRel(0.05, 0.05));
}

TEST_CASE("units that only a long delay couples are solved for apart, in any order of their variables") {
    const double delay = GENERATE(0.05, 1.5);
    const Model model = Model::parse(
        {{"x1", "y1 - x1^3 + x2(t - p)"}, {"x2", "y2 - x2^3 - x1(t - p)"}, {"y1", "-x1"}, {"y2", "-2*x2"}},
        {{"p", delay}});
    Collocation collocation(model, {}, {}, uneven(20, 5));
    REQUIRE(collocation.evaluate(wave(collocation.mesh(), 0.3, 0.5).replicate(4, 1), 6, {delay}));
    ChannelGroups groups;
    groups.find(collocation.linearised(), 4);
    CHECK(groups.count() == (delay > 1 ? 2 : 1));

    const Eigen::Index size = collocation.size();
    const Matrix rows = Vector::Unit(size + 1, size);
    const Vector scales = Vector::Ones(size + 1);
    const Vector right = generic_vector(size + 1);
    ForwardSolver forward;
    REQUIRE(forward.prepare(collocation.linearised()));
    Vector solution(size + 1);
    REQUIRE(solve_directly({collocation.linearised(), rows, scales}, right, solution));
    // From the history of that solution, one pass gives the rest of it.
    const Matrix all =
        unrolled(collocation.mesh(), collocation.field(), Twist(), solution.head(size), forward.earliest());
    const Vector forcing = right.head(size) - solution[size] * collocation.linearised().columns.col(0);
    forward.nodes(forward.earliest(), 1 - forward.earliest()) = all.topRows(1 - forward.earliest());
    forward.run(0, collocation.mesh().intervals(), forcing.data());
    CHECK((forward.nodes(1, collocation.mesh().size()).reshaped() - solution.head(size)).norm() < 1e-10);
}
