#include <tarry/collocation/tori/torus_solver.hpp>

#include <Eigen/LU>

#include <numbers>

namespace tarry {
namespace {

/// So many of the largest modes along each angle count as slow, since the borders act through them.
constexpr int leading_modes = 6;
constexpr int most_taps = 16;

std::vector<int> slow_modes(const TorusSeries& series, const Vector& units, Eigen::Index count) {
    Vector slowness(series.size());
    for (Eigen::Index row = 0; const Harmonic k : series.modes)
        slowness[row++] = -std::abs(series.frequency_of(k));
    for (const int angle : {0, 1}) {
        for (const int row : greatest(derivative(series, angle).sizes(units), leading_modes))
            slowness[row] = 0;
    }
    return greatest(slowness, std::max<Eigen::Index>(count, 2 * leading_modes + 1));
}

/// Chebyshev points among the `times`, enough to interpolate exp(i frequency time) to about a percent.
Vector tap_times(const ConstVectorView& times, double frequency) {
    const double radius = (times.maxCoeff() - times.minCoeff()) / 2;
    const int count = radius == 0 ? 1 : std::min(most_taps, 3 + static_cast<int>(1.2 * frequency * radius));
    Vector nodes(count);
    for (int j = 0; j < count; ++j)
        nodes[j] = times.minCoeff() + radius * (1 + std::cos(std::numbers::pi * (j + 0.5) / count));
    return nodes;
}

Eigen::MatrixXcd centred_spectrum(const AngleGrid& grid, const Harmonics& modes, const Vector& values) {
    const auto [wide, high] = grid.extent();
    const ComplexVector coefficients = grid.coefficients(modes, values);
    Eigen::MatrixXcd spectrum = Eigen::MatrixXcd::Zero(2 * wide + 1, 2 * high + 1);
    for (Eigen::Index row = 0; const auto [first, second] : modes) {
        spectrum(wide + first, high + second) += coefficients[row] / 2.0;
        spectrum(wide - first, high - second) += std::conj(coefficients[row++]) / 2.0;
    }
    return spectrum;
}

Complex entry_of(const Eigen::MatrixXcd& spectrum, int first, int second) {
    const Eigen::Index row = spectrum.rows() / 2 + first;
    const Eigen::Index column = spectrum.cols() / 2 + second;
    const bool is_within = row >= 0 && row < spectrum.rows() && column >= 0 && column < spectrum.cols();
    return is_within ? spectrum(row, column) : 0;
}

/// Adds the real form of z -> a z + b conj(z).
void add_map(Matrix& block, Eigen::Index row, Eigen::Index column, Complex a, Complex b) {
    block(row, column) += a.real() + b.real();
    block(row + 1, column) += a.imag() + b.imag();
    block(row, column + 1) += b.imag() - a.imag();
    block(row + 1, column + 1) += a.real() - b.real();
}

/// By Gauss-Jordan elimination, which for the few channels of a model is quicker than a call of Eigen's.
Eigen::MatrixXcd inverse_of(Eigen::MatrixXcd matrix) {
    Eigen::MatrixXcd inverse = Eigen::MatrixXcd::Identity(matrix.rows(), matrix.cols());
    for (Eigen::Index k = 0; k < matrix.rows(); ++k) {
        Eigen::Index best = 0;
        matrix.col(k).tail(matrix.rows() - k).cwiseAbs2().maxCoeff(&best);
        const Complex pivot = matrix(k + best, k);
        const ComplexVector column = matrix.col(k);
        for (Eigen::MatrixXcd* side : {&matrix, &inverse}) {
            const Eigen::RowVectorXcd row = side->row(k + best) / pivot;
            *side -= column.lazyProduct(row);
            side->row(k + best) = side->row(k);
            side->row(k) = row;
        }
    }
    return inverse;
}

}  // namespace

struct TorusSolver::Factors : Eigen::PartialPivLU<Matrix> {
    using PartialPivLU::PartialPivLU;
};

Eigen::MatrixXcd as_coefficients(const ConstVectorView& parts, const TorusSeries& like) {
    return Eigen::Map<const Eigen::MatrixXcd>(reinterpret_cast<const Complex*>(parts.data()), like.size(),
                                              like.coefficients.cols());
}

TorusSolver::TorusSolver(const LinearisedTorus& torus, const TorusBorders& borders, Eigen::Index block)
    : series_(torus.series()), variables_(torus.field().variables), columns_(borders.columns) {
    const Eigen::Index channels = series_.coefficients.cols();
    const Eigen::Index parts = 2 * series_.coefficients.size();
    const Eigen::Index scalars = borders.columns.cols();
    slow_ = slow_modes(series_, borders.units(Eigen::seqN(0, variables_, 2 * series_.size())),
                       block / (2 * channels));
    add_taps(torus, std::abs(series_.frequency_of(series_.modes[slow_.back()])));
    inverses_.setZero(channels, channels * series_.size());
    for (Eigen::Index row = 1; row < series_.size(); ++row)
        inverses_.middleCols(row * channels, channels) = inverse_of(mean_operator(series_.modes[row]));

    for (Eigen::Index channel = 0; channel < channels; ++channel) {
        for (const int row : slow_) {
            for (const int part : {0, 1}) unknowns_.push_back(2 * (channel * series_.size() + row) + part);
        }
    }
    const auto size = std::ssize(unknowns_);
    Matrix dense = Matrix::Zero(size + scalars, size + scalars);
    dense.topLeftCorner(size, size) = slow_block();
    dense.bottomLeftCorner(scalars, size) = borders.rows(unknowns_, Eigen::seqN(0, scalars)).transpose();
    for (Eigen::Index k = 0; k < scalars; ++k) unknowns_.push_back(parts + k);
    dense.rightCols(scalars) = borders.columns(unknowns_, Eigen::seqN(0, scalars));
    column_units_ = borders.units(unknowns_);
    dense = dense * column_units_.asDiagonal();
    row_units_ = dense.cwiseAbs().rowwise().maxCoeff();
    factors_ = std::make_unique<Factors>(Matrix(row_units_.cwiseInverse().asDiagonal() * dense));
}

TorusSolver::~TorusSolver() = default;

void TorusSolver::add_taps(const LinearisedTorus& torus, double fastest) {
    const Harmonics modes = modes_within(torus.grid().extent());
    for (Eigen::Index index = 0; const Field::Term& term : torus.field().terms) {
        const auto times = torus.samples().times.col(term.place);
        const Vector nodes = tap_times(times, fastest);
        for (Eigen::Index j = 0; j < nodes.size(); ++j) {
            Vector share = torus.samples().coefficients.col(index);
            for (Eigen::Index other = 0; other < nodes.size(); ++other) {
                if (other != j) share.array() *= (times.array() - nodes[other]) / (nodes[j] - nodes[other]);
            }
            taps_.push_back({term.row, term.channel, nodes[j], centred_spectrum(torus.grid(), modes, share)});
        }
        ++index;
    }
}

Complex TorusSolver::reading(const Tap& tap, Harmonic k) const {
    const Complex turn = std::polar(1.0, series_.frequency_of(k) * tap.time);
    if (tap.channel < variables_) return turn;
    return k == Harmonic{} ? tap.time : turn * integrating_factor(series_, k);
}

Eigen::MatrixXcd TorusSolver::mean_operator(Harmonic k) const {
    Eigen::MatrixXcd mean =
        Eigen::MatrixXcd::Identity(series_.coefficients.cols(), series_.coefficients.cols());
    mean.diagonal().head(variables_).fill(Complex(0, series_.frequency_of(k)));
    for (const Tap& tap : taps_) mean(tap.row, tap.channel) -= entry_of(tap.spectrum, 0, 0) * reading(tap, k);
    return mean;
}

Matrix TorusSolver::slow_block() const {
    const auto count = std::ssize(slow_);
    const Eigen::Index channels = series_.coefficients.cols();
    Matrix block = Matrix::Zero(2 * count * channels, 2 * count * channels);
    Harmonics modes;
    for (const int row : slow_) modes.push_back(series_.modes[row]);
    for (const Tap& tap : taps_) {
        for (Eigen::Index column = 2 * count * tap.channel; const Harmonic k : modes) {
            const Complex read = -reading(tap, k);
            for (Eigen::Index row = 2 * count * tap.row; const auto [first, second] : modes) {
                add_map(block, row, column, read * entry_of(tap.spectrum, first - k[0], second - k[1]),
                        std::conj(read) * entry_of(tap.spectrum, first + k[0], second + k[1]));
                row += 2;
            }
            column += 2;
        }
    }
    for (Eigen::Index own = 0; own < block.rows(); own += 2) {
        const Harmonic k = modes[own / 2 % count];
        const bool is_variable = own < 2 * count * variables_;
        if (k == Harmonic{}) block.row(own) /= 2;
        add_map(block, own, own, is_variable ? Complex(0, series_.frequency_of(k)) : 1, 0);
        if (k == Harmonic{}) block.row(own + 1) = Eigen::RowVectorXd::Unit(block.cols(), own + 1);
    }
    return block;
}

Vector TorusSolver::roughly(const ConstVectorView& given) const {
    Vector right = Vector::Zero(columns_.rows());
    right.head(given.size()) = given;
    const Vector scaled = right(unknowns_).cwiseQuotient(row_units_);
    const Vector slow = factors_->solve(scaled).cwiseProduct(column_units_);
    Vector solution = right - columns_ * slow.tail(columns_.cols());
    const Eigen::MatrixXcd sides = as_coefficients(solution, series_);
    Eigen::MatrixXcd fast = Eigen::MatrixXcd::Zero(sides.rows(), sides.cols());
    for (Eigen::Index row = 0; row < sides.rows(); ++row) {
        for (Eigen::Index from = 0; from < sides.cols(); ++from) {
            for (Eigen::Index to = 0; to < sides.cols(); ++to)
                fast(row, to) += inverses_(to, row * sides.cols() + from) * sides(row, from);
        }
    }
    solution.head(2 * fast.size()) = as_real(fast);
    solution(unknowns_) = slow;
    return solution;
}

std::optional<int> TorusSolver::solve(const LinearisedTorus& torus, const TorusBorders& borders,
                                      const Vector& right, Vector& solution, double tolerance) {
    const Eigen::Index parts = borders.rows.rows();
    const Eigen::Index scalars = borders.rows.cols();
    int iterations = 0;
    const Operator preconditioned = [&](const ConstVectorView& in, VectorView out) {
        const Vector change = in.cwiseProduct(borders.units);
        Vector sides = borders.columns * change.tail(scalars);
        sides.head(parts) += as_real(torus.times(as_coefficients(change, series_)));
        sides.tail(scalars) += borders.rows.transpose() * change.head(parts);
        out = roughly(sides).cwiseQuotient(borders.units);
        ++iterations;
    };
    if (!gmres_.solve(preconditioned, roughly(right).cwiseQuotient(borders.units), solution, tolerance))
        return std::nullopt;
    solution.array() *= borders.units.array();
    return iterations;
}

ComplexVector TorusSolver::response(Harmonic k, const ComplexVector& residual) const {
    return inverse_of(mean_operator(k)).lazyProduct(residual);
}

}  // namespace tarry
