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

Segment::Segment(Corrector& corrector, const Station& from, const Station& to)
    : corrector_(corrector),
      from_(from),
      to_(to),
      chord_(to.x - from.x),
      length_(system().norm(chord_)),
      normal_(chord_.cwiseProduct(system().scales().weights) / (length_ * length_)),
      from_slope_(from.tangent / normal_.dot(from.tangent)),
      to_slope_(to.tangent / normal_.dot(to.tangent)) {}

double Segment::position(const Station& station) const {
    return normal_.dot(station.x - from_.x);
}

Vector Segment::cubic(double position) const {
    const double s = position;
    return from_.x + s * chord_ + s * (1 - s) * ((1 - s) * (from_slope_ - chord_) - s * (to_slope_ - chord_));
}

Vector Segment::direction(double position) const {
    const double s = position;
    return chord_ + (1 - s) * (1 - 3 * s) * (from_slope_ - chord_) - s * (2 - 3 * s) * (to_slope_ - chord_);
}

std::optional<double> Segment::turn_of(int from_end) const {
    constexpr int bisections = 30;
    constexpr double rounding = 1e-8;
    const Eigen::Index index = chord_.size() - 1 - from_end;
    const double first = from_slope_[index];
    const double last = to_slope_[index];
    const double share = std::abs(first - last) * std::sqrt(system().scales().weights[index]) / length_;
    if (!(first * last < 0) || share < rounding) return std::nullopt;
    double low = 0;
    double high = 1;
    for (int step = 0; step < bisections; ++step) {
        const double middle = (low + high) / 2;
        (direction(middle)[index] * first > 0 ? low : high) = middle;
    }
    return low;
}

Station Segment::corrected(const Vector& guess, const Station& nearby) const {
    const Vector x = corrector_.correct(guess, normal_);
    Vector tangent = corrector_.tangent(x, normal_);
    Station station = system().analyse(x, &nearby);
    station.tangent = std::move(tangent);
    return station;
}

Station Segment::at(double position) const {
    return corrected(cubic(position), position < 0.5 ? from_ : to_);
}

Station Segment::locate(const Station& a, const Station& b,
                        const std::function<double(const Station&)>& test) const {
    const auto trial_of = [&](const Station& station) {
        const double where = position(station);
        return Trial{where, test(station), station.x - cubic(where)};
    };
    Trial low = trial_of(a);
    Trial high = trial_of(b);
    Station best = std::abs(low.value) < std::abs(high.value) ? a : b;
    if (low.value * high.value >= 0) return best;

    // Secant steps through the last two trials, and bisection where those leave the bracket or dawdle.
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

        // With the offsets the guess gains on the bracket, and so keeps to this branch near a branch point.
        const double share = (next - low.position) / (high.position - low.position);
        Station station = corrected(cubic(next) + (1 - share) * low.offset + share * high.offset, best);
        const Trial found = trial_of(station);
        (found.value * low.value > 0 ? low : high) = found;
        before = std::exchange(last, {found.position, found.value});
        if (std::abs(found.value) <= std::abs(test(best))) best = std::move(station);
    }
    return best;
}

Station Segment::locate_from_afar(const std::function<double(const Station&)>& test, double clearance) const {
    constexpr int max_rounds = 6;
    double centre = test(from_) / (test(from_) - test(to_));
    Vector offset;
    for (int round = 0; round < max_rounds; ++round) {
        const Station before = at(centre - clearance);
        const Station after = at(centre + clearance);
        offset = (before.x - cubic(centre - clearance) + after.x - cubic(centre + clearance)) / 2;
        const double shift = clearance * (test(before) + test(after)) / (test(before) - test(after));
        if (!std::isfinite(shift)) break;
        centre = std::clamp(centre + shift, 0.0, 1.0);
        if (std::abs(shift) < clearance / 10) break;
    }
    Station station = system().analyse(cubic(centre) + offset, &from_);
    station.tangent = direction(centre);
    return station;
}

}  // namespace tarry
