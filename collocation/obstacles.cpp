#include <tarry/collocation/obstacles.hpp>
#include <tarry/core/model/constraints.hpp>

namespace tarry {

std::optional<std::string> obstacle_to(BeyondOrbits wanted, const Model& model, const Field* field) {
    const auto terms = unusual_terms_of(model);
    if (terms && (wanted != BeyondOrbits::normal_forms || model.has_advances()))
        return "with " + std::string(*terms);
    if (model.frequency()) return R"(in the moving frame of a "symmetry")";
    if (wanted == BeyondOrbits::connections || field == nullptr) return std::nullopt;
    if (!field->turns.empty()) return "where angles go round";
    if (!field->switches.empty()) return "across switches that depend on the state";
    return std::nullopt;
}

}  // namespace tarry
