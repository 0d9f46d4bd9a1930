// The defining system of periodic orbits. The unknowns are the values on the mesh, the period and the free
// parameter. The equations are those of collocation, and an integral phase condition.
#pragma once

#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/floquet.hpp>
#include <tarry/collocation/periodic_solver.hpp>
#include <tarry/collocation/scales.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/system.hpp>

#include <optional>

namespace tarry {

class PeriodicSystem final : public System {
public:
    static constexpr int default_degree = 6;

    /// Variations in variable i are judged against sizes[i] where it does not vary. Steps are measured as if
    /// it varied by at least spans[i].
    PeriodicSystem(Problem problem, Mesh mesh, Vector sizes, Vector spans);

    /// The unknowns of an orbit with these variables at the nodes.
    Vector unknowns(const Vector& variables, double period);
    /// Takes the metric from this orbit.
    void start_at(const Vector& x);
    [[nodiscard]] const Mesh& mesh() const { return collocation_.mesh(); }
    [[nodiscard]] double longest_threshold() const override { return longest_threshold_; }

    void anchor(const Vector& guess) override;
    [[nodiscard]] const Scales& scales() const override { return scales_; }
    [[nodiscard]] NewtonOptions newton_options() const override;
    [[nodiscard]] double resolution() const override;
    std::optional<Setback> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<Setback> solve(const ConstVectorView& x, const Vector& border, const ConstVectorView& right,
                                 VectorView out, double tolerance) override;
    bool remesh(Vector& x, std::span<Vector* const> others, int round) override;
    Station analyse(const Vector& x, const Station* nearby) override;
    std::optional<Special> classify(Station& station, const Crossing& crossing) override;
    void accept(const Station& station) override;
    [[nodiscard]] double step_limit(const Station& last) const override;
    std::optional<Ending> ending(const Station& last) override;

private:
    [[nodiscard]] double period(const ConstVectorView& x) const { return x[collocation_.size()]; }
    [[nodiscard]] Eigen::Map<const Matrix> channels(const ConstVectorView& x) const;
    /// Of each variable, its maximum less its minimum; and of each channel, the range that errors are
    /// relative to.
    [[nodiscard]] Vector swings_of(const Vector& x) const;
    [[nodiscard]] Vector ranges_of(const Vector& x) const;
    [[nodiscard]] LocalScales local_scales_of(const Vector& x) const;
    [[nodiscard]] Vector oscillation(const Vector& x) const;
    void set_weights(const Vector& x);

    std::optional<Setback> evaluate(const ConstVectorView& x);
    Sweep* prepared_sweep();
    const Inspection& inspection(const Vector& x);
    Vector interval_errors(const Vector& x);
    [[nodiscard]] double least_intervals() const;
    std::optional<Mesh> better_mesh(const Vector& x, int round);

    Problem problem_;
    Collocation collocation_;
    Sweep sweep_;
    PeriodicSolver solver_;
    Multipliers multipliers_;  ///< of the last orbit analysed

    /// Of the last orbit evaluated.
    Vector evaluated_at_;
    std::optional<bool> sweep_is_regular_;
    std::optional<Inspection> inspection_;

    Vector anchor_;
    Matrix rows_;  ///< the phase condition, and the border
    Scales scales_;
    Vector sizes_;
    Vector spans_;
    Vector widest_;  ///< each variable's largest range on the branch
    Vector metric_;  ///< the period and each variable's range, as the weights take them
    std::vector<std::pair<double, double>> passed_;  ///< each point's period and parameter
    double longest_threshold_ = 0;
};

}  // namespace tarry
