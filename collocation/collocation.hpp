// The boundary value problem of a periodic orbit, collocated at Gauss points.
#pragma once

#include <tarry/collocation/linearised.hpp>
#include <tarry/collocation/switching.hpp>
#include <tarry/collocation/trajectory.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>
#include <tarry/core/expression/evaluator.hpp>

#include <optional>
#include <string>
#include <vector>

namespace tarry {

/// What the model says at the nodes, where the equations were not imposed.
struct Inspection {
    /// For each node (row) and channel. Where a stiff term would magnify the orbit's error, it is the orbit's
    /// slope.
    Matrix rates;
    /// For each interval (row) and channel, an estimate of the polynomial's error.
    Matrix errors;
    double longest_threshold = 0;
    std::optional<std::string> fault;  ///< a speed that is not positive, or a rate that is undefined
};

class Collocation {
public:
    Collocation(const Model& model, const std::vector<int>& free_parameters, const Lowering& how, Mesh mesh);
    Collocation(const Collocation&) = delete;
    Collocation& operator=(const Collocation&) = delete;

    [[nodiscard]] const Field& field() const { return field_; }
    [[nodiscard]] const Mesh& mesh() const { return mesh_; }
    /// The number of values, and of equations.
    [[nodiscard]] Eigen::Index size() const {
        return static_cast<Eigen::Index>(field_.channels) * mesh_.size();
    }
    void set_mesh(Mesh mesh);
    /// For a connecting orbit: the intervals before this one hold a history, and no equations are meant
    /// there.
    void open_at(int interval);
    /// Makes the linearisation read slopes that are continuous at the mesh points, and so not quite exact.
    void join_slopes() { trajectory_.join_slopes(); }

    /// The values of all channels, from those of the variables.
    Vector with_accumulators(const Vector& variables, double period, const std::vector<double>& parameters);

    /// Computes the residual and its linearisation. If they are undefined, gives false and fault() says why.
    bool evaluate(const ConstVectorView& values, double period, const std::vector<double>& parameters);
    [[nodiscard]] const Vector& residual() const { return residual_; }
    [[nodiscard]] const LinearisedOrbit& linearised() const { return linearised_; }
    /// Replaces the derivatives by the last parameters, where those move the mesh too.
    void set_parameter_columns(const Matrix& columns) {
        linearised_.columns.rightCols(columns.cols()) = columns;
    }
    /// The least lag of the earliest place at which an accumulator is read; infinite before any evaluation.
    [[nodiscard]] double shortest_window(int channel) const;

    /// For each row and column of channels, the mean size of the terms of the last linearisation.
    [[nodiscard]] Sparse<double> term_sizes() const;

    [[nodiscard]] const Fault& fault() const { return fault_; }

    /// Of the orbit last evaluated.
    Inspection inspect();
    /// The scaled times at which the rates along an orbit jump, though the mesh has no switch there.
    std::vector<double> loose_switches(const ConstVectorView& values, double period,
                                       const std::vector<double>& parameters);

    /// Whether an interval holds another switch than a second does, on the orbit last evaluated.
    [[nodiscard]] bool switches_differ(int interval, int other) const {
        return switching_.held_by(interval) != switching_.held_by(other);
    }

private:
    /// Scaled times, each the sum of a start and an offset, and the settings of the switches at each (row).
    struct Times {
        Vector starts;
        Vector offsets;
        Matrix settings;
    };

    void set_orbit(const ConstVectorView& values, double period, const std::vector<double>& parameters);
    /// At the same `fractions` of each interval.
    [[nodiscard]] Times times_at(std::span<const double> fractions, int opening) const;
    /// Runs a tape at the `times`, and calls `collect(first, count)` after each batch.
    template <class Collect>
    bool run(Evaluator<Batch>& evaluator, const Times& times, std::vector<Batch>* memory, Collect collect);
    /// The first outputs (columns) of a tape at some times.
    Matrix outputs_at(Evaluator<Batch>& evaluator, const Vector& times, int outputs, Matrix settings = {});
    SwitchFunctions switch_functions();
    /// Of the defects on an interval, for each channel (row) and node, the part that no stiff term damps.
    bool damp(int interval, RowMatrix<double>& defects);
    void collect_rates(int first, int count);
    bool collect_places(int first, int count);
    void collect_slope_places(int first, int count);
    /// What multiplies the rate in a row.
    [[nodiscard]] double weight_of(int row) const { return field_.is_algebraic(row) ? 1 : period_; }
    void add_slopes();
    void drop_idle_places();
    [[nodiscard]] std::optional<std::string> undefined(const Evaluator<Batch>& evaluator, int outputs) const;

    Model model_;
    Field field_;
    Mesh mesh_;
    int free_parameters_;
    std::vector<int> term_places_;
    std::vector<int> slope_places_;  ///< of the neutral terms
    Evaluator<Batch> linear_;
    Evaluator<Batch> values_;
    Evaluator<Batch> switch_values_;

    PeriodicTrajectory trajectory_;
    Times collocation_times_;
    Times node_times_;
    Switching switching_;
    Sparse<double> damping_;
    SparseLu<double> damping_factors_;
    std::vector<Batch> thresholds_;  ///< the last solutions, from which the next are sought

    double period_ = 1;
    double forcing_periods_ = 0;  ///< in that period
    std::vector<double> parameters_;
    Vector residual_;
    LinearisedOrbit linearised_;
    Vector shortest_delays_;
    Fault fault_;
};

}  // namespace tarry
