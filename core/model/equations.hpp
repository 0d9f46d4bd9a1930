// A model's text, parsed to one graph.
#pragma once

#include <tarry/core/expression/tape.hpp>
#include <tarry/core/model/model.hpp>

#include <map>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

namespace tarry {

struct Frame;
struct Names;

/// A variable that holds the past of some quantity, weighted by a gamma kernel of whole order.
struct Memory {
    NodeId drive = 0;  ///< that quantity, which it equals at rest
    NodeId value = 0;  ///< the integral that it stands for
    int order = 1;
    NodeId rate = 0;  ///< of the kernel's decay
};

/// A kernel over an infinite past.
struct InfiniteKernel {
    Mistake place;
    bool is_subexponential = false;
};

struct Equations {
    std::vector<std::string> variables;  ///< those that are written, and then the memories
    std::vector<std::string> parameters;
    std::vector<std::string> named_delays;
    std::vector<std::string> outputs;
    std::unordered_map<std::string, int> variable_indices;
    std::set<int> fixed;  ///< the parameters that shape the equations
    std::shared_ptr<const Names> names;
    int written = 0;  ///< the number of variables before the memories

    Graph graph;
    /// For each variable: its derivative, or its value if it is algebraic. A read of order 1 is a neutral
    /// term.
    std::vector<NodeId> rates;
    std::vector<NodeId> delays;         ///< for each named delay
    std::vector<NodeId> speeds;         ///< for each threshold delay
    std::vector<NodeId> output_values;  ///< for each output
    std::vector<Memory> memories;
    std::vector<InfiniteKernel> kernels;
    /// For each of those, the real part right of which roots are known. It is negative if the kernel decays.
    Tape abscissas;
    /// For each integral over an infinite past, the share of it that lies just beyond where it is cut off.
    std::vector<NodeId> tails;
    /// With conservation laws: each quantity less its total, the rates that make those decay, and how fast.
    std::vector<NodeId> excesses;
    std::vector<NodeId> held_rates;
    std::vector<double> decays;
    std::shared_ptr<const Frame> frame;  ///< null without a symmetry
    std::vector<int> angles;
    std::optional<NodeId> forcing_period;
    /// With one, outputs it and then its derivative with respect to each parameter.
    Tape forcing;

    std::map<NodeId, Mistake> places;        ///< where a time is first written
    std::vector<std::string> equation_keys;  ///< for each written variable
    std::vector<std::string> delay_keys;     ///< for each named delay

    std::vector<bool> algebraic;  ///< for each variable
    bool is_neutral = false;      ///< a rate or a delay holds a neutral term
    bool advances = false;

    [[nodiscard]] bool has_algebraic() const;
    /// Where the equation of a written variable stands.
    [[nodiscard]] std::vector<std::string> path_of_equation(std::size_t variable) const;
    /// Whether a start must give the variable, which is no derivative and no memory.
    [[nodiscard]] bool needs_start(int variable) const;
};

/// Throws a ModelError that lists every mistake.
Equations parse_equations(const std::vector<Formula>& equations, const std::vector<NamedValue>& parameters,
                          const Definitions& definitions);

}  // namespace tarry
