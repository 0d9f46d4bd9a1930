#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/inexact_delta.hpp>

namespace tarry {

std::vector<InexactMatrix> inexact_delta_series(const Characteristic& characteristic, Complex lambda,
                                                int count) {
    std::vector<InexactMatrix> series;
    Sparse<double> errors;
    for (auto& value : characteristic.series(lambda, count)) {
        characteristic.bound_errors(lambda, static_cast<int>(series.size()), errors);
        series.push_back({std::move(value), RowMatrix<double>::Zero(errors.rows, errors.rows)});
        for (const auto& [row, column, error] : errors.entries) series.back().error(row, column) += error;
    }
    // The accumulators are eliminated as in delta_series.
    const int variables = characteristic.variables;
    for (int k = characteristic.size - 1; k >= variables; --k) {
        for (int i = 0; i < count; ++i) {
            for (int j = 0; i + j < count; ++j) {
                const ComplexVector column = series[i].value.col(k).head(k);
                const Eigen::RowVectorXcd row = series[j].value.row(k).head(k);
                series[i + j].value.topLeftCorner(k, k) -= column.lazyProduct(row);
                series[i + j].error.topLeftCorner(k, k) +=
                    series[i].error.col(k).head(k).lazyProduct(sizes_of(row)) +
                    sizes_of(column).lazyProduct(series[j].error.row(k).head(k));
            }
        }
    }
    for (auto& [value, error] : series) {
        value.conservativeResize(variables, variables);
        error.conservativeResize(variables, variables);
    }
    return series;
}

void add_error_of_lambda(std::vector<InexactMatrix>& series, double error) {
    for (std::size_t k = 1; k < series.size(); ++k)
        series[k - 1].error += static_cast<double>(k) * error * sizes_of(series[k].value);
    series.pop_back();
}

Estimate<Complex> standard_factor(const InexactVector& vector, int count) {
    const ComplexVector head = vector.value.head(count);
    const Complex length = standard_form(head).dot(head);
    return inverse_of({length, sizes_of(head / length).dot(vector.error.head(count))});
}

InexactSolver InexactSolver::regular(const InexactMatrix& matrix, const Vector& units) {
    return {matrix, inverted(matrix.value, units)};
}

InexactSolver InexactSolver::bordered(const InexactMatrix& matrix, const Vector& units) {
    const Eigen::Index size = matrix.value.rows();
    auto [whole, inverse] = bordered_and_inverted(matrix.value, units);
    RowMatrix<double> error = RowMatrix<double>::Zero(size + 1, size + 1);
    error.topLeftCorner(size, size) = matrix.error;
    return {{std::move(whole), std::move(error)}, std::move(inverse)};
}

InexactSolver::Solution InexactSolver::solve(const InexactVector& right, double length) const {
    const Eigen::Index size = right.value.size();
    const bool has_borders = inverse_.rows() > size;
    InexactVector whole = InexactVector::zero(inverse_.rows());
    whole.value.head(size) = right.value;
    whole.error.head(size) = right.error;
    if (has_borders) whole.value[size] = length;

    // One step of iterative refinement makes the residual small in each row, however slow that row is.
    InexactVector x{inverse_.lazyProduct(whole.value), Vector::Zero(inverse_.rows())};
    const ComplexVector first_residual = whole.value - matrix_.value.lazyProduct(x.value);
    x.value += inverse_.lazyProduct(first_residual);
    const InexactVector residual = whole - matrix_ * x;
    const Vector bound = residual.error + sizes_of(residual.value);
    for (Eigen::Index i = 0; i < inverse_.rows(); ++i) x.error[i] = sizes_of(inverse_.row(i)).dot(bound);

    Solution solution{{x.value.head(size), x.error.head(size)}, {}};
    if (has_borders) solution.gap = {x.value[size], x.error[size]};
    return solution;
}

}  // namespace tarry
