#include "targets.hpp"
#include <tarry/core/model/model.hpp>

#include <sstream>

namespace tarry::fuzz {
namespace {

template <class Work>
void allow_mistakes(Work work) {
    try {
        static_cast<void>(work());
    } catch (const ModelError& error) {
        if (error.mistakes().empty()) throw;
    }
}

}  // namespace

void try_expression(std::string_view input) {
    std::istringstream lines{std::string(input)};
    const auto next_or = [&](const char* otherwise) {
        std::string line;
        return std::getline(lines, line) ? line : otherwise;
    };
    const std::string rate = next_or("");
    const Definitions definitions{.define = {{"A", next_or("a*v")}, {"F(x)", next_or("x^2")}},
                                  .thresholds = {{"tau", next_or("1 + u^2"), next_or("a")}},
                                  .implicit = {{"r", next_or("1 + u(t - r) - r"), next_or("1")}}};
    const std::vector<NamedValue> parameters{{"a", 1}, {"b", -0.5}};
    allow_mistakes([&] { return evaluate_constant(rate); });
    allow_mistakes([&] {
        const Model model = Model::parse({{"u", rate}, {"v", "u - v"}}, parameters, definitions);
        static_cast<void>(model.delays());
        static_cast<void>(model.time_dependence());
        return model.function_of_time(rate)(1);
    });
}

}  // namespace tarry::fuzz
