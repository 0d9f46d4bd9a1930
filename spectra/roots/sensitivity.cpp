#include <tarry/spectra/roots/sensitivity.hpp>

namespace tarry {
namespace {

/// The number of modulus 1 whose product with z is positive.
Complex opposite_phase(Complex z) {
    return std::norm(z) > 0 ? std::conj(z) / modulus(z) : 1;
}

void normalise(ComplexVector& vector) {
    vector *= 1 / std::max(vector.real().cwiseAbs().maxCoeff(), vector.imag().cwiseAbs().maxCoeff());
}

}  // namespace

Sensitivity::Sensitivity(const Characteristic& characteristic)
    : characteristic_(characteristic),
      resolvent_(characteristic),
      start_(generic_vector(characteristic.size)) {}

bool Sensitivity::move_to(Complex lambda) {
    if (!resolvent_.move_to(lambda)) return false;
    transposed_.reset(characteristic_.size);
    for (const auto& [row, column, entry] : resolvent_.matrix().entries)
        transposed_.add(column, row, entry.value);
    if (!transposed_factors_.factor(transposed_, least_pivot(lambda))) return false;
    characteristic_.bound_errors(lambda, 0, errors_);
    right_ = left_ = start_;
    solve_both();
    return true;
}

void Sensitivity::solve_both() {
    resolvent_.factors().solve(right_.data());
    transposed_factors_.solve(left_.data());
    normalise(right_);
    normalise(left_);
}

double Sensitivity::weighted_error() const {
    double sum = 0;
    for (const auto& [row, column, error] : errors_.entries)
        sum += modulus(left_[row]) * error * modulus(right_[column]);
    return sum;
}

std::optional<Sensitivity::Simple> Sensitivity::of_simple(Complex lambda) {
    if (!move_to(lambda)) return std::nullopt;
    // A second step of inverse iteration removes what the start vector owes to the units.
    const auto& entries = resolvent_.matrix().entries;
    right_image_.setZero(right_.size());
    left_image_.setZero(right_.size());
    for (const auto& [row, column, entry] : entries) {
        right_image_[row] += entry.slope * right_[column];
        left_image_[column] += entry.slope * left_[row];
    }
    right_.swap(right_image_);
    left_.swap(left_image_);
    solve_both();

    // Each row's residual is summed first, since its terms cancel.
    right_image_.setZero();
    Complex slope = 0;
    double slope_size = 0;
    for (const auto& [row, column, entry] : entries) {
        right_image_[row] += entry.value * right_[column];
        const Complex term = left_[row] * entry.slope * right_[column];
        slope += term;
        slope_size += modulus(term);
    }
    const double error = weighted_error();
    const Simple simple{left_.cwiseProduct(right_image_).sum() / slope, error / std::abs(slope),
                        error / slope_size};
    if (!std::isfinite(std::abs(simple.step) + simple.rounding)) return std::nullopt;
    return simple;
}

/// Near a root the inverse is v w / g, and the spectral radius is |w| E |v| / |g|. A step of the power
/// method, with phases that avoid cancellation, finds the v and w that are moved most.
double Sensitivity::nearness(Complex lambda) {
    if (!move_to(lambda)) return std::numeric_limits<double>::infinity();
    right_image_.setZero(right_.size());
    left_image_.setZero(right_.size());
    for (const auto& [row, column, error] : errors_.entries) {
        right_image_[row] += error * modulus(right_[column]);
        left_image_[column] += error * modulus(left_[row]);
    }
    if (right_image_.isZero(0) || left_image_.isZero(0)) return 0;
    right_image_.array() *= left_.unaryExpr(&opposite_phase).array();
    normalise(right_image_);
    right_ = right_image_;
    resolvent_.factors().solve(right_.data());
    normalise(right_);
    left_ = left_image_.cwiseProduct(right_.unaryExpr(&opposite_phase));
    const double overlap = std::abs(left_.cwiseProduct(right_).sum());
    transposed_factors_.solve(left_.data());
    return weighted_error() / overlap;
}

}  // namespace tarry
