#include <tarry/continuation/tracing/growth.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The parameter's changes over three spans of so many decades must shrink by one ratio, to within the
/// misfit.
constexpr double span = 0.7;
constexpr double ratio_misfit = 0.1;
constexpr double largest_ratio = 0.7;

}  // namespace

void UnboundedGrowth::accept(const Solution& solution) {
    const double decades = std::log10(growth_(solution));
    if (!passed_.empty() && decades <= passed_.back().decades) passed_.clear();
    passed_.push_back({decades, system_.parameter().of(solution.x)});
}

double UnboundedGrowth::parameter_before(double decades) const {
    const double wanted = passed_.back().decades - decades;
    const auto after = std::ranges::lower_bound(passed_, wanted, {}, &Passed::decades);
    const Passed& before = *(after - 1);
    return std::lerp(before.parameter, after->parameter,
                     (wanted - before.decades) / (after->decades - before.decades));
}

std::optional<Ending> UnboundedGrowth::ending(const Solution& last) {
    if (passed_.empty() || passed_.back().decades < std::log10(std::min(next_look_, certain)))
        return std::nullopt;
    if (passed_.back().decades >= std::log10(certain)) return Ending{End::unbounded};
    if (confirms_) {
        next_look_ *= likely_;
        return confirms_(last);
    }
    if (passed_.back().decades - 3 * span <= passed_.front().decades) return std::nullopt;
    const auto change = [&](int back) {
        return parameter_before(back * span) - parameter_before((back + 1) * span);
    };
    const double ratio = change(0) / change(1);
    const bool is_power =
        ratio > 0 && ratio < largest_ratio && std::abs(change(1) / change(2) / ratio - 1) < ratio_misfit;
    return is_power ? std::optional(Ending{End::unbounded}) : std::nullopt;
}

}  // namespace tarry
