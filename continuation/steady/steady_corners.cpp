// A branch of steady states has a corner where it meets a kink of the equations, as at the knot of a table.
#include <tarry/continuation/steady/steady_system.hpp>

#include <cmath>

namespace tarry {
namespace {

/// Steps that fail at a corner become shorter than this before any is forced past it.
constexpr double corner_reach = 4e-5;
/// The branch goes on from so far beyond the kink.
constexpr double past_kink = 1e-10;
/// Rates that are larger than this part of their terms just beyond a switch have jumped there.
constexpr double least_rate_jump = 1e-6;

}  // namespace

std::optional<Corner> SteadySystem::corner_ahead(const Vector& x, const Vector& tangent) {
    if (field().comparisons.empty()) return std::nullopt;
    const Vector reach = corner_reach / norm(tangent) * tangent;
    const Vector there = field_at(x + reach).gauges();
    const Vector here = field_at(x).gauges();
    Eigen::Index first = 0;
    const auto shares = here.array() / (here - there).array();
    const double share = (shares > 0).select(shares, 1).minCoeff(&first);
    if (!(share < 1)) return std::nullopt;

    const Vector guess = x + (share + past_kink / corner_reach) * reach;
    const double jump = field_at(guess).rates().cwiseQuotient(scales_.residuals).lpNorm<Eigen::Infinity>();
    if (!(jump < least_rate_jump)) return std::nullopt;
    const double gauge = field_at(guess).gauges()[first];
    Vector outward(x.size());
    for (Eigen::Index i = 0; i < x.size(); ++i) {
        const double change = 1e-7 * scales_.unknowns[i];
        outward[i] = (field_at(guess + change * Vector::Unit(x.size(), i)).gauges()[first] - gauge) /
                     std::copysign(change, there[first]);
    }
    return Corner{guess, outward, "the equations have a kink"};
}

}  // namespace tarry
