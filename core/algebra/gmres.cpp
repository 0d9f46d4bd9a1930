#include <tarry/core/algebra/gmres.hpp>
#include <tarry/core/algebra/kernels.hpp>

#include <Eigen/Jacobi>

#include <cmath>

namespace tarry {

bool Gmres::solve(const Operator& apply, const Vector& b, Vector& x, double tolerance) {
    x.setZero(b.size());
    iterations_ = 0;
    const double start = b.norm();
    if (start == 0) return true;
    if (basis_.rows() < b.size()) basis_.resize(2 * b.size(), max_iterations + 1);
    Eigen::Map<Matrix> basis(basis_.data(), b.size(), basis_.cols());
    basis.col(0) = b / start;
    rotated_[0] = start;

    for (int k = 0; k < max_iterations; ++k) {
        auto next = basis.col(k + 1);
        auto column = triangle_.col(k);
        apply(basis.col(k), next);
        project_out(basis.data(), b.size(), k + 1, next.data(), column.data());
        const double height = length_of(next.data(), next.size());
        for (int i = 0; i < k; ++i) {
            const double upper = cosines_[i] * column[i] + sines_[i] * column[i + 1];
            column[i + 1] = cosines_[i] * column[i + 1] - sines_[i] * column[i];
            column[i] = upper;
        }
        const double length = std::sqrt(column[k] * column[k] + height * height);
        if (!std::isnormal(length)) return false;
        cosines_[k] = column[k] / length;
        sines_[k] = height / length;
        column[k] = length;
        rotated_[k + 1] = -sines_[k] * rotated_[k];
        rotated_[k] *= cosines_[k];

        if (height > 0) next *= 1 / height;
        iterations_ = k + 1;
        if (std::abs(rotated_[k + 1]) <= tolerance * start) {
            for (int i = k; i >= 0; --i) {
                rotated_[i] /= triangle_(i, i);
                rotated_.head(i) -= rotated_[i] * triangle_.col(i).head(i);
            }
            add_columns(basis.data(), b.size(), k + 1, rotated_.data(), 1, x.data());
            return true;
        }
    }
    return false;
}

/// The operator takes the first k vectors V to W Q' R, where W has one more and Q is the first k rows of the
/// rotations. So the inverse takes W Q' to V R^-1.
Gmres::PartialInverse Gmres::partial_inverse(Eigen::Index size) const {
    const int k = iterations_;
    Matrix rotations = Matrix::Identity(k + 1, k + 1);
    for (int i = 0; i < k; ++i)
        rotations.applyOnTheLeft(i, i + 1, Eigen::JacobiRotation(cosines_[i], sines_[i]));
    Matrix solved = rotations.topRows(k);
    Matrix core = -solved.transpose().lazyProduct(solved);
    for (int i = k - 1; i >= 0; --i) {
        solved.row(i) /= triangle_(i, i);
        for (int j = 0; j < i; ++j) solved.row(j) -= triangle_(j, i) * solved.row(i);
    }
    core.topRows(k) += solved;
    return {Eigen::Map<const Matrix>(basis_.data(), size, k + 1), std::move(core)};
}

void RecyclingGmres::precondition(const Gmres::PartialInverse& inverse, const ConstVectorView& in) {
    const auto& [basis, core] = inverse;
    parts_.resize(basis.cols());
    weights_.setZero(basis.cols());
    preconditioned_ = in;
    dot_columns(basis.data(), basis.rows(), basis.cols(), in.data(), parts_.data());
    add_columns(core.data(), core.rows(), core.cols(), parts_.data(), 1, weights_.data());
    add_columns(basis.data(), basis.rows(), basis.cols(), weights_.data(), 1, preconditioned_.data());
}

bool RecyclingGmres::solve(const Operator& apply, const Vector& b, Vector& x, double tolerance, int kind) {
    constexpr double useful_share = 0.75;
    constexpr int least_iterations = 5;
    const auto effort = [&] { return gmres_.iterations() / -std::log10(tolerance); };
    Memory& memory = memories_[kind];
    if (memory.inverse.basis.rows() == b.size()) {
        const Operator both = [&](const ConstVectorView& in, const VectorView& out) {
            precondition(memory.inverse, in);
            apply(preconditioned_, out);
        };
        const bool is_solved = gmres_.solve(both, b, x, tolerance);
        precondition(memory.inverse, x);
        x = preconditioned_;
        if (!is_solved || effort() > useful_share * memory.iterations_per_digit) memory = {};
        if (is_solved) return true;
    }
    if (!gmres_.solve(apply, b, x, tolerance)) return false;
    if (gmres_.iterations() >= least_iterations) memory = {gmres_.partial_inverse(b.size()), effort()};
    return true;
}

}  // namespace tarry
