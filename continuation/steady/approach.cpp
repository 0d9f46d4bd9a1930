#include <tarry/continuation/steady/approach.hpp>
#include <tarry/continuation/steady/branch_points.hpp>

namespace tarry {
namespace {

/// The search takes full matrices.
constexpr Eigen::Index most_searched_variables = 200;
/// It looks at least so far ahead, against the largest sizes of the variables.
constexpr double least_reach = 0.04;
/// The longest step onto the point, against the same.
constexpr double singular_step = 0.02;
/// A pitchfork is sought only where the parameter has less than this part of the tangent.
constexpr double steep_branch = 0.3;
/// It is the vertex of its side branch, to this part of the way there.
constexpr double off_vertex = 0.02;
/// The cosine of the widest angle between the tangent and that way.
constexpr double straight_ahead = 0.9;

}  // namespace

std::optional<BranchPointApproach> approach_to_branch_point(SteadySystem& system, const Vector& x,
                                                            const Vector& tangent, int small_roots,
                                                            double step) {
    const Eigen::Index variables = system.largest_sizes().size();
    if (small_roots == 0 || variables > most_searched_variables) return std::nullopt;
    // The metric shrinks with a variable that nears 0, which would then never be within reach.
    Vector units = system.scales().unknowns;
    units.head(variables) = system.largest_sizes();
    const double shrinking = units.cwiseQuotient(system.scales().unknowns).maxCoeff();

    const Slot parameter = system.parameter();
    const Vector direction = tangent / system.norm(tangent);
    const bool is_steep = std::abs(parameter.of(direction)) < steep_branch * parameter.of(units);
    const auto found = branch_point_near(system, x, is_steep ? 1 : 2, small_roots,
                                         std::max(least_reach * shrinking, 2 * step));
    if (!found) return std::nullopt;
    const Vector way = found->x - x;
    const double distance = system.dot(way, direction);
    if (!(distance > straight_ahead * system.norm(way))) return std::nullopt;

    // The branch is taken to be the parabola that has the tangent at x.
    const Vector there = 2 * way - distance * direction;
    const bool turns_there = std::abs(parameter.of(there)) < off_vertex * std::abs(parameter.of(way));
    if (found->multiplicity == 1 && !turns_there) return std::nullopt;
    return BranchPointApproach{found->x, found->multiplicity, there, 2 * there - way,
                               way.cwiseQuotient(units).lpNorm<Eigen::Infinity>() / singular_step};
}

}  // namespace tarry
