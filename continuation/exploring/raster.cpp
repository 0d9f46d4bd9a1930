#include <tarry/continuation/exploring/raster.hpp>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

constexpr int side = Raster::side;
/// Walls, and slivers between them, take the labels of cells up to so many away.
constexpr int sliver = 3;
/// A doubt about fewer cells is not worth a line.
constexpr int least_doubt = side / 8;

int cell_at(const Eigen::Vector2d& place) {
    const auto index = [](double share) { return std::clamp(static_cast<int>(share * side), 0, side - 1); };
    return index(place[1]) * side + index(place[0]);
}

/// Those that share an edge, or also those that share a corner.
std::vector<int> neighbours_of(int cell, bool diagonal) {
    std::vector<int> found;
    for (int row = std::max(0, cell / side - 1); row <= std::min(side - 1, cell / side + 1); ++row) {
        for (int column = std::max(0, cell % side - 1); column <= std::min(side - 1, cell % side + 1);
             ++column) {
            if (row * side + column != cell && (diagonal || row == cell / side || column == cell % side))
                found.push_back(row * side + column);
        }
    }
    return found;
}

}  // namespace

void Raster::add_wall(const Eigen::Vector2d& from, const Eigen::Vector2d& to) {
    const int steps = 1 + static_cast<int>(2 * side * (to - from).lpNorm<Eigen::Infinity>());
    for (int k = 0; k <= steps; ++k) walls_[cell_at(from + (to - from) * k / steps)] = true;
}

bool Raster::is_near_wall(int cell) const {
    return walls_[cell] ||
           std::ranges::any_of(neighbours_of(cell, true), [&](int other) { return walls_[other]; });
}

void Raster::add_sample(const Eigen::Vector2d& place, int label) {
    if (!is_near_wall(cell_at(place))) labels_[cell_at(place)] = label;
}

void Raster::grow(bool through_walls, int most_rounds) {
    std::vector<int> front;
    for (int cell = 0; cell < side * side; ++cell) {
        if (labels_[cell] != unknown) front.push_back(cell);
    }
    for (int round = 0; round < most_rounds && !front.empty(); ++round) {
        for (const int cell : std::exchange(front, {})) {
            for (const int next : neighbours_of(cell, false)) {
                if (labels_[next] != unknown || (walls_[next] && !through_walls)) continue;
                labels_[next] = labels_[cell];
                front.push_back(next);
            }
        }
    }
}

std::vector<Raster::Doubt> Raster::doubts() const {
    const auto is_doubtful = [&](int cell) {
        const auto differs = [&](int other) { return !walls_[other] && labels_[other] != labels_[cell]; };
        return !is_near_wall(cell) &&
               (labels_[cell] == unknown || std::ranges::any_of(neighbours_of(cell, false), differs));
    };
    std::vector<Doubt> found;
    std::vector<bool> seen(labels_.size());
    for (int first = 0; first < side * side; ++first) {
        if (seen[first] || !is_doubtful(first)) continue;
        std::vector part{first};
        seen[first] = true;
        for (std::size_t k = 0; k < part.size(); ++k) {
            for (const int next : neighbours_of(part[k], true)) {
                if (seen[next] || !is_doubtful(next)) continue;
                seen[next] = true;
                part.push_back(next);
            }
        }
        if (std::ssize(part) < least_doubt) continue;
        const auto [left, right] = std::ranges::minmax(part, {}, [](int cell) { return cell % side; });
        const auto [bottom, top] = std::ranges::minmax(part);
        const int row = part[part.size() / 2] / side;
        const Eigen::Vector2d place(part[part.size() / 2] % side + 0.5, row + 0.5);
        found.push_back({place / side, right % side - left % side > top / side - bottom / side ? 1 : 0,
                         static_cast<int>(part.size())});
    }
    std::ranges::stable_sort(found, std::greater(), &Doubt::cells);
    return found;
}

std::vector<Raster::Doubt> Raster::spread() {
    grow(false, side * side);
    std::vector<Doubt> found = doubts();
    grow(true, sliver);
    return found;
}

}  // namespace tarry
