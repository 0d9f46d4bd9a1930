#include <tarry/collocation/tori/series.hpp>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace tarry {

Vector TorusSeries::swings() const {
    return 2 * coefficients.bottomRows(size() - 1).colwise().norm();
}

Vector TorusSeries::sizes(const Vector& units) const {
    return (coefficients.leftCols(units.size()).cwiseAbs() * units.cwiseInverse().asDiagonal())
        .rowwise()
        .maxCoeff();
}

Harmonic extent_of(const Harmonics& modes) {
    Harmonic extent{};
    for (const auto [first, second] : modes)
        extent = {std::max(extent[0], std::abs(first)), std::max(extent[1], second)};
    return extent;
}

Harmonics modes_within(Harmonic extent) {
    Harmonics modes;
    for (int second = 0; second <= extent[1]; ++second) {
        for (int first = second == 0 ? 0 : -extent[0]; first <= extent[0]; ++first)
            modes.push_back({first, second});
    }
    return modes;
}

Harmonics united(Harmonics first, const Harmonics& second) {
    const std::set<Harmonic> known(first.begin(), first.end());
    std::ranges::copy_if(second, std::back_inserter(first), [&](Harmonic k) { return !known.contains(k); });
    return first;
}

TorusSeries on_modes(const TorusSeries& series, Harmonics modes) {
    std::map<Harmonic, Eigen::Index> rows;
    for (Eigen::Index row = 0; row < series.size(); ++row) rows[series.modes[row]] = row;
    TorusSeries other{series.frequencies, std::move(modes)};
    other.coefficients.setZero(other.size(), series.coefficients.cols());
    for (Eigen::Index row = 0; row < other.size(); ++row) {
        if (const auto found = rows.find(other.modes[row]); found != rows.end())
            other.coefficients.row(row) = series.coefficients.row(found->second);
    }
    return other;
}

TorusSeries between(const TorusSeries& from, const TorusSeries& to, double share) {
    TorusSeries series = on_modes(to, united(to.modes, from.modes));
    series.frequencies = (1 - share) * from.frequencies + share * to.frequencies;
    series.coefficients =
        (1 - share) * on_modes(from, series.modes).coefficients + share * series.coefficients;
    return series;
}

TorusSeries shifted(TorusSeries series, const Eigen::Vector2d& angles) {
    for (Eigen::Index row = 0; const auto [first, second] : series.modes)
        series.coefficients.row(row++) *= std::polar(1.0, first * angles[0] + second * angles[1]);
    return series;
}

TorusSeries derivative(TorusSeries series, int angle) {
    for (Eigen::Index row = 0; const Harmonic k : series.modes)
        series.coefficients.row(row++) *= Complex(0, k[angle]);
    return series;
}

TorusSeries sheared(TorusSeries series, int turns) {
    series.frequencies[1] += turns * series.frequencies[0];
    for (auto& [first, second] : series.modes) first -= turns * second;
    return series;
}

/// The extent is convex in the turns.
int best_shear(const Harmonics& modes) {
    const auto extent = [&](int turns) {
        int widest = 0;
        for (const auto [first, second] : modes) widest = std::max(widest, std::abs(first - turns * second));
        return widest;
    };
    int turns = 0;
    for (const int way : {1, -1}) {
        while (extent(turns + way) < extent(turns)) turns += way;
    }
    return turns;
}

Harmonics without_tail(const Harmonics& modes, const Vector& sizes, double tail) {
    std::vector<int> rows = greatest(sizes, sizes.size());
    while (!rows.empty() && sizes[rows.back()] <= tail) {
        tail -= sizes[rows.back()];
        rows.pop_back();
    }
    std::ranges::sort(rows);
    Harmonics kept{{0, 0}};
    for (const int row : rows) {
        if (modes[row] != kept.front()) kept.push_back(modes[row]);
    }
    return kept;
}

std::vector<int> greatest(const Vector& values, Eigen::Index count) {
    std::vector<int> rows(values.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::ranges::stable_sort(rows, std::greater(), [&](int row) { return values[row]; });
    rows.resize(std::min(count, values.size()));
    return rows;
}

}  // namespace tarry
