#include "targets.hpp"
#include <tarry/problems/spec.hpp>

namespace tarry::fuzz {

void try_spec(std::string_view input) {
    std::string saved;
    try {
        saved = parse_spec(input).json;
    } catch (const SpecError&) {
        return;
    }
    // Results hold the spec in this form, and would not open if it were refused.
    if (parse_spec(saved).json != saved) throw std::logic_error("a spec does not read back as it was saved");
}

}  // namespace tarry::fuzz
