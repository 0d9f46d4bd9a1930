#include <tarry/continuation/ranges.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

namespace tarry {

bool is_logarithmic(const Range& range) {
    constexpr double least_ratio = 0.99999e4;
    const double ratio = range.high / range.low;
    return std::isfinite(ratio) && ratio > 0 && std::max(ratio, 1 / ratio) >= least_ratio;
}

double value_at_share(const Range& range, double share) {
    if (!is_logarithmic(range) || share == 1) return std::lerp(range.low, range.high, share);
    return range.low * std::pow(range.high / range.low, share);
}

double share_of(const Range& range, double value) {
    if (!is_logarithmic(range)) return (value - range.low) / (range.high - range.low);
    return std::log(value / range.low) / std::log(range.high / range.low);
}

double width_at(const Range& range, double value) {
    const double width = range.high - range.low;
    if (!is_logarithmic(range)) return width;
    return std::min(width,
                    std::abs(std::clamp(value, range.low, range.high) * std::log(range.high / range.low)));
}

std::vector<Range> completed(const Model& model, std::vector<Range> box) {
    std::vector<NamedValue> centre;
    for (const auto& [name, low, high] : box) centre.push_back({name, std::midpoint(low, high)});
    centre = model.completed(centre);
    for (const auto& [name, value] : std::span(centre).subspan(box.size()))
        box.push_back({name, value, value});
    return box;
}

}  // namespace tarry
