#include <tarry/core/expression/text.hpp>
#include <tarry/core/model/names/resolver.hpp>
#include <tarry/core/model/violation.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

/// Bounds the time that the search for a term takes, in equations tested.
constexpr std::size_t most_effort = 4000;

struct Omission {
    Expr term;
    Expr rest;
};

/// Each term of a sum, which may stand in brackets with a constant factor, and what is left without it.
std::vector<Omission> omissions_from(Expr sum) {
    Graph& graph = *sum.graph;
    const Node node = graph[sum.id];
    const auto is_constant = [&](int which) { return graph.dependence(node.args[which]).none(); };
    std::vector<Omission> found;
    const auto look_into = [&](int which) {
        for (const auto& [term, rest] : omissions_from(graph.expr(node.args[which]))) {
            Node without = node;
            without.args[which] = rest.id;
            found.push_back({term, graph.add(without)});
        }
    };
    if (node.op == Op::add || node.op == Op::subtract) {
        look_into(0);
        look_into(1);
    } else if (node.op == Op::negate ||
               ((node.op == Op::multiply || node.op == Op::divide) && is_constant(1))) {
        look_into(0);
    } else if (node.op == Op::multiply && is_constant(0)) {
        look_into(1);
    }
    return found.size() > 1 ? found : std::vector<Omission>{{sum, graph.constant(0)}};
}

std::string culprit_in(Equations equations, const std::function<bool(const Equations&)>& obeys,
                       std::span<const std::array<int, 2>> coupled) {
    const std::vector<NodeId> rates = equations.rates;
    const auto omissions = [&](int row) { return omissions_from(equations.graph.expr(rates[row])); };
    const auto named = [&](const Omission& omission, int row) {
        return fmt::format("{} in the equation for {}", to_text(equations.graph, omission.term.id),
                           equations.variables[row]);
    };
    std::size_t effort = 0;
    const auto obeys_with = [&](std::initializer_list<std::pair<int, Expr>> changes) {
        if ((effort += rates.size()) > most_effort) return false;
        equations.rates = rates;
        for (const auto& [row, rate] : changes) equations.rates[row] = rate.id;
        return obeys(equations);
    };
    for (int row = 0; row < equations.written && effort <= most_effort; ++row) {
        for (const Omission& each : omissions(row)) {
            if (obeys_with({{row, each.rest}}))
                return fmt::format(" The term {} breaks it.", named(each, row));
        }
    }
    for (const auto [first, second] : coupled) {
        const std::vector<Omission> others = omissions(second);
        for (const Omission& one : omissions(first)) {
            for (const Omission& other : others) {
                if (obeys_with({{first, one.rest}, {second, other.rest}}))
                    return fmt::format(" The terms {} and {} break it.", named(one, first),
                                       named(other, second));
            }
        }
    }
    return "";
}

}  // namespace

std::optional<Violation> violation_of(const Defect& defect, double allowed, const Equations& equations,
                                      std::span<const double> parameters, const Resolver& resolver,
                                      std::span<const std::array<int, 2>> coupled) {
    const auto culprit_at = [&](std::span<const double> values) {
        return culprit_in(
            equations, [&](const Equations& others) { return defect(others, values) <= allowed; }, coupled);
    };
    const double own = defect(equations, parameters);
    if (std::isnan(own)) return Violation{own};
    if (own > allowed) return Violation{own, "", culprit_at(parameters)};
    const auto& constants = resolver.names().definitions.constants;
    for (int k = 0; k < std::ssize(parameters); ++k) {
        if (resolver.fixed().contains(k) || std::ranges::count(constants, equations.parameters[k]) > 0)
            continue;
        std::vector<double> moved(parameters.begin(), parameters.end());
        moved[k] = moved[k] == 0 ? 0.37 : 0.83 * moved[k];
        if (const double there = defect(equations, moved); there > allowed)
            return Violation{there, fmt::format(" when {} changes", equations.parameters[k]),
                             culprit_at(moved)};
    }
    return std::nullopt;
}

}  // namespace tarry
