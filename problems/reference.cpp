#include <tarry/problems/spec.hpp>

#include <fmt/core.h>

namespace tarry {

std::string text_of(const Reference& reference) {
    std::string text = reference.step;
    if (reference.type) text += fmt::format(".{}", name_of(*reference.type));
    if (reference.number) text += fmt::format(".{}", *reference.number);
    return text;
}

}  // namespace tarry
