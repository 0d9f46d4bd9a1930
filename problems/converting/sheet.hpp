// A spec in the making, whose entries know the lines that they came from.
#pragma once

#include <tarry/problems/converting/remarks.hpp>

namespace tarry::converting {

struct Entry {
    std::string key;  ///< empty in a list
    std::string json;
    Place place;
};

using Entries = std::vector<Entry>;

struct Group {
    std::string key;
    Entries entries;  ///< a group without any is left out
    bool is_list = false;
};

using Sections = std::vector<Group>;

/// The one step.
struct Run {
    Entries settings;
    Sections groups;
};

std::string json_text(std::string_view text);
/// A number as it is, and any other expression in quotes.
std::string json_value(const std::string& expression);

/// The spec, after it has been read as any spec is. A mistake in it is put down to the model's line.
std::string checked_json(const Entries& texts, const Sections& model, const Run& run,
                         const std::string& file_name);

}  // namespace tarry::converting
