#include <tarry/core/algebra/nonnegative.hpp>

#include <cmath>
#include <limits>

namespace tarry {
namespace {

/// Which indices a path through entries that are not zero joins to `start`.
template <class Sizes>
std::vector<bool> reached_from(const Sizes& sizes, int start) {
    std::vector<bool> reached(sizes.rows());
    reached[start] = true;
    for (std::vector<int> open{start}; !open.empty();) {
        const int from = open.back();
        open.pop_back();
        for (int to = 0; to < sizes.rows(); ++to) {
            if (reached[to] || sizes(to, from) == 0) continue;
            reached[to] = true;
            open.push_back(to);
        }
    }
    return reached;
}

}  // namespace

bool dominates(const Vector& diagonal, const Matrix& sizes) {
    // diag - sizes is then a regular M-matrix, and those alone have only positive pivots.
    Matrix matrix = -sizes;
    matrix.diagonal() += diagonal;
    for (Eigen::Index k = 0, rest = matrix.rows() - 1; rest >= 0; ++k, --rest) {
        if (!(matrix(k, k) > 0)) return false;
        for (Eigen::Index j = k + 1; j < matrix.cols(); ++j) {
            if (matrix(k, j) != 0)
                matrix.col(j).tail(rest) -= matrix(k, j) / matrix(k, k) * matrix.col(k).tail(rest);
        }
    }
    return true;
}

double least_that(const std::function<bool(double)>& holds, double guess) {
    constexpr double stride = 4;
    constexpr double closeness = 1.05;
    double high = guess;
    for (; !holds(high); high *= stride) {
        if (high > 1e300) return std::numeric_limits<double>::infinity();
    }
    while (high <= guess && high > 1e-6 * guess && holds(high / stride)) high /= stride;
    for (double low = high / stride; high > closeness * low;) {
        const double middle = std::sqrt(low * high);
        (holds(middle) ? high : low) = middle;
    }
    return high;
}

double spectral_radius(const Matrix& sizes) {
    const Vector scales = balancing_scales(sizes);
    const double norm = (sizes * scales).cwiseQuotient(scales).maxCoeff();
    const auto exceeds = [&](double x) { return dominates(Vector::Constant(sizes.rows(), x), sizes); };
    return least_that(exceeds, norm > 0 ? norm : 1);
}

Vector balancing_scales(const Matrix& sizes) {
    constexpr int max_sweeps = 50;
    Matrix balanced = sizes;
    balanced.diagonal().setZero();
    Vector scales = Vector::Ones(sizes.rows());
    bool settled = false;
    for (int sweep = 0; sweep < max_sweeps && !settled; ++sweep) {
        settled = true;
        for (Eigen::Index i = 0; i < scales.size(); ++i) {
            const double factor = std::sqrt(balanced.row(i).sum() / balanced.col(i).sum());
            if (!std::isnormal(factor) || std::abs(factor - 1) < 0.1) continue;
            balanced.row(i) /= factor;
            balanced.col(i) *= factor;
            scales[i] *= factor;
            settled = false;
        }
    }
    return scales;
}

std::vector<std::vector<int>> irreducible_blocks(const Matrix& sizes) {
    std::vector<std::vector<int>> blocks;
    std::vector<bool> placed(sizes.rows());
    for (int first = 0; first < sizes.rows(); ++first) {
        if (placed[first]) continue;
        const auto after = reached_from(sizes, first);
        const auto before = reached_from(sizes.transpose(), first);
        blocks.emplace_back();
        for (int i = first; i < sizes.rows(); ++i) {
            if (!after[i] || !before[i]) continue;
            placed[i] = true;
            blocks.back().push_back(i);
        }
    }
    return blocks;
}

}  // namespace tarry
