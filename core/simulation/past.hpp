// All that a delay can read: the history, the steps that have been taken, and the step being tried.
#pragma once

#include <tarry/core/simulation/history_table.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <span>
#include <vector>

namespace tarry::simulation {

/// The channels are the variables and their accumulators, and then the same again for each tangent vector.
struct Channels {
    int variables = 0;
    int accumulators = 0;
    int tangents = 0;

    /// How many belong to the solution itself.
    [[nodiscard]] int own() const { return variables + accumulators; }
    [[nodiscard]] int all() const { return own() * (1 + tangents); }
    [[nodiscard]] int tangent(int vector, int channel) const { return (1 + vector) * own() + channel; }
};

struct Step {
    double start = 0;
    double width = 1;
    std::vector<Polynomial> channels;
};

/// Where a time is read.
struct Spot {
    const Polynomial* channels = nullptr;  ///< none in the history
    double fraction = 0;
    double pace = 0;  ///< one over the piece's width
    double time = 0;
    double side = 0;
    std::size_t piece = 0;  ///< where the next search begins
};

class Past {
public:
    Past(const Channels& channels, double start, double duration);

    /// First that of the variables, and then one for each accumulator.
    void add_history(HistorySource source);
    /// Keeps the lower order if the time is known already.
    void add_breaking_point(const BreakingPoint& point);

    /// Reads `time` on the piece that holds `side`, which is extended if the two differ.
    void locate(Spot& spot, double time, double side) {
        spot.time = time;
        spot.side = side;
        if (side >= step.start) return aim(spot, step.channels.data(), step.start, 1 / step.width);
        if (!(side >= mesh_.front())) {
            spot.channels = nullptr;
            return;
        }
        std::size_t& piece = spot.piece;
        if (piece + 1 >= mesh_.size() || side < mesh_[piece] || side >= mesh_[piece + 1]) seek(piece, side);
        if (piece < anchored_) anchor_back_to(piece);
        aim(spot, &polynomials_[piece * step.channels.size()], mesh_[piece], paces_[piece]);
    }

    double read(const Spot& spot, int channel, int order) {
        if (spot.channels != nullptr && order == 0) return value_at(spot.channels[channel], spot.fraction);
        return read_slowly(spot, channel, order);
    }
    double read(int channel, double time);

    /// Keeps the step as far as `end`, and begins the next there.
    void advance_to(double end);
    /// Makes each accumulator zero at present. Their differences would otherwise lose digits as they grow.
    void rebase();
    /// Frees what lies before `time`, beyond the steps that are kept for the result.
    void forget_before(double time);

    /// Calls `change(start, width, channels)` for each piece that ends after `time`.
    template <class Change>
    void rewrite_since(double time, Change change) {
        for (std::size_t piece = paces_.size(); piece > 0 && mesh_[piece] > time; --piece) {
            change(mesh_[piece - 1], mesh_[piece] - mesh_[piece - 1], channels_of(piece - 1));
        }
    }

    /// The variables over the steps that are kept, and over the history back to `time`.
    DenseSolution dense_since(double time);

    [[nodiscard]] double start() const { return start_; }
    [[nodiscard]] double now() const { return step.start; }
    [[nodiscard]] bool has_forgotten(double time) const {
        return mesh_.front() > start_ && time < mesh_.front();
    }
    /// By rising time. Those in the history appear as it is first read.
    [[nodiscard]] const std::vector<BreakingPoint>& breaking_points() const { return breaking_points_; }
    [[nodiscard]] std::span<const BreakingPoint> breaking_points_within(double after, double until) const;

    /// Until a method fills it in, it holds the present state as constants.
    Step step;

private:
    static void aim(Spot& spot, const Polynomial* channels, double start, double pace) {
        spot.channels = channels;
        spot.pace = pace;
        spot.fraction = (spot.time - start) * pace;
    }

    void seek(std::size_t& piece, double time) const;
    double read_slowly(const Spot& spot, int channel, int order);
    double read_history(const Spot& spot, int channel, int order);
    void anchor_back_to(std::size_t piece);
    std::span<Polynomial> channels_of(std::size_t piece);

    Channels channels_;
    double start_;
    double duration_;
    std::vector<int> accumulators_;  ///< their channels
    std::vector<HistoryTable> history_;
    std::vector<BreakingPoint> breaking_points_;

    std::vector<double> mesh_;
    std::vector<double> paces_;
    std::vector<Polynomial> polynomials_;  ///< by piece and then by channel
    std::size_t anchored_ = 0;             ///< earlier pieces have not caught up with the last rebasing
};

}  // namespace tarry::simulation
