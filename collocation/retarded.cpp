#include <tarry/collocation/retarded.hpp>
#include <tarry/core/model/equations.hpp>

namespace tarry {

std::optional<std::string> beyond_retarded(const Model& model) {
    const Equations& equations = model.equations();
    if (equations.is_neutral) return "neutral terms";
    if (equations.has_algebraic()) return "algebraic variables";
    if (equations.advances) return "advances";
    return std::nullopt;
}

}  // namespace tarry
