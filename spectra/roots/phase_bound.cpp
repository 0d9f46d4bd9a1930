#include <tarry/spectra/roots/phase_bound.hpp>

namespace tarry {
namespace {

/// While the Frobenius norm of E is below this, I + E is regular, and log det (I + E) is within
/// 0.8^2 / (2 (1 - 0.8)) = 1.6 of the trace of E. That leaves `max_trace_miss` of pi.
constexpr double max_change = 0.8;
constexpr double max_trace_miss = 1.4;
/// Beyond this size the whole inverse costs more than the longer steps that it allows.
constexpr int max_inverted_size = 40;
/// A neutral term grows with lambda, so its bound holds only within some distance.
constexpr double longest_neutral_step = 8;

/// The sums of a matrix of sizes along its rows and columns bound its norms.
struct Sums {
    explicit Sums(int size) : rows(Vector::Zero(size)), columns(Vector::Zero(size)) {}
    void add(int row, int column, double size) {
        rows[row] += size;
        columns[column] += size;
    }
    [[nodiscard]] double spectral_norm() const { return std::sqrt(rows.maxCoeff() * columns.maxCoeff()); }

    Vector rows;
    Vector columns;
};

}  // namespace

PhaseBound::PhaseBound(const Characteristic& characteristic)
    : characteristic_(characteristic), resolvent_(characteristic) {}

void PhaseBound::bound_curvatures(Complex lambda, double far) {
    const bool has_accumulators = characteristic_.size > characteristic_.variables;
    if (!has_accumulators && characteristic_.orders.empty() && curvatures_.rows > 0 &&
        curvatures_real_ == lambda.real())
        return;
    curvatures_real_ = lambda.real();
    curvatures_.reset(characteristic_.size);
    for (const auto& [row, column, lag, value] : characteristic_.terms) {
        const double tau = std::abs(characteristic_.lags[lag]);
        if (tau == 0) continue;
        const double decay = std::exp(-lambda.real() * characteristic_.lags[lag]);
        double curvature = tau * tau * decay;
        if (characteristic_.order_at(lag) > 0)
            curvature = (modulus(lambda) + longest_neutral_step) * curvature + 2 * tau * decay;
        if (column >= characteristic_.variables) {
            curvature = std::min(tau * tau * tau / 3 * std::max(1.0, decay),
                                 (curvature + (2 * tau * decay + 2 * (1 + decay) / far) / far) / far);
        }
        curvatures_.add(row, column, std::abs(value) * curvature);
    }
}

std::optional<PhaseBound::Change> PhaseBound::by_inverse(Complex lambda, Reading& reading) {
    if (!resolvent_.move_to(lambda)) return std::nullopt;
    const int size = characteristic_.size;
    inverse_.setIdentity(size, size);
    resolvent_.factors().solve(inverse_.data(), size);
    relative_slope_.setZero(size, size);
    for (const auto& [row, column, entry] : resolvent_.matrix().entries) {
        for (int i = 0; i < size; ++i) relative_slope_(i, column) += inverse_(i, row) * entry.slope;
    }
    bound_.setZero(size, size);
    for (const auto& [row, column, curvature] : curvatures_.entries) {
        for (int i = 0; i < size; ++i) bound_(i, column) += modulus(inverse_(i, row)) * curvature;
    }
    reading = {phase_of(resolvent_.factors()), relative_slope_.trace()};
    return Change{relative_slope_.norm(), bound_.norm(), bound_.trace()};
}

/// The square of the Frobenius norm of M^-1 D is the slope at s = 0 of log det (M, s D^2; -I, M^H), which a
/// sparse matrix gives at the cost of its factors. The identity is made so small that it is never a pivot.
std::optional<double> PhaseBound::norm_of_inverse(const Vector& weights) {
    constexpr double slight = 1e-60;
    const int size = matrix_.rows;
    doubled_.reset(2 * size);
    for (const auto& [row, column, entry] : matrix_.entries) {
        doubled_.add(row, column, {entry.value, 0});
        doubled_.add(size + column, size + row, {std::conj(entry.value), 0});
    }
    for (int i = 0; i < size; ++i) {
        doubled_.add(i, size + i, {0, weights[i] * weights[i]});
        doubled_.add(size + i, i, {-slight, 0});
    }
    if (!doubled_factors_.factor(doubled_)) return std::nullopt;
    return std::sqrt(std::abs(log_slope_of(doubled_factors_)) / slight);
}

/// E = (M^-1 D) (D^-1 change), where D weighs each row by how fast it changes.
std::optional<PhaseBound::Change> PhaseBound::by_norms(Complex lambda, Reading& reading) {
    characteristic_.evaluate(lambda, matrix_);
    if (!factors_.factor(matrix_)) return std::nullopt;
    reading = {phase_of(factors_), log_slope_of(factors_)};

    Vector weights = curvatures_ * Vector::Ones(matrix_.rows);
    for (const auto& [row, column, entry] : matrix_.entries) weights[row] += modulus(entry.slope);
    weights = weights.cwiseMax(std::numeric_limits<double>::min());
    Sums slopes(matrix_.rows);
    for (const auto& [row, column, entry] : matrix_.entries)
        slopes.add(row, column, modulus(entry.slope) / weights[row]);
    Sums bends(matrix_.rows);
    for (const auto& [row, column, curvature] : curvatures_.entries)
        bends.add(row, column, curvature / weights[row]);
    const auto norm = norm_of_inverse(weights);
    if (!norm) return std::nullopt;
    return Change{*norm * slopes.spectral_norm(), *norm * bends.spectral_norm(), *norm * bends.rows.norm()};
}

std::optional<PhaseBound::Reading> PhaseBound::at(Complex lambda) {
    // An accumulator's term falls off as 1 / lambda, which a step that keeps this far from 0 can use.
    const double far = std::norm(lambda) > 64 ? modulus(lambda) / 2 : 0;
    bound_curvatures(lambda, far);
    Reading reading;
    const auto change =
        characteristic_.size <= max_inverted_size ? by_inverse(lambda, reading) : by_norms(lambda, reading);
    if (!change) return std::nullopt;
    const auto [first, second, trace] = *change;
    reading.reach = std::min(2 * max_change / (first + std::sqrt(first * first + 2 * max_change * second)),
                             std::sqrt(2 * max_trace_miss / trace));
    if (!characteristic_.orders.empty()) reading.reach = std::min(reading.reach, longest_neutral_step);
    if (far > 0) reading.reach = std::min(reading.reach, far);
    return reading;
}

}  // namespace tarry
