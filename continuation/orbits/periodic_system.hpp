// The defining system of periodic orbits. The unknowns are the values on the mesh, the period and the free
// parameters. The equations are those of collocation, and an integral phase condition.
#pragma once

#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/floquet.hpp>
#include <tarry/collocation/periodic_solver.hpp>
#include <tarry/collocation/scales.hpp>
#include <tarry/continuation/connections/homoclinic.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/system.hpp>
#include <tarry/core/algebra/arnoldi.hpp>

#include <map>
#include <optional>

namespace tarry {

/// At so many phases a branch point records the way that its branch came.
constexpr int tangent_phases = 16;

/// These multipliers, of which `orbit` has the trivial one.
Spectrum spectrum_of(std::vector<Complex> multipliers, const Orbit& orbit);
/// The bifurcation of codimension one that the crossing would be on its own, with a fold for any
/// multiplier 1. Nothing if the multipliers cannot be trusted.
std::optional<Special> crossing_multiplier(const Station& station, const Crossing& crossing);

class PeriodicSystem final : public System {
public:
    static constexpr int default_degree = 6;

    /// Variations in variable i are judged against sizes[i] where it does not vary. Steps are measured as if
    /// it varied by at least spans[i].
    PeriodicSystem(Problem problem, Mesh mesh, Vector sizes, Vector spans);

    /// The unknowns of an orbit with these variables at the nodes.
    Vector unknowns(const Vector& variables, double period, const Model& model);
    /// Takes the metric from this orbit.
    void start_at(const Vector& x);
    [[nodiscard]] const Mesh& mesh() const { return collocation_.mesh(); }
    [[nodiscard]] const Collocation& collocation() const { return collocation_; }
    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] auto phase_row() const { return rows_.col(0); }
    /// The orbit x without its multipliers.
    [[nodiscard]] Point point_at(const Vector& x) const;

    /// As solve(), with a border (column) for each free parameter.
    std::optional<Setback> solve_within(const ConstVectorView& x, const Matrix& borders,
                                        const ConstVectorView& right, VectorView out, double tolerance);
    /// Makes the part of the period from `from` that is `length` long take `factor` times as much time.
    void stretch(double from, double length, double factor, Vector& x, std::span<Vector* const> others);

    // In orbit_modes.cpp. The system is anchored at x, and these throw Failure.
    /// A change of the unknowns that follows no pattern, and that a metric sees whole.
    [[nodiscard]] Vector generic_direction(unsigned seed) const;
    /// The values of the mode of a multiplier that is simple and about that of `twist`. At a fold the
    /// period changes with it, and that change follows the values.
    Vector floquet_mode(const Vector& x, const Twist& twist, bool at_fold = false);
    /// Two changes (columns) that span the directions of both branches at a branch point. Nothing at any
    /// other.
    std::optional<Matrix> singular_plane(const Vector& x);
    /// A change, with its variables at `tangent_phases` phases.
    [[nodiscard]] Vector sampled(const Vector& change) const;

    // In orbit_collapse.cpp.
    /// How the variables differ from so many turns of a shorter orbit, or with 0 from their means.
    [[nodiscard]] Vector departure(const Vector& x, int turns) const;
    /// An orbit at which the branch ends, as a station.
    Station station_at(Point end, Vector tangent);
    /// The end at which that departure vanishes, if there is one near.
    std::optional<Ending> collapse(const Station& last, int turns);

    [[nodiscard]] int free_parameters() const override { return problem_.free_count(); }
    [[nodiscard]] bool lists_crossings() const override { return !watch_.is_winding(); }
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
    /// The scales of errors, raised so that `tolerance` times them is not below the rounding error at x.
    [[nodiscard]] Matrix above_rounding(const LocalScales& local, const Vector& x, double tolerance) const;
    /// The numbers of turns, and 0, for which the departure could vanish.
    [[nodiscard]] std::vector<int> possible_turns(const Vector& x) const;
    void set_weights(const Vector& x);

    std::optional<Setback> evaluate(const ConstVectorView& x);
    ForwardSolver* prepared_solver();
    std::optional<Setback> solve_bordered(const ConstVectorView& x, const ConstVectorView& right,
                                          VectorView& out, double tolerance);

    // In orbit_mesh.cpp, with remesh() and stretch().
    void move_to(Mesh mesh, const Vector& x);
    const Inspection& inspection(const Vector& x);
    Vector interval_errors(const Vector& x);
    [[nodiscard]] double least_intervals() const;
    std::optional<Mesh> better_mesh(const Vector& x, int round);

    Problem problem_;
    Collocation collocation_;
    ForwardSolver forward_;
    PeriodicSolver solver_;
    Multipliers multipliers_;  ///< of the last orbit analysed

    /// Of the last orbit evaluated.
    Vector evaluated_at_;
    std::optional<bool> forward_is_regular_;
    std::optional<Inspection> inspection_;

    Vector anchor_;
    Matrix rows_;  ///< the phase condition, and the borders
    Scales scales_;
    Vector sizes_;
    Vector spans_;
    Vector first_means_;
    Vector widest_;  ///< each variable's largest range on the branch
    Vector metric_;  ///< the period and each variable's range, as the weights take them
    /// The largest and the latest, for each number of turns.
    std::map<int, std::pair<double, double>> departures_;
    PeriodWatch watch_;
    double longest_threshold_ = 0;
};

}  // namespace tarry
