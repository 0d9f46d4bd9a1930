#include <tarry/core/algebra/dense.hpp>
#include <tarry/spectra/roots/generator.hpp>
#include <tarry/spectra/roots/modal.hpp>

namespace tarry {
namespace {

/// Below this height, in units of one over the longest lag, a count is cheap in any basis.
constexpr double cheap_height = 1000;
/// The modal matrices are full, so the height must fall by this factor to pay for them.
constexpr double least_gain = 10;

}  // namespace

std::optional<Characteristic> in_modal_basis(const Characteristic& characteristic, double height) {
    const int size = characteristic.size;
    const int variables = characteristic.variables;
    if (variables < 2 || characteristic.has_leading_terms() || size > max_dense_size) return std::nullopt;

    if (height * characteristic.longest_lag() < cheap_height || !std::isfinite(height)) return std::nullopt;

    std::vector<Matrix> by_lag(characteristic.lags.size(), Matrix::Zero(size, size));
    Matrix undelayed = Matrix::Zero(size, size);
    for (const auto& [row, column, lag, value] : characteristic.terms) {
        by_lag[lag](row, column) += value;
        if (characteristic.lags[lag] == 0) undelayed(row, column) += value;
    }
    const Basis basis = modal_basis(undelayed.topLeftCorner(variables, variables));
    Characteristic modal{.variables = variables, .size = size, .lags = characteristic.lags};
    for (int lag = 0; lag < std::ssize(by_lag); ++lag) {
        Matrix& matrix = by_lag[lag];
        matrix.topRows(variables) = basis.inverse * matrix.topRows(variables);
        matrix.leftCols(variables) = matrix.leftCols(variables) * basis.vectors;
        for (int row = 0; row < size; ++row) {
            for (int column = 0; column < size; ++column) {
                if (matrix(row, column) != 0) modal.terms.push_back({row, column, lag, matrix(row, column)});
            }
        }
    }
    if (!(least_gain * root_height(modal, 0) < height)) return std::nullopt;
    return modal;
}

}  // namespace tarry
