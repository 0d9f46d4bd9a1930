// Spreads labels over a square of cells, as far as the curves in it allow.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <vector>

namespace tarry {

/// Places are in the unit square.
class Raster {
public:
    static constexpr int side = 240;
    static constexpr int unknown = -1;

    /// A place whose label is in doubt, and the direction, 0 or 1, of a line through it that would settle
    /// that.
    struct Doubt {
        Eigen::Vector2d place;
        int along;
        int cells;
    };

    void add_wall(const Eigen::Vector2d& from, const Eigen::Vector2d& to);
    /// After all walls. One that is too near a wall to tell its side is passed over.
    void add_sample(const Eigen::Vector2d& place, int label);

    /// Gives each cell the label of the nearest sample that it can reach. The doubts are parts that no sample
    /// reaches, and borders between labels that no wall explains; the largest first.
    std::vector<Doubt> spread();

    [[nodiscard]] int at(int column, int row) const { return labels_[row * side + column]; }

private:
    [[nodiscard]] bool is_near_wall(int cell) const;
    void grow(bool through_walls, int most_rounds);
    [[nodiscard]] std::vector<Doubt> doubts() const;

    std::vector<bool> walls_ = std::vector<bool>(std::size_t{side} * side);
    std::vector<int> labels_ = std::vector<int>(std::size_t{side} * side, unknown);
};

}  // namespace tarry
