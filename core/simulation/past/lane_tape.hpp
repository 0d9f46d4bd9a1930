// The rates at several times at once, for the stages of a step.
#pragma once

#include <tarry/core/simulation/past/lanes.hpp>
#include <tarry/core/simulation/past/reader.hpp>

#include <vector>

namespace tarry::simulation {

/// Runs a reader's tape with a lane for each time, so that an instruction is chosen once for all of them. Its
/// early part does not read the present state, and so is known before any stage is. The tape must have no
/// loops.
template <int Width>
class LaneTape {
public:
    using Lanes = Eigen::Array<double, Width, 1>;

    /// With `is_whole` it can run the late part too. The reader must not move.
    LaneTape(Reader& reader, int channels, bool is_whole);

    /// It is quickest if the times rise.
    void run_early(const Lanes& times);
    void run_late() { run(late_); }
    /// Leaves in the reader the lags of all lanes, and the times that the last lane has read.
    void note_places();
    /// Leaves one lane of the early part in the reader, for a tape that has only the late part.
    void hand_over(int lane) const {
        for (const auto& [target, source] : handed_) *target = lanes_[source][lane];
    }

    Lanes& state(std::size_t channel) { return lanes_[channel]; }
    const Lanes& operator[](std::size_t output) const { return lanes_[outputs_[output]]; }
    /// The times that a place has read.
    [[nodiscard]] const Lanes& times_of(int place) const {
        return lanes_[lane_of_[reader_->tape().places[place]]];
    }
    /// Of each slot of the tape.
    [[nodiscard]] const std::vector<bool>& is_early() const { return is_early_; }
    /// Whether the early part has more than sums, which a fused tape takes in passing.
    [[nodiscard]] bool has_early_work() const {
        return std::ranges::any_of(early_, [](const Operation& operation) {
            return operation.op == Op::at || operation.op == Op::function || operation.op == Op::power;
        });
    }

private:
    /// Its operands are indices of lanes, but for those of `at` that are no slots.
    struct Operation {
        Op op;
        int result, a, b, c;
        int slot;
        bool has_product = false;  ///< a sum or a difference takes b times c in the place of b
        int kept = -1;             ///< the index of the polynomials that a late read keeps from run to run
    };
    /// By power and then by lane.
    using Polynomials = std::array<Lanes, degree + 1>;
    /// Where a place is read in each lane, unless one of them is in a history that has no piece for it.
    struct Spots {
        std::array<const Polynomial*, Width> channels{};
        Lanes starts, paces;  ///< of their pieces
        Lanes from, to;       ///< the times for which those hold
        Lanes fractions;
        bool is_known = false;   ///< since the early part last ran
        bool has_moved = false;  ///< to other pieces, in this run
        bool is_in_history = false;
    };

    void add(int slot, bool is_whole);
    int lanes_for(int slot);
    void hand_over_operands();
    void fuse_products(std::vector<Operation>& operations) const;
    void run(const std::vector<Operation>& operations);
    void find_pieces(Reader::Place& place, Spots& spots, const Lanes& times);
    void locate(int index, const Lanes& times);
    void read(const Operation& operation);
    void run_by_lane(const Operation& operation);

    Reader* reader_;
    int time_;  ///< the index of its lanes
    std::vector<bool> is_early_;
    std::vector<int> lane_of_;  ///< each slot, or -1
    std::vector<Lanes> lanes_;  ///< first of the state
    std::vector<Operation> early_, late_;
    std::vector<int> outputs_;
    std::vector<Spots> spots_;
    std::vector<Polynomials> kept_;
    std::vector<std::pair<double*, int>> handed_;
};

}  // namespace tarry::simulation
