// A model's text, parsed to one graph.
#pragma once

#include <tarry/core/expression/graph.hpp>
#include <tarry/core/model/model.hpp>

#include <map>
#include <string>
#include <vector>

namespace tarry {

struct Equations {
    std::vector<std::string> variables;
    std::vector<std::string> parameters;
    std::vector<std::string> named_delays;
    Definitions definitions;

    Graph graph;
    std::vector<NodeId> rates;         ///< for each variable
    std::vector<NodeId> delays;        ///< for each named delay
    std::vector<NodeId> speeds;        ///< for each threshold delay
    std::map<NodeId, Mistake> places;  ///< where a time is first written
};

/// Throws a ModelError that lists every mistake.
Equations parse_equations(const std::vector<Formula>& equations, const std::vector<NamedValue>& parameters,
                          const Definitions& definitions);

/// Parses a further expression into `graph`, with the names of `equations`. Throws ModelError.
NodeId parse_beside(const Equations& equations, Graph& graph, const std::string& text);

}  // namespace tarry
