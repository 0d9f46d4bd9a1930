// A problem as its user states it: a model, and the steps to take with it. Part of the public API.
#pragma once

#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/manifold.hpp>
#include <tarry/continuation/options.hpp>
#include <tarry/core/model/model.hpp>
#include <tarry/core/simulation/simulation.hpp>
#include <tarry/problems/plot_request.hpp>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace tarry {

/// Points of another step: "rest", "rest.hopf" or "rest.hopf.2".
struct Reference {
    std::string step;
    std::optional<PointType> type;
    std::optional<int> number;
};

/// The reference as a spec writes it.
std::string text_of(const Reference& reference);

/// "do": "steady". A step that starts from another has neither list; any other has one of them.
struct SteadyTask {
    static constexpr std::string_view name = "steady";
    static constexpr BranchKind gives = BranchKind::steady;

    std::vector<NamedValue> guess;
    std::vector<Range> search;
    double frequency = 0;  ///< a guess, if the model has a symmetry
};

/// "do": "periodic". A step that starts from another has no guess.
struct PeriodicTask {
    static constexpr std::string_view name = "periodic";
    static constexpr BranchKind gives = BranchKind::periodic;

    std::vector<std::string> guess;  ///< an expression in `t` for each variable, in the model's order
    double period = 0;
    /// In place of `guess`, where the keys are not just the variables: as Model::functions_of_time takes it.
    std::vector<Formula> keyed_guess;
    int periods = 1;       ///< of the forcing, which a forced model has in place of `period`
    double frequency = 0;  ///< a guess for that of the frame, if the model has a symmetry
};

/// "do": "simulate". In a step that starts from another, that one's solution replaces the history.
struct SimulateTask {
    static constexpr std::string_view name = "simulate";
    static constexpr std::optional<BranchKind> gives{};

    SimulationOptions options;  ///< a section always says what it records
};

/// "do": "curve".
struct CurveTask {
    static constexpr std::string_view name = "curve";
    static constexpr std::optional<BranchKind> gives{};

    std::optional<BranchKind> of;  ///< by default all the curves that meet at each start
};

/// "do": "manifold".
struct ManifoldTask {
    static constexpr std::string_view name = "manifold";
    static constexpr std::optional<BranchKind> gives{};

    ManifoldOptions options;  ///< a section always says what it records
};

/// One parameter of a sweep, with its evenly spaced, rising values.
struct GridAxis {
    std::string name;
    std::vector<double> values;
};

struct Step;

/// "do": "sweep". The sweep's own step has the "from" and the "near", wherever they were written.
struct SweepTask {
    static constexpr std::string_view name = "sweep";
    static constexpr std::optional<BranchKind> gives{};
    static constexpr int max_cells = 100'000;

    std::vector<GridAxis> over;
    std::shared_ptr<const Step> each;  ///< steady, periodic or simulate; never null
    /// That step with the parameters of one cell in its "set", and its numbers worked out for them. Throws
    /// SpecError where they make no sense.
    std::function<Step(const std::vector<NamedValue>&)> in_cell;
};

/// "do": "explore".
struct ExploreTask {
    static constexpr std::string_view name = "explore";
    static constexpr std::optional<BranchKind> gives{};

    SteadyTask start;
    ExploreLimits limits;
};

/// "do": "quasiperiodic". It always starts from another step.
struct QuasiperiodicTask {
    static constexpr std::string_view name = "quasiperiodic";
    static constexpr BranchKind gives = BranchKind::quasiperiodic;
};

using Task = std::variant<SteadyTask, PeriodicTask, SimulateTask, CurveTask, ManifoldTask, SweepTask,
                          ExploreTask, QuasiperiodicTask>;

struct Step {
    std::string name;
    Task task;
    std::vector<NamedValue> set;
    std::optional<Reference> from;
    std::vector<NamedValue> near;
    Options options;
    /// A digest of the model, this step and those that it starts from: of all that decides its result.
    std::uint64_t fingerprint = 0;
};

/// The step's "do".
std::string_view action_of(const Step& step);
/// The kind of branch that a steady, periodic or quasiperiodic step gives. Other steps give several kinds, or
/// none.
std::optional<BranchKind> kind_of(const Step& step);
/// Null unless the step is a simulation.
const SimulationOptions* simulation_of(const Step& step);
/// Whether the step's result is made of branches, as for steady, periodic, curve and explore steps.
bool gives_branches(const Step& step);
/// The step that a sweep repeats. Any other step is given back.
const Step& repeated_by(const Step& step);
/// The section that a simulation, a manifold or the cells of a sweep are to record, or null.
const Section* section_of(const Step& step);

struct Spec {
    std::string title;
    std::string description;
    std::string source;
    Model model;
    std::vector<Step> steps;  ///< each after the one that it starts from, and otherwise as written
    std::optional<std::vector<PlotRequest>> plots;  ///< absent for the default figures, empty for none
    std::string json;                   ///< the spec as plain JSON, with the changes of parameters written in
    std::vector<std::string> warnings;  ///< doubts about how the file was read
};

/// A spec cannot be used. what() has a line "file:line:column: cause" for each mistake.
class SpecError : public std::invalid_argument {
public:
    using std::invalid_argument::invalid_argument;
};

/// The spec in `bytes`, with other values for the parameters in `changes`. Messages call it `file_name`.
Spec parse_spec(std::string_view bytes, const std::string& file_name = "spec",
                const std::vector<NamedValue>& changes = {});

/// The same from a stream, which is read to its end, or from a file.
Spec read_spec(std::istream& stream, const std::string& file_name,
               const std::vector<NamedValue>& changes = {});
Spec read_spec(const std::filesystem::path& file, const std::vector<NamedValue>& changes = {});

}  // namespace tarry
