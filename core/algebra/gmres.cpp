#include <tarry/core/algebra/gmres.hpp>
#include <tarry/core/algebra/kernels.hpp>

#include <cmath>

namespace tarry {

bool Gmres::solve(const Operator& apply, const Vector& b, Vector& x, double tolerance) {
    x.setZero(b.size());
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

        if (std::abs(rotated_[k + 1]) <= tolerance * start) {
            for (int i = k; i >= 0; --i) {
                rotated_[i] /= triangle_(i, i);
                rotated_.head(i) -= rotated_[i] * triangle_.col(i).head(i);
            }
            add_columns(basis.data(), b.size(), k + 1, rotated_.data(), 1, x.data());
            return true;
        }
        next *= 1 / height;
    }
    return false;
}

}  // namespace tarry
