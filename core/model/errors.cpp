#include <tarry/core/model/errors.hpp>

namespace tarry {
namespace {

std::string joined(const std::vector<Mistake>& mistakes) {
    std::string text;
    for (const auto& mistake : mistakes) text += (text.empty() ? "" : "\n") + mistake.message;
    return text;
}

}  // namespace

ModelError::ModelError(std::vector<Mistake> mistakes)
    : invalid_argument(joined(mistakes)), mistakes_(std::move(mistakes)) {}

}  // namespace tarry
