// How a branch of orbits nears its natural ends.
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>

#include <utility>

namespace tarry {
namespace {

/// A departure that has shrunk to this part of the largest on its branch is taken to vanish.
constexpr double vanishing = 0.02;
/// Near the tip of a tongue the phase of the orbit on its torus is all but free, so its edge is left sooner.
constexpr double vanishing_in_tongue = 0.1;
/// From so many turns on, it is left sooner again if a step gains no more than this part of the way.
constexpr int thin_tongue = 5;
constexpr double creeping = 0.005;

}  // namespace

Vector PeriodicSystem::departure(const Vector& x, int turns) const {
    Vector change = Vector::Zero(x.size());
    const auto count = static_cast<int>(sizes_.size());
    const auto variables = channels(x).leftCols(count);
    Eigen::Map<Matrix> own(change.data(), mesh().size(), count);
    if (turns == 0) {
        own = variables.rowwise() - mesh().node_weights().transpose() * variables;
        return change;
    }
    const PiecewisePolynomial profile = mesh().polynomial(x, count, count);
    for (int node = 0; node < mesh().size(); ++node) {
        const double later = mesh().nodes()[node] + 1.0 / turns;
        for (int i = 0; i < count; ++i)
            own(node, i) = (variables(node, i) - profile(i, later > 1 ? later - 1 : later)) / 2;
    }
    return change;
}

/// Each turn of a shorter orbit has as many rises through any level. In one parameter only two turns can
/// merge.
std::vector<int> PeriodicSystem::possible_turns(const Vector& x) const {
    Eigen::Index widest = 0;
    swings_of(x).cwiseQuotient(metric_.head(sizes_.size())).maxCoeff(&widest);
    const auto values = channels(x).col(widest);
    const double level = mesh().node_weights().dot(values);
    int rises = 0;
    for (Eigen::Index node = 0; node < values.size(); ++node)
        rises += values[node] < level && values[(node + 1) % values.size()] >= level ? 1 : 0;
    std::vector<int> possible{0};
    for (int turns = 2; turns <= (free_parameters() == 1 ? std::min(rises, 2) : rises); ++turns) {
        if (rises % turns == 0) possible.push_back(turns);
    }
    return possible;
}

/// A shrinking departure keeps a third of its size, and so cannot step through zero.
double PeriodicSystem::step_limit(const Station& last) const {
    double limit = System::step_limit(last);
    if (last.singular) return limit;
    for (const int turns : possible_turns(last.x)) {
        const Vector away = departure(last.x, turns);
        const double shrinking = -dot(away, departure(last.tangent, turns));
        if (shrinking > 0) limit = std::min(limit, 2 * dot(away, away) / (3 * shrinking));
    }
    return limit;
}

Station PeriodicSystem::station_at(Point end, Vector tangent) {
    Vector x = unknowns(mesh().sample(end.orbit()->profile), end.orbit()->period, end.model);
    return {.point = std::move(end), .x = std::move(x), .tangent = std::move(tangent), .singular = true};
}

std::optional<Ending> PeriodicSystem::collapse(const Station& last, int turns) {
    auto terminus = terminus_near(problem_, last.point, turns);
    if (!terminus) return std::nullopt;
    Station end = station_at(std::move(terminus->orbit), -departure(last.x, turns));
    return Ending{.end = terminus->end, .station = std::move(end), .meets = std::move(terminus->meets)};
}

std::optional<Ending> PeriodicSystem::ending(const Station& last) {
    if (last.singular) return std::nullopt;
    const Vector ranges = swings_of(last.x);
    for (const int turns : possible_turns(last.x)) {
        const Vector away = departure(last.x, turns);
        auto& [largest, latest] = departures_[turns];
        const double size = norm(away);
        largest = std::max(largest, size);
        const double progress = std::exchange(latest, size) - size;
        const bool creeps =
            turns >= thin_tongue && size < largest / 2 && progress > 0 && progress < creeping * size;
        const bool is_small =
            turns == 0 ? (ranges.array() <= vanishing * widest_.array() + 1e-10 * sizes_.array()).all()
                       : creeps || size < (turns == 2 ? vanishing : vanishing_in_tongue) * largest;
        if (!is_small || dot(away, departure(last.tangent, turns)) >= 0) continue;
        if (auto end = collapse(last, turns)) return end;
    }
    if ((ranges.array() > unbounded_growth * sizes_.array()).any()) return Ending{End::unbounded};
    return watch_.ending();
}

}  // namespace tarry
