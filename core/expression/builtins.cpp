#include <tarry/core/expression/builtins.hpp>
#include <tarry/core/expression/functions.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <numbers>

namespace tarry {
namespace {

using Arguments = std::vector<Expr>;
using Quantities = std::vector<Quantity>;

/// A built-in function that is a formula in other operations.
struct Compound {
    std::string_view name;
    std::size_t arity;
    Expr (*build)(const Arguments& x, Expr zero);
};

/// One whose arguments may be complex.
struct OfComplex {
    std::string_view name;
    std::size_t arity;
    Quantity (*build)(const Quantities& z);
};

// clang-format off
constexpr std::array<Compound, 15> compounds{{
    {"ln",        1, [](const Arguments& x, Expr) { return call("log", x[0]); }},
    {"cot",       1, [](const Arguments& x, Expr) { return 1 / call("tan", x[0]); }},
    {"sec",       1, [](const Arguments& x, Expr) { return 1 / call("cos", x[0]); }},
    {"csc",       1, [](const Arguments& x, Expr) { return 1 / call("sin", x[0]); }},
    {"sech",      1, [](const Arguments& x, Expr) { return 1 / call("cosh", x[0]); }},
    {"coth",      1, [](const Arguments& x, Expr) { return 1 / call("tanh", x[0]); }},
    {"Gamma",     1, [](const Arguments& x, Expr) { return gamma_function(x[0]); }},
    {"floor",     1, [](const Arguments& x, Expr) { return floor_of(x[0]); }},
    {"ceil",      1, [](const Arguments& x, Expr zero) { return zero - floor_of(-x[0]); }},
    {"mod",       2, [](const Arguments& x, Expr) { return x[0] - x[1] * floor_of(x[0] / x[1]); }},
    {"sign",      1, [](const Arguments& x, Expr zero) { return less(zero, x[0]) - less(x[0], zero); }},
    {"heaviside", 1, [](const Arguments& x, Expr zero) { return 1 - less(x[0], zero); }},
    {"min",       2, [](const Arguments& x, Expr) { return minimum(x[0], x[1]); }},
    {"max",       2, [](const Arguments& x, Expr) { return maximum(x[0], x[1]); }},
    {"atan2",     2, [](const Arguments& x, Expr) { return atan2(x[0], x[1]); }},
}};

constexpr std::array<OfComplex, 7> of_complex{{
    {"real", 1, [](const Quantities& z) -> Quantity { return z[0].real; }},
    {"imag", 1, [](const Quantities& z) -> Quantity { return z[0].imag; }},
    {"conj", 1, [](const Quantities& z) { return conjugate(z[0]); }},
    {"abs",  1, [](const Quantities& z) -> Quantity { return modulus_of(z[0]); }},
    {"arg",  1, [](const Quantities& z) -> Quantity { return argument_of(z[0]); }},
    {"pow",  2, [](const Quantities& z) { return power(z[0], z[1]); }},
    {"if",   3, [](const Quantities& z) -> Quantity { return {select(z[0].real, z[1].real, z[2].real), select(z[0].real, z[1].imag, z[2].imag)}; }},
}};
// clang-format on

std::optional<Quantity> builtin_constant(Graph& graph, const std::string& name) {
    if (name == "t") return graph.time();
    if (name == "pi" || name == "\u03C0") return graph.constant(std::numbers::pi);
    if (name == "inf" || name == "\u221E") return graph.constant(std::numeric_limits<double>::infinity());
    if (name == "im") return Quantity(graph.constant(0), graph.constant(1));
    return std::nullopt;
}

template <class List>
const auto* entry_named(const List& list, std::string_view name) {
    const auto found = std::ranges::find_if(list, [&](const auto& entry) { return entry.name == name; });
    return found == list.end() ? nullptr : &*found;
}

}  // namespace

std::optional<Quantity> builtin(Graph& graph, const Token& name, const Quantities& arguments) {
    if (const auto value = builtin_constant(graph, name.text)) {
        if (!arguments.empty()) throw SyntaxError(name.offset, "a * is missing after " + name.text + ".");
        return value;
    }
    const auto* function = entry_named(functions(), name.text);
    const auto* compound = entry_named(compounds, name.text);
    const auto* general = entry_named(of_complex, name.text);
    if (function == nullptr && compound == nullptr && general == nullptr) return std::nullopt;

    std::size_t count = compound != nullptr ? compound->arity : 1;
    if (general != nullptr) count = general->arity;
    if (arguments.size() != count) {
        throw SyntaxError(name.offset,
                          fmt::format("{} takes {} argument{} in brackets, and has {}.", name.text, count,
                                      count == 1 ? "" : "s", arguments.size()));
    }
    if (general != nullptr && (name.text != "if" || arguments[0].is_real())) return general->build(arguments);
    if (!std::ranges::all_of(arguments, &Quantity::is_real)) {
        if (const auto value = call_complex(name.text, arguments[0])) return value;
        throw SyntaxError(
            name.offset,
            fmt::format(
                "{} has a complex argument where it needs a real one. Take real, imag or abs of that.",
                name.text));
    }
    if (function != nullptr) return call(function->name, arguments[0].real);
    Arguments real;
    for (const Quantity& argument : arguments) real.push_back(argument.real);
    return compound->build(real, graph.constant(0));
}

std::vector<std::string> builtin_names() {
    std::vector<std::string> names{"pi", "integral", "sum"};
    for (const auto& function : functions()) {
        if (!function.name.starts_with('[')) names.emplace_back(function.name);
    }
    for (const auto& compound : compounds) names.emplace_back(compound.name);
    for (const auto& general : of_complex) names.emplace_back(general.name);
    return names;
}

}  // namespace tarry
