#include "targets.hpp"
#include <tarry/problems/converting/convert.hpp>
#include <tarry/problems/spec.hpp>

namespace tarry::fuzz {

void try_ode(std::string_view input) {
    std::string json;
    try {
        json = convert_xppaut(input).json;
    } catch (const SpecError&) {
        return;
    }
    parse_spec(json);
}

}  // namespace tarry::fuzz
