#include <tarry/core/algebra/restarted_arnoldi.hpp>
#include <tarry/core/model/errors.hpp>

#include <Spectra/GenEigsSolver.h>

#include <cmath>
#include <limits>
#include <stdexcept>

namespace tarry {
namespace {

constexpr Eigen::Index max_restarts = 40;

struct SpectraOperator {
    using Scalar = double;

    [[nodiscard]] Eigen::Index rows() const { return size; }
    [[nodiscard]] Eigen::Index cols() const { return size; }
    void perform_op(const double* in, double* out) const {
        apply(Eigen::Map<const Vector>(in, size), Eigen::Map<Vector>(out, size));
    }

    const Operator& apply;
    Eigen::Index size;
};

/// Within the span of unit eigenvectors X = Q R, the left eigenvectors are the rows of the inverse of R.
Vector conditions_of(Eigen::MatrixXcd vectors) {
    Eigen::MatrixXcd inverse = Eigen::MatrixXcd::Identity(vectors.cols(), vectors.cols());
    for (Eigen::Index j = 0; j < vectors.cols(); ++j) {
        for (Eigen::Index i = 0; i < j; ++i) {
            const Complex part = vectors.col(i).dot(vectors.col(j));
            vectors.col(j) -= part * vectors.col(i);
            inverse.col(j) -= part * inverse.col(i);
        }
        const double length = std::max(vectors.col(j).norm(), std::numeric_limits<double>::epsilon());
        vectors.col(j) /= length;
        inverse.col(j) /= length;
    }
    return inverse.rowwise().norm();
}

}  // namespace

std::vector<Eigenpair> restarted_arnoldi(const Operator& apply, const Vector& start, Eigen::Index count,
                                         Eigen::Index dimension, double tolerance) {
    SpectraOperator op{apply, start.size()};
    Spectra::GenEigsSolver<SpectraOperator> solver(op, count, dimension);
    try {
        solver.init(start.data());
        solver.compute(Spectra::SortRule::LargestMagn, max_restarts, tolerance);
    } catch (const Failure&) {
        throw;
    } catch (const std::runtime_error&) {
        return {};  // Spectra's Schur decomposition did not converge.
    }
    if (solver.info() != Spectra::CompInfo::Successful) return {};

    const ComplexVector values = solver.eigenvalues();
    const Eigen::MatrixXcd vectors = solver.eigenvectors();
    if (!values.allFinite() || !vectors.allFinite()) return {};
    const Vector conditions = conditions_of(vectors);
    const double rounding =
        std::numeric_limits<double>::epsilon() * static_cast<double>(dimension) * std::abs(values[0]);
    std::vector<Eigenpair> pairs;
    for (Eigen::Index i = 0; i < values.size(); ++i)
        pairs.push_back(
            {values[i], vectors.col(i), tolerance * std::abs(values[i]) + rounding, conditions[i]});
    return pairs;
}

}  // namespace tarry
