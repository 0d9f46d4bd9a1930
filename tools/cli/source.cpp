#include "source.hpp"

#include "terminal.hpp"
#include <tarry/problems/text.hpp>
#include <tarry/tools/job/find_spec.hpp>

#include <fmt/format.h>

#include <cmath>
#include <iostream>

namespace tarry::cli {
namespace {

NamedValue change_of(const std::string& assignment) {
    const auto refusal = [&](std::string_view cause) {
        return std::invalid_argument(fmt::format("--set {}: {}", assignment, cause));
    };
    const std::size_t sign = assignment.find('=');
    if (sign == std::string::npos) throw refusal("write NAME=VALUE, as in --set tau=1.5.");
    try {
        const double value = evaluate_constant(assignment.substr(sign + 1));
        if (!std::isfinite(value)) throw refusal("the value is not a finite number.");
        return {std::string(trimmed(std::string_view(assignment).substr(0, sign))), value};
    } catch (const ModelError& error) {
        throw refusal(error.mistakes().front().message);
    }
}

}  // namespace

Spec load_spec(const Source& source) {
    std::vector<NamedValue> changes;
    changes.reserve(source.assignments.size());
    for (const std::string& assignment : source.assignments) changes.push_back(change_of(assignment));
    Spec spec =
        source.name == "-" ? read_spec(std::cin, "<stdin>", changes) : job::find_spec(source.name, changes);
    for (const std::string& warning : spec.warnings) warn(warning);
    return spec;
}

}  // namespace tarry::cli
