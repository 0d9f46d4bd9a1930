// Integrals with kernels, by adaptive Gauss quadrature between the kinks of the integrand.
#include <tarry/core/simulation/past/reader.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry::simulation {
namespace {

constexpr int max_halvings = 2000;
/// Relative to its limits. In a narrower one a node could be rounded onto a singular end.
constexpr double narrowest_panel = 1024 * epsilon;

}  // namespace

/// Times and comparisons in an integrand are nearly always linear in its variable, so two samples tell where
/// they meet breaking points and zero. If they are not, the cuts do no harm and halving does the work.
void Reader::cut_at_kinks(double low, double high, const Integrand& body) {
    const auto each_gauge = [&](auto visit) {
        for (const Place& place : places) {
            if (place.in_integral) visit(place.value, true);
        }
        for (const Switch& comparison : switches) {
            if (comparison.in_integral) visit(comparison.value, false);
        }
    };
    const std::size_t begin = cuts_.size();
    body(std::lerp(low, high, 0.25));
    each_gauge([&](double value, bool /*is_time*/) { cuts_.push_back(value); });
    const std::size_t end = cuts_.size();
    body(std::lerp(low, high, 0.75));
    std::size_t sample = begin;
    each_gauge([&](double value, bool is_time) {
        const double range = 2 * (value - cuts_[sample++]);
        const double first = value - 0.75 * range;
        const auto cut = [&](double level) {
            const double fraction = (level - first) / range;
            if (fraction > 0 && fraction < 1) cuts_.push_back(fraction);
        };
        if (!is_time) return cut(0);
        const auto [after, until] = std::minmax({first, first + range});
        // The history's breaking points are known only once it has been read.
        if (after < past_->start()) past_->read(0, after);
        for (const BreakingPoint& point : past_->breaking_points_within(after, until)) cut(point.time);
    });
    const auto at = [&](std::size_t index) { return cuts_.begin() + static_cast<std::ptrdiff_t>(index); };
    cuts_.erase(at(begin), at(end));
    cuts_.insert(cuts_.end(), {0.0, 1.0});
    std::sort(at(begin), cuts_.end());
    cuts_.erase(std::unique(at(begin), cuts_.end()), cuts_.end());
}

double Reader::quadrature(double low, double high, const Integrand& body) {
    if (low == high) return 0;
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

    const std::size_t first_cut = cuts_.size();
    const std::size_t first_panel = panels_.size();
    cut_at_kinks(low, high, body);
    for (std::size_t cut = first_cut + 1; cut < cuts_.size(); ++cut) {
        const double from = std::lerp(low, high, cuts_[cut - 1]);
        const double to = std::lerp(low, high, cuts_[cut]);
        add_panel(from, to, gauss(from, to));
    }
    cuts_.resize(first_cut);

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
            inexact |= rough;
            panels_.resize(first_panel);
            return integral;
        }
        panels_.pop_back();
        add_panel(worst.low, std::midpoint(worst.low, worst.high), worst.left);
        add_panel(std::midpoint(worst.low, worst.high), worst.high, worst.right);
    }
}

}  // namespace tarry::simulation
