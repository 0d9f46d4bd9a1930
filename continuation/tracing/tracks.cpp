#include <tarry/continuation/tracing/tracks.hpp>

#include <algorithm>
#include <memory>
#include <tuple>

namespace tarry {
namespace {

/// So many ranks beyond those at which the stability changes take part in a matching.
constexpr int matched_ranks = 16;
/// Greater multipliers can change by many orders in one step, and are all matched as this one.
constexpr double huge_multiplier = 1e4;

/// Some consecutive ranks of a spectrum.
struct RankWindow {
    int first;
    int end;

    [[nodiscard]] std::vector<Complex> of(const Spectrum& spectrum) const {
        std::vector<Complex> values;
        for (int rank = first; rank < std::min(end, spectrum.size()); ++rank) {
            const Complex value = spectrum.watched[rank].value;
            values.push_back(spectrum.neutral == 1.0 && std::abs(value) > huge_multiplier ? huge_multiplier
                                                                                          : value);
        }
        return values;
    }
};

/// For each of `from` its index in `to`, or -1. The closest pairs are matched first.
std::vector<int> matching(const std::vector<Complex>& from, const std::vector<Complex>& to) {
    std::vector<std::tuple<double, int, int>> pairs;
    for (int i = 0; i < std::ssize(from); ++i) {
        for (int j = 0; j < std::ssize(to); ++j) pairs.emplace_back(std::norm(from[i] - to[j]), i, j);
    }
    std::ranges::sort(pairs);
    std::vector<int> partners(from.size(), -1);
    std::vector<bool> is_taken(to.size());
    for (const auto& [distance, i, j] : pairs) {
        if (partners[i] >= 0 || is_taken[j]) continue;
        partners[i] = j;
        is_taken[j] = true;
    }
    return partners;
}

/// The matched eigenvalues of a step, each on a straight line between its ends.
struct Paths {
    RankWindow window;
    std::vector<Complex> from;
    std::vector<Complex> to;

    [[nodiscard]] int rank_of(std::size_t path, const Spectrum& spectrum, double position) const {
        std::vector<Complex> expected;
        for (std::size_t k = 0; k < from.size(); ++k)
            expected.push_back(from[k] + position * (to[k] - from[k]));
        const int index = matching(expected, window.of(spectrum))[path];
        return index < 0 ? spectrum.nearest(expected[path]) : window.first + index;
    }

    /// False if swapping its end with that of a path that crosses the other way would fit about as well.
    [[nodiscard]] bool is_clear(std::size_t path, const std::vector<int>& directions) const {
        for (std::size_t k = 0; k < from.size(); ++k) {
            const double kept = std::norm(to[path] - from[path]) + std::norm(to[k] - from[k]);
            const double swapped = std::norm(to[k] - from[path]) + std::norm(to[path] - from[k]);
            if (directions[k] == -directions[path] && swapped < 4 * kept) return false;
        }
        return true;
    }
};

}  // namespace

Track track_by_rank(int rank, int direction) {
    return {direction, [rank](const Solution&) { return rank; }};
}

std::vector<Track> tracks_by_identity(const Segment& step) {
    const Spectrum& before = step.from().spectrum;
    const Spectrum& after = step.to().spectrum;
    const int most = std::max(before.count().most, after.count().most);
    if (most == 0) return {};
    const int least = std::min(before.count().least, after.count().least);
    const RankWindow window{std::max(0, least - matched_ranks), most + matched_ranks};
    const std::vector<int> partners = matching(window.of(before), window.of(after));

    const auto paths = std::make_shared<Paths>(Paths{window});
    std::vector<int> directions;
    for (int i = 0; i < std::ssize(partners); ++i) {
        if (partners[i] < 0) continue;
        const Eigenvalue from = before.at(window.first + i);
        const Eigenvalue to = after.at(window.first + partners[i]);
        paths->from.push_back(from.value);
        paths->to.push_back(to.value);
        directions.push_back(from.side() * to.side() < 0 ? to.side() : 0);
    }
    std::vector<Track> tracks;
    for (std::size_t k = 0; k < directions.size(); ++k) {
        if (directions[k] == 0) continue;
        if (!paths->is_clear(k, directions)) return {};
        tracks.push_back({directions[k], [paths, k, &step](const Solution& at) {
                              return paths->rank_of(k, at.spectrum, step.position(at));
                          }});
    }
    return tracks;
}

}  // namespace tarry
