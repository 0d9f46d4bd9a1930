// What an analysis gives: points, and branches of them. Part of the public API.
#pragma once

#include <tarry/core/model/model.hpp>
#include <tarry/core/polynomial/piecewise.hpp>

#include <array>
#include <complex>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace tarry {

/// Lists that have one entry for each variable are in the order of Model::variables().
struct SteadyState {
    std::vector<double> state;
    std::vector<double> delays;               ///< in the order of Model::named_delays()
    std::vector<std::complex<double>> roots;  ///< by falling real part, then falling imaginary part
    std::vector<double> outputs;  ///< in the order of Model::outputs(), once `add_outputs` has been called
};

struct Orbit {
    double period = 0;
    PiecewisePolynomial profile;  ///< the variables against t / period, from 0 to 1
    std::vector<double> min;
    std::vector<double> max;
    std::vector<double> l2;                         ///< the root of the mean square over a period
    std::vector<std::complex<double>> multipliers;  ///< by falling modulus, without the trivial one
    double trivial_multiplier = 1;                  ///< as computed, to check the others; NaN if forced
    double error = 0;  ///< an estimate for the profile, relative to each variable's range

    // These are in the order of Model::outputs(), once `add_outputs` has been called.
    std::vector<double> output_min;
    std::vector<double> output_max;
    std::vector<double> output_l2;

    /// The whole turns that each variable gains in a period, as its profile does. Empty if none gains any.
    std::vector<int> turns;
};

/// An invariant two-torus, on which the solutions are u(t) = U(a + w1 t, b + w2 t) for any a and b. In a
/// forced model the first angle is 0 at t = 0.
struct Torus {
    std::array<double, 2> frequencies{};  ///< w1 and w2
    /// U is the real part of the sum of coefficient * exp(i (k1 angle1 + k2 angle2)) over these pairs k.
    std::vector<std::array<int, 2>> modes;
    std::vector<std::vector<std::complex<double>>> coefficients;  ///< for each variable, and each mode
    std::vector<double> min;
    std::vector<double> max;
    std::vector<double> l2;  ///< the root of the mean square over the torus
    /// The Lyapunov exponents normal to the torus, largest first, with that of a complex pair twice.
    std::vector<double> exponents;
    double error = 0;  ///< an estimate for U, relative to each variable's range

    // These are in the order of Model::outputs(), once `add_outputs` has been called.
    std::vector<double> output_min;
    std::vector<double> output_max;
    std::vector<double> output_l2;

    [[nodiscard]] double rotation_number() const { return frequencies[1] / frequencies[0]; }
    [[nodiscard]] double at_angles(int variable, double first, double second) const;
    /// On the solution whose angles are 0 at t = 0.
    [[nodiscard]] double at_time(int variable, double time) const;
};

enum class PointType {
    mark,
    fold,
    hopf,
    branch_point,
    fold_of_cycles,
    period_doubling,
    torus,
    homoclinic,
    cusp,
    bogdanov_takens,
    bautin,
    fold_hopf,
    hopf_hopf,
    resonance,
    saddle_node_on_cycle,
    fold_flip,
    fold_torus,
    flip_torus,
    double_torus,
    unconfirmed,
    cusp_of_cycles,
    heteroclinic,
    generalised_flip,
    chenciner,
    fold_of_tori,
    branch_point_of_tori,
    torus_doubling,
    quasiperiodic_hopf
};

/// Steady states and orbits in one parameter; curves of their bifurcations in two; and tori in either.
enum class BranchKind {
    steady,
    periodic,
    fold,
    hopf,
    fold_of_cycles,
    period_doubling,
    torus,
    homoclinic,
    heteroclinic,
    branch_point,
    branch_point_of_cycles,  ///< has the same name as that of steady states
    quasiperiodic
};

/// One number for each of two varied parameters.
using PlaneVector = std::array<double, 2>;

/// On which side of a bifurcation the new solutions are born. Degenerate where the coefficient that decides
/// this is within its error of 0.
enum class Criticality { supercritical, subcritical, degenerate };

/// What sets a point apart from its neighbours. Each point of a curve has that curve's type.
struct Special {
    PointType type = PointType::mark;
    std::optional<double> omega;  ///< the frequency of the critical roots; the greater if there are two
    std::optional<double> angle;  ///< of an orbit's critical multiplier, in [0, pi]
    /// The coefficients that the manual lists for this type. Empty where the form does not apply.
    std::map<std::string, std::variant<double, std::complex<double>>> normal_form;
    /// At a branch point, the way the branch came: the variables, then the free parameter. For orbits each
    /// variable is given at evenly spaced phases, and the period stands before the parameter.
    std::vector<double> tangent;

    std::optional<BranchKind> curve;  ///< the curve that the point was found on
    std::string meaning;              ///< which case this is and what is stable nearby, in whole sentences

    // These are for Hopf-Hopf points.
    std::optional<double> omega2;
    std::vector<PlaneVector> unfolding;   ///< for each pair of roots, the gradient of its real part
    std::vector<PlaneVector> torus_rays;  ///< for each orbit, the direction in which its torus curve leaves

