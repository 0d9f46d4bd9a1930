// From the text of an XPPAUT file to its statements: lines joined, files included and arrays written out.
#pragma once

#include <tarry/problems/converting/remarks.hpp>

#include <filesystem>
#include <optional>
#include <string_view>

namespace tarry::converting {

constexpr std::size_t max_model_size = 4'000'000;

/// Where a model's other files are, if it may have any.
using Folder = std::optional<std::filesystem::path>;

struct Statement {
    Place place;
    std::string text;
    /// Written as x[1..9](0)=..., which XPPAUT evaluates for the start and does not take as a history.
    bool starts_array = false;
};

struct Source {
    std::vector<Statement> statements;
    std::string title;  ///< the first comment, if it precedes all statements
    std::vector<std::string> comments;
};

Source read_source(std::string_view bytes, const std::string& file_name, const Folder& folder,
                   Remarks& remarks);

/// At most so many bytes, or nothing if the file cannot be read.
std::optional<std::string> beginning_of(const std::filesystem::path& file, std::size_t most);

/// The bytes of a file that a model names. One outside the folder is refused, since a model from elsewhere
/// should not be able to copy any file into a spec.
std::string companion_file(std::string_view name, const Folder& folder);

}  // namespace tarry::converting
