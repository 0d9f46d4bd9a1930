#include <tarry/continuation/exploring/account.hpp>
#include <tarry/continuation/exploring/regions.hpp>
#include <tarry/continuation/exploring/responses.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/ranges.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_states.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// Runs are made at so many evenly spread values of one parameter, or of each of two.
constexpr int runs_across_range = 12;
constexpr int runs_across_line = 4;
/// And this part of the range to each side of an end of infinite period.
constexpr double beside_end = 0.01;
constexpr std::size_t most_further_lines = 4;

bool has_infinite_period(End end) {
    return end == End::homoclinic || end == End::heteroclinic || end == End::saddle_node_on_cycle ||
           end == End::max_period;
}

/// A search right at a pitchfork finds its state only to the cube root of the rounding error. That would not
/// be recognised on the branches through it.
Point sharpened(const Point& point, const Range& range) try {
    if (point.steady() == nullptr || point.model.frequency()) return point;
    SteadySystem system(Problem(point.model, {.vary = {range}}).in_frame_of(point));
    const auto exact = branch_point_under(system, system.go_on_from(point), point.steady()->roots);
    return exact ? SteadyMonitor(system).analyse(exact->x, nullptr).point : point;
} catch (const Failure&) {
    return point;
}

class Explorer {
public:
    Explorer(const Options& options, const ExploreLimits& limits, const Model& start,
             const Couriers& couriers)
        : options_(options),
          limits_(limits),
          start_(start),
          agenda_(options, limits, start, couriers),
          search_(agenda_, options, limits) {}

    Exploration run(const std::vector<Point>& steady_states) {
        begin_at(steady_states);
        agenda_.work_through(Stage::steady_branches);
        search_along_lines();
        agenda_.work_through(Stage::scanned_orbits);
        if (has_runs()) {
            for (const Range& range : options_.vary) run_along(range);
            run_at_crossings();
        }
        agenda_.work_through(Stage::other_curves);

        Exploration found;
        if (is_plane()) found.regions = checked_regions();
        if (limits_.tori) {
            agenda_.work_through(Stage::tori);
            search_.follow_tori();
        }
        found.attractors = search_.attractors();
        found.is_interrupted = agenda_.is_interrupted();
        if (!found.is_interrupted)
            found.warnings = warnings_of_nothing_stable(found, agenda_, options_.vary, start_);
        found.searched = account_of(agenda_, search_, limits_);
        agenda_.hand_over(found);
        return found;
    }

private:
    [[nodiscard]] bool is_plane() const { return options_.vary.size() == 2; }
    [[nodiscard]] bool has_runs() const { return limits_.depth > 0; }

    /// States that were found further along the first parameter would only repeat the second's branches.
    void begin_at(const std::vector<Point>& steady_states) {
        const std::string& first = options_.vary.front().name;
        for (const Range& range : options_.vary) {
            for (const Point& point : steady_states) {
                if (range.name != first && point.model.parameter(first) != start_.parameter(first)) continue;
                const Point start = sharpened(point, range);
                agenda_.add({start, {range}});
                if (is_plane()) agenda_.add({start, {range}, 0, true});
            }
        }
    }

    /// For steady states that are joined to none of the start's: at three places on every second line.
    void search_along_lines() {
        if (!is_plane() || limits_.search.empty()) return;
        for (const Line& line : agenda_.lines().all()) {
            for (const double share : {0.1, 0.5, 0.9}) {
                if (line.along == 0 && line.has_orbits && agenda_.can_go_on())
                    search_at(agenda_.lines().at(line, value_at_share(options_.vary.front(), share)));
            }
        }
    }

    void search_at(const Model& place) try {
        Vector low(std::ssize(place.variables()));
        Vector high(low.size());
        for (const Range& range : limits_.search) {
            low[place.variable_index(range.name)] = range.low;
            high[place.variable_index(range.name)] = range.high;
        }
        for (const Point& point :
             place.forcing_period()
                 ? responses_within(place, limits_.search, {})
                 : steady_states_within(Problem(place, {.frequencies = options_.frequencies}), low, high,
                                        SearchEffort::quick))
            agenda_.add({sharpened(point, options_.vary.front()), {options_.vary.front()}, 0, true});
        agenda_.work_through(Stage::steady_branches);
    } catch (const Failure&) {
        return;
    }

