#include <tarry/core/model/conservation.hpp>
#include <tarry/core/model/constraints.hpp>
#include <tarry/core/model/equations.hpp>
#include <tarry/core/model/forcing.hpp>
#include <tarry/core/model/frames/declared.hpp>
#include <tarry/core/model/kernels/infinite_past.hpp>
#include <tarry/core/model/names/resolver.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

using Kind = Symbol::Kind;

template <class Visit>
void for_members(const Names& names, Kind kind, Visit visit) {
    for (const Symbol* symbol : names.in_order) {
        if (symbol->kind != kind) continue;
        for (const auto& each : symbol->members) visit(*symbol, each.second);
    }
}

void add_delays(Equations& parsed, Resolver& resolver) {
    for (const Kind kind : {Kind::threshold, Kind::implicit}) {
        for_members(resolver.names(), kind, [&](const Symbol& symbol, const Member& member) {
            parsed.named_delays.push_back(member.name);
            parsed.delay_keys.push_back(member.entry->path[1]);
            parsed.delays.push_back(resolver.value_of(symbol, member).real.id);
            if (kind == Kind::threshold) parsed.speeds.push_back(resolver.speed_of(member).id);
        });
    }
}

/// The moduli of the complex variables, and then the outputs that are written.
void add_outputs(Equations& parsed, Resolver& resolver) {
    const auto add = [&](std::string_view part, const Member& member, Expr value) {
        parsed.outputs.push_back(part.empty() ? member.name : fmt::format("{}({})", part, member.name));
        parsed.output_values.push_back(value.id);
    };
    for_members(resolver.names(), Kind::variable, [&](const Symbol& symbol, const Member& member) {
        if (symbol.is_complex) add("abs", member, modulus_of(resolver.value_of(symbol, member)));
    });
    for_members(resolver.names(), Kind::output, [&](const Symbol& symbol, const Member& member) {
        const Quantity value = resolver.value_of(symbol, member);
        if (value.is_real()) return add("", member, value.real);
        add("real", member, value.real);
        add("imag", member, value.imag);
        add("abs", member, modulus_of(value));
    });
}

bool has_neutral_term(const Equations& parsed) {
    std::vector<NodeId> roots = parsed.rates;
    roots.insert(roots.end(), parsed.delays.begin(), parsed.delays.end());
    return std::ranges::any_of(parsed.graph.reachable(roots), [&](NodeId id) {
        return parsed.graph[id].op == Op::at && parsed.graph[id].order > 0;
    });
}

}  // namespace

bool Equations::has_algebraic() const {
    return std::find(algebraic.begin(), algebraic.end(), true) != algebraic.end();
}

std::vector<std::string> Equations::path_of_equation(std::size_t variable) const {
    return names->channels[variable].member->entry->path;
}

bool Equations::needs_start(int variable) const {
    return variable < written && names->channels[variable].primes == 0;
}

Equations parse_equations(const std::vector<Formula>& equations, const std::vector<NamedValue>& parameters,
                          const Definitions& definitions) {
    if (equations.empty() && definitions.algebraic.empty())
        throw ModelError({{{"equations"}, Mistake::in_name, "there is no equation."}});
    MistakeList mistakes;
    Equations parsed{.names = std::make_shared<const Names>(equations, parameters, definitions, mistakes)};
    std::vector<double> values;
    for (const auto& [name, value] : parameters) {
        parsed.parameters.push_back(name);
        values.push_back(value);
    }
    for (const Channel& channel : parsed.names->channels) {
        parsed.variables.push_back(channel.name());
        parsed.equation_keys.push_back(channel.member->entry->path[1]);
        parsed.algebraic.push_back(channel.member->is_algebraic());
    }
    parsed.advances = definitions.advances;
    parsed.written = static_cast<int>(parsed.variables.size());
    parsed.graph.channel_names = parsed.variables;
    parsed.graph.parameter_names = parsed.parameters;

    Resolver resolver(*parsed.names, parsed.graph, values, mistakes);
    try {
        for (int channel = 0; channel < parsed.written; ++channel)
            parsed.rates.push_back(resolver.rate_of(channel).id);
        add_delays(parsed, resolver);
        add_outputs(parsed, resolver);
        const std::vector<NodeId> excesses = parse_excesses(resolver);
        declare_symmetries(parsed, resolver);
        resolver.check_unused();
        mistakes.throw_if_any();
        // The excesses pass as further speeds, so that their kernels become the same memories as the rates'
        // do.
        auto& speeds = parsed.speeds;
        const std::size_t thresholds = speeds.size();
        speeds.insert(speeds.end(), excesses.begin(), excesses.end());
        replace_infinite_integrals(parsed, values, resolver);
        parsed.algebraic.resize(parsed.variables.size());
        parsed.is_neutral = has_neutral_term(parsed);
        if (mistakes.empty()) check_index(parsed, values, mistakes);
        if (mistakes.empty())
            hold_totals(parsed, {speeds.end() - std::ssize(excesses), speeds.end()}, values, resolver);
        speeds.resize(thresholds);
        if (mistakes.empty()) test_symmetries(parsed, values, resolver);
        if (mistakes.empty()) add_forcing_period(parsed, values, resolver);
    } catch (const std::length_error& error) {
        mistakes.give_up(equations.empty() ? Path{"algebraic", definitions.algebraic.front().name}
                                           : Path{"equations", equations.front().name},
                         error.what());
    }
    mistakes.throw_if_any();
    parsed.places = resolver.places();
    parsed.fixed = resolver.fixed();
    for (int index = 0; const std::string& name : parsed.variables) parsed.variable_indices[name] = index++;
    return parsed;
}

}  // namespace tarry
