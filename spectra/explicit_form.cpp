#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/spectra/explicit_form.hpp>

#include <map>
#include <tuple>

namespace tarry {
namespace {

/// Terms that cancel to this part of their size are rounding error.
constexpr double cancelled_in_solve = 1e-13;

bool is_present(const Characteristic& characteristic, const Characteristic::Term& term) {
    return characteristic.is_leading(term) && characteristic.lags[term.lag] == 0;
}

/// What multiplies the present derivatives, algebraic variables and rates of accumulators.
struct PresentPart {
    explicit PresentPart(const Characteristic& characteristic) {
        Sparse<double> matrix{characteristic.size, characteristic.size};
        for (const auto& term : characteristic.terms) {
            if (is_present(characteristic, term)) matrix.add(term.row, term.column, -term.value);
        }
        Sparse<double> sizes = matrix;
        for (auto& entry : sizes.entries) entry.value = std::abs(entry.value);
        scales = balancing_scales(sizes);
        for (int i = 0; i < matrix.rows; ++i) matrix.add(i, i, characteristic.is_algebraic(i) ? 0 : 1);
        is_regular = factors.factor(matrix.in_units(scales, scales));
    }

    Vector scales;
    SparseLu<double> factors;
    bool is_regular;
};

}  // namespace

Characteristic explicit_form(const Characteristic& characteristic) {
    if (!characteristic.has_leading_terms()) return characteristic;
    const PresentPart present(characteristic);
    if (!present.is_regular) throw Failure(higher_index);
    const int size = characteristic.size;
    RowMatrix<double> inverse = RowMatrix<double>::Identity(size, size);
    present.factors.solve(inverse.data(), size);

    std::map<std::tuple<int, int, int>, std::pair<double, double>> sums;
    for (const auto& term : characteristic.terms) {
        for (int row = 0; row < size && !is_present(characteristic, term); ++row) {
            if (inverse(row, term.row) == 0) continue;
            const double part =
                present.scales[row] * inverse(row, term.row) / present.scales[term.row] * term.value;
            auto& [sum, magnitude] = sums[{term.lag, row, term.column}];
            sum += part;
            magnitude += std::abs(part);
        }
    }
    Characteristic solved{.variables = characteristic.variables,
                          .size = size,
                          .lags = characteristic.lags,
                          .orders = characteristic.orders,
                          .algebraic = characteristic.algebraic};
    for (const auto& [key, total] : sums) {
        const auto [lag, row, column] = key;
        if (std::abs(total.first) > cancelled_in_solve * total.second)
            solved.terms.push_back({row, column, lag, total.first});
    }
    const auto no_lag = static_cast<int>(solved.lags.size());
    solved.lags.push_back(0);
    if (!solved.orders.empty()) solved.orders.push_back(0);
    for (int i = 0; i < size; ++i) {
        if (solved.is_algebraic(i)) solved.terms.push_back({i, i, no_lag, -1});
    }
    return solved;
}

int orientation_of(const Characteristic& characteristic) {
    if (!characteristic.has_leading_terms()) return 1;
    const PresentPart present(characteristic);
    if (!present.is_regular) return 0;
    int sign = present.factors.is_odd() ? -1 : 1;
    for (const double pivot : present.factors.inverse_pivots()) sign *= pivot < 0 ? -1 : 1;
    return sign;
}

}  // namespace tarry
