// Making a spec from another program's model. Part of the public API.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tarry {

struct Conversion {
    std::string json;                   ///< a spec that parse_spec accepts
    std::vector<std::string> warnings;  ///< each as "file:line: doubt"
};

/// The XPPAUT model in `bytes`, which messages call `file_name`. Its tables and included files are sought
/// within `folder`, and are refused without one. Throws a SpecError with a line for each thing that cannot
/// be converted.
Conversion convert_xppaut(std::string_view bytes, const std::string& file_name = "model.ode",
                          const std::optional<std::filesystem::path>& folder = std::nullopt);

/// The same from a file. For SBML the error says to use the Python package, which reads it.
Conversion convert_file(const std::filesystem::path& file);

enum class ModelFormat { xppaut, sbml };

/// What the file's name or its beginning shows it to be. Nothing for a spec.
std::optional<ModelFormat> format_of(const std::filesystem::path& file);

}  // namespace tarry