    /// On the line through the start.
    void run_along(const Range& range) {
        std::vector<double> done;
        const auto run_at = [&](double value) {
            const double width = width_at(range, value);
            const auto is_near = [&](double other) {
                return std::abs(other - value) < beside_end * width / 10;
            };
            if (value < range.low || value > range.high || std::ranges::any_of(done, is_near)) return;
            done.push_back(value);
            search_.run_at(start_.with({{range.name, value}}), {range}, false);
        };
        const int count = is_plane() ? runs_across_line : runs_across_range;
        for (int k = 0; k < count; ++k) run_at(value_at_share(range, (k + 0.5) / count));
        for (const Branch* branch : agenda_.listed()) {
            if (branch->varied != std::vector{range.name}) continue;
            for (const int end : {0, 1}) {
                const double value =
                    (end == 0 ? branch->points.front() : branch->points.back()).model.parameter(range.name);
                for (const double side : {-beside_end, beside_end}) {
                    if (has_infinite_period(branch->ends[end])) run_at(value + side * width_at(range, value));
                }
            }
        }
        for (const Range& gap : ranges_without_stable(agenda_, range, start_)) {
            if (std::ranges::none_of(done, [&](double value) { return value > gap.low && value < gap.high; }))
                run_at((gap.low + gap.high) / 2);
        }
    }

    void run_at_crossings() {
        if (!is_plane()) return;
        const Lines& lines = agenda_.lines();
        for (const Line& line : lines.all()) {
            for (const NamedValue& crossing : lines.crossings(options_.vary.front(), true)) {
                const Model place = lines.at(line, crossing.value);
                const auto is_scanned = [&](const Range& range) { return lines.scan_orbits(range, place); };
                if (line.along == 0 && agenda_.can_scan_orbits() &&
                    std::ranges::all_of(options_.vary, is_scanned))
                    search_.run_at(place, options_.vary, true);
            }
        }
    }

    /// Scans once more, where the curves do not explain what was found to be stable.
    std::vector<StableRegion> checked_regions() {
        StabilityMap map = stability_map(agenda_, options_.vary, has_runs());
        if (map.further_lines.empty() || !agenda_.can_go_on()) return map.regions;
        map.further_lines.resize(std::min(map.further_lines.size(), most_further_lines));
        for (const Line& line : map.further_lines) scan(line);
        agenda_.work_through(Stage::other_curves);
        return stability_map(agenda_, options_.vary, has_runs()).regions;
    }

    /// Takes up what the other lines have where they cross this one.
    void scan(const Line& line) {
        const Range& free = options_.vary[line.along];
        const std::string& held = options_.vary[1 - line.along].name;
        agenda_.lines().add(line);
        for (const NamedValue& crossing : agenda_.lines().crossings(free, false)) {
            const Model place = agenda_.lines().at(line, crossing.value);
            const std::vector<Sketch> sketches = agenda_.sketches_at(place);
            for (const Sketch& sketch : sketches) {
                const auto is_on_line = [&](const Sketch& other) {
                    return other.from->model.parameter(held) == other.to->model.parameter(held);
                };
                const auto is_taken = [&](const Sketch& other) {
                    return is_on_line(other) && other.is_orbit() == sketch.is_orbit() &&
                           sketch.fits(other.extremes());
                };
                if ((!is_primary(*sketch.from) && !sketch.is_stable()) ||
                    std::ranges::any_of(sketches, is_taken))
                    continue;
                take_up(sketch.nearest(), place, free);
            }
            agenda_.work_through(Stage::scanned_orbits);
        }
    }

    void take_up(Point point, const Model& place, const Range& free) try {
        const double periods = point.model.forcing_period()
                                   ? std::round(point.orbit()->period / *point.model.forcing_period())
                                   : 0;
        point.model = point.model.frequency() ? place.moving_at(*point.model.frequency()) : place;
        if (const auto forcing = place.forcing_period())
            std::get<Orbit>(point.solution).period = periods * *forcing;
        point.special.reset();
        agenda_.add({recompute(point, {}, {.tolerance = std::max(options_.tolerance, scan_tolerance)}),
                     {free},
                     is_primary(point) ? 0 : 1,
                     true});
    } catch (const Failure&) {
        return;
    }

    const Options& options_;
    const ExploreLimits& limits_;
    const Model& start_;
    Agenda agenda_;
    AttractorSearch search_;
};

}  // namespace

Exploration explore(const std::vector<Point>& steady_states, const Options& options,
                    const ExploreLimits& limits) {
    return explore(steady_states, options, limits, {});
}

Exploration explore(const std::vector<Point>& steady_states, const Options& options,
                    const ExploreLimits& limits, const Couriers& couriers) {
    if (options.vary.empty() || options.vary.size() > 2)
        throw std::invalid_argument("an exploration needs one or two parameters to vary");
    if (limits.depth < 0 || limits.budget < 1)
        throw std::invalid_argument("the depth must not be negative, and the budget must be positive");
    if (steady_states.empty()) return {};
    if (steady_states.front().model.has_advances())
        throw std::invalid_argument("an exploration needs stability, which equations with advances lack");
    if (!limits.search.empty() && limits.search.size() != steady_states.front().model.variables().size())
        throw std::invalid_argument("the box to search must name every variable");
    return Explorer(options, limits, steady_states.front().model, couriers).run(steady_states);
}

}  // namespace tarry
