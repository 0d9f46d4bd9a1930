#include <tarry/problems/storage/files.hpp>
#include <tarry/problems/storage/format.hpp>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <limits>

namespace tarry {
namespace {

namespace fs = std::filesystem;
using namespace storage;
using Json = nlohmann::ordered_json;
using Complex = std::complex<double>;
using Words = std::vector<std::string>;

Json parse_file(const fs::path& file) {
    // Copying a JSON value recurses, so a damaged file must not nest without bound.
    const auto within_depth = [](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
        constexpr int max_depth = 64;
        if (depth > max_depth) throw std::invalid_argument("its brackets are nested too deeply");
        return true;
    };
    return Json::parse(read_file(file), within_depth);
}

template <class Value>
Value known(const std::optional<Value>& value, const Json& name) {
    if (!value) throw std::invalid_argument(fmt::format("{} has no meaning in this version", name.dump()));
    return *value;
}

double number_of(const Json& json) {
    return json.is_null() ? std::numeric_limits<double>::quiet_NaN() : json.get<double>();
}

Complex complex_of(const Json& json) {
    return {number_of(json.at(0)), number_of(json.at(1))};
}

template <class Read>
auto list_of(const Json& json, Read read) {
    std::vector<decltype(read(json))> list;
    list.reserve(json.size());
    for (const Json& item : json.get_ref<const Json::array_t&>()) list.push_back(read(item));
    return list;
}

std::vector<double> by_name(const Json& json, const Words& names) {
    std::vector<double> values;
    values.reserve(names.size());
    for (const std::string& name : names) values.push_back(number_of(json.at(name)));
    return values;
}

PiecewisePolynomial profile_of(const Json& json) {
    std::vector<double> values;
    for (const Json& component : json.at("values")) {
        for (const Json& value : component) values.push_back(number_of(value));
    }
    return {list_of(json.at("mesh"), number_of), json.at("degree").get<int>(), std::move(values)};
}

Special special_of(const Json& json) {
    Special special{.type = known(point_type_named(json.at("type").get<std::string>()), json.at("type"))};
    if (json.contains("omega")) special.omega = number_of(json["omega"]);
    if (json.contains("angle")) special.angle = number_of(json["angle"]);
    if (json.contains("tangent")) special.tangent = list_of(json["tangent"], number_of);
    const Json normal_form = json.value("normal_form", Json::object());
    for (const auto& [name, value] : normal_form.get_ref<const Json::object_t&>()) {
        if (value.is_array()) {
            special.normal_form[name] = complex_of(value);
        } else {
            special.normal_form[name] = number_of(value);
        }
    }
    return special;
}

Status status_of(const Json& json) {
    const auto* found = std::ranges::find(status_names, json.get<std::string>());
    const auto status = static_cast<Status>(found - status_names.begin());
    return known(found == status_names.end() ? std::nullopt : std::optional(status), json);
}

/// What the points of one step share.
struct Setting {
    const Model& model;
    std::vector<PiecewisePolynomial> profiles;
};

SteadyState steady_state_of(const Json& json, const Model& model) {
    return {.state = by_name(json.at("state"), model.variables()),
            .delays = by_name(json.at("delays"), model.named_delays()),
            .roots = list_of(json.at("roots"), complex_of)};
}

Orbit orbit_of(const Json& json, const Setting& setting) {
    const Words& variables = setting.model.variables();
    const auto index = json.at("profile").get<std::size_t>();
    if (index >= setting.profiles.size() || setting.profiles[index].components() != std::ssize(variables)) {
        throw std::invalid_argument(fmt::format("profile {} is missing or belongs to another model", index));
    }
    return {.period = number_of(json.at("period")),
            .profile = setting.profiles[index],
            .min = by_name(json.at("min"), variables),
            .max = by_name(json.at("max"), variables),
            .l2 = by_name(json.at("l2"), variables),
            .multipliers = list_of(json.at("multipliers"), complex_of),
            .trivial_multiplier = number_of(json.at("trivial_multiplier")),
            .error = number_of(json.at("error"))};
}

Point point_of(const Json& json, const Setting& setting) {
    std::vector<NamedValue> parameters;
    for (const std::string& name : setting.model.parameters()) {
        parameters.push_back({name, number_of(json.at("parameters").at(name))});
    }
    Point point{.model = setting.model.with(parameters), .unstable = json.at("unstable").get<int>()};
    if (json.contains("period")) {
        point.solution = orbit_of(json, setting);
    } else {
        point.solution = steady_state_of(json, setting.model);
    }
    if (json.contains("type")) point.special = special_of(json);
    if (json.contains("scales")) point.scales = by_name(json["scales"], setting.model.variables());
    return point;
}

Point special_point_of(const Json& json, const Setting& setting) {
    Point point = point_of(json, setting);
    if (!point.special) throw std::invalid_argument("a special point has no type");
    return point;
}

Branch branch_of(const Json& json, const Setting& setting) {
    Branch branch{
        .kind = known(branch_kind_named(json.at("kind").get<std::string>()), json.at("kind")),
        .points = list_of(json.at("points"), [&](const Json& item) { return point_of(item, setting); }),
        .special =
            list_of(json.at("special"), [&](const Json& item) { return special_point_of(item, setting); }),
        .ends = list_of(json.at("ends"),
                        [](const Json& end) { return known(end_named(end.get<std::string>()), end); }),
        .warnings = json.at("warnings").get<Words>()};
    const auto is_stranger = [&](const Point& point) {
        return (point.orbit() != nullptr) != (branch.kind == BranchKind::periodic);
    };
    if (std::ranges::any_of(branch.points, is_stranger))
        throw std::invalid_argument("a branch has points of another kind");
    return branch;
}

std::vector<PiecewisePolynomial> profiles_of(const Json& step, const fs::path& folder) {
    if (!step.contains("profiles")) return {};
    const auto name = step["profiles"].get<std::string>();
    if (!is_plain_name(name))
        throw std::invalid_argument(fmt::format("\"{}\" is not a file of this folder", name));
    try {
        return list_of(parse_file(folder / name).at("profiles"), profile_of);
    } catch (const Json::exception& error) {
        throw std::invalid_argument(fmt::format("in {}, {}", name, error.what()));
    }
}

StepResult step_of(const std::string& name, const Json& json, const Setting& setting) {
    const auto labelled = [&](const Json& item) {
        return LabelledPoint{item.at("label").get<std::string>(), special_point_of(item, setting)};
    };
    return {
        .name = name,
        .status = status_of(json.at("status")),
        .message = json.at("message").get<std::string>(),
        .warnings = json.at("warnings").get<Words>(),
        .varied = json.at("varied").get<Words>(),
        .branches = list_of(json.at("branches"), [&](const Json& item) { return branch_of(item, setting); }),
        .special = list_of(json.at("special"), labelled),
        .seconds = number_of(json.at("statistics").at("seconds"))};
}

Results results_of(const Json& json, const fs::path& folder) {
    if (const auto format = json.at("format").get<double>(); format != format_number) {
        throw FolderError(
            fmt::format("the results in {} are in format {}, and Tarry {} reads format {}. Open them with a "
                        "newer release.",
                        folder.string(), format, TARRY_VERSION, format_number));
    }
    Results results{.spec = parse_spec(json.at("spec").dump(), "its spec")};
    for (const auto& [name, step] : json.at("steps").get_ref<const Json::object_t&>()) {
        results.steps.push_back(step_of(name, step, {results.spec.model, profiles_of(step, folder)}));
    }
    return results;
}

}  // namespace

Results load_results(const fs::path& folder) {
    const fs::path file = folder / results_name;
    const auto damaged = [&](const std::exception& error) {
        return FolderError(fmt::format("{} is damaged, or is not Tarry's: {}", file.string(), error.what()));
    };
    try {
        return results_of(parse_file(file), folder);
    } catch (const Json::exception& error) {
        throw damaged(error);
    } catch (const std::invalid_argument& error) {
        throw damaged(error);
    }
}

}  // namespace tarry
