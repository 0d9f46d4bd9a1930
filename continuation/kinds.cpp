#include <tarry/continuation/kinds.hpp>
#include <tarry/core/numbers/estimate.hpp>

#include <algorithm>

namespace tarry {
namespace {

template <class Kind>
constexpr std::optional<Kind> named(std::string_view name) {
    for (const Kind kind : all_of_kind<Kind>) {
        if (row_of(kind).name == name) return kind;
    }
    return std::nullopt;
}

template <class Kind>
constexpr bool has_distinct_names() {
    return std::ranges::all_of(all_of_kind<Kind>,
                               [](Kind kind) { return named<Kind>(row_of(kind).name) == kind; });
}

static_assert(has_distinct_names<PointType>() && has_distinct_names<End>());
static_assert(std::ranges::all_of(all_of_kind<PointType>,
                                  [](PointType type) {
                                      const PointRow row = row_of(type);
                                      return !row.on.empty() &&
                                             (!row.end || row_of(*row.end).name == row.name);
                                  }),
              "a point lies on some kind of branch, and gives its name to an end there");
static_assert(std::ranges::all_of(all_of_kind<BranchKind>,
                                  [](BranchKind kind) {
                                      const BranchRow row = row_of(kind);
                                      return !row.curve_of || row_of(*row.curve_of).name == row.name;
                                  }),
              "a curve has the name of its points");

}  // namespace

bool is_curve(BranchKind kind) {
    return row_of(kind).curve_of.has_value();
}

bool has_orbits(BranchKind kind) {
    return row_of(kind).solution == SolutionKind::orbit;
}

bool has_steady_states(BranchKind kind) {
    return row_of(kind).solution == SolutionKind::steady_state;
}

std::vector<BranchKind> curves_at(PointType type) {
    std::vector<BranchKind> kinds;
    const PointRow point = row_of(type);
    for (const BranchKind kind : all_of_kind<BranchKind>) {
        if (is_curve(kind) && point.curves > 0 && (type_on(kind) == type || point.on.contains(kind)))
            kinds.push_back(kind);
    }
    return kinds;
}

BranchKind namesake_for(const Point& point, BranchKind kind) {
    if (name_of(kind) != name_of(BranchKind::branch_point)) return kind;
    return point.orbit() != nullptr ? BranchKind::branch_point_of_cycles : BranchKind::branch_point;
}

bool is_on_branch_point(const Special& special) {
    // The second is the wording in results of the first release.
    return special.meaning.starts_with(crossing_solutions) ||
           special.meaning.starts_with("Steady states cross here");
}

BranchKind kind_of(const Point& point) {
    constexpr std::array kinds{BranchKind::steady, BranchKind::periodic, BranchKind::quasiperiodic};
    static_assert(kinds.size() == std::variant_size_v<decltype(Point::solution)>);
    return kinds[point.solution.index()];
}

std::optional<PointType> bifurcation_at(const Point& point) {
    if (!point.special) return std::nullopt;
    const Special& special = *point.special;
    if (special.type != PointType::mark) return special.type;
    return special.curve ? row_of(*special.curve).curve_of : std::nullopt;
}

std::optional<Criticality> criticality_of(const Special& special) {
    const auto l1 = special.normal_form.find("l1");
    if (special.criticality || l1 == special.normal_form.end()) return special.criticality;
    return criticality_by_sign(sign_of({std::get<double>(l1->second)}));
}

bool is_connection(const Point& point) {
    const auto type = bifurcation_at(point);
    return point.orbit() != nullptr && (type == PointType::homoclinic || type == PointType::heteroclinic);
}

bool is_on_two_like_curves(const Point& point) {
    return point.special && row_of(point.special->type).curves == 2;
}

bool is_ordinary(const Point& point) {
    const auto& special = point.special;
    return !special || (special->curve && type_on(*special->curve) == special->type);
}

std::vector<Point> Branch::special_points(PointType type) const {
    std::vector<Point> found;
    std::copy_if(special.begin(), special.end(), std::back_inserter(found),
                 [&](const Point& point) { return point.special && point.special->type == type; });
    return found;
}

std::string_view name_of(PointType type) {
    return row_of(type).name;
}

std::optional<PointType> point_type_named(std::string_view name) {
    return named<PointType>(name);
}

std::string_view name_of(BranchKind kind) {
    return row_of(kind).name;
}

std::optional<BranchKind> branch_kind_named(std::string_view name) {
    return named<BranchKind>(name);
}

std::string_view name_of(End end) {
    return row_of(end).name;
}

std::string_view name_of(Criticality criticality) {
    return criticality_names.at(static_cast<std::size_t>(criticality));
}

std::string_view name_of(Attractor::Kind kind) {
    return attractor_names.at(static_cast<std::size_t>(kind));
}

std::string_view deed_of(Attractor::Kind kind) {
    constexpr std::array deeds{"settled on a torus", "were chaotic", "grew without bound",
                               "settled on an orbit beyond the depth"};
    return deeds.at(static_cast<std::size_t>(kind));
}

std::optional<End> end_named(std::string_view name) {
    return named<End>(name);
}

}  // namespace tarry
