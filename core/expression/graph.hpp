// Expressions as one graph in which equal subexpressions are one node.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace tarry {

using NodeId = int;

enum class Op : std::uint8_t {
    constant,
    parameter,  ///< number `index`
    time,
    bound,     ///< the variable of the integral or root whose `index` it shares
    at,        ///< derivative `order` of channel `index` at the time args[0]
    integral,  ///< of args[0] from args[1] to args[2]
    root,      ///< of args[0], sought from args[1]
    hold,      ///< args[0], taken as constant by derivatives
    negate,
    add,
    subtract,
    multiply,
    divide,
    power,
    atan2,
    less,
    equal,
    select,    ///< args[0] ? args[1] : args[2]
    function,  ///< the elementary function number `index`
    lookup,    ///< the step function number `index`
};

struct Node {
    Op op = Op::constant;
    std::array<NodeId, 3> args{-1, -1, -1};
    int index = 0;
    int order = 0;
    bool threshold = false;    ///< marks the root and the integral that make up a threshold delay
    bool finds_piece = false;  ///< marks the lookup whose breaks are an interpolant's knots
    bool modulus = false;      ///< marks the square root within the modulus of a complex quantity
    /// Of an integral that was cut off from an infinite range: -1 if that was at its low end, 1 at its high.
    std::int8_t cut_off = 0;
    double value = 0;

    bool operator==(const Node&) const = default;
};

/// What a node's value can change with, beside the parameters.
struct Dependence {
    bool time = false;
    bool state = false;
    std::vector<int> bound;  ///< variables that no integral or root within the node binds

    [[nodiscard]] bool on_bound(int variable) const;
    [[nodiscard]] bool none() const { return !time && !state && bound.empty(); }
};

/// A function that is constant between its breaks. At a break it has the value after.
struct StepFunction {
    std::string name;
    std::vector<double> breaks;  ///< rising
    std::vector<double> values;  ///< one more than those

    double operator()(double x) const;
    /// The number of breaks at or below x.
    [[nodiscard]] std::size_t piece_at(double x) const;
};

using StepFunctions = std::vector<std::shared_ptr<const StepFunction>>;

class Graph;

/// A node with its graph, so that formulas can be written with operators.
struct Expr {
    Graph* graph = nullptr;
    NodeId id = -1;
};

/// A node's arguments have smaller ids than the node, so rising id is an order of evaluation.
class Graph {
public:
    std::vector<std::string> channel_names;
    std::vector<std::string> parameter_names;
    std::vector<std::string> bound_names;
    StepFunctions step_functions;

    const Node& operator[](NodeId id) const { return nodes_[id]; }
    [[nodiscard]] const Dependence& dependence(NodeId id) const { return dependences_[id]; }
    [[nodiscard]] bool is_constant(NodeId id, double value) const;

    /// Adds a node, or finds its equal. Folds constants and the identities of 0 and 1.
    /// Throws std::length_error when the graph has grown beyond any real model.
    Expr add(const Node& node);
    Expr expr(NodeId id) { return {this, id}; }
    Expr constant(double value) { return add({.value = value}); }
    Expr parameter(int index) { return add({.op = Op::parameter, .index = index}); }
    Expr time() { return add({.op = Op::time}); }
    Expr new_bound(const std::string& name);

    /// The nodes that `roots` use, in rising order. The walk passes only through those that `enter` accepts.
    [[nodiscard]] std::vector<NodeId> reachable(std::span<const NodeId> roots,
                                                const std::function<bool(NodeId)>& enter = {}) const;

    /// Rebuilds `roots` from the leaves up. `rule` gets each node with its arguments already rebuilt.
    std::vector<NodeId> rewrite(std::span<const NodeId> roots, const std::function<Expr(const Node&)>& rule,
                                const std::function<bool(NodeId)>& enter = {});

    /// Puts `value` in the place of `leaf`, which is time or a bound variable.
    std::vector<NodeId> substitute(std::span<const NodeId> roots, NodeId leaf, NodeId value);

private:
    struct Hash {
        std::size_t operator()(const Node& node) const;
    };

    NodeId simplified(const Node& node);
    [[nodiscard]] Dependence dependence_of(const Node& node) const;

    std::vector<Node> nodes_;
    std::vector<Dependence> dependences_;
    std::unordered_map<Node, NodeId, Hash> ids_;
};

Expr operator-(Expr a);
Expr operator+(Expr a, Expr b);
Expr operator-(Expr a, Expr b);
Expr operator*(Expr a, Expr b);
Expr operator/(Expr a, Expr b);
Expr operator+(double a, Expr b);
Expr operator-(double a, Expr b);
Expr operator*(double a, Expr b);
Expr operator/(double a, Expr b);
Expr power(Expr base, Expr exponent);
Expr atan2(Expr y, Expr x);
Expr less(Expr a, Expr b);
Expr equal(Expr a, Expr b);
Expr select(Expr condition, Expr then, Expr otherwise);
Expr minimum(Expr a, Expr b);
Expr maximum(Expr a, Expr b);
Expr hold(Expr a);
Expr lookup(const std::shared_ptr<const StepFunction>& function, Expr x);

Expr at(int channel, Expr time, int order = 0);
Expr integral(Expr body, Expr variable, Expr low, Expr high, bool threshold = false);
Expr root(Expr zero, Expr variable, Expr guess, bool threshold = false);
Expr substitute(Expr within, Expr leaf, Expr value);
/// Any quantity at another time.
Expr delayed(Expr quantity, Expr time);

}  // namespace tarry
