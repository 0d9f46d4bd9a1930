#include <tarry/continuation/exploring/settling.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace tarry {
namespace {

/// The part of the stretch that counts as its end, unless the delays are longer.
constexpr double tail_share = 0.1;
/// A variable that comes to rest has no range, so its changes are judged by this part of its size.
constexpr double least_range = 1e-3;
constexpr std::size_t max_loops = 100;

/// A level that one variable passes, with the sign of its slope there.
struct Gate {
    int variable = 0;
    double level = 0;
    double slope = 0;
};

/// Where the run moves fastest, the time of a passage is best defined.
Gate steepest(const DenseSolution& solution, const std::vector<double>& mesh,
              const std::vector<double>& scales) {
    Gate gate;
    for (int variable = 0; variable < solution.variables; ++variable) {
        for (std::size_t i = 1; i < mesh.size(); ++i) {
            const double before = solution(variable, mesh[i - 1]);
            const double after = solution(variable, mesh[i]);
            const double slope = (after - before) / (mesh[i] - mesh[i - 1]) / scales[variable];
            if (std::abs(slope) > std::abs(gate.slope)) gate = {variable, (before + after) / 2, slope};
        }
    }
    return gate;
}

bool has_passed(const DenseSolution& solution, const Gate& gate, double time) {
    const double value = solution(gate.variable, time);
    return gate.slope > 0 ? value > gate.level : value < gate.level;
}

double passage_within(const DenseSolution& solution, const Gate& gate, Window window) {
    for (int bit = 0; bit < std::numeric_limits<double>::digits; ++bit) {
        const double middle = std::midpoint(window.begin, window.end);
        (has_passed(solution, gate, middle) ? window.end : window.begin) = middle;
    }
    return window.end;
}

}  // namespace

RunEnding::RunEnding(const Simulation& run) : solution_(&run.last_stretch), memory_(run.longest_delay) {
    if (run.end != SimulationEnd::finished || solution_->mesh.size() < 2) {
        throw Failure("the run did not reach its end, so it has settled on nothing");
    }
    sizes_.assign(solution_->variables, std::numeric_limits<double>::min());
    for (const double time : solution_->mesh) {
        for (int variable = 0; variable < solution_->variables; ++variable) {
            sizes_[variable] = std::max(sizes_[variable], std::abs(solution()(variable, time)));
        }
    }
}

Window RunEnding::tail() const {
    const double length = whole().length();
    return {whole().end - std::clamp(memory_, tail_share * length, length / 2), whole().end};
}

Window RunEnding::last_period(double period) const {
    return {std::max(whole().end - std::max(period, memory_), whole().begin + period), whole().end};
}

std::vector<double> RunEnding::mesh_in(Window window) const {
    const std::vector<double>& all = solution_->mesh;
    std::vector<double> mesh{window.begin};
    for (auto time = std::ranges::upper_bound(all, window.begin); time != all.end() && *time < window.end;
         ++time) {
        mesh.push_back(*time);
    }
    mesh.push_back(window.end);
    return mesh;
}

std::vector<double> RunEnding::samples_in(Window window) const {
    const std::vector<double> mesh = mesh_in(window);
    std::vector<double> samples = mesh;
    for (std::size_t i = 1; i < mesh.size(); ++i) samples.push_back(std::midpoint(mesh[i - 1], mesh[i]));
    return samples;
}

std::vector<double> RunEnding::scales_in(Window window) const {
    const std::vector<double> times = samples_in(window);
    std::vector<double> values(times.size());
    std::vector<double> scales;
    for (int variable = 0; variable < solution_->variables; ++variable) {
        std::ranges::transform(times, values.begin(),
                               [&](double time) { return solution()(variable, time); });
        const auto [low, high] = std::ranges::minmax(values);
        scales.push_back(std::max(high - low, least_range * sizes_[variable]));
    }
    return scales;
}

double RunEnding::distance(const Reference& reference, Window window,
                           const std::vector<double>& scales) const {
    double largest = 0;
    for (const double time : samples_in(window)) {
        for (int variable = 0; variable < solution_->variables; ++variable) {
            const double difference = solution()(variable, time) - reference(variable, time);
            largest = std::max(largest, std::abs(difference) / scales[variable]);
        }
    }
    return largest;
}

std::vector<double> RunEnding::return_times() const {
    const Gate gate = steepest(solution(), mesh_in(tail()), scales_in(whole()));
    const std::vector<double>& mesh = solution_->mesh;
    std::optional<double> last;
    std::vector<double> times;
    for (std::size_t i = mesh.size() - 1; i > 0 && times.size() < max_loops; --i) {
        if (has_passed(solution(), gate, mesh[i - 1]) || !has_passed(solution(), gate, mesh[i])) continue;
        const double passage = passage_within(solution(), gate, {mesh[i - 1], mesh[i]});
        if (!last) {
            last = passage;
        } else if (2 * (*last - passage) <= whole().length()) {
            times.push_back(*last - passage);
        }
    }
    return times;
}

}  // namespace tarry
