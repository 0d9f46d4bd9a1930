#include <tarry/continuation/kinds.hpp>
#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/storage/saved_points.hpp>

#include <bit>

namespace tarry::storage::loading {
namespace {

std::vector<double> outputs_in(const Json& json, const Model& model) {
    return by_name(json, model.outputs(), model.variables().size());
}

PiecewisePolynomial profile_of(const Json& json) {
    std::vector<double> values;
    for (const Json& component : json.at("values")) {
        for (const Json& value : component) values.push_back(number_of(value));
    }
    return {list_of(json.at("mesh"), number_of), json.at("degree").get<int>(), std::move(values)};
}

/// Its modes and coefficients alone.
Torus series_in(const Json& json) {
    constexpr int highest_mode = 2000;
    Torus torus{.modes = json.at("modes").get<std::vector<std::array<int, 2>>>()};
    const auto is_proper = [](std::array<int, 2> k) {
        return k[1] >= 0 && k[1] <= highest_mode && k[0] >= (k[1] == 0 ? 0 : -highest_mode) &&
               k[0] <= highest_mode;
    };
    if (torus.modes.empty() || torus.modes.front() != std::array{0, 0} ||
        !std::ranges::all_of(torus.modes, is_proper))
        throw std::invalid_argument("a torus has modes that Tarry does not write");
    for (const Json& parts : json.at("coefficients")) {
        auto& own = torus.coefficients.emplace_back();
        for (std::size_t k = 0; k < torus.modes.size(); ++k)
            own.emplace_back(number_of(parts.at(2 * k)), number_of(parts.at(2 * k + 1)));
    }
    return torus;
}

PlaneVector plane_vector_of(const Json& json) {
    return {number_of(json.at(0)), number_of(json.at(1))};
}

void read_normal_form(const Json& json, Special& special) {
    for (const auto& [name, value] : json.get_ref<const Json::object_t&>()) {
        if (name == "case") {
            special.meaning = value.get<std::string>();
        } else if (name == "unfolding" || name == "torus_rays") {
            (name == "unfolding" ? special.unfolding : special.torus_rays) = list_of(value, plane_vector_of);
        } else if (value.is_array()) {
            special.normal_form[name] = complex_of(value);
        } else {
            special.normal_form[name] = number_of(value);
        }
    }
}

Special special_of(const Json& json, const Model& model) {
    const auto optional_number = [&](const char* key) {
        return json.contains(key) ? std::optional(number_of(json[key])) : std::nullopt;
    };
    Special special{.type = known(point_type_named(json.at("type").get<std::string>()), json.at("type"))};
    special.omega = optional_number(json.contains("omega1") ? "omega1" : "omega");
    special.omega2 = optional_number("omega2");
    special.angle = optional_number("angle");
    special.parameter_error = optional_number("parameter_error");
    if (json.contains("curve")) special.curve = branch_kind_of(json["curve"]);
    if (json.contains("q")) special.resonance = {json.at("p").get<int>(), json["q"].get<int>()};
    if (json.contains("saddle")) special.saddle = by_name(json["saddle"], model.variables());
    if (json.contains("saddles")) {
        for (const auto& saddle : json["saddles"])
            special.saddles.push_back(by_name(saddle, model.variables()));
    }
    if (json.contains("saddle_quantity")) special.saddle_quantity = json["saddle_quantity"].get<double>();
    if (json.contains("saddle_index")) special.saddle_index = json["saddle_index"].get<double>();
    if (json.contains("tangent")) special.tangent = list_of(json["tangent"], number_of);
    if (json.contains("normal_form")) read_normal_form(json["normal_form"], special);
    if (json.contains("normal_form_errors")) {
        for (const auto& [name, error] : json["normal_form_errors"].get_ref<const Json::object_t&>())
            special.normal_form_errors[name] = number_of(error);
    }
    if (json.contains("criticality"))
        special.criticality = enumerator_of<Criticality>(json["criticality"], criticality_names);
    special.multiplicity = json.value("multiplicity", 1);
    return special;
}

SteadyState steady_state_of(const Json& json, const Model& model) {
    return {.state = by_name(json.at("state"), model.variables()),
            .delays = by_name(json.at("delays"), model.named_delays()),
            .roots = list_of(json.at("roots"), complex_of),
            .outputs = outputs_in(json.at("state"), model)};
}

std::size_t variables_in(const PiecewisePolynomial& profile) {
    return profile.components();
}

std::size_t variables_in(const Torus& torus) {
    return torus.coefficients.size();
}

template <class Kind>
Kind profile_named_by(const Json& json, const Setting& setting) {
    if (setting.in_cell) return {};
    const auto index = json.at("profile").get<std::size_t>();
    const Kind* profile =
        index < setting.profiles.size() ? std::get_if<Kind>(&setting.profiles[index]) : nullptr;
    if (profile == nullptr || variables_in(*profile) != setting.model.variables().size())
        throw std::invalid_argument(fmt::format("profile {} is missing or belongs to another model", index));
    return *profile;
}

/// Of an orbit or a torus.
template <class Motion>
Motion with_measures(Motion motion, const Json& json, const Model& model) {
    motion.min = by_name(json.at("min"), model.variables());
    motion.max = by_name(json.at("max"), model.variables());
    motion.l2 = by_name(json.at("l2"), model.variables());
    motion.output_min = outputs_in(json.at("min"), model);
    motion.output_max = outputs_in(json.at("max"), model);
    motion.output_l2 = outputs_in(json.at("l2"), model);
    motion.error = number_of(json.at("error"));
    return motion;
}

Torus torus_in(const Json& json, const Setting& setting) {
    auto torus = profile_named_by<Torus>(json, setting);
    torus.frequencies = json.at("frequencies").get<std::array<double, 2>>();
    if (!(torus.frequencies[0] > 0) || setting.in_cell)
        throw std::invalid_argument("a torus lacks its series or its first frequency");
    torus.exponents = list_of(json.at("exponents"), number_of);
    return torus;
}

std::vector<int> turns_of(const Json& json, const Model& model) {
    std::vector<int> turns;
    if (!json.contains("turns")) return turns;
    for (const auto& [name, number] : json["turns"].get_ref<const Json::object_t&>()) {
        if (number == 0) continue;
        turns.resize(model.variables().size());
        turns[model.variable_index(name)] = number.get<int>();
    }
    return turns;
}

Orbit orbit_of(const Json& json, const Setting& setting) {
    return {.period = number_of(json.at("period")),
            .profile = profile_named_by<PiecewisePolynomial>(json, setting),
            .multipliers = list_of(json.at("multipliers"), complex_of),
            .trivial_multiplier = json.contains("trivial_multiplier")
                                      ? number_of(json.at("trivial_multiplier"))
                                      : std::numeric_limits<double>::quiet_NaN(),
            .turns = turns_of(json, setting.model)};
}

}  // namespace

Profile any_profile_of(const Json& json) {
    return json.contains("modes") ? Profile(series_in(json)) : Profile(profile_of(json));
}

BranchKind branch_kind_of(const Json& json) {
    return known(branch_kind_named(json.get<std::string>()), json);
}

Model with_parameters_of(const Json& json, const Model& model) {
    if (model.parameters().empty()) return model;
    const std::vector<double> values = by_name(json.at("parameters"), model.parameters());
    // Model::with searches for each name, so it gets only the few that differ. Bits tell 0 from -0.
    std::vector<NamedValue> changes;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (std::bit_cast<std::uint64_t>(values[i]) !=
            std::bit_cast<std::uint64_t>(model.parameter_values()[i]))
            changes.push_back({model.parameters()[i], values[i]});
    }
    return model.with(changes);
}

