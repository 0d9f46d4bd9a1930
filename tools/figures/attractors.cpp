#include <tarry/tools/figures/attractors.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace tarry::drawing {
namespace {

/// For steady states, orbits and both. They are pale, so that curves stand out.
constexpr std::array<std::array<Colour, 5>, 3> region_colours{
    {{"#d6e9f8", "#a5cdee", "#d9d4f2", "#b3b0e6", "#bfe6ea"},
     {"#fdeecb", "#f9cb8f", "#f6ad86", "#f5c6cf", "#e8d39a"},
     {"#d3eccb", "#a3d6a4", "#e3ec9f", "#8ccdb9", "#c2cf8a"}}};
constexpr Colour nothing_stable = "#e2e2e2";

struct AttractorStyle {
    std::string_view name;
    Colour colour;
    Shape shape;
};

constexpr AttractorStyle style_of(Attractor::Kind kind) {
    switch (kind) {
        case Attractor::Kind::torus: return {"runs on a torus", "#e41a1c", Shape::circle};
        case Attractor::Kind::chaos: return {"chaotic runs", "#7b3294", Shape::cross};
        case Attractor::Kind::unbounded: return {"runs escape", dark_grey, Shape::triangle_up};
        case Attractor::Kind::periodic: break;
    }
    return {"runs on a long orbit", "#008080", Shape::diamond};
}

Glyph glyph_of(Attractor::Kind kind) {
    return {style_of(kind).shape, style_of(kind).colour, no_fill, 3};
}

}  // namespace

const StepResult* step_with_regions(const BranchGroups& groups) {
    const auto found =
        std::ranges::find_if(groups, [](const BranchGroup& group) { return !group.step->regions.empty(); });
    return found == groups.end() ? nullptr : found->step;
}

std::vector<Shade> shades_of(const StepResult& step) {
    std::vector<const StableRegion*> regions;
    for (const StableRegion& region : step.regions) regions.push_back(&region);
    const auto sort_of = [](const StableRegion* region) {
        const auto orbits = std::ranges::count_if(region->stable, [](const std::string& words) {
            return words.find("steady") == std::string::npos;
        });
        if (orbits == 0) return region->stable.empty() ? 3 : 0;
        return orbits == std::ssize(region->stable) ? 1 : 2;
    };
    std::ranges::stable_sort(regions, {}, [&](const StableRegion* region) {
        return std::pair(sort_of(region), fmt::format("{}", fmt::join(region->stable, "")).size());
    });
    std::array<std::size_t, 3> used{};
    std::vector<Shade> shades;
    for (const StableRegion* region : regions) {
        if (region->stable.empty()) {
            shades.push_back({region, nothing_stable, "no stable state or orbit"});
            continue;
        }
        const auto& colours = region_colours[sort_of(region)];
        shades.push_back({region, colours[used[sort_of(region)]++ % colours.size()],
                          fmt::format("stable: {}", fmt::join(region->stable, "; "))});
    }
    return shades;
}

Extent box_of(const StepResult& step, const std::string& parameter) {
    const std::size_t which = parameter == step.varied.front() ? 0 : 1;
    Extent extent;
    for (const StableRegion& region : step.regions) {
        for (const auto& box : region.boxes) {
            extent.include(box[which]);
            extent.include(box[which + 2]);
        }
    }
    return extent;
}

void add_regions(Chart& chart, const StepResult& step, const std::string& across) {
    const bool is_turned = across != step.varied.front();
    for (const auto& [region, colour, name] : shades_of(step)) {
        Region& drawn = chart.regions.emplace_back(Region{.fill = {colour}});
        for (const auto& [left, bottom, right, top] : region->boxes)
            drawn.polygons.push_back(
                corners_of(is_turned ? Box{bottom, left, top, right} : Box{left, bottom, right, top}));
        chart.legend.push_back({drawn.fill, words(name)});
    }
    chart.is_map = true;
    std::set<Attractor::Kind> kinds;
    for (const Attractor& attractor : step.attractors) {
        const Xy place{attractor.model.parameter(across),
                       attractor.model.parameter(step.varied[is_turned ? 0 : 1])};
        chart.markers.push_back({place, glyph_of(attractor.kind)});
        kinds.insert(attractor.kind);
    }
    for (const Attractor::Kind kind : kinds)
        chart.legend.push_back({glyph_of(kind), words(style_of(kind).name)});
}

void add_attractor_ranges(Chart& chart, const BranchGroups& groups, int variable, bool may_widen) {
    constexpr double bar_width = 3;
    std::set<const Attractor*> shown;
    for (const BranchGroup& group : groups) {
        for (const Attractor& attractor : group.step->attractors) {
            const auto is_shared = [&](const auto& fixed) {
                return attractor.model.parameter_values()[fixed.first] == fixed.second;
            };
            if (std::ranges::all_of(group.fixed(), is_shared)) shown.insert(&attractor);
        }
    }
    for (const Attractor* attractor : shown) {
        if (!may_widen || attractor->min.empty()) continue;
        const Extent own = padded({attractor->min[variable], attractor->max[variable]}, usual_margin);
        chart.y.extent.include(own.low);
        chart.y.extent.include(own.high);
    }
    std::set<Attractor::Kind> kinds;
    for (const Attractor* attractor : shown) {
        const double x = attractor->model.parameter(groups.front().varied.front());
        kinds.insert(attractor->kind);
        if (attractor->min.empty()) {
            chart.markers.push_back({{x, chart.y.extent.high - usual_margin / 2 * chart.y.extent.span()},
                                     glyph_of(attractor->kind)});
        } else {
            chart.curves.insert(chart.curves.begin(),
                                {{{x, attractor->min[variable]}, {x, attractor->max[variable]}},
                                 {style_of(attractor->kind).colour, bar_width}});
        }
    }
    for (const Attractor::Kind kind : kinds) {
        chart.legend.push_back({Pen{style_of(kind).colour, bar_width}, words(style_of(kind).name)});
        if (kind == Attractor::Kind::unbounded) chart.legend.back().sample = glyph_of(kind);
    }
}

}  // namespace tarry::drawing
