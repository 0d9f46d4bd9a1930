// Sums and eliminations on the sparse Taylor coefficients of a characteristic matrix, for any kind of entry.
#pragma once

#include <tarry/core/algebra/sparse.hpp>

#include <algorithm>
#include <vector>

namespace tarry {

/// Leaves one entry in each place, by columns.
template <class Scalar>
void merge_entries(Sparse<Scalar>& matrix) {
    auto& entries = matrix.entries;
    const auto place = [](const auto& entry) { return std::pair(entry.column, entry.row); };
    std::ranges::stable_sort(entries, {}, place);
    std::size_t kept = 0;
    for (const auto& entry : entries) {
        if (kept > 0 && place(entries[kept - 1]) == place(entry)) {
            entries[kept - 1].value = entries[kept - 1].value + entry.value;
        } else {
            entries[kept++] = entry;
        }
    }
    entries.resize(kept);
}

/// Takes out the last row and column, whose pivot is the constant 1.
template <class Scalar>
void eliminate_last(std::vector<Sparse<Scalar>>& series) {
    const int last = series.front().rows - 1;
    std::vector<Sparse<Scalar>> rows(series.size());
    std::vector<Sparse<Scalar>> columns(series.size());
    for (std::size_t k = 0; k < series.size(); ++k) {
        for (const auto& [row, column, value] : series[k].entries) {
            if (row == last && column < last) rows[k].add(row, column, value);
            if (column == last && row < last) columns[k].add(row, column, Scalar{-1} * value);
        }
        std::erase_if(series[k].entries,
                      [&](const auto& entry) { return std::max(entry.row, entry.column) == last; });
        series[k].rows = series[k].columns = last;
    }
    for (std::size_t k = 0; k < series.size(); ++k) {
        for (std::size_t j = 0; j <= k; ++j) {
            for (const auto& left : columns[j].entries) {
                for (const auto& right : rows[k - j].entries)
                    series[k].add(left.row, right.column, left.value * right.value);
            }
        }
        merge_entries(series[k]);
    }
}

/// Leaves the rows and columns of the variables. An accumulator reads only earlier ones.
template <class Scalar>
void eliminate_accumulators(std::vector<Sparse<Scalar>>& series, int variables) {
    for (Sparse<Scalar>& coefficient : series) merge_entries(coefficient);
    while (series.front().rows > variables) eliminate_last(series);
}

template <class Scalar>
Sparse<Scalar> transposed(Sparse<Scalar> matrix) {
    std::swap(matrix.rows, matrix.columns);
    for (auto& entry : matrix.entries) std::swap(entry.row, entry.column);
    return matrix;
}

}  // namespace tarry
