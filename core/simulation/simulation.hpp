// Initial value problems. Part of the public API.
#pragma once

#include <tarry/core/model/model.hpp>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace tarry {

/// A time at which derivative number `order` of the solution's rate may jump: 0 is a kink of the solution,
/// and -1 a jump of the solution itself.
struct BreakingPoint {
    double time = 0;
    int order = 0;
};

/// A stretch of a solution, as one polynomial for each step and variable. It may jump at a mesh point.
struct DenseSolution {
    int variables = 0;
    int degree = 0;
    std::vector<double> mesh;  ///< rising; empty if there is no solution
    /// By interval, then by variable, then by rising power of the fraction of the interval that has passed.
    std::vector<double> coefficients;
    std::vector<BreakingPoint> breaking_points;  ///< those within the mesh

    /// The variable at a time within the mesh. At a jump it is the value after.
    [[nodiscard]] double operator()(int variable, double time) const;
};

/// A smooth history: the value of a variable at `time` after the start, so that `time` is at most 0.
using HistoryFunction = std::function<double(int variable, double time)>;

/// Expressions in `t`, under the keys of a spec; or a function; or an earlier run's `last_stretch`, which is
/// shifted in time so that it ends at the start. Only that last gives the memories, which otherwise follow
/// from the other variables.
using History = std::variant<std::vector<Formula>, HistoryFunction, DenseSolution>;

/// Sets variables at one time, or whenever an expression passes through zero. Every expression sees the
/// values from before the jump.
struct Jump {
    double at = 0;
    std::vector<Formula> set;
    std::string when;   ///< that expression; if there is one, `at` is ignored
    int direction = 0;  ///< 1 rising, -1 falling, 0 both
};

/// The times at which the expression `when` passes through zero.
struct Section {
    /// As `when`, and rising: the start of each period of a forced model.
    static constexpr std::string_view stroboscopic = "sin(2*pi*t/forcing_period)";

    std::string when;
    int direction = 0;                ///< 1 rising, -1 falling, 0 both
    std::vector<std::string> record;  ///< expressions; by default the variables
    std::optional<double> after;      ///< earlier crossings are left out
};

/// How a breaking point is found within a step. All but the first are for fixed steps.
enum class Locating : std::uint8_t {
    exact,     ///< to rounding error, on the step's polynomial
    line,      ///< through the delayed times at both ends of the step
    parabola,  ///< through the one in the middle too
    secant,    ///< the parabola's answer, corrected by one secant step
};

struct SimulationOptions {
    History history;
    std::vector<NamedValue> initial;  ///< where the start differs from the history's end
    double start = 0;
    double end = 0;

    /// The output times, rising and within the run. With neither `at` nor `every`, each step's end is one,
    /// or in a very long run that of every second step, or fourth, and so on.
    std::vector<double> at;
    std::optional<double> every;

    std::string method;          ///< one of `simulation_methods()`; empty for the default
    std::optional<double> step;  ///< fixes the size of the steps
    double tolerance = 1e-8;     ///< relative to each variable's own scale; 1e-14 to 1e-1
    bool breaking_points = true;

    std::vector<Jump> jumps;
    std::optional<Section> section;
    int lyapunov = 0;  ///< how many exponents

    /// Called now and then with the time reached. Returning false ends the run as interrupted.
    std::function<bool(double)> progress;

    Locating locating = Locating::exact;
    /// Asked some fifty times a second, where `progress` goes by the work done.
    /// Returning true ends the run as interrupted.
    std::function<bool()> interrupted;
};

enum class SimulationEnd : std::uint8_t {
    finished,
    interrupted,
    advance,        ///< a delay became negative
    terminated,     ///< the solution ceased to exist
    blow_up,        ///< it grew without bound
    stalled,        ///< a threshold's speed was no longer positive
    not_a_number,   ///< a rate or the history had no value
    stiff,          ///< the steps collapsed
    jumps_pile_up,  ///< infinitely many would come in a finite time
};

struct SectionPoints {
    std::vector<double> times;
    std::vector<std::vector<double>> values;  ///< for each recorded expression
};

struct SimulationStatistics {
    std::int64_t steps = 0;
    std::int64_t rejected = 0;
    std::int64_t evaluations = 0;
    std::int64_t implicit_steps = 0;  ///< among `steps`
    std::int64_t switches = 0;        ///< between the explicit and the implicit method, either way
};

/// A run that stops early keeps all that came before.
struct Simulation {
    SimulationEnd end = SimulationEnd::finished;
    double reached = 0;   ///< the time at which it ended
    std::string message;  ///< the time and the cause, unless it finished
    std::vector<std::string> warnings;

    std::vector<double> times;
    /// For each variable, each named delay and then each output, its value at each time. At a jump it is the
    /// value after.
    std::vector<std::vector<double>> values;
    std::vector<BreakingPoint> breaking_points;  ///< those after the start
    SectionPoints section;
    std::vector<double> lyapunov;  ///< falling

    SimulationStatistics statistics;
    /// The largest error of a threshold condition, relative to its distance. Only with threshold delays.
    std::optional<double> threshold_residual;

    /// Ends at `reached`. It holds the last tens of thousands of steps, and at least what the delays reach
    /// back to, which after a short run includes some of the history. Steps that are far shorter than
    /// accuracy needs are joined, and it never has more than two million polynomials.
    DenseSolution last_stretch;
    double longest_delay = 0;  ///< the furthest that the equations looked back
    /// A variable has come back from a trough too deep for a double, so that all after that is in doubt.
    bool has_underflowed = false;
};

/// The names that `method` accepts.
std::vector<std::string> simulation_methods();

/// Whether `lyapunov` may be asked for. It may not with neutral terms or algebraic variables.
bool has_exponents(const Model& model);

/// Throws a ModelError that lists every mistake in the options. Paths follow the keys of a spec:
/// {"history", "u"}, {"initial", "u"}, {"time"}, {"at"}, {"every"}, {"method"}, {"step"}, {"tolerance"},
/// {"jumps", "0", "at"}, {"jumps", "0", "when"}, {"jumps", "0", "set", "G"}, {"section", "when"},
/// {"section", "record", "0"}, {"section", "direction"}, {"breaking_points"} and {"lyapunov"}.
void check_simulation(const Model& model, const SimulationOptions& options);

/// Checks the options, and then solves. A run that cannot go on is a result, and throws nothing.
Simulation simulate(const Model& model, const SimulationOptions& options);

}  // namespace tarry
