#include "targets.hpp"
#include <tarry/core/model/lowering.hpp>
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
                                  .implicit = {{"r", next_or("1 + u(t - r) - r"), next_or("1")}},
                                  .outputs = {{"power", next_or("abs(E)^2")}},
                                  .indices = {{"k", "0", next_or("2"), true}},
                                  .arrays = {{"M", {2, 2}, {1, 2, 3, 4}}},
                                  .tables = {{"gain", {0, 1, 3}, {1, 0, 2}, true}},
                                  .complex = {"E"},
                                  .constants = {"a"}};
    const Formula further{next_or("w[k]''"), next_or("w[k - 1](t - 1) - w[k]'")};
    const std::vector<NamedValue> parameters{{"a", 1}, {"b", -0.5}};
    allow_mistakes([&] { return evaluate_constant(rate); });
    allow_mistakes([&] {
        const Model model =
            Model::parse({{"u", rate}, {"v", "u - v"}, {"E", "im*E"}, further}, parameters, definitions);
        static_cast<void>(model.delays());
        static_cast<void>(model.time_dependence());
        allow_mistakes([&] { return model.values_of({further}); });
        try {
            static_cast<void>(lower(model.equations(), model.parameter_values(), {.kernel_panels = 1}));
        } catch (const Failure&) {
            // An integral that cannot be computed is no fault of the reading.
        } catch (const std::length_error&) {
            // Nor is one that is too large.
        }
        return model.function_of_time(rate)(1);
    });
}

}  // namespace tarry::fuzz
