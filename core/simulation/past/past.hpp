// All that a delay can read: the history, the steps that have been taken, and the step being tried.
#pragma once

#include <tarry/core/simulation/past/history_table.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <algorithm>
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
    const Polynomial* channels = nullptr;  ///< none in the history, unless it is pinned
    double fraction = 0;
    double start = 0;         ///< of the piece
    double end = -infinity;   ///< unless the piece is the step being tried
    double pace = 0;          ///< one over its width
    std::size_t piece = 0;    ///< where the next search begins
    std::size_t edition = 0;  ///< of the past
    double time = 0;          ///< only in the history, as is the side
    double side = 0;
};

/// The length of time that sets the first step, and the finest details that are resolved at t = 0. It is the
/// run's length up to a limit, so that a longer run begins no more coarsely.
inline double opening_span(const SimulationOptions& options) {
    constexpr double longest = 1e4;
    return std::min(options.end - options.start, longest);
}

inline bool is_automatic(const SimulationOptions& options) {
    return options.method.empty() || options.method == "auto";
}

class Past {
public:
    Past(const Channels& channels, const SimulationOptions& options);

    /// First that of the variables, and then one for each accumulator.
    void add_history(HistorySource source);
    /// Keeps the lower order if the time is known already.
    void add_breaking_point(const BreakingPoint& point);

    /// Reads `time` on the piece that holds `side`, which is extended if the two differ.
    void locate(Spot& spot, double time, double side) {
        if (side >= step.start) {
            spot.channels = step.channels.data();
            spot.start = step.start;
            spot.end = -infinity;
            spot.pace = 1 / step.width;
        } else if (side >= mesh_.front()) {
            const std::size_t piece = spot.piece = seek(spot.piece, side);
            if (piece < anchored_) anchor_back_to(piece);
            spot.channels = &polynomials_[piece * stride_];
            spot.start = mesh_[piece];
            spot.end = mesh_[piece + 1];
            spot.pace = paces_[piece];
            spot.edition = edition_;
        } else {
            spot = {.time = time, .side = side};
        }
        spot.fraction = (time - spot.start) * spot.pace;
    }
    /// Does so cheaply if the spot was last on the finished step that holds `time`, as it mostly was.
    bool slide(Spot& spot, double time) const {
        const bool holds = time >= spot.start && time < spot.end && spot.edition == edition_;
        if (holds) spot.fraction = (time - spot.start) * spot.pace;
        return holds;
    }
    /// Lets a spot in the history slide as on a step, if one piece there has all the channels.
    bool pin_to_history(Spot& spot);

    double read(const Spot& spot, int channel, int order) {
        if (spot.channels != nullptr && order == 0) return value_at(spot.channels[channel], spot.fraction);
        return read_slowly(spot, channel, order);
    }
    double read(int channel, double time);

    /// Keeps the step as far as `end`, and begins the next there.
    void advance_to(double end);
    /// Makes each accumulator zero at present. Their differences would otherwise lose digits as they grow.
    void rebase();
    /// Whether an accumulator's rate has fallen so far since then that its next gains would be rounded away.
    [[nodiscard]] bool needs_rebasing() const;
    /// Frees what lies before `time`, beyond the steps that are kept for the result.
    void forget_before(double time);

    /// Calls `change(start, width, channels)` for each piece that ends after `time`.
    template <class Change>
    void rewrite_since(double time, Change change) {
        for (std::size_t piece = paces_.size(); piece > 0 && mesh_[piece] > time; --piece) {
            change(mesh_[piece - 1], mesh_[piece] - mesh_[piece - 1], channels_of(piece - 1));
        }
    }

    /// The variables over the steps that are kept, and over the history back to `time`. If there are more
    /// than `most` such steps, it has only the last of them.
    DenseSolution dense_since(double time, std::size_t most);
    /// The ends of the finished steps between two times.
    [[nodiscard]] std::span<const double> mesh_within(double from, double to) const;
    /// Whether the polynomials on the two sides of `time`, extended by `reach`, differ by more than the
    /// tolerance.
    bool is_rough_at(double time, double reach);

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
    [[nodiscard]] std::size_t kept_pieces() const;
    /// The finished step that holds `time`. The stages of a step seldom read more than a few steps apart.
    [[nodiscard]] std::size_t seek(std::size_t piece, double time) const {
        constexpr int most_walked = 8;
        for (int walked = 0; walked < most_walked && piece < paces_.size(); ++walked) {
            if (time < mesh_[piece]) {
                --piece;
            } else if (time >= mesh_[piece + 1]) {
                ++piece;
            } else {
                return piece;
            }
        }
        return search(time);
    }
    [[nodiscard]] std::size_t search(double time) const;
    double read_slowly(const Spot& spot, int channel, int order);
    double read_history(const Spot& spot, int channel, int order);
    void anchor_back_to(std::size_t piece);
    std::span<Polynomial> channels_of(std::size_t piece);
    void append_steps(DenseSolution& dense, std::size_t first, std::size_t last);
    void archive(std::size_t count);

    Channels channels_;
    std::size_t stride_;  ///< the number of all channels
    double start_;
    double opening_;
    double tolerance_;
    double rebased_at_;
    std::vector<int> accumulators_;  ///< their channels
    std::vector<HistoryTable> history_;
    std::vector<BreakingPoint> breaking_points_;

    /// Steps that no delay reads any more, joined into few, so that a result can hold whole loops of a run
    /// whose steps are far shorter than accuracy needs.
    DenseSolution archive_;
    std::vector<double> mesh_;
    std::vector<double> paces_;
    std::vector<Polynomial> polynomials_;  ///< by piece and then by channel
    std::size_t anchored_ = 0;             ///< earlier pieces have not caught up with the last rebasing
    std::size_t edition_ = 0;              ///< counts the times that the pieces have moved or been rebased
};

}  // namespace tarry::simulation
