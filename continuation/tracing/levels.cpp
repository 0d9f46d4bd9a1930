#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/tracing/levels.hpp>

#include <algorithm>

namespace tarry {

std::vector<Solution> locate_level(const Segment& step, const std::vector<Solution>& solutions, Level level) {
    const auto height = [&](const Solution& solution) { return level.unknown.of(solution.x) - level.value; };
    std::vector<Solution> found;
    for (std::size_t i = 0; i <= solutions.size(); ++i) {
        const Solution& a = i == 0 ? step.from() : solutions[i - 1];
        const Solution& b = i == solutions.size() ? step.to() : solutions[i];
        // A curve that runs along the level does not meet it anew at each step.
        const double unit = level.unknown.of(step.system().scales().unknowns);
        if (std::abs(height(a)) + std::abs(height(b)) < along_level * unit &&
            step.system().free_parameters() > 1)
            continue;
        if (height(b) == 0) {
            found.push_back(b);
            if (!is_ordinary(b.point)) found.back().point = step.monitor().analyse(b.x, &b).point;
        }
        if (height(a) * height(b) >= 0) continue;
        Vector x = step.locate_unknowns(a, b, height);
        level.unknown.of(x) = level.value;
        step.system().set_reference(x);
        found.push_back(step.monitor().analyse(x, std::abs(height(a)) < std::abs(height(b)) ? &a : &b));
        found.back().tangent = step.direction(step.position(found.back()));
    }
    return found;
}

std::vector<Level> levels_near(const Segment& segment, const std::vector<Vector>& watched) {
    const int free = segment.system().free_parameters();
    const Vector units = segment.system().scales().unknowns.tail(free);
    const Vector from = segment.from().x.tail(free);
    const Vector chord = (segment.to().x.tail(free) - from).cwiseQuotient(units);
    Eigen::Index along = 0;
    chord.cwiseAbs().maxCoeff(&along);
    std::vector<Level> levels;
    for (const Vector& values : watched) {
        const double distance = ((values - from).cwiseQuotient(units) - chord / 2).norm();
        const bool is_new = std::ranges::count(levels, values[along], &Level::value) == 0;
        if (is_new && (free == 1 || distance < chord.norm() + 0.1 * segment.length()))
            levels.push_back({segment.system().layout().parameter(static_cast<int>(along)), values[along]});
    }
    return levels;
}

Point marked(Point point, const std::optional<std::array<int, 2>>& resonance) {
    if (!is_ordinary(point) || !point.special)
        point.special = Special{.curve = point.special ? point.special->curve : std::nullopt};
    point.special->type = resonance ? PointType::resonance : PointType::mark;
    point.special->resonance = resonance;
    return point;
}

}  // namespace tarry
