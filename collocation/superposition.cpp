#include <tarry/collocation/superposition.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int intervals_at_once = 3;
constexpr double max_superposed_growth = 100;

/// Makes each solution orthogonal to the earlier ones, and all but the last of length 1.
void orthogonalise(Superposition& all, const Vector& units) {
    auto& [solutions, weights] = all;
    const Vector metric = units.cwiseAbs2().cwiseInverse();
    const auto product = [&](Eigen::Index a, Eigen::Index b) {
        return all.solutions.col(a).cwiseProduct(metric).dot(all.solutions.col(b)) +
               all.weights.col(a).dot(all.weights.col(b));
    };
    for (Eigen::Index j = 0; j < solutions.cols(); ++j) {
        for (Eigen::Index earlier = 0; earlier < j; ++earlier) {
            const double share = product(j, earlier);
            solutions.col(j) -= share * solutions.col(earlier);
            weights.col(j) -= share * weights.col(earlier);
        }
        if (j + 1 == solutions.cols()) return;
        const double length = std::sqrt(product(j, j));
        solutions.col(j) /= length;
        weights.col(j) /= length;
    }
}

}  // namespace

Superposition superpose(ForwardSolver& forward, int opening, const Matrix& free_histories,
                        const Matrix& rights, const Vector& units) {
    const LinearisedOrbit& orbit = forward.orbit();
    const Mesh& mesh = *orbit.mesh;
    const Eigen::Index count = free_histories.cols() + rights.cols();
    Superposition all{Matrix(rights.rows(), count), Matrix::Zero(rights.cols(), count)};
    all.solutions << free_histories, rights;
    all.weights.rightCols(rights.cols()).setIdentity();
    const auto by_channel = [&](Eigen::Index j) {
        return Eigen::Map<Matrix>(all.solutions.col(j).data(), mesh.size(), orbit.field->channels);
    };
    const Eigen::Map<const Matrix> sizes(units.data(), mesh.size(), orbit.field->channels);
    for (Eigen::Index j = 0; j < count; ++j)
        by_channel(j).bottomRows(mesh.size() - opening * mesh.degree()).setZero();

    Matrix forcing;
    double growth = std::numeric_limits<double>::infinity();
    for (int begin = opening; begin < mesh.intervals(); begin += intervals_at_once) {
        if (growth > max_superposed_growth) {
            orthogonalise(all, units);
            forcing = rights.lazyProduct(all.weights);
        }
        const int end = std::min(begin + intervals_at_once, mesh.intervals());
        const int known = begin * mesh.degree();
        const int fresh = (end - begin) * mesh.degree();
        int first = known;
        if (orbit.first_nodes.size() > 0)
            first = std::min(first, orbit.first_nodes.middleRows(known, fresh).minCoeff());
        growth = 0;
        for (Eigen::Index j = 0; j < count; ++j) {
            forward.nodes(first, known + 1 - first) = by_channel(j).middleRows(first - 1, known + 1 - first);
            forward.run(begin, end, forcing.col(j).data());
            const auto solved = forward.nodes(known + 1, fresh);
            by_channel(j).middleRows(known, fresh) = solved;
            if (j + 1 < count)
                growth = std::max(growth,
                                  solved.cwiseQuotient(sizes.middleRows(known, fresh)).cwiseAbs().maxCoeff());
        }
    }
    orthogonalise(all, units);
    return all;
}

}  // namespace tarry
