#include <tarry/core/algebra/hessenberg.hpp>
#include <tarry/core/algebra/kernels.hpp>
#include <tarry/core/algebra/krylov_space.hpp>
#include <tarry/core/model/errors.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace tarry {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// Gram-Schmidt is repeated while a pass leaves less than this share of the vector (Daniel, Gragg, Kaufman
/// and Stewart's criterion).
constexpr double little_cancellation = 0.717;
constexpr int max_gram_schmidt_passes = 4;

/// Eigenvectors of a Hessenberg matrix H for one eigenvalue, in O(n^2) operations. Column operations from the
/// right make H - value upper triangular: (H - value) G = U. `Number` is real if the eigenvalue is.
template <class Number>
class InverseIteration {
public:
    using Column = Eigen::Matrix<Number, Eigen::Dynamic, 1>;

    /// `scale` is the size of the matrix.
    InverseIteration(const Matrix& hessenberg, double scale, Number value)
        : upper_(hessenberg.rows(), hessenberg.rows()), steps_(hessenberg.rows()) {
        scale = std::max(scale, std::numeric_limits<double>::min());
        for (Eigen::Index k = 0; k < upper_.cols(); ++k) {
            const Eigen::Index filled = std::min(k + 2, upper_.rows());
            upper_.col(k).head(filled) =
                (hessenberg.col(k).head(filled) * (1 / scale)).template cast<Number>();
        }
        // A shift just beside a multiple eigenvalue favours none of its eigenvectors.
        upper_.diagonal().array() -= value / scale * (1 + 16 * epsilon);
        for (Eigen::Index k = upper_.rows() - 1; k >= 0; --k) {
            auto pivot_column = upper_.col(k).head(k + 1);
            steps_[k].swapped = k > 0 && std::norm(upper_(k, k - 1)) > std::norm(upper_(k, k));
            if (steps_[k].swapped) pivot_column.swap(upper_.col(k - 1).head(k + 1));
            if (std::norm(upper_(k, k)) < least_pivot * least_pivot) upper_(k, k) = least_pivot;
            steps_[k].inverse_pivot = 1.0 / upper_(k, k);
            if (k == 0) break;
            steps_[k].factor = upper_(k, k - 1) * steps_[k].inverse_pivot;
            upper_.col(k - 1).head(k + 1) -= steps_[k].factor * pivot_column;
        }
    }

    /// x with H x = value x, of length 1.
    [[nodiscard]] ComplexVector right(unsigned seed) const {
        Column x = generic_vector(upper_.rows(), seed).template cast<Number>();
        for (int pass = 0; pass < passes; ++pass) {
            for (Eigen::Index k = x.size() - 1; k >= 0; --k) {
                x[k] *= steps_[k].inverse_pivot;
                if (std::norm(x[k]) > rescale_above) x /= std::abs(x[k]);
                x.head(k) -= x[k] * upper_.col(k).head(k);
            }
            for (Eigen::Index k = 1; k < x.size(); ++k) {
                x[k] -= steps_[k].factor * x[k - 1];
                if (steps_[k].swapped) std::swap(x[k], x[k - 1]);
            }
            x.normalize();
        }
        return x.template cast<Complex>();
    }

    /// y with y' H = value y', of length 1. Starting from the conjugate of a right eigenvector selects the
    /// matching left one of a multiple eigenvalue.
    [[nodiscard]] ComplexVector left(const ComplexVector& right) const {
        Column y;
        if constexpr (std::is_same_v<Number, double>) {
            y = right.real();
        } else {
            y = right.conjugate();
        }
        for (Eigen::Index k = y.size() - 1; k > 0; --k) {
            if (steps_[k].swapped) std::swap(y[k], y[k - 1]);
            y[k - 1] -= steps_[k].factor * y[k];
        }
        for (Eigen::Index k = 0; k < y.size(); ++k) {
            y[k] = (y[k] - upper_.col(k).head(k).cwiseProduct(y.head(k)).sum()) * steps_[k].inverse_pivot;
            if (std::norm(y[k]) > rescale_above) y /= std::abs(y[k]);
        }
        return y.normalized().template cast<Complex>();
    }

private:
    static constexpr int passes = 2;
    static constexpr double least_pivot = epsilon * epsilon;
    static constexpr double rescale_above = 1e150;  ///< for the square of an entry

