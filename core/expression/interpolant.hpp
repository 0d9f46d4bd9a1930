// A function that is given by its values, as an expression.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <optional>

namespace tarry {

/// A polynomial on each piece between the knots, and a constant beyond them. One comparison changes its
/// answer at every knot, and chooses between the nearest even and odd pieces. So a long table has only one
/// switch, and costs only a few binary searches.
class Interpolant {
public:
    /// The x rise, and there are two or more. The cubic is the not-a-knot spline.
    Interpolant(const std::string& name, const std::vector<double>& x, const std::vector<double>& y,
                bool cubic);

    Expr operator()(Expr x) const;

private:
    using Steps = std::shared_ptr<const StepFunction>;

    Steps nearest_knot_;
    Steps side_;  ///< at that knot, 1 if the piece after it is even, and else -1
    Steps odd_piece_;
    Steps even_piece_;
    /// These are functions of the piece's number.
    Steps origin_;
    std::vector<Steps> coefficients_;  ///< by rising power
};

/// The argument of an interpolant, and where its pieces meet.
struct Knots {
    NodeId argument;
    std::span<const double> values;
};

/// If the node is the comparison of an interpolant.
std::optional<Knots> knots_of(const Graph& graph, const Node& comparison);

/// If the node is an interpolant's value: its name and its argument.
std::optional<std::pair<std::string, NodeId>> interpolated_by(const Graph& graph, const Node& node);

}  // namespace tarry