Point point_of(const Json& json, const Setting& setting) {
    Point point{.model = with_parameters_of(json, setting.model)};
    if (!point.model.has_advances()) point.unstable = json.at("unstable").get<int>();
    if (json.contains("essential")) point.essential = number_of(json["essential"]);
    if (json.contains("counted_up_to")) point.counted_up_to = number_of(json["counted_up_to"]);
    if (point.model.frequency()) point.model = point.model.moving_at(number_of(json.at("frequency")));
    if (json.contains("period")) {
        point.solution = with_measures(orbit_of(json, setting), json, setting.model);
    } else if (json.contains("frequencies")) {
        point.solution = with_measures(torus_in(json, setting), json, setting.model);
    } else {
        point.solution = steady_state_of(json, setting.model);
    }
    point.uncertain = json.value("uncertain", 0);
    if (const char* key = spectrum_errors_key(point); json.contains(key))
        point.spectrum_errors = list_of(json[key], number_of);
    if (json.contains("type")) point.special = special_of(json, setting.model);
    if (point.special && point.special->curve)
        point.special->curve = namesake_for(point, *point.special->curve);
    if (json.contains("scales")) point.scales = by_name(json["scales"], setting.model.variables());
    return point;
}

Point special_point_of(const Json& json, const Setting& setting) {
    Point point = point_of(json, setting);
    if (!point.special) throw std::invalid_argument("a special point has no type");
    return point;
}

}  // namespace tarry::storage::loading
