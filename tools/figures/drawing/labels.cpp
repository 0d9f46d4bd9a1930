#include <tarry/tools/figures/drawing/labels.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <limits>
#include <numbers>

namespace tarry::drawing {
namespace {

/// The gaps tried between a marker and its label. Beyond the first two a label needs a leader.
constexpr std::array<double, 6> gaps{0.5, 4, 12, 20, 32, 46};
constexpr double shortest_leader = gaps[2];
/// Among more labels than this long leaders make a thicket, so only the shorter gaps are tried.
constexpr std::size_t crowd = 30;
constexpr double largest_gap_in_a_crowd = gaps[3];
constexpr int directions = 16;
/// The white space kept around a label.
constexpr double clearance = 2;
/// A label without a leader must be nearer to its own marker than to any other, by this much.
constexpr double ambiguity_margin = 5;

/// Even with a leader, a label this near to another marker's centre seems to be its own.
constexpr double misleading_distance = 14;

// Costs are in pixels of gap.
constexpr double cost_of_ink = 4;
constexpr double cost_of_other_marker = 15;
constexpr double cost_of_direction = 1;
/// Above and to the right, where a reader looks first.
constexpr double favourite_angle = -std::numbers::pi / 4;

/// The label's box in the direction `angle` from its marker, with about `gap` between them.
Placement candidate(const Label& label, double gap, double angle) {
    const Xy heading = direction(angle);
    const Xy centre = label.marker.centre();
    const Xy touching = 0.5 * (label.marker.size() + label.size);
    const double reach = 1 / std::max(std::abs(heading.x) / touching.x, std::abs(heading.y) / touching.y);
    Placement placement{box_around(centre + (reach + gap) * heading, label.size)};
    if (gap >= shortest_leader) placement.leader = {centre, nearest_in(placement.box, centre)};
    return placement;
}

bool passes_through(const std::optional<Segment>& leader, const Box& box) {
    return leader && clipped(*leader, box);
}

bool collide(const Placement& a, const Placement& b) {
    return overlap(grown(a.box, clearance), b.box) || passes_through(a.leader, grown(b.box, clearance)) ||
           passes_through(b.leader, grown(a.box, clearance)) ||
           (a.leader && b.leader && cross(*a.leader, *b.leader));
}

/// What a label has to reckon with.
struct Surroundings {
    Box frame;
    double largest_gap = 0;
    std::vector<Box> obstacles;  ///< without the label's own marker
    std::vector<Placement> labels;

    [[nodiscard]] bool admit(const Placement& placement, const Box& marker) const {
        const double own_distance = distance(placement.box, marker.centre());
        const auto is_in_the_way = [&](const Box& obstacle) {
            return overlap(obstacle, placement.box) ||
                   (!placement.leader &&
                    distance(placement.box, obstacle.centre()) < own_distance + ambiguity_margin);
        };
        return contains(frame, grown(placement.box, clearance)) &&
               std::ranges::none_of(obstacles, is_in_the_way) &&
               std::ranges::none_of(labels,
                                    [&](const Placement& other) { return collide(placement, other); });
    }

    /// Whether another marker is less than half as far from the label as its own.
    [[nodiscard]] bool has_nearer_marker(const Placement& placement, const Box& marker) const {
        return std::ranges::any_of(obstacles, [&](const Box& obstacle) {
            return 2 * distance(placement.box, obstacle.centre()) < distance(placement.box, marker.centre());
        });
    }

    /// How many other markers a reader might take the label for.
    [[nodiscard]] double markers_in_doubt(const Placement& placement) const {
        return static_cast<double>(std::ranges::count_if(obstacles, [&](const Box& obstacle) {
            return passes_through(placement.leader, obstacle) ||
                   (placement.leader && distance(placement.box, obstacle.centre()) < misleading_distance);
        }));
    }
};

std::optional<Placement> best_placement(const Label& label, const Surroundings& surroundings,
                                        const Ink& ink) {
    std::optional<Placement> best;
    double least_cost = std::numeric_limits<double>::infinity();
    for (const double gap : gaps) {
        if (gap >= least_cost || gap > (label.minor ? shortest_leader : surroundings.largest_gap)) break;
        for (int i = 0; i < directions; ++i) {
            const double angle = 2 * std::numbers::pi * i / directions;
            const Placement placement = candidate(label, gap, angle);
            if (!surroundings.admit(placement, label.marker)) continue;
            const double covered = ink.within(grown(placement.box, clearance / 2));
            if (label.minor && (covered > 0 || surroundings.has_nearer_marker(placement, label.marker)))
                continue;
            const double cost = gap + cost_of_ink * covered +
                                cost_of_other_marker * surroundings.markers_in_doubt(placement) +
                                cost_of_direction * (1 - std::cos(angle - favourite_angle));
            if (cost < least_cost) {
                least_cost = cost;
                best = placement;
            }
        }
    }
    return best;
}

/// The obstacles that the label could touch, but for those that share the place of its marker.
std::vector<Box> obstacles_near(const Label& label, const std::vector<Box>& obstacles) {
    const Box reach = grown(label.marker, gaps.back() + length(label.size) + misleading_distance);
    std::vector<Box> near;
    std::ranges::copy_if(obstacles, std::back_inserter(near), [&](const Box& obstacle) {
        return overlap(reach, obstacle) && !contains(label.marker, obstacle);
    });
    return near;
}

}  // namespace

std::vector<std::optional<Placement>> place_labels(const std::vector<Label>& labels, const Box& frame,
                                                   const std::vector<Box>& obstacles, const Ink& ink) {
    Surroundings surroundings{frame, labels.size() > crowd ? largest_gap_in_a_crowd : gaps.back()};
    std::vector<std::optional<Placement>> placements;
    for (const Label& label : labels) {
        surroundings.obstacles = obstacles_near(label, obstacles);
        const auto placement = best_placement(label, surroundings, ink);
        if (placement) surroundings.labels.push_back(*placement);
        placements.push_back(placement);
    }
    return placements;
}

}  // namespace tarry::drawing
