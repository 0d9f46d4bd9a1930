#include <tarry/core/algebra/arnoldi.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/spectra/roots/generator.hpp>

#include <numbers>

namespace tarry {
namespace {

/// Polynomials by their values at the Chebyshev points, which fall from 0 to -1.
class Chebyshev {
public:
    explicit Chebyshev(int degree) : nodes_(degree + 1), weights_(degree + 1) {
        for (int j = 0; j <= degree; ++j) {
            nodes_[j] = (std::cos(std::numbers::pi * j / degree) - 1) / 2;
            weights_[j] = (j % 2 == 0 ? 1 : -1) * (j == 0 || j == degree ? 0.5 : 1);
        }
    }

    /// The weights that give the value at `time`.
    [[nodiscard]] Vector reading(double time) const {
        Eigen::Index nearest = 0;
        if ((nodes_.array() - time).abs().minCoeff(&nearest) < 1e-15)
            return Vector::Unit(nodes_.size(), nearest);
        const Vector terms = weights_.array() / (time - nodes_.array());
        return terms / terms.sum();
    }

    [[nodiscard]] Matrix differentiation() const {
        Matrix matrix =
            Matrix::NullaryExpr(nodes_.size(), nodes_.size(), [&](Eigen::Index i, Eigen::Index j) {
                return i == j ? 0 : weights_[j] / weights_[i] / (nodes_[i] - nodes_[j]);
            });
        matrix.diagonal() = -matrix.rowwise().sum();
        return matrix;
    }

private:
    Vector nodes_;
    Vector weights_;
};

/// A function is a matrix with a row for each node and a column for each channel. The generator
/// differentiates it, except at time 0, where the equations give the slope.
class Generator {
public:
    Generator(const Characteristic& characteristic, int degree)
        : characteristic_(characteristic), nodes_(degree + 1), readings_(nodes_, characteristic.lags.size()) {
        const Chebyshev basis(degree);
        differentiation_ = basis.differentiation();
        readings_.setZero();
        for (const auto& term : characteristic.terms) {
            auto reading = readings_.col(term.lag);
            if (!reading.isZero()) continue;
            reading = basis.reading(-characteristic.lags[term.lag]);
            for (int k = 0; k < characteristic.order_at(term.lag); ++k)
                reading = differentiation_.transpose().lazyProduct(reading).eval();
        }
    }

    [[nodiscard]] Eigen::Index size() const { return nodes_ * characteristic_.size; }

    [[nodiscard]] Matrix dense() const {
        Matrix matrix = Matrix::Zero(size(), size());
        for (Eigen::Index first = 0; first < size(); first += nodes_) {
            matrix.block(first + 1, first, nodes_ - 1, nodes_) = differentiation_.bottomRows(nodes_ - 1);
        }
        for (const auto& [row, column, lag, value] : characteristic_.terms) {
            matrix.row(row * nodes_).segment(column * nodes_, nodes_) +=
                value * readings_.col(lag).transpose();
        }
        return matrix;
    }

    /// The inverse of the generator less `shift`. Each channel is a particular solution of x' - shift x = b
    /// plus a multiple of exp(shift s), and those multiples solve one system of the model's own size.
    [[nodiscard]] Operator shifted_inverse(double shift) const {
        Matrix start_value_problem = differentiation_ - shift * Matrix::Identity(nodes_, nodes_);
        start_value_problem.row(0) = Vector::Unit(nodes_, 0);
        SparseLu<double> in_time;
        in_time.factor(Sparse<double>::of(start_value_problem), 1e-30);
        Vector exponential = Vector::Unit(nodes_, 0);
        in_time.solve(exponential.data());

        Sparse<double> at_shift{characteristic_.size, characteristic_.size};
        for (int i = 0; i < at_shift.rows; ++i) at_shift.add(i, i, -shift);
        for (const auto& [row, column, lag, value] : characteristic_.terms)
            at_shift.add(row, column, value * readings_.col(lag).dot(exponential));
        SparseLu<double> in_channels;
        in_channels.factor(at_shift, 1e-30);

        return [this, in_time, exponential, in_channels](const ConstVectorView& in, VectorView out) {
            out = in;
            Eigen::Map<Matrix> function(out.data(), nodes_, characteristic_.size);
            Vector multiples = function.row(0);
            function.row(0).setZero();
            for (auto channel : function.colwise()) in_time.solve(channel.data());
            for (const auto& [row, column, lag, value] : characteristic_.terms) {
                multiples[row] -= value * readings_.col(lag).dot(function.col(column));
            }
            in_channels.solve(multiples.data());
            function += exponential * multiples.transpose();
        };
    }

private:
    const Characteristic& characteristic_;
    Eigen::Index nodes_;
    Matrix readings_;
    Matrix differentiation_;
};

/// Each algebraic row times lambda + 1, which makes it a neutral one and adds only a root.
Characteristic differentiated(Characteristic characteristic) {
    const auto count = static_cast<int>(characteristic.lags.size());
    characteristic.orders.resize(count);
    for (int lag = 0; lag < count; ++lag) {
        characteristic.lags.push_back(double(characteristic.lags[lag]));
        characteristic.orders.push_back(characteristic.orders[lag] + 1);
    }
    for (const auto& [row, column, lag, value] : std::vector(characteristic.terms)) {
        const bool is_own = row == column && characteristic.lags[lag] == 0;
        if (characteristic.is_algebraic(row) && !is_own)
            characteristic.terms.push_back({row, column, count + lag, value});
    }
    characteristic.algebraic.clear();
    return characteristic;
}

}  // namespace

Matrix without_delays(const Characteristic& characteristic) {
    Matrix sum = Matrix::Zero(characteristic.size, characteristic.size);
    for (const auto& term : characteristic.terms) {
        if (!characteristic.is_leading(term)) sum(term.row, term.column) += term.value;
    }
    return sum;
}

std::vector<Complex> generator_eigenvalues(const Characteristic& characteristic, int degree, int count) {
    if (!characteristic.algebraic.empty())
        return generator_eigenvalues(differentiated(characteristic), degree, count);
    const Generator generator(characteristic, degree);
    if (generator.size() <= max_dense_size) return eigenvalues(generator.dense());
    // Right of the origin, so that the rightmost roots are the nearest, and unlikely to be a root itself.
    constexpr double shift = std::numbers::inv_sqrtpi;
    // Newton's method finishes the work, so a rough answer will do.
    const double tolerance = is_network(characteristic) ? std::numeric_limits<double>::infinity() : 1e-2;
    auto values =
        dominant_eigenvalues(generator.shifted_inverse(shift), generator.size(), {count, tolerance});
    for (Complex& value : values) value = shift + 1.0 / value;
    return values;
}

}  // namespace tarry
