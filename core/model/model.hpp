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
    std::string name;  ///< "u", or "V(x)" for a function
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

/// The names that equations may use beside variables and parameters.
struct Definitions {
    std::vector<Formula> define;
    std::vector<ThresholdDelay> thresholds;
    std::vector<ImplicitDelay> implicit;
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

    [[nodiscard]] const std::vector<std::string>& variables() const;
    [[nodiscard]] const std::vector<std::string>& parameters() const;
    /// The threshold delays and then the implicit ones.
    [[nodiscard]] const std::vector<std::string>& named_delays() const;
    /// In the order of `parameters()`.
    [[nodiscard]] const std::vector<double>& parameter_values() const { return values_; }

    /// These throw std::invalid_argument on an unknown name.
    [[nodiscard]] int variable_index(std::string_view name) const;
    [[nodiscard]] int parameter_index(std::string_view name) const;
    [[nodiscard]] double parameter(std::string_view name) const;
    [[nodiscard]] Model with(const std::vector<NamedValue>& changes) const;

    /// Each distinct delay, at the present parameter values.
    [[nodiscard]] std::vector<Delay> delays() const;
    /// Names an equation that depends on time itself, if one does. Such a model has no steady states.
    [[nodiscard]] std::optional<Mistake> time_dependence() const;

    /// An expression in `t`, the parameters and the definitions, but not the variables. Throws ModelError.
    [[nodiscard]] std::function<double(double)> function_of_time(const std::string& text) const;
    /// The same without `t`.
    [[nodiscard]] double constant(const std::string& text) const;

    /// The parsed form, for Tarry's own analyses. Not part of the public API.
    [[nodiscard]] const Equations& equations() const { return *equations_; }

private:
    Model(std::shared_ptr<const Equations> equations, std::vector<double> values);

    std::shared_ptr<const Equations> equations_;
    std::vector<double> values_;
};

/// The value of an expression of numbers alone, such as "pi/2". Throws ModelError.
double evaluate_constant(const std::string& text);

}  // namespace tarry
