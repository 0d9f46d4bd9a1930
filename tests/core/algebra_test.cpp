#include "testing.hpp"
#include <tarry/core/algebra/arnoldi.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/hessenberg.hpp>
#include <tarry/core/algebra/kernels.hpp>
#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>
#include <tarry/core/newton/newton.hpp>
#include <tarry/core/polynomial/basis.hpp>

using namespace tarry;

namespace {

Matrix generic_matrix(Eigen::Index size, unsigned seed) {
    return generic_vector(size * size, seed).reshaped(size, size);
}

NewtonSummary solve_scalar(double (*f)(double), double (*slope)(double), Vector& x) {
    const NewtonProblem problem{
        [&](const ConstVectorView& at, VectorView out) { return std::isfinite(out[0] = f(at[0])); },
        [&](const ConstVectorView& at, const ConstVectorView& right, VectorView step) {
            return std::isfinite(step[0] = right[0] / slope(at[0]));
        }};
    return Newton().solve(problem, x, Vector::Ones(1), Vector::Ones(1), {.max_iterations = 40});
}

}  // namespace

TEST_CASE("Gauss rules are exact to their degree") {
    const int points = GENERATE(2, 5, 11, 16);
    const auto integral = [](const QuadratureRule& rule, int degree) {
        return to_eigen(rule.weights).dot(to_eigen(rule.nodes).array().pow(degree).matrix());
    };
    CHECK_THAT(integral(gauss_legendre(points), 2 * points - 1), WithinRel(1.0 / (2 * points), 1e-13));
    CHECK_THAT(integral(gauss_lobatto(points), 2 * points - 3), WithinRel(1.0 / (2 * points - 2), 1e-13));
}

TEST_CASE("the basis reproduces polynomials and their slopes") {
    const int degree = GENERATE(1, 4, 10);
    const auto& basis = LobattoBasis::of_degree(degree);
    PerNode<double> values{};
    for (int j = 0; j <= degree; ++j) values[j] = std::pow(basis.node(j), degree);
    CHECK_THAT(basis.interpolate(values.data(), 0.9), WithinRel(std::pow(0.9, degree), 1e-13));
    CHECK_THAT(basis.differentiate(values.data())[degree], WithinRel(1.0 * degree, 1e-12));
    CHECK_THROWS_AS(PiecewisePolynomial({0, 1, 1}, degree, {}), std::invalid_argument);
}

TEST_CASE("LU and GMRES leave small residuals") {
    const unsigned seed = GENERATE(range(1U, 8U));
    const Matrix dense = generic_matrix(25, seed);
    const Matrix matrix =
        (dense.array().abs() > 0.8).select(dense, 0) + Matrix::Identity(25, 25).rowwise().reverse() * 3;
    const Vector right = generic_vector(25, seed + 50);

    SparseLu<double> factors;
    REQUIRE(factors.factor(Sparse<double>::of(matrix)));
    Vector x = right;
    factors.solve(x.data());
    CHECK((matrix.lazyProduct(x) - right).norm() < 1e-12);

    const Operator apply = [&](const ConstVectorView& in, VectorView out) { out = matrix.lazyProduct(in); };
    REQUIRE(Gmres().solve(apply, right, x, 1e-11));
    CHECK((matrix.lazyProduct(x) - right).norm() < 1e-10);
}

TEST_CASE("small matrices of every size are inverted and applied") {
    const int size = GENERATE(range(1, max_small_size + 1));
    Matrix matrix = generic_matrix(size, size);
    if (size > 1) matrix.diagonal().setZero();
    Matrix inverse = Matrix::Zero(padded(size), size);
    inverse.topRows(size) = matrix;
    REQUIRE(invert_small(inverse.data(), size, size));
    const Vector right = generic_vector(size, 99);
    Vector x(padded(size));
    multiply_small(inverse.data(), size, size, right.data(), x.data());
    CHECK((matrix.lazyProduct(x.head(size)) - right).norm() < 1e-12 * (1 + x.norm()));

    inverse.col(size / 2).setZero();
    CHECK(!invert_small(inverse.data(), size, size));
}

TEST_CASE("the inverse of a small matrix does not depend on the units of its blocks") {
    constexpr int size = 12;
    const unsigned seed = GENERATE(range(1U, 9U));
    Matrix matrix = generic_matrix(size, seed);
    matrix.topLeftCorner(4, 4) *= GENERATE(1.0, 1e-9, 0.0);
    Vector units(size);
    units << Vector::Constant(4, 1e9), Vector::Constant(4, 1e-12), Vector::Ones(4);
    Matrix inverse = units.asDiagonal() * matrix * units.cwiseInverse().asDiagonal();
    REQUIRE(invert_small(inverse.data(), size, 4));
    inverse = units.cwiseInverse().asDiagonal() * inverse * units.asDiagonal();
    CHECK(inverse.lazyProduct(matrix).isIdentity(1e-9));
}

