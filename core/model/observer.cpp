#include <tarry/core/model/observer.hpp>
#include <tarry/core/quadrature/adaptive.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace tarry {
namespace {

/// An integral starts with so many panels, so that it does not pass over a narrow peak.
constexpr std::size_t first_panels = 4;
constexpr double tolerance_at_rest = 1e-13;
/// Enough to tell where the nodes read.
constexpr double rough_tolerance = 1e-6;

class KnownTrajectory {
public:
    KnownTrajectory(const SolutionInTime& solution, std::size_t places, double tolerance)
        : solution_(solution), times_(places), gauss_(tolerance) {}

    void locate(int place, double time) { times_[place] = time; }

    void set_present(double time) { now_ = time; }

    /// Neutral terms and Newton's method for an implicit delay read slopes, for which differences will do.
    [[nodiscard]] double read(int place, int channel, int order) const {
        const double time = times_[place];
        if (order == 0 || !std::isfinite(time)) return std::isfinite(time) ? solution_(channel, time) : time;
        const double lag = std::abs(now_ - time);
        const double step = (lag > 0 ? 1e-6 * lag + 1e-10 * std::abs(time) : 1e-7 * std::abs(time)) + 1e-200;
        const double after = time + step;
        const double before = time - step;
        if (order == 1) return (solution_(channel, after) - solution_(channel, before)) / (after - before);
        const double wide = 100 * step;
        return (solution_(channel, time + wide) - 2 * solution_(channel, time) +
                solution_(channel, time - wide)) /
               wide / wide;
    }

    double integrate(double low, double high, const std::function<double(double)>& body) {
        const auto edge = [&](std::size_t k) {
            return std::lerp(low, high, static_cast<double>(k) / first_panels);
        };
        return low == high ? 0 : gauss_.integrate(first_panels, edge, body).value;
    }

private:
    const SolutionInTime& solution_;
    std::vector<double> times_;
    AdaptiveGauss gauss_;
    double now_ = 0;
};

}  // namespace

Observer::Observer(const Equations& equations, std::span<const NodeId> nodes) {
    Graph graph = equations.graph;
    tape_ = Tape(graph, nodes);
}

std::vector<std::vector<double>> Observer::values(std::span<const double> parameters,
                                                  const SolutionInTime& solution,
                                                  std::span<const double> times, double tolerance) const {
    KnownTrajectory trajectory(solution, tape_.places.size(), tolerance);
    Evaluator<double> evaluator(tape_);
    evaluator.bind(parameters, trajectory);
    std::vector<double> delays(tape_.loops);
    std::vector<std::vector<double>> all(tape_.outputs.size());
    for (const double time : times) {
        trajectory.set_present(time);
        evaluator.run(trajectory, time, delays);
        for (int k = 0; k < std::ssize(all); ++k) all[k].push_back(evaluator[k]);
    }
    return all;
}

std::vector<double> Observer::at_rest(std::span<const double> parameters,
                                      std::span<const double> state) const {
    std::vector<double> found;
    const auto constant = [&](int variable, double /*time*/) { return state[variable]; };
    for (const auto& series : values(parameters, constant, std::array{0.0}, tolerance_at_rest))
        found.push_back(series.front());
    return found;
}

std::vector<double> Observer::lags(std::span<const double> parameters, const SolutionInTime& solution) const {
    KnownTrajectory trajectory(solution, tape_.places.size(), rough_tolerance);
    Evaluator<double> evaluator(tape_);
    evaluator.bind(parameters, trajectory);
    evaluator.run(trajectory);
    std::vector<double> found;
    for (int depth = 0; const Instruction& instruction : tape_.instructions) {
        depth += static_cast<int>(instruction.op == Op::bound) -
                 static_cast<int>(instruction.op == Op::integral || instruction.op == Op::root);
        if (instruction.op != Op::at || depth > 0) continue;
        const double lag = -evaluator.time_of(instruction.args[1]);
        if (std::isfinite(lag) && std::ranges::count(found, lag) == 0) found.push_back(lag);
    }
    return found;
}

Observer::Trials Observer::quick_trials(std::span<const double> parameters,
                                        std::span<const SolutionInTime> all, std::span<const double> times,
                                        double unit) const {
    constexpr double far_further = 100;
    Trials quick{.reach = unit};
    const auto is_quick = [&](const SolutionInTime& solution) {
        bool is_near = true;
        const auto cut_off = [&](int variable, double time) {
            is_near = is_near && !(std::abs(time) > quick.reach);
            return is_near ? solution(variable, time) : std::numeric_limits<double>::quiet_NaN();
        };
        std::ignore = values(parameters, cut_off, times, rough_tolerance);
        return is_near;
    };
    while (quick.functions.empty()) {
        quick.reach *= far_further;
        std::ranges::copy_if(all, std::back_inserter(quick.functions), is_quick);
    }
    return quick;
}

}  // namespace tarry
