#include <tarry/continuation/connections/passages.hpp>
#include <tarry/continuation/connections/timeline.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The history is made so many times as long as the longest delay, and made anew outside the two limits.
constexpr double history_length = 1.6;
constexpr std::array history_limits{1.3, 3.0};
constexpr int max_history_intervals = 30;
/// An end stays while its distance is within these multiples of the one aimed at.
constexpr std::array distance_limits{0.05, 2.0};
/// A variable's scale at a saddle is at least this part of its range.
constexpr double least_saddle_scale = 1e-6;

/// A tail is slow if its rate is below this part of that on the other side.
constexpr double slow_tail = 0.2;
constexpr int max_added_intervals = 100;

/// Without delays the history is as short as is convenient.
double needed_history(const Saddle& saddle) {
    return std::max(saddle.longest_delay(), 0.1 / std::abs(saddle.roots.front()));
}

/// Moves the last of the times on by `extension`, which may be negative, in intervals that resolve the
/// `rate`.
void extend(std::vector<double>& times, double extension, double rate) {
    const double end = times.back() + extension;
    const double width = 2 / rate;
    if (extension < 0) {
        while (times.size() > 4 && times[times.size() - 2] >= end) times.pop_back();
        return;
    }
    const int added = std::min(max_added_intervals, static_cast<int>(std::ceil(extension / width)));
    for (int left = added - 1; left >= 0; --left) times.push_back(end - left * extension / added);
}

void reflect(std::vector<double>& times) {
    std::ranges::reverse(times);
    for (double& time : times) time = -time;
}

}  // namespace

PlacedTimeline with_history(const std::vector<double>& times, int degree, const Saddle& from) {
    const double length = history_length * needed_history(from);
    double fastest = 0;
    for (const auto& mode : from.modes) fastest = std::max(fastest, std::abs(mode.root));
    const int intervals = std::min(max_history_intervals, 1 + static_cast<int>(fastest * length));
    const double width = length / intervals;
    const double begin = times.front() - length - width;
    const double duration = times.back() - begin;
    std::vector<double> points;
    for (int k = 0; k <= intervals; ++k) points.push_back(k * width / duration);
    for (const double time : times) points.push_back((time - begin) / duration);
    return {{{points, degree}, intervals + 1, duration}, begin};
}

Vector carried(const ConstVectorView& values, const Timeline& old, const PlacedTimeline& placed,
               int variables) {
    const auto channels = static_cast<int>(values.size() / old.mesh.size());
    const PiecewisePolynomial polynomial = old.mesh.polynomial(values, channels, variables);
    const std::vector<double>& points = old.mesh.points();
    const auto value_at = [&](int channel, double time) {
        const double x = (placed.begin + time) / old.duration;
        const double inside = std::clamp(x, points[1], 1.0);
        const double value = polynomial(channel, inside);
        if (channel < variables || x == inside) return value;
        const double other = x < inside ? points[2] : points[points.size() - 2];
        return value + (x - inside) * (polynomial(channel, other) - value) / (other - inside);
    };
    const auto& [mesh, opening, duration] = placed.timeline;
    Matrix result(mesh.size(), channels);
    for (int channel = 0; channel < channels; ++channel) {
        const double offset = channel < variables ? 0 : value_at(channel, 0);
        for (int node = 0; node < mesh.size(); ++node)
            result(node, channel) = value_at(channel, duration * mesh.nodes()[node]) - offset;
    }
    return result.reshaped();
}

