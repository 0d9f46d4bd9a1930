#include <tarry/continuation/ranges.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/tools/figures/parameter_axes.hpp>

#include <cmath>

namespace tarry::drawing {

std::optional<Extent> logarithmic_extent(const BranchGroups& groups, const std::string& parameter,
                                         const Spec& spec, const std::vector<double>& requested) {
    constexpr double least_ratio = 100;
    Extent values;
    Extent bounds;
    for (const BranchGroup& group : groups) {
        for (const Branch* branch : group.branches) {
            for (const Point& point : branch->points) values.include(point.model.parameter(parameter));
        }
        const Step* asked = find_named(spec.steps, group.step->name);
        const Range* range = asked == nullptr ? nullptr : find_named(asked->options.vary, parameter);
        if (range == nullptr || !is_logarithmic(*range)) continue;
        for (const double end : {range->low, range->high}) {
            bounds.include(end);
            if (!group.step->regions.empty()) values.include(end);
        }
    }
    if (bounds.empty()) return std::nullopt;
    const double margin = std::pow(values.high / values.low, usual_margin);
    const Extent shown =
        requested_or(requested, {std::max(values.low / margin, std::min(bounds.low, values.low)),
                                 std::min(values.high * margin, std::max(bounds.high, values.high))});
    return shown.low > 0 && values.low > 0 && shown.high > least_ratio * shown.low ? std::optional(shown)
                                                                                   : std::nullopt;
}

void fit_to_decades(Axis& axis, const std::optional<Extent>& extent) {
    axis.logarithmic = extent.has_value();
    axis.extent = extent.value_or(axis.extent);
}

}  // namespace tarry::drawing
