// What an analysis gives: points, and branches of them. Part of the public API.
#pragma once

#include <tarry/core/model/model.hpp>
#include <tarry/core/polynomial/piecewise.hpp>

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
};

struct Orbit {
    double period = 0;
    PiecewisePolynomial profile;  ///< the variables against t / period, from 0 to 1
    std::vector<double> min;
    std::vector<double> max;
    std::vector<double> l2;                         ///< the root of the mean square over a period
    std::vector<std::complex<double>> multipliers;  ///< by falling modulus, without the trivial one
    double trivial_multiplier = 1;                  ///< as computed; its distance from 1 checks the others
    double error = 0;  ///< an estimate for the profile, relative to each variable's range
};

enum class PointType { mark, fold, hopf, branch_point, fold_of_cycles, period_doubling, torus, homoclinic };

/// What sets a point apart from its neighbours.
struct Special {
    PointType type = PointType::mark;
    std::optional<double> omega;  ///< the frequency at a Hopf point
    std::optional<double> angle;  ///< of an orbit's critical multiplier, in [0, pi]
    /// "a" at a fold; "c1" and "l1" at a Hopf point. Empty where the critical root is multiple.
    std::map<std::string, std::variant<double, std::complex<double>>> normal_form;
    /// At a branch point of steady states, the way the branch came: the variables, then the free parameter.
    std::vector<double> tangent;
};

struct Point {
    Model model;  ///< with this point's parameter values
    std::variant<SteadyState, Orbit> solution;
    int unstable = 0;  ///< roots or multipliers, with multiplicity; those on the boundary do not count
    std::optional<Special> special;
    std::vector<double> scales;  ///< the typical size of each variable; may be empty

    /// Null if the point is of the other kind.
    [[nodiscard]] const SteadyState* steady() const { return std::get_if<SteadyState>(&solution); }
    [[nodiscard]] const Orbit* orbit() const { return std::get_if<Orbit>(&solution); }
};

enum class BranchKind { steady, periodic };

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
    interrupted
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

    [[nodiscard]] std::vector<Point> special_points(PointType type) const;
    [[nodiscard]] std::vector<Point> hopf_points() const { return special_points(PointType::hopf); }
};

/// The names used in specs and results, which are those of the enumerators.
std::string_view name_of(PointType type);
std::string_view name_of(BranchKind kind);
std::string_view name_of(End end);
std::optional<PointType> point_type_named(std::string_view name);
std::optional<BranchKind> branch_kind_named(std::string_view name);
std::optional<End> end_named(std::string_view name);

/// Whether two points are one solution at one set of parameters, but for numerical error and phase.
bool same_solution(const Point& a, const Point& b);

}  // namespace tarry
