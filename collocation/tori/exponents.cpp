#include <tarry/collocation/tori/bundle.hpp>
#include <tarry/collocation/tori/exponents.hpp>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

/// So many stable exponents are to meet the tolerance, and so many are sought beyond the unstable ones.
constexpr int stable_required = 3;
constexpr int stable_sought = 6;
constexpr int most_sought = 96;
/// A run lasts for so many turns of the first angle, or delays if those are longer. It is then doubled.
constexpr double first_turns = 50;
constexpr int doublings_for_signs = 4;
constexpr int doublings_for_values = 5;
/// A solution that shrinks by more than this, as a logarithm, within its own history is lost in rounding.
constexpr double lost_in_rounding = 25;

/// Averages that overlap share some of their error, so it is taken to be this many times their difference.
constexpr double spread_factor = 3;

using Exponents = std::vector<Estimate<double>>;

Vector weighted_mean(std::span<const Vector> legs) {
    Vector sum = Vector::Zero(legs.front().size());
    double total = 0;
    for (double place = 0.5; const Vector& leg : legs) {
        const double weight = birkhoff_weight(place++ / static_cast<double>(legs.size()));
        sum += weight * leg;
        total += weight;
    }
    return sum / total;
}

/// The error of an average is judged by two shorter ones.
Exponents averaged(std::span<const Vector> legs, const Bundle& bundle) {
    legs = legs.subspan(legs.size() / 8);
    const Vector whole = weighted_mean(legs) / bundle.duration();
    const std::size_t shorter = 2 * legs.size() / 3;
    const Vector spread =
        (weighted_mean(legs.first(shorter)) / bundle.duration() - whole)
            .cwiseAbs()
            .cwiseMax((weighted_mean(legs.last(shorter)) / bundle.duration() - whole).cwiseAbs());
    const double bias = whole.head(bundle.tangents()).cwiseAbs().maxCoeff();
    Exponents exponents;
    for (Eigen::Index k = bundle.tangents(); k < whole.size(); ++k)
        exponents.push_back({whole[k], spread_factor * spread[k] + bias});
    if (!whole.allFinite()) throw Failure("the linearised equations overflow along the torus");
    std::ranges::sort(exponents, std::greater(), &Estimate<double>::value);
    // The two of a complex pair trade their growth as they turn, but their sum converges.
    for (std::size_t k = 0; k + 1 < exponents.size(); ++k) {
        Estimate<double>& one = exponents[k];
        Estimate<double>& other = exponents[k + 1];
        const double gap = one.value - other.value;
        if (gap > one.error + other.error ||
            (k + 2 < exponents.size() && gap > other.value - exponents[k + 2].value))
            continue;
        one = other = {one.value - gap / 2, std::max(one.error, other.error)};
        ++k;
    }
    return exponents;
}

int not_stable(const Exponents& exponents) {
    return static_cast<int>(std::ranges::count_if(exponents, [](auto each) { return sign_of(each) >= 0; }));
}

/// Those that are unstable, and the first few stable ones.
std::span<const Estimate<double>> required(const Exponents& exponents) {
    return std::span(exponents).first(
        std::min<std::size_t>(exponents.size(), not_stable(exponents) + stable_required));
}

Exponents run_until_settled(Bundle& bundle, double time, double memory, double rate, double tolerance,
                            ExponentEffort effort) {
    constexpr double clear = 10;
    constexpr double least_legs = 24;
    const bool for_values = effort == ExponentEffort::values;
    std::vector<Vector> legs;
    // Growth by less than a factor e may be a slow oscillation, which the shorter averages would share.
    const auto is_settled = [&](Estimate<double> each) {
        const double size = std::abs(each.value);
        const bool is_clear =
            each.error <= size / clear && size * bundle.duration() * static_cast<double>(legs.size()) > 1;
        return each.error <= tolerance * (rate + size) || (is_clear && !for_values);
    };
    auto count = static_cast<std::size_t>(std::max(least_legs, time / bundle.duration()));
    for (int doubling = 0;; ++doubling, count *= 2) {
        while (legs.size() < count) legs.push_back(bundle.advance());
        Exponents exponents = averaged(legs, bundle);
        std::erase_if(exponents, [&](auto each) {
            return each.value * (memory + bundle.duration()) < -lost_in_rounding;
        });
        if (std::ranges::all_of(required(exponents), is_settled) ||
            doubling == (for_values ? doublings_for_values : doublings_for_signs))
            return exponents;
    }
}

}  // namespace

double birkhoff_weight(double part) {
    return std::exp(-1 / (part * (1 - part)));
}

std::vector<Estimate<double>> normal_exponents(const TorusField& field, const TorusSeries& series,
                                               const std::vector<double>& parameters, const Vector& units,
                                               ExponentEffort effort) {
    Pace pace = pace_for(field, series, parameters, units);
    const double time =
        first_turns * std::max(2 * std::numbers::pi / series.frequencies[0], pace.longest_delay / 2);
    const double shortest = pace.step / Pace::most_shortening;
    for (int count = stable_sought;;) {
        Bundle bundle(field, series, parameters, units, pace.unaliased(series), count);
        Exponents exponents = run_until_settled(bundle, time, pace.longest_delay, series.frequencies[0],
                                                field.tolerance(), effort);
        if (bundle.normals() == count && not_stable(exponents) + stable_required > count) {
            count = not_stable(exponents) == count ? 2 * count : not_stable(exponents) + stable_sought;
            if (count > most_sought) throw Failure("the torus has too many unstable directions to count");
            continue;
        }
        // A step cannot follow a solution that changes by much more than a factor e within it.
        const auto is_too_fast = [&](auto each) {
            return std::abs(each.value) * pace.step > Pace::step_angle;
        };
        const bool lacks_first = exponents.empty() ? bundle.normals() > 0 : is_too_fast(exponents.front());
        const bool lacks_others =
            effort == ExponentEffort::values && std::ranges::any_of(required(exponents), is_too_fast);
        if ((lacks_first && pace.step > shortest) || (lacks_others && pace.step > 4 * shortest)) {
            pace.step /= 4;
            continue;
        }
        std::erase_if(exponents, [&](auto each) { return each.value < 0 && is_too_fast(each); });
        return exponents;
    }
}

}  // namespace tarry
