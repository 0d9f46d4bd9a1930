#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/quantity.hpp>

#include <cmath>

namespace tarry {
namespace {

/// Whole powers up to this are products, which unlike the logarithm have derivatives at 0.
constexpr double most_multiplied = 1024;

Expr square_of_modulus(const Quantity& z) {
    return z.real * z.real + z.imag * z.imag;
}

/// If the quantity is the modulus of a complex one, however that has been delayed since.
std::optional<Expr> square_under(const Quantity& quantity) {
    Graph& graph = *quantity.real.graph;
    const Node& top = graph[quantity.real.id];
    if (!quantity.is_real() || !top.modulus) return std::nullopt;
    return graph.expr(top.args[0]);
}

bool are_opposite(Expr a, Expr b) {
    return (-a).id == b.id;
}

Quantity complex_exp(const Quantity& z) {
    const Expr size = call("exp", z.real);
    return {size * call("cos", z.imag), size * call("sin", z.imag)};
}

Quantity complex_log(const Quantity& z) {
    return {0.5 * call("log", square_of_modulus(z)), argument_of(z)};
}

Quantity whole_power(Quantity base, int exponent) {
    Quantity product = base.real.graph->constant(1);
    for (int rest = std::abs(exponent); rest > 0; rest /= 2, base = base * base) {
        if (rest % 2 == 1) product = product * base;
    }
    return exponent < 0 ? Quantity(base.real.graph->constant(1)) / product : product;
}

}  // namespace

Quantity operator-(const Quantity& a) {
    return {-a.real, -a.imag};
}

Quantity operator+(const Quantity& a, const Quantity& b) {
    if (are_opposite(a.imag, b.imag)) return a.real + b.real;
    return {a.real + b.real, a.imag + b.imag};
}

Quantity operator-(const Quantity& a, const Quantity& b) {
    if (a.imag.id == b.imag.id) return a.real - b.real;
    return {a.real - b.real, a.imag - b.imag};
}

Quantity operator*(const Quantity& a, const Quantity& b) {
    if (const auto square = square_under(a); square && b.is_real() && a.real.id == b.real.id) return *square;
    if (b.is_real()) return a.mapped([&](Expr part) { return part * b.real; });
    if (a.is_real()) return b.mapped([&](Expr part) { return a.real * part; });
    if (a.real.id == b.real.id && are_opposite(a.imag, b.imag)) return square_of_modulus(a);
    return {a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real};
}

Quantity operator/(const Quantity& a, const Quantity& b) {
    if (!b.is_real()) return a * conjugate(b) / Quantity(square_of_modulus(b));
    return a.mapped([&](Expr part) { return part / b.real; });
}

Quantity power(const Quantity& base, const Quantity& exponent) {
    if (!exponent.is_real()) return complex_exp(exponent * complex_log(base));
    if (const auto square = square_under(base)) return power(*square, 0.5 * exponent.real);
    if (base.is_real()) return power(base.real, exponent.real);
    const Node number = (*base.real.graph)[exponent.real.id];
    if (number.op == Op::constant && number.value == std::round(number.value) &&
        std::abs(number.value) <= most_multiplied)
        return whole_power(base, static_cast<int>(number.value));
    return complex_exp(exponent * complex_log(base));
}

Quantity conjugate(const Quantity& z) {
    return {z.real, -z.imag};
}

Expr modulus_of(const Quantity& z) {
    Graph& graph = *z.real.graph;
    if (z.is_real()) return select(less(z.real, graph.constant(0)), -z.real, z.real);
    Node root = graph[call("sqrt", square_of_modulus(z)).id];
    root.modulus = root.op == Op::function;
    return graph.add(root);
}

Expr argument_of(const Quantity& z) {
    return atan2(z.imag, z.real);
}

std::optional<Quantity> call_complex(std::string_view name, const Quantity& z) {
    const auto [x, y] = z;
    if (name == "exp") return complex_exp(z);
    if (name == "log" || name == "ln") return complex_log(z);
    if (name == "sqrt") return power(z, Quantity(x.graph->constant(0.5)));
    if (name == "sin") return Quantity(call("sin", x) * call("cosh", y), call("cos", x) * call("sinh", y));
    if (name == "cos") return Quantity(call("cos", x) * call("cosh", y), -call("sin", x) * call("sinh", y));
    if (name == "sinh") return Quantity(call("sinh", x) * call("cos", y), call("cosh", x) * call("sin", y));
    if (name == "cosh") return Quantity(call("cosh", x) * call("cos", y), call("sinh", x) * call("sin", y));
    if (name == "tan") return call_complex("sin", z).value() / call_complex("cos", z).value();
    if (name == "tanh") return call_complex("sinh", z).value() / call_complex("cosh", z).value();
    return std::nullopt;
}

}  // namespace tarry
