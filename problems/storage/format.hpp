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
constexpr std::array<std::string_view, 9> stop_names{"finished",     "interrupted", "advance",
                                                     "terminated",   "blow_up",     "stalled",
                                                     "not_a_number", "stiff",       "jumps_pile_up"};

/// The step's orbits and tori: for each branch its points and then its special points, then the step's
/// special points, and lastly a manifold's saddle. A point's "profile" is its index here.
std::vector<const Point*> profiled_points(const StepResult& step);

/// The key of the errors of a point's roots, multipliers or exponents.
inline const char* spectrum_errors_key(const Point& point) {
    constexpr std::array keys{"root_errors", "multiplier_errors", "exponent_errors"};
    return keys.at(point.solution.index());
}

/// The names depend on the contents, so results cannot meet another run's solutions.
struct SolutionFiles {
    std::optional<File> profiles;  ///< those of profiled_points(), if there are any
    /// The last stretch of the simulation, or of each trajectory.
    std::vector<File> dense;
};

SolutionFiles solution_files(const StepResult& step);

/// The files of solutions and lastly results.json: all that it takes to have the results again.
std::vector<File> record_of(const Results& results);
Results results_in(const std::vector<File>& record);

/// What results.json has under the step's name.
std::string step_text(const StepResult& step);

/// One cell of a sweep by itself, as it travels between processes.
std::string cell_text(const StepResult& cell);
StepResult cell_in(const std::string& text, const std::string& sweep_name, const Model& model);

}  // namespace tarry::storage
