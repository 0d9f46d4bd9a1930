// Kernels that weigh an algebraic variable or a derivative.
//
// A Gauss rule that read those at its nodes would turn an integral equation into a difference equation, with
// chains of roots that the model lacks. So each is read as the slope of the polynomial through its own
// antiderivative on the panel. That is integration by parts, and the rule damps high frequencies as the
// integral does.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <functional>
#include <optional>
#include <vector>

namespace tarry {

class BodyByParts {
public:
    /// The channel whose slope a read is, unless the read is smooth enough as it stands.
    using Antiderivative = std::function<std::optional<int>(const Node& read)>;

    BodyByParts(Expr body, Expr variable, const Antiderivative& antiderivative);

    /// False if the body has no such read.
    [[nodiscard]] bool is_needed() const { return !reads_.empty(); }
    /// The body at `position`, from 0 to 1, of a panel with so many nodes.
    [[nodiscard]] Expr at_node(Expr from, Expr to, double position, int nodes) const;

private:
    struct Read {
        Expr placeholder;
        Node node;
        int antiderivative;
        bool is_affine;  ///< its time, in the variable
    };

    Expr body_;
    Expr variable_;
    std::vector<Read> reads_;
};

}  // namespace tarry
