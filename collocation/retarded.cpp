#include <tarry/collocation/retarded.hpp>
#include <tarry/core/model/equations.hpp>

namespace tarry {

std::optional<std::string> beyond_retarded(const Model& model, bool allows_leading_terms) {
    const Equations& equations = model.equations();
    if (equations.is_neutral && !allows_leading_terms) return "neutral terms";
    if (equations.has_algebraic() && !allows_leading_terms) return "algebraic variables";
    if (equations.advances) return "advances";
    return std::nullopt;
}

}  // namespace tarry
