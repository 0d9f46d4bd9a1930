#include <tarry/core/quadrature/adaptive.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>

namespace tarry {
namespace {

constexpr int gauss_points = 6;
constexpr int max_halvings = 2000;
/// Relative to its limits. In a narrower one a node could be rounded onto a singular end.
constexpr double narrowest_panel = 1024 * std::numeric_limits<double>::epsilon();

}  // namespace

AdaptiveGauss::AdaptiveGauss(double tolerance) : tolerance_(tolerance), rule_(gauss_legendre(gauss_points)) {}

AdaptiveGauss::Result AdaptiveGauss::integrate(std::size_t pieces,
                                               const std::function<double(std::size_t)>& edge,
                                               const std::function<double(double)>& body) {
    double size = 0;
    const auto gauss = [&](double from, double to) {
        double sum = 0;
        for (std::size_t j = 0; j < rule_.nodes.size(); ++j) {
            const double term = rule_.weights[j] * (to - from) * body(from + rule_.nodes[j] * (to - from));
            sum += term;
            size += std::abs(term);
        }
        return sum;
    };
    const auto add_panel = [&](double from, double to, double whole) {
        size = 0;
        const double left = gauss(from, std::midpoint(from, to));
        const double right = gauss(std::midpoint(from, to), to);
        panels_.push_back({from, to, left, right, size, std::abs(left + right - whole)});
    };

    const std::size_t first_panel = panels_.size();
    for (std::size_t piece = 0; piece < pieces; ++piece) {
        const double from = edge(piece);
        const double to = edge(piece + 1);
        add_panel(from, to, gauss(from, to));
    }
    for (int halvings = 0;; ++halvings) {
        const auto panels = std::span(panels_).subspan(first_panel);
        const auto total = [&](double Panel::*part) {
            return std::accumulate(panels.begin(), panels.end(), 0.0,
                                   [&](double sum, const Panel& panel) { return sum + panel.*part; });
        };
        const bool rough = total(&Panel::error) > tolerance_ * total(&Panel::size);
        std::swap(*std::ranges::max_element(panels, {}, &Panel::error), panels_.back());
        const Panel worst = panels_.back();
        const bool narrow = std::abs(worst.high - worst.low) < narrowest_panel * std::abs(worst.low);
        if (!rough || narrow || halvings == max_halvings) {
            const double integral = total(&Panel::left) + total(&Panel::right);
            panels_.resize(first_panel);
            return {integral, rough};
        }
        panels_.pop_back();
        add_panel(worst.low, std::midpoint(worst.low, worst.high), worst.left);
        add_panel(std::midpoint(worst.low, worst.high), worst.high, worst.right);
    }
}

}  // namespace tarry
