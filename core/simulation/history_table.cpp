#include <tarry/core/simulation/history_table.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

constexpr double accuracy = 1e-13;
/// An error below this many times the accuracy that halving does not lessen is the function's own noise.
constexpr double noise_limit = 1e4;
constexpr double least_pieces = 16;
constexpr std::size_t max_pieces = 200'000;
/// The table reaches back at least this part of the run's duration.
constexpr double least_reach = 1e-9;

}  // namespace

HistoryTable::HistoryTable(HistorySource source, double start, double duration)
    : source_(std::move(source)),
      start_(start),
      least_reach_(least_reach * std::max(duration, std::abs(start))),
      earliest_(start),
      next_edge_(start),
      sizes_(source_.components) {}

const HistoryTable::Piece* HistoryTable::find(double time) {
    if (!std::isfinite(time)) return nullptr;
    while (time < earliest_) {
        if (!extend_towards(time)) return nullptr;
    }
    return &*std::partition_point(pieces_.begin(), pieces_.end(),
                                  [&](const Piece& piece) { return piece.start > time; });
}

bool HistoryTable::extend_towards(double time) {
    if (pieces_.size() >= max_pieces) return false;
    const double reach = std::max(start_ - time, least_reach_);
    // Samples keep this far from a piece's ends, where the functions may jump.
    const double inset = 8 * epsilon * (std::abs(earliest_) + std::min(reach, width_));
    const double wanted = std::max(std::min(width_, reach / least_pieces), 16 * inset);
    if (next_edge_ >= earliest_) {
        // Each search begins just beyond an edge, so it must overlap the next where it finds none.
        next_edge_ =
            source_.edge(earliest_ - 4 * inset, earliest_ - 3 * wanted).value_or(earliest_ - 2 * wanted);
    }
    // A sliver next to an edge could not be extended beyond it.
    const double room = earliest_ - next_edge_;
    Piece piece{room <= 1.5 * wanted ? next_edge_ : earliest_ - std::min(wanted, room / 2)};
    width_ = 2 * wanted;
    for (double before = infinity;;) {
        piece.width = earliest_ - piece.start;
        const double error = fit_piece(piece, inset);
        if (error <= 1 || (error < noise_limit && error > before / 4)) break;
        if (piece.width <= 4 * inset) {
            if (std::isnan(error)) return false;
            break;
        }
        const bool overshot = std::isnan(error) && piece.start < time;
        piece.start = overshot ? time : earliest_ - piece.width / 2;
        width_ = piece.width;
        before = error;
    }
    for (int k = 0; source_.integrated && k < source_.components; ++k) {
        Polynomial& integral = piece.components[k];
        integral = antiderivative(integral, piece.width);
        integral[0] = (pieces_.empty() ? 0 : pieces_.back().components[k][0]) - rise(integral);
    }
    earliest_ = piece.start;
    pieces_.push_back(std::move(piece));
    return true;
}

double HistoryTable::fit_piece(Piece& piece, double inset) {
    std::vector<Samples> samples(source_.components);
    std::vector<double> values(source_.components);
    const double margin = std::min(inset, piece.width / 2);
    for (int j = 0; j <= degree; ++j) {
        source_.sample(
            piece.start + std::clamp(fitting_nodes()[j] * piece.width, margin, piece.width - margin), values);
        for (int k = 0; k < source_.components; ++k) {
            if (!std::isfinite(values[k])) return unknown;
            samples[k][j] = values[k];
            sizes_[k] = std::max(sizes_[k], std::abs(values[k]));
        }
    }
    piece.components.clear();
    double worst = 0;
    for (int k = 0; k < source_.components; ++k) {
        const auto [polynomial, error] = fit(samples[k]);
        const auto [least, most] = std::ranges::minmax(samples[k]);
        worst = std::max(worst, error / (accuracy * sizes_[k] + (most - least) * inset / piece.width));
        piece.components.push_back(polynomial);
    }
    return worst;
}

}  // namespace tarry::simulation
