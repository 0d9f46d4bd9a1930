#include <tarry/continuation/orbits/forced.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/core/model/forcing.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace tarry {
namespace {

void require_periodic(const Model& model) {
    if (const auto mistake = lack_of_periodicity(model))
        throw Failure(mistake->message + at_parameters(model));
}

}  // namespace

void require_fit_forcing(const Problem& problem) {
    require_periodic(problem.model);
    if (!problem.has_free_parameter()) return;
    const std::vector<double> jumps = forcing_jumps(problem.model);
    const auto is_same = [](double a, double b) { return std::abs(a - b) < 1e-12; };
    for (const Range& range : problem.options.vary) {
        // At no round value, where two frequencies might have a common period by chance.
        for (const double share : {0.0318, 0.9713}) {
            const Model moved = problem.model.with({{range.name, value_at_share(range, share)}});
            require_periodic(moved);
            if (std::ranges::equal(forcing_jumps(moved), jumps, is_same)) continue;
            throw Failure(
                fmt::format("the jumps of the forcing move within its period as {} changes, and a branch "
                            "cannot follow that. Use a sweep",
                            range.name));
        }
    }
}

}  // namespace tarry
