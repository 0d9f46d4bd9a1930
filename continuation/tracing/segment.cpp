#include <tarry/continuation/tracing/segment.hpp>

#include <cmath>
#include <utility>

namespace tarry {
namespace {

constexpr int max_trials = 60;

/// A solution, and how far it lies from the cubic.
struct Trial {
    double position;
    double value;
    Vector offset;
};

}  // namespace

Segment::Segment(Corrector& corrector, Monitor& monitor, const Solution& from, const Solution& to)
    : corrector_(corrector),
      monitor_(monitor),
      from_(from),
      to_(to),
      chord_(to.x - from.x),
      length_(system().norm(chord_)),
      normal_(chord_.cwiseProduct(system().scales().weights) / (length_ * length_)),
      from_slope_(from.tangent / normal_.dot(from.tangent)),
      to_slope_(to.tangent / normal_.dot(to.tangent)) {}

double Segment::position(const Solution& solution) const {
    return normal_.dot(solution.x - from_.x);
}

void Segment::sort(std::vector<Solution>& solutions) const {
    std::ranges::stable_sort(solutions, {}, [&](const Solution& solution) { return position(solution); });
}

Vector Segment::cubic(double position) const {
    const double s = position;
    return from_.x + s * chord_ + s * (1 - s) * ((1 - s) * (from_slope_ - chord_) - s * (to_slope_ - chord_));
}

Vector Segment::direction(double position) const {
    const double s = position;
    return chord_ + (1 - s) * (1 - 3 * s) * (from_slope_ - chord_) - s * (2 - 3 * s) * (to_slope_ - chord_);
}

double Segment::offset_of(const Solution& solution) const {
    return system().norm(solution.x - cubic(position(solution)));
}

std::optional<double> Segment::turn_of(Slot unknown) const {
    constexpr int bisections = 30;
    constexpr double rounding = 1e-8;
    const double first = unknown.of(from_slope_);
    const double last = unknown.of(to_slope_);
    const double share = std::abs(first - last) * std::sqrt(unknown.of(system().scales().weights)) / length_;
    if (!(first * last < 0) || share < rounding) return std::nullopt;
    double low = 0;
    double high = 1;
    for (int step = 0; step < bisections; ++step) {
        const double middle = (low + high) / 2;
        const Vector there = direction(middle);
        (unknown.of(there) * first > 0 ? low : high) = middle;
    }
    return low;
}

double Segment::relative_error() const {
    return std::max({from_.error, to_.error, system().newton_options().residual_tolerance});
}

/// At the end of the step, since the equations are singular at a branch point within it.
const Vector& Segment::uncertainty() const {
    if (uncertainty_.size() == 0)
        uncertainty_ = corrector_.uncertainty((to_.singular ? from_ : to_).x, normal_, relative_error());
    return uncertainty_;
}

Vector Segment::uncertainty(const Solution& solution, Slot held) const {
    Vector shift = corrector_.uncertainty(solution.x, held.unit(solution.x), relative_error());
    held.of(shift) = 0;
    return shift;
}

Vector Segment::remainder(const Solution& solution) const {
    return corrector_.remainder(solution.x, (to_.singular ? from_ : to_).x, normal_);
}

Solution Segment::corrected(const Vector& guess, const Solution& nearby) const {
    const Vector x = corrector_.correct(guess, normal_);
    Vector tangent = corrector_.tangent(x, normal_);
    Solution solution = monitor_.analyse(x, &nearby);
    solution.tangent = std::move(tangent);
    return solution;
}

Solution Segment::at(double position) const {
    return corrected(cubic(position), position < 0.5 ? from_ : to_);
}

Solution Segment::locate(const Solution& a, const Solution& b,
                         const std::function<double(const Solution&)>& test) const {
    return search(a, b, test,
                  [&](const Vector& guess, const Solution& nearby) { return corrected(guess, nearby); });
}

Vector Segment::locate_unknowns(const Solution& a, const Solution& b,
                                const std::function<double(const Solution&)>& test) const {
    const auto solve = [&](const Vector& guess, const Solution& nearby) {
        return Solution{.point = Point{nearby.point.model}, .x = corrector_.correct(guess, normal_)};
    };
    return search(a, b, test, solve).x;
}

Solution Segment::search(const Solution& a, const Solution& b,
                         const std::function<double(const Solution&)>& test, const Solve& solve) const {
    const auto trial_of = [&](const Solution& solution) {
        const double where = position(solution);
        return Trial{where, test(solution), solution.x - cubic(where)};
    };
    Trial low = trial_of(a);
    Trial high = trial_of(b);
    Solution best = std::abs(low.value) < std::abs(high.value) ? a : b;
    if (low.value * high.value >= 0) return best;

    // Secant steps through the last two trials, and bisection where those leave the bracket or converge
    // slowly.
    std::pair last{high.position, high.value};
    std::pair before{low.position, low.value};
    double earlier_stride = 2;
    for (int trial = 0; trial < max_trials; ++trial) {
        const double stride = std::abs(last.first - before.first);
        double next = last.first - last.second * (last.first - before.first) / (last.second - before.second);
        const double needed = std::min(std::abs(next - last.first), high.position - low.position);
        if (trial > 0 && needed * length_ <= system().resolution()) break;
        const bool inside = next > low.position && next < high.position;
        if (!inside || std::abs(next - last.first) > earlier_stride / 2) {
            next = (low.position + high.position) / 2;
        }
        earlier_stride = trial == 0 ? 2 : stride;

        // The offsets make the guess better as the bracket shrinks, which keeps it on this branch near a
        // branch point.
        const double share = (next - low.position) / (high.position - low.position);
        Solution solution = solve(cubic(next) + (1 - share) * low.offset + share * high.offset, best);
        const Trial found = trial_of(solution);
        (found.value * low.value > 0 ? low : high) = found;
        before = std::exchange(last, {found.position, found.value});
        if (std::abs(found.value) <= std::abs(test(best))) best = std::move(solution);
    }
    return best;
}

Solution Segment::locate_from_afar(const std::function<double(const Solution&)>& test, double apart) const {
    constexpr int max_rounds = 6;
    double centre = test(from_) / (test(from_) - test(to_));
    Vector offset;
    for (int round = 0; round < max_rounds; ++round) {
        const Solution before = at(centre - apart);
        const Solution after = at(centre + apart);
        offset = (before.x - cubic(centre - apart) + after.x - cubic(centre + apart)) / 2;
        const double shift = apart * (test(before) + test(after)) / (test(before) - test(after));
        if (!std::isfinite(shift)) break;
        centre = std::clamp(centre + shift, 0.0, 1.0);
        if (std::abs(shift) < apart / 10) break;
    }
    Solution solution = monitor_.analyse(cubic(centre) + offset, &from_);
    solution.tangent = direction(centre);
    return solution;
}

}  // namespace tarry
