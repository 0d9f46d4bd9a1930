#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/constraints.hpp>
#include <tarry/core/model/names/names.hpp>
#include <tarry/core/model/observer.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// A constraint may be singular in a region, as b = max(0, b + x) is, so states of all these sizes are tried.
constexpr std::array probed_levels{0.37, -0.43, 2.9, -3.1, 0.011, 170.0};
/// A matrix whose entries are at most 1 is singular if it shrinks a direction to this.
constexpr double singular_constraint = 1e-13;
/// Larger sets of coupled constraints are left to the analyses, which factor them anyway.
constexpr std::size_t most_probed_constraints = 300;

/// The derivative of each algebraic variable's expression by the present value of each.
Sparse<NodeId> present_slopes(Equations& equations) {
    Graph& graph = equations.graph;
    const auto count = static_cast<int>(equations.rates.size());
    std::map<int, Expr> leaves;
    std::map<NodeId, int> columns;
    std::vector<int> rows;
    std::vector<NodeId> expressions;
    for (int i = 0; i < count; ++i) {
        if (!equations.algebraic[i]) continue;
        rows.push_back(i);
        expressions.push_back(equations.rates[i]);
        columns[(leaves[i] = graph.new_bound("value")).id] = i;
    }
    expressions = graph.rewrite(expressions, [&](const Node& node) {
        const bool is_present = node.op == Op::at && graph[node.args[0]].op == Op::time;
        return is_present && leaves.contains(node.index) ? leaves[node.index] : graph.add(node);
    });
    const auto restore = [&](const Node& node) {
        const Expr value = graph.add(node);
        return columns.contains(value.id) ? at(columns[value.id], graph.time()) : value;
    };
    Sparse<NodeId> slopes{count, count};
    for (std::size_t k = 0; const Variation& variation : variations(graph, expressions, {})) {
        for (const auto& [leaf, slope] : variation)
            slopes.add(rows[k], columns.at(leaf), graph.rewrite({&slope, 1}, restore).front());
        ++k;
    }
    return slopes;
}

/// Nothing if the slopes among these variables have no value.
std::optional<bool> is_regular_among(const std::vector<int>& variables, const Sparse<double>& slopes) {
    const auto size = static_cast<int>(variables.size());
    Sparse<double> own{size, size};
    for (const auto& [row, column, slope] : slopes.entries) {
        const auto place = [&](int of) { return std::ranges::find(variables, of) - variables.begin(); };
        if (place(row) < size && place(column) < size)
            own.add(static_cast<int>(place(row)), static_cast<int>(place(column)), slope);
    }
    if (!own.is_finite()) return std::nullopt;
    const Vector scales = balancing_scales(Sparse<double>::of(own.dense().cwiseAbs()));
    Matrix matrix = Matrix::Identity(size, size) - own.in_units(scales, scales).dense();
    for (auto row : matrix.rowwise()) row /= std::max(1.0, row.cwiseAbs().maxCoeff());
    return null_space(matrix, singular_constraint).cols() == 0;
}

/// The slopes at several states, and at other values of the parameters that may change.
std::vector<Sparse<double>> probed_slopes(const Equations& equations, const Sparse<NodeId>& slopes,
                                          std::span<const double> parameters) {
    std::vector<NodeId> nodes;
    for (const auto& entry : slopes.entries) nodes.push_back(entry.value);
    const Observer observer(equations, nodes);
    std::vector<Sparse<double>> probes;
    for (const double level : probed_levels) {
        std::vector<double> moved(parameters.begin(), parameters.end());
        for (std::size_t k = 0; k < moved.size() && !probes.empty(); ++k) {
            if (std::ranges::count(equations.names->definitions.constants, equations.parameters[k]) == 0)
                moved[k] = moved[k] == 0 ? 0.29 : 0.83 * moved[k];
        }
        const auto state = [&](int variable, double time) {
            return level * (1 + 0.3 * std::sin(2 * variable + std::atan(time)));
        };
        const auto values = observer.values(moved, state, std::array{0.61}, 1e-6);
        Sparse<double>& probe = probes.emplace_back(Sparse<double>{slopes.rows, slopes.rows});
        for (std::size_t k = 0; k < nodes.size(); ++k)
            probe.add(slopes.entries[k].row, slopes.entries[k].column, values[k].front());
    }
    return probes;
}

}  // namespace

void check_index(const Equations& equations, std::span<const double> parameters, MistakeList& mistakes) {
    if (!equations.has_algebraic()) return;
    Equations scratch = equations;
    const Sparse<NodeId> slopes = present_slopes(scratch);
    if (slopes.entries.empty()) return;
    const std::vector<Sparse<double>> probes = probed_slopes(scratch, slopes, parameters);
    Sparse<double> pattern{slopes.rows, slopes.rows};
    for (const auto& entry : slopes.entries) pattern.add(entry.row, entry.column, 1);
    for (const std::vector<int>& variables : irreducible_blocks(pattern)) {
        const int first = variables.front();
        if (!equations.algebraic[first] || variables.size() > most_probed_constraints) continue;
        std::optional<bool> is_regular;
        for (auto probe = probes.begin(); probe != probes.end() && is_regular != true; ++probe) {
            if (const auto here = is_regular_among(variables, *probe)) is_regular = here;
        }
        if (is_regular.value_or(true)) continue;
        mistakes.add({"algebraic", equations.equation_keys[first]}, 0,
                     fmt::format("this does not fix the present value of {}, so the equations have an index "
                                 "above one. Differentiate the constraint until it can be solved for that.",
                                 equations.variables[first]));
    }
}

std::optional<std::string_view> unusual_terms_of(const Model& model) {
    if (model.has_advances()) return "advances";
    if (model.is_neutral()) return "neutral terms";
    if (model.equations().has_algebraic()) return "algebraic variables";
    return std::nullopt;
}

}  // namespace tarry
