// A system of delay equations with values for its parameters. Part of the public API.
#pragma once

#include <tarry/core/model/errors.hpp>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tarry {

struct Formula {
    std::string name;  ///< as a spec's key: "u", "x''", "u[k]", or "V(x)" for a function
    std::string text;
};

struct NamedValue {
    std::string name;
    double value = 0;
};

/// The delay over which the integral of `speed` equals `distance`.
struct ThresholdDelay {
    std::string name;
    std::string speed;
    std::string distance;
};

/// The delay at which the expression `solves` is zero, sought from `guess`.
struct ImplicitDelay {
    std::string name;
    std::string solves;
    std::string guess = "1";
};

/// The whole numbers that a key such as "u[k]" stands for. Its ends are constant expressions.
struct IndexRange {
    std::string name;
    std::string from;
    std::string to;
    bool wrap = false;
};

/// A list or a matrix, counted from 0.
struct ConstantArray {
    std::string name;
    std::vector<int> shape;
    std::vector<double> values;  ///< the last subscript changes fastest
};

/// A function that is given by its values, and is constant beyond them.
struct FunctionTable {
    std::string name;
    std::vector<double> x;
    std::vector<double> y;
    bool cubic = false;
};

/// The names that equations may use beside variables and parameters.
struct Definitions {
    std::vector<Formula> define;
    std::vector<ThresholdDelay> thresholds;
    std::vector<ImplicitDelay> implicit;
    std::vector<Formula> outputs;  ///< definitions that results list
    std::vector<IndexRange> indices;
    std::vector<ConstantArray> arrays;
    std::vector<FunctionTable> tables;
    std::vector<std::string> complex;  ///< the variables that are
    /// Parameters that will never change. A gamma kernel whose order is one of them can become a chain.
    std::vector<std::string> constants;
    /// An expression in the parameters. If it is empty, a period is looked for in the equations.
    std::string forcing_period;
    /// Each conserved quantity as a `name`, with its total.
    std::vector<Formula> conserve;
    /// Variables that equal an expression, which may read their past or their present.
    std::vector<Formula> algebraic;
    /// Whether steady states and orbits may read later times. They then have no stability.
    bool advances = false;
    /// The model's symmetry: what rotates, each a complex variable or a pair of real ones, and what shifts.
    std::vector<std::vector<std::string>> rotate;
    std::vector<std::string> shift;
    std::vector<std::string> angles;  ///< the variables after whose whole turns an orbit may close
};

/// A delay that was found in the equations.
struct Delay {
    /// "constant", "time-dependent", "state-dependent", "threshold", "implicit" or "distributed"
    std::string kind;
    std::string text;             ///< as a formula, or its name
    std::optional<double> value;  ///< of a constant delay; negative for an advance
    Mistake place;                ///< where it is first written; the message is empty
};

struct Equations;

/// Cheap to copy: copies share the parsed equations.
class Model {
public:
    /// Throws a ModelError that lists every mistake.
    static Model parse(const std::vector<Formula>& equations, const std::vector<NamedValue>& parameters = {},
                       const Definitions& definitions = {});

    /// Each is real: "x", "x'", "u[3]", "real(E)". Last come any that hold a kernel's memory of the past.
    [[nodiscard]] const std::vector<std::string>& variables() const;
    /// How many of those are not memories.
    [[nodiscard]] int written_variables() const;
    [[nodiscard]] const std::vector<std::string>& outputs() const;
    [[nodiscard]] const std::vector<std::string>& parameters() const;
    /// The threshold delays and then the implicit ones.
    [[nodiscard]] const std::vector<std::string>& named_delays() const;
    /// In the order of `parameters()`.
    [[nodiscard]] const std::vector<double>& parameter_values() const { return values_; }

    /// These throw std::invalid_argument on an unknown name.
    [[nodiscard]] int variable_index(std::string_view name) const;
    [[nodiscard]] int parameter_index(std::string_view name) const;
    [[nodiscard]] double parameter(std::string_view name) const;
    /// This also throws for another value of a parameter that is fixed.
    [[nodiscard]] Model with(const std::vector<NamedValue>& changes) const;
    /// Whether the number or the form of the equations depends on the parameter.
    [[nodiscard]] bool is_fixed(std::string_view parameter) const;

    /// Whether a variable is given by its value, and not by its derivative.
    [[nodiscard]] bool is_algebraic(int variable) const;
    /// Whether the equations read at another time a derivative that they give.
    [[nodiscard]] bool is_neutral() const;
    /// Whether they may read later times. Then nothing is known of stability.
    [[nodiscard]] bool has_advances() const;

    /// Each distinct delay, at the present parameter values. Throws ModelError if a kernel does not decay
    /// there.
    [[nodiscard]] std::vector<Delay> delays() const;
    /// Names an equation that depends on time itself, if one does. Such a model has no steady states.
    [[nodiscard]] std::optional<Mistake> time_dependence() const;
    /// Of such a model, if one was given or found. The analyses check it.
    [[nodiscard]] std::optional<double> forcing_period() const;

    /// With a symmetry, the rate at which the frame of its steady states and orbits rotates or drifts. The
    /// analyses take it as a guess, and each point's model has its own.
    [[nodiscard]] std::optional<double> frequency() const;
    /// Throws std::invalid_argument if the model has no symmetry.
    [[nodiscard]] Model moving_at(double frequency) const;

    /// An expression in `t`, the parameters and the definitions, but not the variables. Throws ModelError.
    [[nodiscard]] std::function<double(double)> function_of_time(const std::string& text) const;
    /// The same without `t`.
    [[nodiscard]] double constant(const std::string& text) const;

    /// The variables that constants under keys such as "u[k]" or "E" give values to. Throws ModelError.
    [[nodiscard]] std::vector<NamedValue> values_of(const std::vector<Formula>& constants) const;
    /// Every variable in time, from expressions under such keys. Derivatives that are left out follow from
    /// the others, and memories are not included. Throws ModelError.
    [[nodiscard]] std::function<std::vector<double>(double)> functions_of_time(
        const std::vector<Formula>& formulas) const;
    /// The values, and then those that derivatives and memories have at rest if they were left out.
    [[nodiscard]] std::vector<NamedValue> completed(std::vector<NamedValue> values) const;

    /// For drawing and listing alone: the outputs as further variables, with no equations. Not part of the
    /// public API.
    [[nodiscard]] Model with_outputs_as_variables() const;
    /// With rates that draw a run to the conserved totals. Not part of the public API.
    [[nodiscard]] Model drawn_to_totals() const;
    /// The values of the parameters, and then any frequency. Not part of the public API.
    [[nodiscard]] std::vector<double> values_in_frame() const;
    /// The parsed form, for Tarry's own analyses. Not part of the public API.
    [[nodiscard]] const Equations& equations() const { return *equations_; }

private:
    Model(std::shared_ptr<const Equations> equations, std::vector<double> values);

    std::shared_ptr<const Equations> equations_;
    std::vector<double> values_;
    double frequency_ = 0;
};

/// The value of an expression of numbers alone, such as "pi/2". Throws ModelError.
double evaluate_constant(const std::string& text);

}  // namespace tarry
