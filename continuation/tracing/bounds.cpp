#include <tarry/continuation/tracing/bounds.hpp>
#include <tarry/continuation/tracing/levels.hpp>

#include <algorithm>

namespace tarry {

std::optional<Landing> first_landing(const System& system, const std::vector<Bound>& bounds,
                                     const Vector& start, const Vector& end) {
    std::optional<Landing> first;
    for (const Bound& bound : bounds) {
        const double from = bound.unknown.of(start);
        const double to = bound.unknown.of(end);
        const double limit = std::clamp(to, bound.low, bound.high);
        if (to > bound.low && to < bound.high) continue;
        const double unit = bound.unknown.of(system.scales().unknowns);
        const double still = system.free_parameters() > 1 ? along_level * unit : 0;
        if (std::abs(to - from) <= still && std::abs(to - limit) <= still) continue;
        const double share = std::max(0.0, (limit - from) / (to - from));
        if (!first || share < first->share) first = {&bound, limit, share};
    }
    return first;
}

}  // namespace tarry
