// The files that hold results. docs/results.md describes them; later releases may add to them, but must read
// these.
#pragma once

#include <tarry/problems/folder.hpp>

#include <array>
#include <optional>
#include <string_view>

namespace tarry::storage {

constexpr int format_number = 1;
constexpr const char* results_name = "results.json";
/// In the order of the enumerators of Status.
constexpr std::array<std::string_view, 3> status_names{"ok", "failed", "interrupted"};
/// In the order of the enumerators of SimulationEnd.
constexpr std::array<std::string_view, 8> stop_names{"finished", "interrupted", "advance",      "terminated",
                                                     "blow_up",  "stalled",     "not_a_number", "stiff"};

/// The last stretch of a simulation. Or the profiles of the step's orbits, if it has any: for each branch its
/// points and then its special points, and lastly the step's special points. The name depends on the
/// contents, so results cannot meet another run's solutions.
std::optional<File> solutions_file(const StepResult& step);

/// `solution_files` has for each step the name of its solutions_file(), or nothing.
File results_file(const Results& results, const std::vector<std::string>& solution_files);

}  // namespace tarry::storage
