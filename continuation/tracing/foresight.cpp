#include <tarry/continuation/tracing/foresight.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A function is taken to bend up to this many times more than three points show.
constexpr double bend_allowance = 4;

/// Whether a function that has one sign at both ends may yet have crossed zero between them.
bool may_dip(Estimate<double> past, Estimate<double> from, Estimate<double> to, double past_length,
             double length) {
    const int sign = sign_of(from);
    if (sign * sign_of(to) <= 0) return false;
    const double height = std::abs(from.value);
    const double foreseen = sign * (from.value - past.value) * length / past_length;
    const double change = sign * (to.value - from.value);
    if (height + foreseen < 0) return true;
    // The lowest point of height + change s + bend s (s - 1) for s in [0, 1].
    const double bend = bend_allowance * (change - foreseen) * length / (length + past_length);
    return bend > std::abs(change) && height < (bend - change) / (4 * bend) * (bend - change);
}

}  // namespace

bool may_hide_events(const Segment& step, const PreviousStep& past) {
    const Spectrum& from = step.from().spectrum;
    const Spectrum& to = step.to().spectrum;
    const int known = std::min(from.size(), to.size());
    if (std::max(from.count().least, to.count().least) > known) return true;
    for (int rank = 0; rank < std::min(known, past.spectrum.size()); ++rank) {
        if (may_dip(past.spectrum.at(rank).margin, from.at(rank).margin, to.at(rank).margin, past.length,
                    step.length()))
            return true;
    }
    for (std::size_t k = 0; k < past.tests.size(); ++k) {
        if (may_dip(past.tests[k], step.from().tests[k], step.to().tests[k], past.length, step.length()))
            return true;
    }
    return false;
}

}  // namespace tarry
