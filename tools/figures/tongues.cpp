#include <tarry/tools/figures/notation.hpp>
#include <tarry/tools/figures/tongues.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::drawing {
namespace {

constexpr Fill tongue_fill{"#e6cfa8"};
/// The curve of a tongue 1:3 turns within this part of the curve's size from the tip, and has three times its
/// period to within this part.
constexpr double beside_tip = 0.02;
constexpr double same_tip = 1e-3;

struct TongueEdge {
    Polyline line;  ///< from the tip
    End end;
};

/// In parts of the extent of both edges.
class EdgeMetric {
public:
    explicit EdgeMetric(const Polyline& one, const Polyline& other = {}) {
        for (const Polyline* line : {&one, &other}) {
            for (const auto [x, y] : *line) {
                across_.include(x);
                up_.include(y);
            }
        }
    }
    double operator()(Xy a, Xy b) const {
        return std::hypot((a.x - b.x) / across_.span(), (a.y - b.y) / up_.span());
    }

private:
    Extent across_, up_;
};

/// Triangles, each across the shorter of the two possible ways. Where an edge broke off, so does the filling.
void fill_between(std::vector<Polyline>& triangles, const TongueEdge& one, const TongueEdge& other) {
    const EdgeMetric distance(one.line, other.line);
    const bool are_whole = one.end == other.end && (one.end == End::resonance || one.end == End::bound);
    for (std::size_t i = 0, j = 0;;) {
        const bool first_goes_on = i + 1 < one.line.size();
        const bool second_goes_on = j + 1 < other.line.size();
        if (are_whole ? !first_goes_on && !second_goes_on : !first_goes_on || !second_goes_on) return;
        const bool takes_first =
            !second_goes_on || (first_goes_on && distance(one.line[i + 1], other.line[j]) <
                                                     distance(one.line[i], other.line[j + 1]));
        Polyline corners{one.line[i], other.line[j]};
        corners.push_back(takes_first ? one.line[++i] : other.line[++j]);
        const Xy a = corners[1] - corners[0];
        const Xy b = corners[2] - corners[0];
        // Triangles that overlap must wind the same way, or they would cancel.
        if (a.x * b.y < a.y * b.x) std::swap(corners[1], corners[2]);
        triangles.push_back(std::move(corners));
    }
}

bool is_loop(const Branch& curve, const Polyline& line) {
    return curve.ends.front() == End::resonance && curve.ends.back() == End::resonance &&
           EdgeMetric(line)(line.back(), line.front()) < same_tip;
}

/// From one of its far ends to the other. Its tip need be neither.
void fill_loop(std::vector<Polyline>& triangles, Polyline loop) {
    const EdgeMetric distance(loop);
    const auto farthest = [&] {
        return std::ranges::max_element(loop, {}, [&](Xy each) { return distance(each, loop.front()); });
    };
    std::ranges::rotate(loop, farthest());
    loop.push_back(loop.front());
    const auto turn = farthest();
    fill_between(triangles, {{loop.begin(), turn + 1}, End::resonance},
                 {{loop.rbegin(), std::reverse_iterator(turn)}, End::resonance});
}

/// Where a curve that is both edges of a tongue 1:3 turns beside its tip.
std::optional<std::size_t> turn_of_edges(const Branch& curve, const Polyline& line, const Results& results,
                                         const std::function<Xy(const Point&)>& place_of) {
    const EdgeMetric distance(line);
    for (const StepResult& step : results.steps) {
        for (const auto& [label, tip] : step.special) {
            if (tip.special.value().resonance != std::array{1, 3}) continue;
            const Xy place = place_of(tip);
            const std::size_t nearest =
                std::ranges::min_element(line, {}, [&](Xy each) { return distance(each, place); }) -
                line.begin();
            const double turns = curve.points[nearest].orbit()->period / tip.orbit()->period;
            if (distance(line[nearest], place) < beside_tip && std::abs(turns / 3 - 1) < beside_tip)
                return nearest;
        }
    }
    return std::nullopt;
}

}  // namespace

Tongues tongues_among(const BranchGroups& groups, const Results& results,
                      const std::function<Xy(const Point&)>& place_of) {
    Tongues tongues;
    std::vector<TongueEdge> single;
    for (const BranchGroup& group : groups) {
        if (group.kind != BranchKind::fold_of_cycles) continue;
        for (const Branch* branch : group.branches) {
            Polyline line;
            std::ranges::transform(branch->points, std::back_inserter(line), place_of);
            const auto other = std::ranges::find(single, line.front(),
                                                 [](const TongueEdge& edge) { return edge.line.front(); });
            if (is_loop(*branch, line)) {
                fill_loop(tongues.triangles, line);
            } else if (const auto turn = turn_of_edges(*branch, line, results, place_of)) {
                const auto tip = line.begin() + static_cast<std::ptrdiff_t>(*turn);
                fill_between(tongues.triangles,
                             {{std::reverse_iterator(tip + 1), line.rend()}, branch->ends.front()},
                             {{tip, line.end()}, branch->ends.back()});
            } else if (other != single.end()) {
                fill_between(tongues.triangles, *other, {line, branch->ends.back()});
            } else if (branch->ends.front() == End::resonance) {
                single.push_back({line, branch->ends.back()});
            } else {
                continue;
            }
            tongues.edges.push_back(branch);
        }
    }
    return tongues;
}

void add_tongues(Chart& chart, Tongues tongues) {
    if (tongues.triangles.empty()) return;
    chart.legend.push_back({tongue_fill, words("resonance tongue")});
    chart.regions.push_back({.polygons = std::move(tongues.triangles), .fill = tongue_fill});
}

}  // namespace tarry::drawing
