#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/model/errors.hpp>

#include <Eigen/Eigenvalues>
#include <Eigen/QR>

#include <algorithm>

namespace tarry {
namespace {

/// The real QR iteration takes two shifts at once, and can cycle between two clusters. One complex shift
/// cannot. Each eigenvalue is then paired with the nearest conjugate, or is real if that is itself.
std::vector<Complex> by_single_shifts(const Matrix& matrix) {
    const Matrix hessenberg = Eigen::HessenbergDecomposition<Matrix>(matrix).matrixH();
    // The iteration deflates relative to the diagonal, and so stalls on tiny eigenvalues without this.
    const double shift = 2 * hessenberg.cwiseAbs().maxCoeff();
    Eigen::MatrixXcd shifted = hessenberg;
    shifted.diagonal().array() += shift;
    Eigen::ComplexSchur<Eigen::MatrixXcd> schur(matrix.rows());
    if (schur.computeFromHessenberg(shifted, shifted, false).info() != Eigen::Success)
        throw Failure("the QR iteration for eigenvalues did not converge");
    std::vector<Complex> open(schur.matrixT().diagonal().begin(), schur.matrixT().diagonal().end());
    std::vector<Complex> values;
    while (!open.empty()) {
        const Complex last = open.back();
        const auto partner = std::ranges::min_element(
            open, {}, [&](Complex other) { return std::norm(other - std::conj(last)); });
        const Complex mean = (last + std::conj(*partner)) / 2.0 - shift;
        values.push_back(mean);
        if (partner + 1 != open.end()) {
            values.push_back(std::conj(mean));
            open.erase(partner);
        }
        open.pop_back();
    }
    return values;
}

}  // namespace

std::vector<Complex> eigenvalues(const Matrix& matrix) {
    const Vector scales = balancing_scales(Sparse<double>::of(matrix.cwiseAbs()));
    return eigenvalues_without_balancing(scales.cwiseInverse().asDiagonal() * matrix * scales.asDiagonal());
}

std::vector<Complex> eigenvalues_without_balancing(const Matrix& matrix) {
    if (!matrix.allFinite()) throw Failure("a matrix whose eigenvalues are needed is not finite");
    if (matrix.size() == 0) return {};
    const Eigen::EigenSolver<Matrix> solver(matrix, false);
    if (solver.info() != Eigen::Success) return by_single_shifts(matrix);
    return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

Basis modal_basis(const Matrix& matrix) {
    constexpr double max_condition = 1e4;
    if (const Eigen::EigenSolver<Matrix> solver(matrix); solver.info() == Eigen::Success) {
        const Matrix vectors = solver.pseudoEigenvectors().colwise().normalized();
        const Matrix inverse = vectors.completeOrthogonalDecomposition().pseudoInverse();
        if (inverse.norm() < max_condition && (inverse * vectors).isIdentity(1e-9)) return {vectors, inverse};
    }
    const Matrix vectors = Eigen::RealSchur<Matrix>(matrix).matrixU();
    return {vectors, vectors.transpose()};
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
