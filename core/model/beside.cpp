#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/expression/variation.hpp>
#include <tarry/core/model/beside.hpp>
#include <tarry/core/model/kernels/infinite_past.hpp>
#include <tarry/core/model/names/members.hpp>

#include <fmt/format.h>

#include <tuple>

namespace tarry {

struct Beside::Parts {
    Parts(const Names& names, Graph& its_graph, std::vector<double> values)
        : graph(its_graph), parameters(std::move(values)), resolver(names, graph, parameters, mistakes) {}

    Quantity parse(const std::string& text, const Path& path, const Bindings& bindings) {
        const Quantity value = resolver.parse(text, path, bindings);
        if (!mistakes.empty()) return value;
        return value.mapped(
            [&](Expr part) { return cut_off_infinite_integrals(part, parameters, resolver); });
    }

    void complain_of_unknown(const std::string& key) {
        std::vector<std::string> known;
        for (const Channel& channel : resolver.names().channels) known.push_back(channel.name());
        mistakes.add({key}, Mistake::in_name,
                     fmt::format("unknown variable \"{}\".{}", key, did_you_mean(key, known)));
    }

    /// The entries, by what they give. Whole variables come before the parts that may override them.
    std::map<std::tuple<Key::Part, const Symbol*, int>, std::vector<Entry>> entries_of(
        const std::vector<Formula>& formulas) {
        std::map<std::tuple<Key::Part, const Symbol*, int>, std::vector<Entry>> groups;
        for (int source = 0; source < std::ssize(formulas); ++source) {
            const std::string& text = formulas[source].name;
            const auto key = parse_variable_key(text);
            const Symbol* symbol = key ? resolver.names().find(key->name) : nullptr;
            if (symbol != nullptr && symbol->kind == Symbol::Kind::variable &&
                key->subscripts.size() == symbol->key().subscripts.size() &&
                (key->part == Key::Part::whole || symbol->is_complex)) {
                groups[{key->part, symbol, key->primes}].push_back({*key, {text}, source});
            } else {
                complain_of_unknown(text);
            }
        }
        return groups;
    }

    /// `given` is as the entry names it, and `variable` as the model has it.
    void assign(const Member& given, const Symbol& symbol, const Member& variable, const std::string& text,
                std::map<int, Assignment>& found) {
        const Entry& entry = *given.entry;
        const Quantity value = parse(text, entry.path, given.bindings);
        const int channel = variable.channel + entry.key.primes * symbol.parts() +
                            (entry.key.part == Key::Part::imag ? 1 : 0);
        found[channel] = {channel, value.real.id, entry.path[0]};
        if (symbol.is_complex && entry.key.part == Key::Part::whole) {
            found[channel + 1] = {channel + 1, value.imag.id, entry.path[0]};
        } else if (!value.is_real()) {
            mistakes.add(entry.path, 0, "this is complex, and the variable is real.");
        }
    }

    std::map<int, Assignment> assigned(const std::vector<Formula>& formulas) {
        std::map<int, Assignment> found;
        for (const auto& [group, entries] : entries_of(formulas)) {
            const Symbol& symbol = *std::get<const Symbol*>(group);
            for (const auto& [subscripts, given] : members_of(entries, resolver)) {
                const auto variable = symbol.members.find(subscripts);
                const int primes = given.entry->key.primes;
                if (variable != symbol.members.end() && primes < variable->second.order()) {
                    assign(given, symbol, variable->second, formulas[given.entry->source].text, found);
                } else {
                    mistakes.add(
                        given.entry->path, Mistake::in_name,
                        fmt::format("there is no variable {}{}.", given.name, std::string(primes, '\'')));
                }
            }
        }
        return found;
    }

    Graph& graph;
    std::vector<double> parameters;
    MistakeList mistakes;
    Resolver resolver;
};

Beside::Beside(const Model& model, Graph& graph)
    : parts_(std::make_unique<Parts>(*model.equations().names, graph, model.parameter_values())) {
    if (graph.channel_names.empty()) graph.channel_names = model.variables();
    if (graph.parameter_names.empty()) graph.parameter_names = model.parameters();
}

Beside::Beside(Graph& graph) {
    static const Names none;
    parts_ = std::make_unique<Parts>(none, graph, std::vector<double>());
}

Beside::~Beside() = default;

NodeId Beside::parse(const std::string& text) {
    const Quantity value = parts_->parse(text, {}, {});
    if (!value.is_real()) parts_->mistakes.add({}, 0, "this must be real. Take real, imag or abs of it.");
    parts_->mistakes.throw_if_any();
    return value.real.id;
}

std::vector<Assignment> Beside::assignments(const std::vector<Formula>& formulas) {
    auto found = parts_->assigned(formulas);
    parts_->mistakes.throw_if_any();
    std::vector<Assignment> all;
    for (auto& each : found) all.push_back(std::move(each.second));
    return all;
}

std::vector<NodeId> Beside::functions_of_time(const std::vector<Formula>& formulas, std::string_view noun) {
    Graph& graph = parts_->graph;
    const std::vector<Channel>& channels = parts_->resolver.names().channels;
    std::vector<NodeId> nodes(channels.size(), -1);
    for (const auto& [variable, assignment] : parts_->assigned(formulas)) {
        nodes[variable] = assignment.value;
        if (!graph.dependence(assignment.value).state) continue;
        parts_->mistakes.add(
            {assignment.key}, 0,
            fmt::format("a {} may depend on t and the parameters, but not on the variables.", noun));
    }
    std::vector<std::string> missing;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (nodes[i] < 0 && channels[i].primes == 0) missing.push_back(channels[i].name());
    }
    if (!missing.empty()) {
        const std::string others =
            missing.size() > 1 ? fmt::format(", nor have {} more variables", missing.size() - 1) : "";
        parts_->mistakes.add({}, 0,
                             fmt::format("{} has no {}{}. Give it a number or an expression in t.",
                                         missing.front(), noun, others));
    }
    parts_->mistakes.throw_if_any();
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        if (nodes[i] < 0) nodes[i] = time_derivative(graph.expr(nodes[i - channels[i].symbol->parts()])).id;
    }
    return nodes;
}

}  // namespace tarry
