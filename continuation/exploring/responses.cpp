#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/exploring/responses.hpp>
#include <tarry/core/algebra/types.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr unsigned response_starts = 24;

}  // namespace

bool is_primary(const Point& point) {
    const auto forcing = point.model.forcing_period();
    return point.steady() != nullptr ||
           (forcing && point.orbit() != nullptr && point.orbit()->period < 1.5 * *forcing);
}

std::vector<Point> responses_within(const Model& model, const std::vector<Range>& box,
                                    const Options& options) {
    Eigen::ArrayXd low(std::ssize(model.variables()));
    Eigen::ArrayXd high(low.size());
    for (const Range& range : box) {
        low[model.variable_index(range.name)] = range.low;
        high[model.variable_index(range.name)] = range.high;
    }
    std::vector<Point> found;
    for (unsigned start = 0; start < response_starts; ++start) {
        const Eigen::ArrayXd shares = (generic_vector(low.size(), start + 1).array() + 1) / 2;
        const Vector guess = start == 0 ? low.max(0).min(high).eval() : (low + shares * (high - low)).eval();
        try {
            Point point = find_orbit(
                model, [&](double /*time*/) { return to_std(guess); }, model.forcing_period().value(),
                options);
            const auto slack = 1e-9 * (high - low);
            const bool meets_box = (low == high || (to_eigen(point.orbit()->max).array() >= low - slack &&
                                                    to_eigen(point.orbit()->min).array() <= high + slack))
                                       .all();
            const auto is_same = [&](const Point& other) { return same_solution(point, other); };
            if (meets_box && std::ranges::none_of(found, is_same)) found.push_back(std::move(point));
        } catch (const Failure&) {
            continue;
        }
    }
    return found;
}

}  // namespace tarry
