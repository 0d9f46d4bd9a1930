#include <tarry/core/algebra/difference_loop.hpp>
#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/spectra/explicit_form.hpp>
#include <tarry/spectra/roots/essential.hpp>

#include <algorithm>
#include <map>

namespace tarry {
namespace {

DifferenceLoop loop_of(const Characteristic& block) {
    const Characteristic balanced = block.scaled(balancing_scales(block.sizes(0)));
    std::map<int, Matrix> by_lag;
    for (const auto& [row, column, lag, value] : balanced.terms)
        by_lag.try_emplace(balanced.delay_of(lag), Matrix::Zero(block.size, block.size))
            .first->second(row, column) += value;
    DifferenceLoop loop;
    for (auto& [lag, matrix] : by_lag) loop.push_back({block.lags[lag], std::move(matrix)});
    return loop;
}

}  // namespace

std::optional<double> essential_of(const Characteristic& characteristic) {
    if (!characteristic.has_leading_terms()) return std::nullopt;
    const Characteristic solved = explicit_form(characteristic);
    Characteristic leading = solved;
    std::erase_if(leading.terms,
                  [&](const auto& term) { return !solved.is_leading(term) || solved.lags[term.lag] == 0; });
    std::optional<double> greatest;
    for (const Characteristic& block : leading.blocks())
        greatest = std::max(greatest, strong_abscissa(loop_of(block)));
    return greatest;
}

}  // namespace tarry
