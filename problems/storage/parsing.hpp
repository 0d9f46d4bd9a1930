// Parsing saved JSON in linear time, with the members of each object in their order.
#pragma once

#include <nlohmann/json.hpp>

#include <string>

namespace tarry::storage {

/// Throws nlohmann's exceptions, or std::invalid_argument if the brackets are nested too deeply.
nlohmann::ordered_json parse_json(const std::string& text);

}  // namespace tarry::storage
