#include <tarry/core/model/keys.hpp>
#include <tarry/problems/declarations.hpp>
#include <tarry/problems/reading/document.hpp>
#include <tarry/problems/reading/reader.hpp>
#include <tarry/tools/report/equations.hpp>

namespace tarry::report {
namespace {

using drawing::formula;
using drawing::words;
using reading::member;
using reading::Node;

std::span<const Node> entries_of(const Node& root, std::string_view key) {
    const Node* section = member(root, key);
    return section == nullptr ? std::span<const Node>() : section->children;
}

drawing::Text condition_on(const Node& delay) {
    const auto part = [&](std::string_view key) { return formula(member(delay, key)->text); };
    if (member(delay, "solves") != nullptr) return words("the zero of ") + part("solves");
    return words("the time taken, up to now, to cover ") + part("distance") + words(" at the speed ") +
           part("speed");
}

}  // namespace

Json equations_of(const Spec& spec) {
    // The model keeps what its equations mean, and not how they were written.
    reading::Mistakes mistakes("spec", spec.json);
    const Node root = spec.json.empty() ? Node() : reading::parse_document(spec.json, mistakes);
    Json lines = Json::list();
    const auto add = [&](const drawing::Text& left, const drawing::Text& right) {
        lines.add(Json::list().add(left).add(right));
    };
    for (const Node& rate : entries_of(root, "equations"))
        add(formula(with_derivative(rate.key)), formula(rate.text));
    for (const auto* section : {"algebraic", "define", "outputs"}) {
        for (const Node& definition : entries_of(root, section))
            add(formula(definition.key), formula(definition.text));
    }
    for (const Node& delay : entries_of(root, "delays")) add(formula(delay.key), condition_on(delay));
    for (const auto& [name, meaning] : declarations_of(spec.model)) add(formula(name), words(meaning));
    return lines;
}

Json parameters_of(const Model& model) {
    Json list = Json::list();
    for (const std::string& name : model.parameters())
        list.add(Json::list().add(drawing::symbol(name)).add(model.parameter(name)));
    return list;
}

}  // namespace tarry::report
