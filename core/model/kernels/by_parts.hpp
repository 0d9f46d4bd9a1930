// Kernels that weigh an algebraic variable or a derivative.
//
// A Gauss rule that read those at its nodes would turn an integral equation into a difference equation, with
// chains of roots that the model lacks. So each is read as the slope of the polynomial through its own
// antiderivative on the panel. That is integration by parts, and the rule damps high frequencies as the
// integral does.
#pragma once

#include <tarry/core/expression/graph.hpp>
#include <tarry/core/quadrature/gauss.hpp>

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
    /// The weighted sum of the body over a panel. The rule's nodes are positions in it, from 0 to 1.
    [[nodiscard]] Expr on_panel(Expr from, Expr to, const QuadratureRule& rule) const;

private:
    struct Read {
        Expr placeholder;
        Node node;
        int antiderivative;
        bool is_affine;  ///< its time, in the variable
    };

    /// The sum of each weight times the antiderivative's rise from `from` to its point, over the time's rise.
    [[nodiscard]] Expr slope_of(const Read& read, Expr from, Expr to, const std::vector<double>& points,
                                const std::vector<Expr>& weights, Expr if_vanished) const;

    Expr body_;
    Expr variable_;
    std::vector<Read> reads_;
    std::optional<Expr> kernel_;  ///< if the body is this times its one read, whose time is affine
};

}  // namespace tarry
