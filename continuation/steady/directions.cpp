#include <tarry/continuation/steady/directions.hpp>
#include <tarry/spectra/delta.hpp>

#include <algorithm>
#include <random>

namespace tarry {
namespace {

constexpr int random_trials = 8;
constexpr int symmetric_trials = 24;
/// A variable rests if it has less than this part of its share in the modes.
constexpr double at_rest = 1e-3;

/// False if nothing is left of it.
bool orthonormalise(ComplexVector& vector, const std::vector<ComplexVector>& against) {
    const double size = vector.norm();
    for (const ComplexVector& other : against) vector -= other.dot(vector) * other;
    const bool is_left = vector.norm() > 1e-6 * size;
    vector.normalize();
    return is_left;
}

}  // namespace

CriticalModes::CriticalModes(const SteadyField& field, double omega, int multiplicity)
    : units_(field.units()), is_real_(omega == 0), basis_(units_.size(), multiplicity) {
    // Inverse iteration from just beside the root.
    const Characteristic characteristic = field.characteristic();
    const double offset = 1e-7 / (characteristic.longest_lag() + 1 / characteristic.fastest_rate());
    const Factored delta(delta_series(characteristic, {offset, omega}, 1)[0], units_);
    std::vector<ComplexVector> found;
    for (int k = 0; k < multiplicity; ++k) {
        ComplexVector mode = generic_vector(units_.size(), k + 1);
        for (int pass = 0; pass < 3; ++pass) {
            mode = delta.solve(mode.cwiseProduct(units_)).cwiseQuotient(units_);
            orthonormalise(mode, found);
        }
        basis_.col(k) = found.emplace_back(mode);
    }
    for (Eigen::Index i = 0; i < units_.size(); ++i) {
        if (basis_.row(i).norm() > at_rest / static_cast<double>(units_.size())) moved_.push_back(i);
    }
}

ComplexVector CriticalModes::meeting(const std::vector<ComplexVector>& conditions,
                                     ComplexVector weights) const {
    orthonormalise(weights, conditions);
    const ComplexVector mode = basis_ * weights;
    return mode.cwiseProduct(units_) / mode.cwiseAbs().maxCoeff();
}

std::vector<CriticalModes::Trial> CriticalModes::trials() const {
    std::minstd_rand random(1);  // NOLINT(*msc*, *random-generator-seed)
    const auto weights = [&]() -> ComplexVector {
        return generic_vector(basis_.cols(), random()) +
               Complex(0, is_real_ ? 0 : 1) * generic_vector(basis_.cols(), random());
    };
    const auto any_variable = [&]() -> ComplexVector {
        const Eigen::Index i = moved_[random() % moved_.size()];
        return units_[i] * basis_.row(i).adjoint();
    };
    std::vector<Trial> found;
    for (int trial = 0; trial < symmetric_trials + random_trials; ++trial) {
        std::vector<ComplexVector> conditions;
        for (int k = 1; trial < symmetric_trials && k < basis_.cols(); ++k) {
            ComplexVector condition = any_variable();
            const double size = condition.norm();
            condition += (trial % 3 - 1.0) * any_variable();
            if (condition.norm() > at_rest * size && orthonormalise(condition, conditions))
                conditions.push_back(condition);
        }
        if (trial < symmetric_trials && std::ssize(conditions) + 1 < basis_.cols()) continue;
        const ComplexVector mode = meeting(conditions, weights());
        const auto is_same = [&](const ComplexVector& other) {
            return std::abs(other.cwiseQuotient(units_).normalized().dot(
                       mode.cwiseQuotient(units_).normalized())) > 1 - 1e-9;
        };
        if (std::ranges::none_of(found, is_same, &Trial::mode))
            found.push_back({mode, trial >= symmetric_trials});
    }
    return found;
}

Vector CriticalModes::shape_of(const Vector& change) const {
    Vector shape(std::ssize(moved_));
    for (Eigen::Index k = 0; const Eigen::Index i : moved_)
        shape[k++] = std::abs(change[i]) / (units_[i] * basis_.row(i).norm());
    std::sort(shape.begin(), shape.end());
    return shape / shape.maxCoeff();
}

bool is_same_shape(const Vector& one, const Vector& other) {
    constexpr double misfit = 0.08;
    return (one - other).lpNorm<Eigen::Infinity>() < misfit;
}

}  // namespace tarry
