#include <tarry/collocation/invariance.hpp>
#include <tarry/collocation/symmetry.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// An orbit has an invariance if it misses it by less than this part of a swing, or of a size.
constexpr double misfit = 1e-3;
constexpr double still = 1e-7;

/// At a later time, on a mesh that repeats. A negative order goes back.
Vector shifted(Vector values, int order) {
    const Eigen::Index nodes = (values.size() + values.size() / order) % values.size();
    std::rotate(values.begin(), values.begin() + nodes, values.end());
    return values;
}

Vector breach_of(const Invariance& invariance, const Matrix& change) {
    return shifted(change.col(invariance.variable), invariance.order) -
           invariance.factor * change.col(invariance.source);
}

}  // namespace

std::optional<Invariance> Invariance::broken_by(const Matrix& mode, const Matrix& orbit, const Vector& sizes,
                                                const Mesh& mesh) {
    const Matrix swings = orbit.rowwise() - mesh.node_weights().transpose() * orbit;
    std::optional<Invariance> best;
    double most = 0.1 * (mode * sizes.cwiseInverse().asDiagonal()).colwise().norm().maxCoeff();
    const auto consider = [&](const Invariance& invariance) {
        const double breach = breach_of(invariance, mode).norm() / sizes[invariance.variable];
        if (breach <= most) return;
        most = breach;
        best = invariance;
    };
    const auto is_still = [&](int variable) { return swings.col(variable).isZero(still * sizes[variable]); };
    for (int variable = 0; variable < orbit.cols(); ++variable) {
        if (is_still(variable)) {
            consider({variable});
            continue;
        }
        for (int order = 1; repeats(mesh, order) && order <= highest_shift_order; order *= 2) {
            const Vector later = shifted(swings.col(variable), order);
            for (int source = 0; source < orbit.cols(); ++source) {
                double factor = later.dot(swings.col(source)) / swings.col(source).squaredNorm();
                if (std::abs(std::abs(factor) - 1) < misfit) factor = std::round(factor);
                if (!is_still(source) && (later - factor * swings.col(source)).norm() < misfit * later.norm())
                    consider({variable, source, order, factor});
            }
        }
    }
    return best;
}

Matrix Invariance::row_against(const Matrix& mode, const Mesh& mesh) const {
    const Vector weighted = breach_of(*this, mode).cwiseProduct(mesh.node_weights());
    Matrix row = Matrix::Zero(mode.rows(), mode.cols());
    row.col(variable) += shifted(weighted, -order);
    row.col(source) -= factor * weighted;
    return row;
}

}  // namespace tarry
