// A periodic piecewise polynomial, read by a tape at a batch of times.
#pragma once

#include <tarry/collocation/mesh.hpp>
#include <tarry/core/numbers/batch.hpp>

#include <array>
#include <vector>

namespace tarry {

class PeriodicTrajectory {
public:
    /// Where each time of a batch falls.
    struct Place {
        std::array<int, batch_width> interval{};
        std::array<int, batch_width> periods{};  ///< 0 in this period, -1 in the one before, ...
        PerNode<Batch> weights;                  ///< of the interval's nodes
    };

    /// The mesh must outlive its use here.
    void set(const Mesh& mesh, const ConstVectorView& values, int channels, int variables, double period);
    /// Makes each variable gain so many turns in a period, beside its periodic values.
    void set_turns(std::vector<int> turns) { turns_ = std::move(turns); }
    /// Makes read() give slopes that are continuous, by taking the mean of the two sides at each mesh point.
    void join_slopes() { joins_slopes_ = true; }
    /// The scaled times from which the tape's own times count. Each is a sum, which keeps its place in a
    /// narrow interval exact.
    void set_origins(const Batch& starts, const Batch& offsets) {
        starts_ = starts;
        offsets_ = offsets;
    }

    void locate(int place, const Batch& time);
    /// The value, or a derivative in unscaled time.
    [[nodiscard]] Batch read(int place, int channel, int order) const;
    /// The weights of an interval's nodes in the slope, in scaled time, at one time of the batch.
    [[nodiscard]] PerNode<double> slope_weights(int place, int lane) const;

    [[nodiscard]] const Place& place(int index) const { return places_[index]; }
    /// A channel's values at nodes 0 to the last.
    [[nodiscard]] const double* values(int channel) const { return values_.col(channel).data(); }
    /// Its slopes in scaled time at the nodes of one interval.
    [[nodiscard]] const double* slopes(int channel, int interval) const {
        return slopes_.col(channel).data() + static_cast<std::ptrdiff_t>(interval) * (mesh_->degree() + 1);
    }

private:
    [[nodiscard]] Batch curvature(int place, int channel) const;

    const Mesh* mesh_ = nullptr;
    int variables_ = 0;
    double period_ = 1;
    std::vector<int> turns_;
    Matrix values_;
    Matrix slopes_;
    bool joins_slopes_ = false;
    Matrix joined_slopes_;
    Batch starts_ = Batch::Zero();
    Batch offsets_ = Batch::Zero();
    std::vector<Place> places_;
};

}  // namespace tarry
