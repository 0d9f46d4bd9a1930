#include "testing.hpp"
#include <tarry/core/algebra/arnoldi.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/restarted_arnoldi.hpp>

using namespace tarry;

namespace {

/// The direct sum of `block` and `diagonal`.
Operator block_and_diagonal(const Matrix& block, const Vector& diagonal) {
    return [=](const ConstVectorView& in, VectorView out) {
        out.head(block.rows()) = block.lazyProduct(in.head(block.rows()));
        out.tail(diagonal.size()) = diagonal.cwiseProduct(in.tail(diagonal.size()));
    };
}

Vector decaying(int size) {
    return Vector::LinSpaced(size, -2, -30).array().exp();
}

double residual_of(const Operator& apply, const Eigenpair& pair) {
    Vector real(pair.vector.size());
    Vector imaginary(pair.vector.size());
    apply(Vector(pair.vector.real()), real);
    apply(Vector(pair.vector.imag()), imaginary);
    return (real + Complex(0, 1) * imaginary - pair.value * pair.vector).norm();
}

}  // namespace

TEST_CASE("Eigenvalues are found where the plain QR iteration cycles") {
    // Two swaps with a weak coupling h. The characteristic polynomial is z^4 - (2 - h^2) z^2 + 1.
    const double h = GENERATE(1e-7, 1e-8, 1e-10, 1e-13);
    const Matrix matrix{{0, 1, 0, 0}, {1, 0, h, 0}, {0, -h, 0, 1}, {0, 0, 1, 0}};
    for (const auto& values : {eigenvalues(matrix), eigenvalues_without_balancing(matrix)}) {
        REQUIRE(values.size() == 4);
        CHECK(std::abs(values[0] + values[1] + values[2] + values[3]) < 1e-14);
        for (const Complex z : values) {
            CHECK_THAT(std::abs(z.real()), WithinAbs(std::sqrt(1 - h * h / 4), 1e-14));
            CHECK_THAT(std::abs(z.imag()), WithinAbs(h / 2, 1e-14));
        }
    }
}

TEST_CASE("An eigenpair comes with its residual and its condition") {
    const Matrix block{{2, 30, 0, 0}, {0, 1, 0, 0}, {0, 0, 0.5, -2}, {0, 0, 0.125, 0.5}};
    const auto size = GENERATE(6, 64);
    const Operator apply = block_and_diagonal(block, decaying(size - 4));
    const auto pairs = dominant_eigenpairs(apply, size, {.count = 3});
    const std::vector<Complex> values{2, 1, {0.5, 0.5}, {0.5, -0.5}};
    const std::vector<double> conditions{std::hypot(1, 30), std::hypot(1, 30), 2.125, 2.125};
    REQUIRE(pairs.size() >= 4);
    for (int i = 0; i < 4; ++i) {
        CHECK(std::abs(pairs[i].value - values[i]) <= pairs[i].condition * pairs[i].residual);
        CHECK(residual_of(apply, pairs[i]) <= 2 * pairs[i].residual);
        CHECK(pairs[i].residual < 1e-9);
        CHECK_THAT(pairs[i].condition, WithinRel(conditions[i], 1e-6));
    }
}

TEST_CASE("A defective eigenvalue is listed as often as it occurs, and is ill conditioned") {
    const double coupling = GENERATE(1.0, -0.3, 7.0);
    const Matrix block{{0.9, coupling, 0}, {0, 0.9, 0}, {0, 0, 0.5}};
    const auto pairs = dominant_eigenpairs(block_and_diagonal(block, decaying(60)), 63,
                                           {.count = 3, .unit = 1, .repeats_above = 0.2});
    REQUIRE(pairs.size() >= 3);
    for (int i = 0; i < 2; ++i) {
        CHECK(std::abs(pairs[i].value - 0.9) < 1e-5);
        CHECK(pairs[i].condition > 1e4);
    }
    CHECK(std::abs(pairs[2].value - 0.5) < 1e-9);
}

TEST_CASE("The zero operator has only the eigenvalue zero") {
    const auto pairs =
        dominant_eigenpairs([](const ConstVectorView& /*in*/, VectorView out) { out.setZero(); }, 40, {});
    REQUIRE(pairs.size() >= 6);
    for (const Eigenpair& pair : pairs) {
        CHECK(pair.value == 0.0);
        CHECK(pair.residual == 0);
    }
}

TEST_CASE("Restarts find crowded eigenvalues") {
    constexpr int size = 400;
    const Matrix turn{{0.6, -0.9}, {0.9, 0.6}};
    const Operator apply = block_and_diagonal(turn, Vector::LinSpaced(size - 2, 1, -0.5));
    const double spacing = 1.5 / (size - 3);
    const auto pairs = restarted_arnoldi(apply, generic_vector(size), 5, 40, 1e-10);
    REQUIRE(pairs.size() == 5);
    for (int i = 0; i < 5; ++i) {
        CHECK_THAT(std::abs(pairs[i].value),
                   WithinAbs(i < 2 ? std::hypot(0.6, 0.9) : 1 - (i - 2) * spacing, 1e-10));
        CHECK(residual_of(apply, pairs[i]) <= pairs[i].residual);
        CHECK_THAT(pairs[i].condition, WithinAbs(1, 1e-6));
    }

    // A problem that is known to need a large space goes there at once, and a pair that the count cuts is
    // whole.
    Eigen::Index space = 320;
    const auto values = dominant_eigenvalues(apply, size, {.count = 1, .space = &space});
    REQUIRE(values.size() == 2);
    CHECK(std::abs(values[0] - Complex(0.6, 0.9)) < 1e-10);
    CHECK(values[1] == std::conj(values[0]));
}
