#include <tarry/core/simulation/past/history_table.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// Relative to a function's size on the piece, since the equations may magnify what is small.
constexpr double accuracy = 1e-13;
/// An error that halving does not lessen, below this part of a function's greatest size, is its own noise.
constexpr double noise_limit = 1e-9;
/// The piece must then be less than this part of the table, since a wide one may hold a small, fast signal.
constexpr double noisy_width = 1e-4;
constexpr double least_pieces = 16;
constexpr std::size_t max_pieces = 200'000;
/// The table reaches back at least this part of the run's opening span.
constexpr double least_reach = 1e-9;

}  // namespace

HistoryTable::HistoryTable(HistorySource source, double start, double opening)
    : source_(std::move(source)),
      start_(start),
      least_reach_(least_reach * std::max(opening, std::abs(start))),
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
    const double inset = 8 * epsilon * (std::abs(earliest_) + (start_ - earliest_) + std::min(reach, width_));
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
    if (!narrow_until_accurate(piece, time, inset)) return false;
    for (int k = 0; source_.integrated && k < source_.components; ++k) {
        Polynomial& integral = piece.components[k];
        integral = antiderivative(integral, piece.width);
        integral[0] = (pieces_.empty() ? 0 : pieces_.back().components[k][0]) - rise(integral);
    }
    earliest_ = piece.start;
    pieces_.push_back(std::move(piece));
    return true;
}

bool HistoryTable::narrow_until_accurate(Piece& piece, double time, double inset) {
    for (double before = infinity;;) {
        piece.width = earliest_ - piece.start;
        const double error = fit_piece(piece, inset);
        const bool narrow = piece.width < noisy_width * std::max(start_ - time, least_reach_);
        if (narrow && error < noise_limit && error > before / 4) noise_ = std::max(noise_, 4 * error);
        if (error <= noise_) return true;
        if (piece.width <= 4 * inset) return !std::isnan(error);
        const bool overshot = std::isnan(error) && piece.start < time;
        piece.start = overshot ? time : earliest_ - piece.width / 2;
        width_ = piece.width;
        before = error;
    }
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
        const double allowed = accuracy * std::max(-least, most) + (most - least) * inset / piece.width;
        if (error > allowed + underflow) worst = std::max(worst, error / sizes_[k]);
        piece.components.push_back(polynomial);
    }
    return worst;
}

}  // namespace tarry::simulation
