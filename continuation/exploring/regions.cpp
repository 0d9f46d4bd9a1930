#include <tarry/continuation/exploring/raster.hpp>
#include <tarry/continuation/exploring/regions.hpp>
#include <tarry/continuation/exploring/responses.hpp>
#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

namespace tarry {
namespace {

using Words = std::vector<std::string>;

/// Orbits whose periods differ by less than this part count as one, as mirror images do.
constexpr double same_period = 0.01;
constexpr std::size_t most_named_zeros = 3;

std::string zeros_of(const Sketch& sketch) {
    const Extremes extremes = sketch.extremes();
    const Words& variables = sketch.from->model.variables();
    Words zeros;
    for (std::size_t i = 0; i < variables.size(); ++i) {
        const bool has_any_phase = frame_of(sketch.from->model) != nullptr &&
                                   frame_of(sketch.from->model)->moves(static_cast<int>(i)) &&
                                   !is_fixed_by_symmetry(sketch.nearest());
        if (std::max(-extremes.min[i], extremes.max[i]) < 1e-9 * sketch.from->scales[i] && !has_any_phase)
            zeros.push_back(variables[i]);
    }
    if (zeros.size() == variables.size()) return " at 0";
    return zeros.empty() || zeros.size() > most_named_zeros
               ? ""
               : fmt::format(" with {} = 0", fmt::join(zeros, " = "));
}

Words stable_among(const std::vector<Sketch>& sketches, bool of_orbits) {
    std::vector<Sketch> distinct;
    std::map<std::string, int> counts;
    for (const Sketch& sketch : sketches) {
        const auto is_same = [&](const Sketch& other) {
            return of_orbits ? std::abs(other.period() / sketch.period() - 1) < same_period
                             : other.fits(sketch.extremes()) && other.fits_frequency(sketch.nearest());
        };
        if (!sketch.is_stable() || is_primary(*sketch.from) == of_orbits ||
            std::ranges::any_of(distinct, is_same))
            continue;
        distinct.push_back(sketch);
        ++counts[of_orbits ? "" : zeros_of(sketch)];
    }
    Words words;
    for (const auto& [which, count] : counts) {
        const Model& model = distinct.front().from->model;
        const auto* noun = model.forcing_period() ? (of_orbits ? "subharmonic" : "response")
                                                  : (of_orbits ? "orbit" : "steady state");
        words.push_back(count == 1 ? noun + which : fmt::format("{} {}s{}", count, noun, which));
    }
    return words;
}

/// Whether what is stable can change across a curve between these two of its points.
bool is_border(const Branch& curve, const Point& from, const Point& to, bool of_orbits) {
    if (has_orbits(curve.kind) && !of_orbits && !(is_primary(from) && is_primary(to))) return false;
    if (is_connection(from) || is_connection(to)) return std::min(from.unstable, to.unstable) == 0;
    const auto is_subcritical = [](const Point& point) {
        return point.special && point.special->criticality == Criticality::subcritical;
    };
    return from.unstable == 0 && to.unstable == 0 &&
           !(of_orbits && curve.kind == BranchKind::hopf && is_subcritical(from) && is_subcritical(to));
}

/// For steady states, or for orbits.
struct Layer {
    Layer(const Agenda& agenda, const std::vector<Range>& vary, bool of_orbits) {
        const auto place_of = [&](const Model& model) {
            const auto share = [&](const Range& range) {
                return share_of(range, model.parameter(range.name));
            };
            return Eigen::Vector2d(share(vary[0]), share(vary[1]));
        };
        for (const Branch* curve : agenda.listed()) {
            for (std::size_t k = 1; is_curve(curve->kind) && k < curve->points.size(); ++k) {
                const Point& from = curve->points[k - 1];
                const Point& to = curve->points[k];
                if (is_border(*curve, from, to, of_orbits))
                    raster.add_wall(place_of(from.model), place_of(to.model));
            }
        }
        for (const Line& line : agenda.lines().all()) {
            for (int k = 0; (line.has_orbits || !of_orbits) && k < Raster::side; ++k) {
                const Model place =
                    agenda.lines().at(line, value_at_share(vary[line.along], (k + 0.5) / Raster::side));
                const std::vector<Sketch> sketches = agenda.sketches_at(place);
                const Words words = stable_among(sketches, of_orbits);
                // Where the scans were cut short, it says nothing that they found no orbit.
                if (of_orbits && !agenda.can_scan_orbits() &&
                    std::ranges::none_of(sketches, &Sketch::is_stable))
                    continue;
                if (std::ranges::count(labels, words) == 0) labels.push_back(words);
                raster.add_sample(place_of(place),
                                  static_cast<int>(std::ranges::find(labels, words) - labels.begin()));
            }
        }
        doubts = raster.spread();
    }

    Raster raster;
    std::vector<Words> labels;
    std::vector<Raster::Doubt> doubts;
};

std::optional<Words> words_at(const std::vector<Layer>& layers, int column, int row) {
    Words words;
    for (const Layer& layer : layers) {
        const int label = layer.raster.at(column, row);
        if (label == Raster::unknown) return std::nullopt;
        words.insert(words.end(), layer.labels[label].begin(), layer.labels[label].end());
    }
    return words;
}

/// Extends a box that ends just below the new one, if there is one as wide.
void add_box(std::vector<std::array<double, 4>>& boxes, const std::array<double, 4>& box) {
    const auto below = std::ranges::find_if(boxes, [&](const auto& other) {
        return other[0] == box[0] && other[2] == box[2] && other[3] == box[1];
    });
    if (below == boxes.end()) return boxes.push_back(box);
    (*below)[3] = box[3];
}

}  // namespace

StabilityMap stability_map(const Agenda& agenda, const std::vector<Range>& vary, bool orbits_followed) {
    std::vector<Layer> layers{{agenda, vary, false}};
    if (orbits_followed) layers.emplace_back(agenda, vary, true);
    const auto value_at = [&](int which, double share) { return value_at_share(vary[which], share); };
    const auto edge = [&](int which, int cell) {
        return value_at(which, static_cast<double>(cell) / Raster::side);
    };

    std::map<Words, std::vector<std::array<double, 4>>> boxes;
    for (int row = 0; row < Raster::side; ++row) {
        for (int first = 0, end = 1; first < Raster::side; first = end++) {
            const auto words = words_at(layers, first, row);
            while (end < Raster::side && words_at(layers, end, row) == words) ++end;
            if (words) add_box(boxes[*words], {edge(0, first), edge(1, row), edge(0, end), edge(1, row + 1)});
        }
    }
    StabilityMap map;
    for (auto& [words, own] : boxes) map.regions.push_back({words, std::move(own)});
    for (const Layer& layer : layers) {
        for (const auto& [place, along, cells] : layer.doubts)
            map.further_lines.push_back({along, value_at(1 - along, place[1 - along]), orbits_followed});
    }
    return map;
}

}  // namespace tarry
