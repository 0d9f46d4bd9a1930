// Numbers, lists and names as results.json holds them.
#pragma once

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <complex>
#include <limits>
#include <optional>
#include <span>

namespace tarry::storage::loading {

using Json = nlohmann::ordered_json;
using Complex = std::complex<double>;
using Words = std::vector<std::string>;

template <class Value>
Value known(const std::optional<Value>& value, const Json& name) {
    if (!value) throw std::invalid_argument(fmt::format("{} has no meaning in this version", name.dump()));
    return *value;
}

inline double number_of(const Json& json) {
    return json.is_null() ? std::numeric_limits<double>::quiet_NaN() : json.get<double>();
}

inline Complex complex_of(const Json& json) {
    return {number_of(json.at(0)), number_of(json.at(1))};
}

template <class Read>
auto list_of(const Json& json, Read read) {
    std::vector<decltype(read(json))> list;
    list.reserve(json.size());
    for (const Json& item : json.get_ref<const Json::array_t&>()) list.push_back(read(item));
    return list;
}

/// Tarry writes members in the model's order, so that place is tried before a linear search. `before` other
/// members precede the names.
inline const Json& member_at(const Json& json, const Words& names, std::size_t index,
                             std::size_t before = 0) {
    const auto& members = json.get_ref<const Json::object_t&>();
    if (before + index < members.size()) {
        const auto& [key, value] = *std::next(members.begin(), static_cast<std::ptrdiff_t>(before + index));
        if (key == names[index]) return value;
    }
    return json.at(names[index]);
}

inline std::vector<double> by_name(const Json& json, const Words& names, std::size_t before = 0) {
    std::vector<double> values;
    values.reserve(names.size());
    for (std::size_t i = 0; i < names.size(); ++i)
        values.push_back(number_of(member_at(json, names, i, before)));
    return values;
}

template <class Enumeration>
Enumeration enumerator_of(const Json& json, std::span<const std::string_view> names) {
    const auto found = std::ranges::find(names, json.get<std::string>());
    const auto enumerator = static_cast<Enumeration>(found - names.begin());
    return known(found == names.end() ? std::nullopt : std::optional(enumerator), json);
}

}  // namespace tarry::storage::loading
