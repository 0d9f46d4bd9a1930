#include "commands.hpp"
#include "terminal.hpp"
#include <tarry/problems/bundled.hpp>
#include <tarry/problems/converting/convert.hpp>
#include <tarry/problems/named.hpp>
#include <tarry/problems/spec.hpp>
#include <tarry/problems/text.hpp>
#include <tarry/tools/job/summary/table.hpp>

#include <fmt/format.h>

namespace tarry::cli {

Exit list_examples() {
    std::vector<job::Row> rows;
    for (const auto& [name, text] : bundled_problems()) rows.push_back({name, parse_spec(text, name).title});
    say(job::aligned(rows));
    say({"", R"(Run one with "tarry run NAME", or start from one with "tarry examples NAME > mine.json".)"});
    return Exit::success;
}

Exit print_example(const std::string& name) {
    const auto problems = bundled_problems();
    const auto* problem = find_named(problems, name);
    if (problem == nullptr) {
        throw std::invalid_argument(
            fmt::format("there is no bundled problem \"{}\".{}", name, suggestion(name, names_of(problems))));
    }
    say(lines_of(problem->text));
    return Exit::success;
}

Exit convert_model(const std::string& file) {
    const Conversion conversion = convert_file(file);
    for (const std::string& warning : conversion.warnings) warn(warning);
    say(lines_of(conversion.json));
    return Exit::success;
}

Exit print_schema() {
    say(lines_of(spec_schema()));
    return Exit::success;
}

}  // namespace tarry::cli
