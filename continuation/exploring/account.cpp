#include <tarry/continuation/exploring/account.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace tarry {
namespace {

/// A gap below this part of a range, or of the box, is one that a branch leaves at an end of infinite period.
constexpr double least_gap = 2e-3;

std::string what_runs_did(const std::vector<Attractor>& attractors, const Range& range) {
    std::set<std::string_view> done;
    for (const Attractor& attractor : attractors) {
        const double value = attractor.model.parameter(range.name);
        if (value >= range.low && value <= range.high) done.insert(deed_of(attractor.kind));
    }
    return done.empty() ? "" : fmt::format(" Runs {}.", fmt::join(done, ", or "));
}

}  // namespace

std::vector<Range> ranges_without_stable(const Agenda& agenda, const Range& range, const Model& place) {
    std::vector<double> cuts{range.low, range.high};
    for (const Branch* branch : agenda.listed()) {
        for (const Point& point : branch->special) cuts.push_back(point.model.parameter(range.name));
        for (const Point* end : {&branch->points.front(), &branch->points.back()})
            cuts.push_back(end->model.parameter(range.name));
    }
    std::ranges::sort(cuts);
    std::vector<Range> gaps;
    for (std::size_t k = 1; k < cuts.size(); ++k) {
        if (std::ranges::any_of(agenda.sketches_at(place.with({{range.name, (cuts[k - 1] + cuts[k]) / 2}})),
                                &Sketch::is_stable))
            continue;
        if (gaps.empty() || gaps.back().high != cuts[k - 1]) gaps.push_back({range.name, cuts[k - 1]});
        gaps.back().high = cuts[k];
    }
    std::erase_if(
        gaps, [&](const Range& gap) { return gap.high - gap.low < least_gap * width_at(range, gap.low); });
    return gaps;
}

std::vector<std::string> warnings_of_nothing_stable(const Exploration& found, const Agenda& agenda,
                                                    const std::vector<Range>& vary, const Model& start) {
    std::vector<std::string> warnings;
    if (vary.size() == 1) {
        for (const Range& gap : ranges_without_stable(agenda, vary.front(), start))
            warnings.push_back(fmt::format("No branch has anything stable for {} from {:.6g} to {:.6g}.{}",
                                           gap.name, gap.low, gap.high,
                                           what_runs_did(found.attractors, gap)));
        return warnings;
    }
    double share = 0;
    for (const auto& [stable, boxes] : found.regions) {
        for (const auto& [left, bottom, right, top] : boxes)
            share += stable.empty() ? (right - left) / (vary[0].high - vary[0].low) * (top - bottom) /
                                          (vary[1].high - vary[1].low)
                                    : 0;
    }
    if (share > least_gap)
        warnings.push_back(fmt::format("No stable steady state or orbit was found in {:.3g}% of the box.{}",
                                       std::round(1000 * share) / 10,
                                       what_runs_did(found.attractors, vary.front())));
    return warnings;
}

std::string account_of(const Agenda& agenda, const AttractorSearch& search, const ExploreLimits& limits) {
    const bool is_forced =
        !agenda.listed().empty() && agenda.listed().front()->points.front().model.forcing_period();
    std::string text =
        fmt::format("Searched: the {} {}, and what branches from them in up to {} switches.",
                    is_forced ? "orbits of one forcing period" : "steady states",
                    limits.search.empty() ? "of the start" : "in the search box", limits.depth);
    const std::vector<Line>& lines = agenda.lines().all();
    if (!lines.empty()) {
        text += fmt::format(
            " {} were followed along {} lines across the box, and stable {} along {} of them.",
            is_forced ? "Those" : "Steady states", lines.size(), is_forced ? "subharmonics" : "orbits",
            limits.depth > 0 ? std::ranges::count(lines, true, &Line::has_orbits) : 0);
        if (!agenda.can_scan_orbits()) text += " The budget ended the search for orbits early.";
        if (agenda.broken_scans() > 0)
            text += fmt::format(" Of those branches, {} broke off.", agenda.broken_scans());
    }
    if (limits.tori)
        text +=
            " Tori were followed from the torus points of branches and from runs, and tongues from the "
            "resonances of torus curves.";
    if (search.runs() > 0) {
        text += fmt::format(" {} runs were made at {} places", search.runs(), search.places());
        text += search.undecided() > 0 ? fmt::format(", and {} of them did not settle.", search.undecided())
                                       : ".";
    }
    text +=
        " Still missing could be: solutions that are joined to none of these and on which no run settled, "
        "above all unstable ones";
    if (!lines.empty())
        text += fmt::format("; closed curves less than 1/{} of the box across; and curves of unstable orbits",
                            Lines::parts);
    return text + ".";
}

}  // namespace tarry
