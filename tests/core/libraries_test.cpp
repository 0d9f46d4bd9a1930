// Where KINSOL, Spectra and Eigen do other than their names suggest.
#include "testing.hpp"
#include <tarry/core/algebra/arnoldi.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/core/newton/newton.hpp>

using namespace tarry;

namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Seeks the zero of `f` from 0, with a line search and a fixed `slope`.
std::pair<NewtonSummary, double> search_line(const std::function<double(double)>& f, double slope = 1,
                                             double residual_scale = 1) {
    const NewtonProblem problem{
        [&](const ConstVectorView& at, VectorView out) { return std::isfinite(out[0] = f(at[0])); },
        [&](const ConstVectorView& /*at*/, const ConstVectorView& right, VectorView step) {
            step = right / slope;
            return true;
        }};
    Vector x = Vector::Zero(1);
    const NewtonSummary summary =
        Newton().solve(problem, x, Vector::Ones(1), Vector::Constant(1, residual_scale),
                       {.max_iterations = 60, .line_search = true});
    return {summary, x[0]};
}

}  // namespace

TEST_CASE("Newton goes any distance from a guess of zero") {
    const double zero = GENERATE(1e3, 1e12);
    const auto [summary, x] = search_line([&](double at) { return at - zero; });
    CHECK(summary.converged);
    CHECK(x == zero);
}

TEST_CASE("A line search shortens a step for as long as the residual is undefined") {
    // The Newton step for log(x) is x log(x), so beyond exp(16) a sixteenth of it passes zero.
    const double guess = GENERATE(1e6, 1e7, 1e9);
    const NewtonProblem problem{
        [](const ConstVectorView& at, VectorView out) { return std::isfinite(out[0] = std::log(at[0])); },
        [](const ConstVectorView& at, const ConstVectorView& right, VectorView step) {
            step = right * at[0];
            return true;
        }};
    Vector x = Vector::Constant(1, guess);
    const Vector one = Vector::Ones(1);
    CHECK(Newton().solve(problem, x, one, one, {.max_iterations = 60, .line_search = true}).converged);
    CHECK_THAT(x[0], WithinRel(1.0, 1e-12));
}

TEST_CASE("A zero beyond the residual's domain is not reported as found") {
    const auto [summary, x] = search_line([](double at) { return at <= 0.01 ? at - 1 : not_a_number; });
    CHECK_FALSE(summary.converged);
    CHECK(summary.iterations <= 60);
    CHECK(x <= 0.01);
}

TEST_CASE("A line search accepts a guess that is only just within the tolerance") {
    CHECK(search_line([](double at) { return at + 5e-16; }).first.converged);
}

TEST_CASE("A scale that is not a number does not pass for convergence") {
    CHECK_FALSE(search_line([](double at) { return at - 1; }, 1, not_a_number).first.converged);
}

TEST_CASE("A failed line search reports the residual where it ends") {
    const auto [summary, x] =
        search_line([](double at) { return at == 0 ? -1 : (at > 0.9 ? 50 : not_a_number); });
    CHECK_FALSE(summary.converged);
    CHECK(x == 0);
    CHECK(summary.residual == 1);
}

TEST_CASE("A line search ends even if the residual does not repeat itself") {
    int calls = 0;
    const auto changing = [&](double /*at*/) {
        REQUIRE(++calls < 10'000);
        // The guess, a step that is too long, one that seems too short, and no good one after that.
        return calls == 1 ? -1 : (calls == 3 ? 0.01 : 10);
    };
    CHECK_FALSE(search_line(changing).first.converged);
}

TEST_CASE("Eigenvalues of what is not a number are a failure, and no answer") {
    const Operator broken = [](const ConstVectorView& /*in*/, VectorView out) {
        out.setConstant(not_a_number);
    };
    CHECK_THROWS_AS(dominant_eigenvalues(broken, 50, {}), Failure);
    CHECK_THROWS_AS(dominant_eigenvalues(broken, 2, {}), Failure);
    CHECK_THROWS_AS(eigenvalues(Matrix::Constant(1, 1, not_a_number)), Failure);
}

TEST_CASE("Arnoldi copes with an operator of low rank") {
    const int rank = GENERATE(1, 3);
    const Operator few = [&](const ConstVectorView& in, VectorView out) {
        out.setZero();
        for (int i = 0; i < rank; ++i) out[i] = (rank - i) * in[i];
    };
    const auto values = dominant_eigenvalues(few, 50, {.count = 4, .unit = 1});
    for (int i = 0; i < 4; ++i) CHECK_THAT(std::abs(values.at(i)), WithinAbs(std::max(rank - i, 0), 1e-7));
}

TEST_CASE("Arnoldi's iteration does not give values that have not converged") {
    // All the eigenvalues of a cyclic shift have modulus 1, and no smaller space finds any of them.
    const Operator shift = [](const ConstVectorView& in, VectorView out) {
        for (Eigen::Index i = 0; i < in.size(); ++i) out[(i + 1) % in.size()] = in[i];
    };
    for (const Complex value : dominant_eigenvalues(shift, 40, {}))
        CHECK_THAT(std::abs(value), WithinAbs(1, 1e-9));
}
