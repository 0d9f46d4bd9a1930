#include <tarry/core/expression/functions.hpp>

#include <algorithm>
#include <array>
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
};
// clang-format on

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

}  // namespace tarry