    struct Elimination {
        bool swapped = false;
        Number factor = 0;
        Number inverse_pivot = 0;
    };

    Eigen::Matrix<Number, Eigen::Dynamic, Eigen::Dynamic> upper_;
    std::vector<Elimination> steps_;
};

}  // namespace

KrylovSpace::KrylovSpace(const Operator& apply, Vector start)
    : apply_(apply), remainder_(std::move(start)), remainder_norm_(remainder_.norm()) {}

void KrylovSpace::orthogonalise(Eigen::Index count, VectorView coefficients) {
    remainder_norm_ = length_of(remainder_.data(), remainder_.size());
    if (!std::isfinite(remainder_norm_)) throw Failure("a product in Arnoldi's iteration is not finite");
    const double rounding = epsilon * remainder_norm_;
    Vector parts(count);
    for (int pass = 0; pass < max_gram_schmidt_passes && remainder_norm_ > rounding; ++pass) {
        dot_columns(basis_.data(), basis_.rows(), count, remainder_.data(), parts.data());
        add_columns(basis_.data(), basis_.rows(), count, parts.data(), -1, remainder_.data());
        coefficients += parts;
        const double before = std::exchange(remainder_norm_, length_of(remainder_.data(), remainder_.size()));
        if (remainder_norm_ > little_cancellation * before) return;
    }
    remainder_norm_ = 0;
}

void KrylovSpace::enlarge(Eigen::Index dimension) {
    const Eigen::Index size = remainder_.size();
    const Eigen::Index known = hessenberg_.rows();
    basis_.conservativeResize(size, dimension);
    hessenberg_.conservativeResizeLike(Matrix::Zero(dimension, dimension));
    for (Eigen::Index k = known; k < dimension; ++k) {
        if (k > 0) hessenberg_(k, k - 1) = remainder_norm_;
        for (auto seed = static_cast<unsigned>(size + k); remainder_norm_ == 0; seed += dimension) {
            remainder_ = generic_vector(size, seed);
            Vector unused = Vector::Zero(k);
            orthogonalise(k, unused);
        }
        basis_.col(k) = remainder_ * (1 / remainder_norm_);
        apply_(basis_.col(k), remainder_);
        orthogonalise(k + 1, hessenberg_.col(k).head(k + 1));
    }
    size_of_entries_ = hessenberg_.reshaped().stableNorm();
}

std::vector<Complex> KrylovSpace::ritz_values() const {
    return hessenberg_eigenvalues(hessenberg_);
}

KrylovSpace::RitzVector KrylovSpace::ritz_vector(Complex ritz_value, unsigned seed) const {
    const auto found_by = [&](const auto& iteration) {
        const ComplexVector right = iteration.right(seed);
        return RitzVector{ritz_value, right, remainder_norm_ * std::abs(right[right.size() - 1]),
                          1 / std::abs(iteration.left(right).cwiseProduct(right).sum())};
    };
    return ritz_value.imag() == 0
               ? found_by(InverseIteration(hessenberg_, size_of_entries_, ritz_value.real()))
               : found_by(InverseIteration(hessenberg_, size_of_entries_, ritz_value));
}

Eigen::Index KrylovSpace::dimension_for(const RitzVector& ritz, double tolerance) const {
    Eigen::Index dimension = hessenberg_.rows();
    const auto residual_in = [&](Eigen::Index smaller) {
        return hessenberg_(smaller, smaller - 1) * std::sqrt(std::norm(ritz.weights[smaller - 1]));
    };
    while (dimension > 1 && residual_in(dimension - 1) <= tolerance) --dimension;
    return dimension;
}

Eigenpair KrylovSpace::eigenpair(const RitzVector& ritz) const {
    const auto in_basis = [&](const Vector& weights) {
        Vector sum = Vector::Zero(basis_.rows());
        add_columns(basis_.data(), basis_.rows(), weights.size(), weights.data(), 1, sum.data());
        return sum;
    };
    Eigenpair pair{.value = ritz.value,
                   .vector = in_basis(ritz.weights.real()).cast<Complex>(),
                   .residual = ritz.residual + epsilon * std::sqrt(hessenberg_.rows()) * size_of_entries_,
                   .condition = ritz.condition};
    if (ritz.value.imag() != 0) pair.vector.imag() = in_basis(ritz.weights.imag());
    return pair;
}

}  // namespace tarry