    /// At a resonance p and q, where the angle is 2 pi p / q.
    std::optional<std::array<int, 2>> resonance;

    /// The steady state at which an orbit lingers that stands for one of infinite period.
    std::vector<double> saddle;
    std::optional<double> parameter_error;  ///< an estimate, for the first varied parameter

    std::map<std::string, double> normal_form_errors;  ///< an estimate for each coefficient
    std::optional<Criticality> criticality;            ///< where the normal form decides one
    int multiplicity = 1;  ///< how many roots or multipliers, or pairs of them, cross together

    // These are for homoclinic and heteroclinic orbits.
    std::vector<std::vector<double>> saddles;  ///< of a heteroclinic cycle, in the order of the orbit
    /// The sum of the real parts of the saddle's two roots that are nearest to the imaginary axis on either
    /// side.
    std::optional<double> saddle_quantity;
    /// The rate of approach over that of departure, multiplied over each passage of a saddle.
    std::optional<double> saddle_index;
};

struct Point {
    Model model;  ///< with this point's parameter values
    std::variant<SteadyState, Orbit, Torus> solution;
    /// The roots, multipliers or exponents that are unstable by more than their errors, with multiplicity.
    /// The critical ones of a bifurcation do not count. A model with advances has no stability, and 0 here.
    int unstable = 0;
    std::optional<Special> special;
    std::vector<double> scales;  ///< the typical size of each variable; may be empty
    int uncertain = 0;           ///< how many others lie within their errors of the boundary of stability
    std::vector<double> spectrum_errors;  ///< an estimate for each of them; may be empty
    /// With neutral terms or difference equations: the growth rate that fast perturbations approach, as a
    /// bound that holds under small changes of the delays. For an orbit, exp(essential * period) is a
    /// modulus.
    std::optional<double> essential;
    /// Where `essential` is too near 0 or above it, only the roots below this frequency are counted.
    std::optional<double> counted_up_to;

    /// Null if the point is of another kind.
    [[nodiscard]] const SteadyState* steady() const { return std::get_if<SteadyState>(&solution); }
    [[nodiscard]] const Orbit* orbit() const { return std::get_if<Orbit>(&solution); }
    [[nodiscard]] const Torus* torus() const { return std::get_if<Torus>(&solution); }
};

/// Why a branch stops.
enum class End {
    bound,
    closed,
    hopf,
    homoclinic,
    max_points,
    max_period,
    unbounded,
    negative_delay,
    max_delay,
    no_convergence,
    interrupted,
    bogdanov_takens,
    bautin,
    fold_hopf,
    hopf_hopf,
    period_doubling,
    resonance,
    saddle_node_on_cycle,
    undefined,
    heteroclinic,
    grazing,
    sliding,
    torus,
    locked,
    breakup,
    essential_instability
};

/// The work of following a branch both ways, without that of finding its start.
struct BranchStatistics {
    int steps = 0;
    int rejected = 0;           ///< steps that failed, and were tried again shorter or given up
    int newton_iterations = 0;  ///< those of rejected steps and of locating special points included
};

struct Branch {
    BranchKind kind = BranchKind::steady;
    /// In order along the branch, special points included. An orbit branch that ends in a Hopf point has
    /// there an orbit of no amplitude.
    std::vector<Point> points;
    /// In order along the branch. A point that is special in two ways is listed for each.
    std::vector<Point> special;
    /// At the first point and at the last. Empty when the points are single solutions.
    std::vector<End> ends;
    /// Whole sentences, with numbers: an early end, or a result that deserves doubt.
    std::vector<std::string> warnings;
    /// The free parameters. Empty for single solutions, and in results that leave this to their step.
    std::vector<std::string> varied;
    BranchStatistics statistics;  ///< zero for single solutions, and in results that were saved without them

    [[nodiscard]] std::vector<Point> special_points(PointType type) const;
    [[nodiscard]] std::vector<Point> hopf_points() const { return special_points(PointType::hopf); }
};

[[nodiscard]] bool is_curve(BranchKind kind);
/// Whether the points of such a branch are periodic orbits, and not steady states or tori.
[[nodiscard]] bool has_orbits(BranchKind kind);
[[nodiscard]] bool has_steady_states(BranchKind kind);

/// The kind of bifurcation that a point is. A mark on a curve is one of the curve's kind.
std::optional<PointType> bifurcation_at(const Point& point);

/// The names used in specs and results, which are those of the enumerators but for one.
std::string_view name_of(PointType type);
std::string_view name_of(BranchKind kind);
std::string_view name_of(End end);
std::string_view name_of(Criticality criticality);
std::optional<PointType> point_type_named(std::string_view name);
std::optional<BranchKind> branch_kind_named(std::string_view name);
std::optional<End> end_named(std::string_view name);

/// Whether two points are one solution at one set of parameters, but for numerical error and phase.
bool same_solution(const Point& a, const Point& b);

}  // namespace tarry