TEST_CASE("a Hessenberg matrix has the eigenvalues that Eigen finds") {
    const int size = GENERATE(1, 2, 3, 4, 17, 60);
    Matrix matrix = GENERATE(1e-200, 1.0, 1e200) * generic_matrix(size, size);
    for (int column = 0; column + 2 < size; ++column) matrix.col(column).tail(size - column - 2).setZero();
    const std::vector<Complex> found = hessenberg_eigenvalues(matrix);
    REQUIRE(std::ssize(found) == size);
    for (const Complex value : eigenvalues_without_balancing(matrix)) {
        const auto distance = [&](Complex other) { return std::abs(other - value); };
        CHECK(distance(std::ranges::min(found, {}, distance)) < 1e-9 * matrix.cwiseAbs().maxCoeff());
    }
}

TEST_CASE("a cyclic shift, on which the usual shifts stall, has the roots of unity") {
    constexpr int size = 12;
    Matrix shift = Matrix::Zero(size, size);
    for (int k = 0; k < size; ++k) shift((k + 1) % size, k) = 1;
    Complex sum = 0;
    for (const Complex value : hessenberg_eigenvalues(shift)) {
        CHECK(std::abs(std::pow(value, size) - 1.0) < 1e-12);
        sum += value;
    }
    CHECK(std::abs(sum) < 1e-12);
}

TEST_CASE("the pivots of a long ring give its determinant and the slope of that") {
    constexpr int size = 301;
    const Complex z = GENERATE(Complex(0.2, 0.1), Complex(0.6, 0.799), Complex(-3, 2));
    Sparse<Sloped> ring{size, size};
    for (int i = 0; i < size; ++i) {
        ring.add(i, i, {z, 1});
        ring.add(i, (i + 7) % size, {-1, 0});
    }
    SparseLu<Sloped> factors;
    REQUIRE(factors.factor(ring));
    // The shift has seven cycles.
    const Complex power = std::pow(z, size / 7);
    CHECK(std::abs(std::polar(1.0, phase_of(factors) - 7 * std::arg(power - 1.0)) - 1.0) < 1e-11);
    CHECK(std::abs(log_slope_of(factors) - 1.0 * size * power / z / (power - 1.0)) < 1e-9);
}

TEST_CASE("Arnoldi finds every copy of a multiple eigenvalue") {
    Vector diagonal = Vector::LinSpaced(200, 0, -199).array().exp() / 2;
    diagonal.tail(5) << 3, 3, 3, -2, -2;
    const Operator apply = [&](const ConstVectorView& in, VectorView out) {
        out = diagonal.cwiseProduct(in);
    };
    const std::vector<double> expected{3, 3, 3, -2, -2, 0.5};
    // The last that is asked for comes with all its copies.
    for (const auto& [count, least] : {std::pair(1, 3), {4, 5}, {6, 6}}) {
        const auto values =
            dominant_eigenvalues(apply, diagonal.size(), {.count = count, .unit = 1, .repeats_above = 0.3});
        REQUIRE(std::ssize(values) >= least);
        for (int i = 0; i < least; ++i) CHECK(std::abs(values[i] - expected[i]) < 1e-9);
    }
}

TEST_CASE("bounds from absolute values ignore units and triangular parts") {
    const Sparse<double> sizes{3, 3, {{0, 1, 4e12}, {1, 0, 1e-12}, {2, 0, 1e9}}};
    CHECK(spectral_radius(sizes) >= 2);
    CHECK(spectral_radius(sizes) < 2.2);
    CHECK(irreducible_blocks(sizes) == std::vector<std::vector<int>>{{0, 1}, {2}});
}

TEST_CASE("Newton steps back from where the residual is undefined, and admits failure") {
    Vector x = Vector::Constant(1, 10);
    CHECK(solve_scalar([](double u) { return std::log(u); }, [](double u) { return 1 / u; }, x).converged);
    CHECK_THAT(x[0], WithinAbs(1, 1e-14));

    x[0] = 0.3;
    const auto summary = solve_scalar([](double u) { return 1 + u * u; }, [](double u) { return 2 * u; }, x);
    CHECK_FALSE(summary.converged);
    CHECK(summary.residual >= 1);
}

TEST_CASE("an exception passes through KINSOL") {
    Vector x = Vector::Ones(1);
    const auto throwing = [](double) -> double { throw std::domain_error("from the Jacobian"); };
    CHECK_THROWS_AS(solve_scalar([](double u) { return u; }, throwing, x), std::domain_error);
}
