// Lists of things that have a `name`.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace tarry {

/// The first item of that name, or null.
template <class Named>
const Named* find_named(const std::vector<Named>& list, std::string_view name) {
    const auto found = std::ranges::find(list, name, &Named::name);
    return found == list.end() ? nullptr : &*found;
}

template <class Named>
std::vector<std::string> names_of(const std::vector<Named>& list, std::string Named::*name = &Named::name) {
    std::vector<std::string> names;
    names.reserve(list.size());
    for (const Named& item : list) names.push_back(item.*name);
    return names;
}

}  // namespace tarry
