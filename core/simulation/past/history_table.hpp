// Functions of the time before the start, fitted by polynomials as far back as they are asked for.
#pragma once

#include <tarry/core/simulation/past/polynomial.hpp>

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace tarry::simulation {

struct HistorySource {
    int components = 1;
    std::function<void(double time, std::span<double> values)> sample;
    /// The first time on the way back from `from` to `to` at which the functions are not smooth.
    std::function<std::optional<double>(double from, double to)> edge;
    /// The table holds the integrals of the functions, from the start.
    bool integrated = false;
};

class HistoryTable {
public:
    struct Piece {
        double start = 0;
        double width = 0;
        std::vector<Polynomial> components;
    };

    HistoryTable(HistorySource source, double start, double opening);

    /// The piece that holds `time`, or none if the functions have no value on the way there.
    const Piece* find(double time);
    /// From the start backwards.
    [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }

private:
    bool extend_towards(double time);
    bool narrow_until_accurate(Piece& piece, double time, double inset);
    /// Zero if the fit is accurate, and else its error against the greatest size. Not a number if a function
    /// has no value.
    double fit_piece(Piece& piece, double inset);

    HistorySource source_;
    double start_;
    double least_reach_;
    double earliest_;
    double width_ = infinity;  ///< for the next piece
    double next_edge_;         ///< the functions are known to be smooth from here to `earliest_`
    double noise_ = 0;         ///< against the greatest size
    std::vector<double> sizes_;
    std::vector<Piece> pieces_;
};

}  // namespace tarry::simulation
