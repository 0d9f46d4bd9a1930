#include "find_spec.hpp"

#include <tarry/core/expression/spelling.hpp>
#include <tarry/problems/bundled.hpp>
#include <tarry/problems/converting/convert.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <filesystem>

namespace tarry::job {

Spec find_spec(const std::string& name, const std::vector<NamedValue>& changes) {
    namespace fs = std::filesystem;
    if (const auto format = format_of(name)) {
        throw SpecError(printable(
            fmt::format("{0} is {1} model, and not a spec. Convert it first: tarry convert {0} > spec.json",
                        name, *format == ModelFormat::xppaut ? "an XPPAUT" : "an SBML")));
    }
    std::error_code ignored;
    const auto type = fs::status(name, ignored).type();
    if (type != fs::file_type::not_found && type != fs::file_type::directory) return read_spec(name, changes);
    const auto problems = bundled_problems();
    if (const auto* problem = find_named(problems, name)) return parse_spec(problem->text, name, changes);
    if (type == fs::file_type::directory)
        throw std::invalid_argument(fmt::format("{} is a folder. Name the spec's file.", name));
    throw std::invalid_argument(fmt::format("\"{}\" is neither a file nor a bundled problem.{}", name,
                                            did_you_mean(name, names_of(problems))));
}

}  // namespace tarry::job