Tail::Tail(Side side, const Timeline& timeline, const ConstVectorView& values, const Saddle& saddle,
           const Vector& ranges)
    : own_(side == Side::departure ? saddle.departure() : saddle.approach()),
      opposite_rate_(std::abs((side == Side::departure ? saddle.approach() : saddle.departure()).real())),
      fastest_rate_(std::max(std::abs(saddle.roots.front()), std::abs(own_))),
      is_approach_(side == Side::approach) {
    const Mesh& mesh = timeline.mesh;
    const Eigen::ArrayXd sizes = saddle.state().cwiseAbs();
    const Vector scales =
        (sizes > least_saddle_scale * ranges.array()).select(sizes.min(ranges.array()), ranges);
    const Eigen::Map<const Matrix> variables(values.data(), mesh.size(), ranges.size());
    const bool leaves = side == Side::departure;
    const int outermost = leaves ? timeline.history_nodes() - 1 : mesh.size() - 1;
    // A spiral passes near the saddle in each variable twice in a turn.
    const double window = (leaves ? 0 : saddle.characteristic.longest_lag()) +
                          (own_.imag() == 0 ? 0 : std::min(1 / rate(), 2 / std::abs(own_.imag())));
    std::vector<double> own;
    for (int node = outermost; node >= timeline.history_nodes() - 1 && node < mesh.size();
         node += leaves ? 1 : -1) {
        times_.push_back(timeline.duration * std::abs(mesh.nodes()[node] - mesh.nodes()[outermost]));
        own.push_back((variables.row(node).transpose() - saddle.state())
                          .cwiseQuotient(scales)
                          .lpNorm<Eigen::Infinity>());
    }
    double farthest = 0;
    for (std::size_t k = 0, seen = 0; k < times_.size(); ++k) {
        for (; seen < times_.size() && times_[seen] <= times_[k] + window; ++seen)
            farthest = std::max(farthest, own[seen]);
        distances_.push_back(farthest);
    }
}

/// The conditions are exact for the linearised equations, and so leave an error of the distance squared. On
/// its way from the end that fades at the rate of the other side, which is relied on only for a slow tail.
double Tail::extension(double tolerance) const {
    const auto time_within = [&](double radius) {
        const auto beyond = std::ranges::upper_bound(distances_, radius) - distances_.begin();
        return beyond == 0 ? 0 : times_[beyond - 1];
    };
    // How much longer the orbit must stay near the saddle for that error to fade.
    const auto lack = [&](double end_distance, double radius) {
        return std::log(end_distance * end_distance / tolerance) / opposite_rate_ - time_within(radius);
    };
    if (own_.real() > 0 && is_approach_) {
        // A neglected spiral would only grow.
        const double time = lack(distance(), 2 * farthest_spiral);
        return time < 0 ? 0 : time + 1 / opposite_rate_;
    }
    const double aim = std::sqrt(tolerance) / distance_limits[1];
    const bool is_slow = rate() < std::max(slow_spiral * std::abs(own_.imag()), slow_tail * opposite_rate_);
    if (is_slow && distance() < Passage::radius / 10) {
        const double spare = std::min(time_within(Passage::radius / 3),
                                      -lack(Passage::radius / 3, Passage::radius) - 2 / opposite_rate_);
        if (spare > 1 / rate()) return -spare;
    }
    if (distance() < distance_limits[0] * aim) return -time_within(aim);
    if (distance() < distance_limits[1] * aim) return 0;
    const double extension = std::min(std::log(distance() / aim), std::log(100.0)) / rate();
    if (!is_slow) return extension;

    const double time = lack(distance(), Passage::radius);
    if (time < 0 && distance() < Passage::radius) return 0;
    return std::min(extension,
                    std::max(time + 1 / opposite_rate_, std::log(2 * distance() / Passage::radius) / rate()));
}

std::optional<std::vector<double>> refitted_times(const Timeline& timeline, const Saddle& from,
                                                  const Tail& head, const Tail& tail, double tolerance) {
    std::vector<double> times;
    for (int k = timeline.opening; k <= timeline.mesh.intervals(); ++k) times.push_back(timeline.time_at(k));
    const std::vector<double> before = times;
    for (const Tail* end : {&tail, &head}) {
        extend(times, std::min(end->extension(tolerance), timeline.duration), end->fastest_rate());
        reflect(times);
    }
    const double history = (before.front() - timeline.time_at(1)) / needed_history(from);
    const bool stays = times == before && history > history_limits[0] && history < history_limits[1];
    return stays ? std::nullopt : std::optional(times);
}

}  // namespace tarry
