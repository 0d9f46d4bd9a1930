#include <tarry/core/expression/functions.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace tarry {
namespace {

using std::acos, std::asin, std::atan, std::cos, std::cosh, std::exp, std::log, std::log10, std::sin,
    std::sinh, std::sqrt, std::tan, std::tanh;

template <class Value>
constexpr Function entry(std::string_view name, Value /*value*/, Expr (*derivative)(Expr, Expr)) {
    return {name, [](double x) -> double { return Value{}(x); },
            [](const Batch& x) -> Batch { return Value{}(x); }, derivative};
}

/// For a function that has no vector form.
template <class Value>
constexpr Function by_lane(std::string_view name, Value /*value*/, Expr (*derivative)(Expr, Expr)) {
    return {name, Value{}, [](const Batch& x) -> Batch { return x.unaryExpr(Value{}); }, derivative};
}

Expr erf_slope(Expr x) {
    return 2 * std::numbers::inv_sqrtpi * call("exp", -x * x);
}

/// Eigen's vector exp and log clamp their arguments to avoid subnormal numbers, so that exp never reaches 0.
/// This corrects their `values` in the lanes where x is below `limit`.
Batch scalar_below(double limit, const Batch& x, Batch values, double (*scalar)(double)) {
    if (x.minCoeff<Eigen::PropagateNumbers>() >= limit) return values;
    for (int lane = 0; lane < batch_width; ++lane) {
        if (x[lane] < limit) values[lane] = scalar(x[lane]);
    }
    return values;
}

Batch exp(const Batch& x) {
    constexpr double least_with_normal_value = -708;
    return scalar_below(least_with_normal_value, x, x.exp(), [](double y) { return exp(y); });
}

Batch log(const Batch& x) {
    return scalar_below(std::numeric_limits<double>::min(), x, x.log(), [](double y) { return log(y); });
}

/// sin(pi x), but negative exactly where floor(x) is odd.
double wave(double x) {
    const double phase = x - 2 * std::floor(x / 2);
    if (phase < 1) return std::sin(std::numbers::pi * std::min(phase, 1 - phase));
    return -std::max(std::sin(std::numbers::pi * std::min(phase - 1, 2 - phase)),
                     std::numeric_limits<double>::min());
}

Expr flat(Expr x, Expr /*value*/) {
    return x.graph->constant(0);
}

// clang-format off
constexpr std::array table{
    entry("exp",   [](const auto& x) { return exp(x); },   [](Expr, Expr f) { return f; }),
    entry("log",   [](const auto& x) { return log(x); },   [](Expr x, Expr) { return 1 / x; }),
    entry("log10", [](const auto& x) { return log10(x); }, [](Expr x, Expr) { return std::numbers::log10e / x; }),
    entry("sqrt",  [](const auto& x) { return sqrt(x); },  [](Expr x, Expr f) { return f * (0.5 / x); }),
    entry("sin",   [](const auto& x) { return sin(x); },   [](Expr x, Expr) { return call("cos", x); }),
    entry("cos",   [](const auto& x) { return cos(x); },   [](Expr x, Expr) { return -call("sin", x); }),
    entry("tan",   [](const auto& x) { return tan(x); },   [](Expr, Expr f) { return 1 + f * f; }),
    entry("asin",  [](const auto& x) { return asin(x); },  [](Expr x, Expr) { return 1 / call("sqrt", 1 - x * x); }),
    entry("acos",  [](const auto& x) { return acos(x); },  [](Expr x, Expr) { return -1 / call("sqrt", 1 - x * x); }),
    entry("atan",  [](const auto& x) { return atan(x); },  [](Expr x, Expr) { return 1 / (1 + x * x); }),
    entry("sinh",  [](const auto& x) { return sinh(x); },  [](Expr x, Expr) { return call("cosh", x); }),
    entry("cosh",  [](const auto& x) { return cosh(x); },  [](Expr x, Expr) { return call("sinh", x); }),
    entry("tanh",  [](const auto& x) { return tanh(x); },  [](Expr x, Expr) { const Expr s = 1 / call("cosh", x); return s * s; }),
    by_lane("asinh", [](double x) { return std::asinh(x); }, [](Expr x, Expr) { return 1 / call("sqrt", 1 + x * x); }),
    by_lane("acosh", [](double x) { return std::acosh(x); }, [](Expr x, Expr) { return 1 / call("sqrt", (-1 + x) * (1 + x)); }),
    by_lane("atanh", [](double x) { return std::atanh(x); }, [](Expr x, Expr) { return 1 / ((1 - x) * (1 + x)); }),
    by_lane("cbrt",  [](double x) { return std::cbrt(x); },  [](Expr, Expr f) { return 1 / (3 * f * f); }),
    by_lane("expm1", [](double x) { return std::expm1(x); }, [](Expr x, Expr) { return call("exp", x); }),
    by_lane("log1p", [](double x) { return std::log1p(x); }, [](Expr x, Expr) { return 1 / (1 + x); }),
    by_lane("log2",  [](double x) { return std::log2(x); },  [](Expr x, Expr) { return std::numbers::log2e / x; }),
    by_lane("erf",   [](double x) { return std::erf(x); },   [](Expr x, Expr) { return erf_slope(x); }),
    by_lane("erfc",  [](double x) { return std::erfc(x); },  [](Expr x, Expr) { return -erf_slope(x); }),
    // No expression can name these.
    by_lane("[wave]", [](double x) { return wave(x); }, [](Expr x, Expr) { return std::numbers::pi * call("cos", std::numbers::pi * x); }),
    by_lane("[even]", [](double x) { return 2 * std::floor(x / 2 + 0.25); }, flat),
    by_lane("[odd]",  [](double x) { return 2 * std::floor(x / 2 - 0.25) + 1; }, flat),
    by_lane("[size]", [](double x) { return std::isnan(x) ? 0 : std::abs(x); }, flat),
};
// clang-format on

/// Stirling's series at x + 10, where its first omitted term is below 1e-15 (DLMF 5.11.1).
Expr gamma_of_positive(Expr x) {
    constexpr int shift = 10;
    constexpr std::array coefficients{-691.0 / 360360, 1.0 / 1188, -1.0 / 1680,
                                      1.0 / 1260,      -1.0 / 360, 1.0 / 12};
    const Expr z = shift + x;
    Expr series = x.graph->constant(0);
    for (const double coefficient : coefficients) series = coefficient + series / (z * z);
    // Each factor is of order one, so that nothing overflows before the result does.
    Expr factors = x / z;
    for (int k = 1; k < shift; ++k) factors = factors * ((k + x) / z);
    return std::sqrt(2 * std::numbers::pi) * call("exp", (-0.5 + x) * call("log", z) - z + series / z) /
           factors;
}

}  // namespace

std::span<const Function> functions() {
    return table;
}

Expr call(std::string_view name, Expr argument) {
    const auto index =
        std::find_if(table.begin(), table.end(), [&](const Function& f) { return f.name == name; }) -
        table.begin();
    return argument.graph->add(
        {.op = Op::function, .args = {argument.id, -1, -1}, .index = static_cast<int>(index)});
}

Expr floor_of(Expr x) {
    return select(less(call("[wave]", x), x.graph->constant(0)), call("[odd]", x), call("[even]", x));
}

std::optional<NodeId> floored_by(const Graph& graph, const Node& node) {
    if (node.op != Op::select) return std::nullopt;
    const Node& odd = graph[node.args[1]];
    if (odd.op != Op::function || table[odd.index].name != "[odd]") return std::nullopt;
    return odd.args[0];
}

Expr magnitude_of(Expr x) {
    return call("[size]", x);
}

Expr gamma_function(Expr x) {
    using std::numbers::pi;
    const Expr reflected = pi / (call("sin", pi * x) * gamma_of_positive(1 - x));
    return select(less(x, x.graph->constant(0)), reflected, gamma_of_positive(x));
}

}  // namespace tarry
