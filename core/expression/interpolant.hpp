// A function that is given by its values, as an expression.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <optional>

namespace tarry {

/// A polynomial on each piece between the knots, and a constant beyond them. One lookup, which is marked as
/// such, finds the piece, and others its coefficients. So a long table costs only a few binary searches.
class Interpolant {
public:
    /// The x rise, and there are two or more. The cubic is the not-a-knot spline.
    Interpolant(const std::string& name, const std::vector<double>& x, const std::vector<double>& y,
                bool cubic);

    Expr operator()(Expr x) const;

private:
    using Steps = std::shared_ptr<const StepFunction>;

    Steps piece_;
    /// These are functions of the piece's number.
    Steps origin_;
    std::vector<Steps> coefficients_;  ///< by rising power
};

/// If the node is an interpolant's value: its name and its argument.
std::optional<std::pair<std::string, NodeId>> interpolated_by(const Graph& graph, const Node& node);

}  // namespace tarry
