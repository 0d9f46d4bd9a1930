#include <tarry/problems/grid.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/reading/sweep.hpp>
#include <tarry/problems/reading/tasks.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarry::reading {
namespace {

/// Whole numbers come out whole, and zero as zero, which for a delay must not round to an advance.
std::vector<double> spread_over(const Range& range, int count) {
    const double rounding = std::numeric_limits<double>::epsilon() * std::min(-range.low, range.high);
    std::vector<double> values{range.low};
    for (int i = 1; i < count - 1; ++i) {
        const double value = (range.low * (count - 1 - i) + range.high * i) / (count - 1);
        values.push_back(std::abs(value) <= 2 * rounding ? 0 : value);
    }
    values.push_back(range.high);
    return values;
}

std::optional<GridAxis> read_grid_axis(const Reader& reader, const Node& entry) {
    if (!reader.has_key_among(entry, reader.scope().parameters, "parameter")) return std::nullopt;
    if (entry.type != Node::Type::list || entry.children.size() != 3) {
        reader.refuse_value(entry, "two bounds and a count, such as [0.5, 2, 40]");
        return std::nullopt;
    }
    Node bounds = entry;
    bounds.children.pop_back();
    Node last = entry.children.back();
    last.key = "count";
    const auto range = reader.range(&bounds);
    const auto count = reader.whole(&last, 2, SweepTask::max_cells);
    if (!range || !count) return std::nullopt;
    return GridAxis{entry.key, spread_over(*range, *count)};
}

std::vector<GridAxis> read_grid(const Reader& reader, const Node* over, std::string_view example) {
    const auto entries = reader.members(over, example);
    if (over == nullptr || over->type != Node::Type::object) return {};
    if (entries.empty() || entries.size() > 2) {
        reader.refuse(
            *over, fmt::format(R"("over" must name one or two parameters, not {}. Fix any other with "set".)",
                               entries.size()));
        return {};
    }
    std::vector<GridAxis> grid;
    for (const Node& entry : entries) {
        if (auto axis = read_grid_axis(reader, entry)) grid.push_back(std::move(*axis));
    }
    if (cell_count(grid) > SweepTask::max_cells) {
        reader.refuse(
            *over, fmt::format("this grid has {} cells, and a sweep may have {} at most. Lower the counts.",
                               cell_count(grid), SweepTask::max_cells));
    }
    return grid;
}

void refuse_swept(const Reader& reader, const Node* object, const std::vector<GridAxis>& grid) {
    if (object == nullptr || object->type != Node::Type::object) return;
    for (const Node& entry : object->children) {
        if (find_named(grid, entry.key) == nullptr) continue;
        reader.refuse_key(entry, fmt::format(R"({} is in both "over" and "{}". Keep one of them.)", entry.key,
                                             object->key));
    }
}

/// "each", with the sweep's own "from" and "near" written into it.
Node with_origin(const Reader& reader, const Node& sweep, Node each) {
    for (const auto* key : {"from", "near"}) {
        const Node* outer = member(sweep, key);
        if (outer == nullptr) continue;
        if (const Node* inner = member(each, key)) {
            reader.refuse_key(*inner, fmt::format(R"(the sweep has "{}" too. Keep one of them.)", key));
        } else {
            each.children.push_back(*outer);
        }
    }
    return each;
}

bool is_repeatable(const Reader& reader, const Node& each) {
    const Words actions{std::string(SteadyTask::name), std::string(PeriodicTask::name),
                        std::string(SimulateTask::name)};
    if (const Node* name = member(each, "name"))
        reader.refuse_key(*name, "the cells go by the name of their sweep. Remove this one.");
    return reader.choice(reader.require(each, R"("each")", "do", R"("steady")"), actions).has_value();
}

/// Reads "each" again for every cell, since its numbers may be expressions in the swept parameters.
struct CellReader {
    Mistakes earlier;  ///< none, in a spec that runs
    Scope scope;
    Node each;

    Step operator()(const std::vector<NamedValue>& cell) const {
        Mistakes mistakes = earlier;
        const Reader reader = Reader(mistakes, scope).with(cell);
        Step step = read_work(reader, each, R"("each")").value();
        if (const Node* near = member(each, "near"))
            step.near = reader.with(step.set).values(near, names_of(near->children, &Node::key), "name");
        if (mistakes.count() > 0) mistakes.raise();
        step.set.insert(step.set.begin(), cell.begin(), cell.end());
        return step;
    }
};

}  // namespace

std::optional<Task> read_sweep(const Reader& reader, const Node& step, const std::string& owner) {
    constexpr std::string_view grid_example = R"({"tau": [0.5, 2, 40]})";
    constexpr std::string_view step_example = R"({"do": "steady", "guess": {"u": 1}})";
    auto grid = read_grid(reader, reader.require(step, owner, "over", grid_example), grid_example);
    const Node* written = reader.require(step, owner, "each", step_example);
    if (written == nullptr || !reader.is_object(*written, R"("each")", step_example) ||
        !is_repeatable(reader, *written))
        return std::nullopt;
    const Node each = with_origin(reader, step, *written);
    for (const Node* object : {member(step, "set"), member(each, "set"), member(each, "vary")})
        refuse_swept(reader, object, grid);
    auto repeated = std::make_shared<const Step>(read_work(reader, each, R"("each")").value());
    CellReader in_cell{reader.mistakes(), reader.scope(), each};
    return SweepTask{std::move(grid), std::move(repeated), std::move(in_cell)};
}

}  // namespace tarry::reading
