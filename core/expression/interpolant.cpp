#include <tarry/core/expression/interpolant.hpp>

#include <numeric>

namespace tarry {
namespace {

using Numbers = std::vector<double>;

/// The slopes at the knots of the spline whose third derivative is continuous at the second knot from each
/// end. `widths` and `chords` are the pieces' widths and mean slopes.
Numbers spline_slopes(const Numbers& widths, const Numbers& chords) {
    const std::size_t n = widths.size();
    if (n == 1) return {chords[0], chords[0]};
    if (n == 2) {
        const double bend = (chords[1] - chords[0]) / (widths[0] + widths[1]);
        return {chords[0] - bend * widths[0], chords[0] + bend * widths[0], chords[1] + bend * widths[1]};
    }
    const auto at_end = [&](std::size_t outer, std::size_t inner) {
        const double both = widths[outer] + widths[inner];
        return ((widths[outer] + 2 * both) * widths[inner] * chords[outer] +
                widths[outer] * widths[outer] * chords[inner]) /
               both;
    };
    // A tridiagonal system, eliminated as its rows are made.
    Numbers above{(widths[0] + widths[1]) / widths[1]};
    Numbers slopes{at_end(0, 1) / widths[1]};
    const auto add_row = [&](double left, double middle, double right, double value) {
        const double pivot = middle - left * above.back();
        slopes.push_back((value - left * slopes.back()) / pivot);
        above.push_back(right / pivot);
    };
    for (std::size_t i = 1; i < n; ++i) {
        add_row(widths[i], 2 * (widths[i - 1] + widths[i]), widths[i - 1],
                3 * (widths[i] * chords[i - 1] + widths[i - 1] * chords[i]));
    }
    add_row(widths[n - 2] + widths[n - 1], widths[n - 2], 0, at_end(n - 1, n - 2));
    for (std::size_t i = n; i > 0; --i) slopes[i - 1] -= above[i - 1] * slopes[i];
    return slopes;
}

/// For each power, its coefficient on each piece, the two constant ones included.
std::vector<Numbers> coefficients_of(const Numbers& x, const Numbers& y, bool cubic) {
    Numbers widths;
    Numbers chords;
    for (std::size_t i = 1; i < x.size(); ++i) {
        widths.push_back(x[i] - x[i - 1]);
        chords.push_back((y[i] - y[i - 1]) / widths.back());
    }
    const Numbers slopes = cubic ? spline_slopes(widths, chords) : chords;
    std::vector<Numbers> powers(cubic ? 4 : 2, Numbers(x.size() + 1));
    powers[0].front() = y.front();
    powers[0].back() = y.back();
    for (std::size_t i = 0; i < widths.size(); ++i) {
        powers[0][i + 1] = y[i];
        powers[1][i + 1] = slopes[i];
        if (!cubic) continue;
        powers[2][i + 1] = (3 * chords[i] - 2 * slopes[i] - slopes[i + 1]) / widths[i];
        powers[3][i + 1] = (slopes[i] + slopes[i + 1] - 2 * chords[i]) / (widths[i] * widths[i]);
    }
    return powers;
}

}  // namespace

Interpolant::Interpolant(const std::string& name, const Numbers& x, const Numbers& y, bool cubic) {
    const auto steps = [&](Numbers breaks, Numbers values) {
        return std::make_shared<const StepFunction>(StepFunction{name, std::move(breaks), std::move(values)});
    };
    // Piece number i ends at knot number i.
    Numbers pieces(x.size() + 1);
    std::iota(pieces.begin(), pieces.end(), 0);
    piece_ = steps(x, pieces);
    pieces.erase(pieces.begin());
    Numbers origins = x;
    origins.insert(origins.begin(), x.front());
    origin_ = steps(pieces, origins);
    for (Numbers& coefficient : coefficients_of(x, y, cubic))
        coefficients_.push_back(steps(pieces, std::move(coefficient)));
}

Expr Interpolant::operator()(Expr x) const {
    Graph& graph = *x.graph;
    Node found = graph[lookup(piece_, x).id];
    found.finds_piece = found.op == Op::lookup;
    const Expr piece = graph.add(found);
    const Expr offset = x - lookup(origin_, piece);
    Expr value = graph.constant(0);
    for (auto power = coefficients_.size(); power > 0; --power)
        value = lookup(coefficients_[power - 1], piece) + offset * value;
    return value;
}

std::optional<std::pair<std::string, NodeId>> interpolated_by(const Graph& graph, const Node& node) {
    if (node.op != Op::add || graph[node.args[0]].op != Op::lookup) return std::nullopt;
    const Node& piece = graph[graph[node.args[0]].args[0]];
    if (!piece.finds_piece) return std::nullopt;
    return std::pair(graph.step_functions[piece.index]->name, piece.args[0]);
}

}  // namespace tarry
