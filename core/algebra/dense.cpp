#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/model/errors.hpp>

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

namespace tarry {
namespace {

constexpr unsigned max_qr_attempts = 5;

/// P matrix P, for a reflection P that `seed` selects.
Matrix reflected(Matrix matrix, unsigned seed) {
    const Vector normal = generic_vector(matrix.rows(), seed).normalized();
    const Vector column = 2 * (matrix * normal);
    matrix.noalias() -= column * normal.transpose();
    const Vector row = 2 * (matrix.transpose() * normal);
    matrix.noalias() -= normal * row.transpose();
    return matrix;
}

}  // namespace

std::vector<Complex> eigenvalues(const Matrix& matrix) {
    const Vector scales = balancing_scales(Sparse<double>::of(matrix.cwiseAbs()));
    return eigenvalues_without_balancing(scales.cwiseInverse().asDiagonal() * matrix * scales.asDiagonal());
}

std::vector<Complex> eigenvalues_without_balancing(const Matrix& matrix) {
    if (!matrix.allFinite()) throw Failure("a matrix whose eigenvalues are needed is not finite");
    if (matrix.size() == 0) return {};
    Eigen::EigenSolver<Matrix> solver(matrix, false);
    // The QR iteration can cycle on a matrix with special structure, and a reflection destroys that
    // structure. It can also stall on tiny eigenvalues, since it deflates relative to the diagonal; a shift
    // enlarges that.
    double shift = 0;
    for (unsigned attempt = 1; solver.info() != Eigen::Success; ++attempt) {
        if (attempt == max_qr_attempts) throw Failure("the QR iteration for eigenvalues did not converge");
        shift = (attempt - 1) * matrix.cwiseAbs().maxCoeff();
        Matrix similar = reflected(matrix, attempt);
        similar.diagonal().array() += shift;
        solver.compute(similar, false);
    }
    std::vector<Complex> values(solver.eigenvalues().begin(), solver.eigenvalues().end());
    for (Complex& value : values) value -= shift;
    return values;
}

Vector least_squares(const Matrix& matrix, const Vector& b) {
    return matrix.completeOrthogonalDecomposition().solve(b);
}

Matrix null_space(const Matrix& matrix, double tolerance, int least) {
    const Eigen::ColPivHouseholderQR<Matrix> factors(matrix.transpose());
    const auto rank = (factors.matrixQR().diagonal().array().abs() > tolerance).count();
    const Matrix orthogonal = factors.householderQ();
    return orthogonal.rightCols(std::max<Eigen::Index>(matrix.cols() - rank, least));
}

}  // namespace tarry
