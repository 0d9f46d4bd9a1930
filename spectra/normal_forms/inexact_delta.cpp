#include <tarry/spectra/normal_forms/inexact_delta.hpp>
#include <tarry/spectra/sparse_series.hpp>

#include <numbers>

namespace tarry {
namespace {

/// Beyond this size the sums along the rows of an inverse are estimated, from so many solves.
constexpr Eigen::Index max_exact_sums = 48;
constexpr Eigen::Index sum_probes = 16;
/// Such an estimate errs by a factor of about 1.5, and is raised by this one.
constexpr double sum_margin = 2;

}  // namespace

std::vector<InexactMatrix> inexact_delta_series(const Characteristic& characteristic, Complex lambda,
                                                int count) {
    std::vector<InexactMatrix> series;
    Sparse<double> errors;
    for (const auto& values : characteristic.series(lambda, count)) {
        characteristic.bound_errors(lambda, static_cast<int>(series.size()), errors);
        InexactMatrix& matrix = series.emplace_back(InexactMatrix{values.rows, values.columns});
        for (const auto& [row, column, value] : values.entries) matrix.add(row, column, {value, 0});
        for (const auto& [row, column, error] : errors.entries) {
            if (error != 0) matrix.add(row, column, {0, error});
        }
    }
    eliminate_accumulators(series, characteristic.variables);
    return series;
}

void add_error_of_lambda(std::vector<InexactMatrix>& series, double error) {
    for (std::size_t k = 1; k < series.size(); ++k) {
        for (const auto& [row, column, entry] : series[k].entries)
            series[k - 1].add(row, column, {0, static_cast<double>(k) * error * size_of(entry.value)});
    }
    series.pop_back();
}

Estimate<Complex> standard_factor(const InexactVector& vector, int count) {
    const ComplexVector head = vector.value.head(count);
    const Complex length = standard_form(head).dot(head);
    return inverse_of({length, sizes_of(head / length).dot(vector.error.head(count))});
}

InexactSolver::InexactSolver(InexactMatrix matrix, Factored factors, std::optional<Factored> of_transpose)
    : matrix_(std::move(matrix)), factors_(std::move(factors)), of_transpose_(std::move(of_transpose)) {}

InexactSolver InexactSolver::regular(const InexactMatrix& matrix, const Vector& units) {
    return {matrix, Factored(values_of(matrix), units)};
}

InexactSolver InexactSolver::bordered(const InexactMatrix& matrix, const Vector& units) {
    const Bordered bordered(values_of(matrix), units);
    InexactMatrix whole{matrix.rows + 1, matrix.rows + 1, matrix.entries};
    for (const auto& [row, column, value] : bordered.whole().entries) {
        if (std::max(row, column) == matrix.rows) whole.add(row, column, {value, 0});
    }
    return {std::move(whole), bordered.factors(), bordered.transposed_factors()};
}

void InexactSolver::set_errors(const InexactMatrix& matrix) {
    std::erase_if(matrix_.entries,
                  [&](const auto& entry) { return std::max(entry.row, entry.column) < matrix.rows; });
    matrix_.entries.insert(matrix_.entries.begin(), matrix.entries.begin(), matrix.entries.end());
}

InexactSolver InexactSolver::transposed() const {
    return {tarry::transposed(matrix_), of_transpose_.value(), factors_};
}

/// A sum of numbers a_j, each times a Cauchy variable, is the sum of the |a_j| times another such variable,
/// whose geometric mean is 1. So a few solves estimate the sums along all rows.
Vector InexactSolver::magnified(const Vector& bounds) const {
    const Eigen::Index size = bounds.size();
    if (size <= max_exact_sums)
        return sizes_of(factors_.solve(RowMatrix<Complex>::Identity(size, size))).lazyProduct(bounds);
    const Vector cauchy = (std::numbers::pi / 2 * generic_vector(size * sum_probes)).array().tan();
    const RowMatrix<Complex> sums = factors_.solve(bounds.asDiagonal() * cauchy.reshaped(size, sum_probes));
    return Vector::NullaryExpr(size, [&](Eigen::Index i) {
        double logarithms = 0;
        for (const Complex sum : sums.row(i)) logarithms += std::log(size_of(sum));
        return sum_margin * std::exp(logarithms / sum_probes);
    });
}

InexactSolver::Solution InexactSolver::solve(const InexactVector& right, double length) const {
    const Eigen::Index size = right.value.size();
    const bool has_borders = matrix_.rows > size;
    InexactVector whole = InexactVector::zero(matrix_.rows);
    whole.value.head(size) = right.value;
    whole.error.head(size) = right.error;
    if (has_borders) whole.value[size] = length;

    // One step of iterative refinement makes the residual small in each row, however slow that row is.
    InexactVector x{factors_.solve(whole.value), Vector::Zero(matrix_.rows)};
    x.value += factors_.solve(whole.value - (matrix_ * x).value);
    const InexactVector residual = whole - matrix_ * x;
    x.error = magnified(residual.error + sizes_of(residual.value));

    Solution solution{{x.value.head(size), x.error.head(size)}, {}};
    if (has_borders) solution.gap = {x.value[size], x.error[size]};
    return solution;
}

}  // namespace tarry
