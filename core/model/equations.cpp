#include <tarry/core/expression/parser.hpp>
#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/equations.hpp>
#include <tarry/core/model/keys.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace tarry {
namespace {

constexpr std::size_t max_definition_depth = 100;
constexpr std::size_t max_expansions = 100'000;
constexpr std::size_t max_effort = 2'000'000;
constexpr int max_loop_depth = 8;
/// More than anyone reads, and each costs a search for the nearest name.
constexpr std::size_t max_model_mistakes = 60;

using Path = std::vector<std::string>;

/// A name that the user has given a meaning.
struct Symbol {
    enum class Kind { variable, parameter, formula, threshold, implicit };

    Kind kind;
    int index;  ///< among those of its kind
    Path path;
    std::vector<std::string> arguments;
};

/// "V(x, y)" as {"V", "x", "y"} and "A" as {"A"}; empty if the text is neither.
std::vector<std::string> heading_of(const std::string& text) {
    std::vector<Token> tokens;
    try {
        tokens = tokenise(text);
    } catch (const SyntaxError&) {
        return {};
    }
    std::vector<std::string> names;
    std::string shape;
    for (const auto& token : tokens) {
        if (token.kind == Token::Kind::name) names.push_back(token.text);
        shape += token.kind == Token::Kind::name ? "n" : token.text;
    }
    std::string expected = "n";
    for (std::size_t i = 1; i < names.size(); ++i) expected += i == 1 ? "(n" : ",n";
    if (names.size() > 1) expected += ")";
    return shape == expected ? names : std::vector<std::string>{};
}

std::string subject_of(const Path& path) {
    if (path.empty()) return "";
    if (path[0] == "equations") return "equation for " + path[1] + ": ";
    if (path[0] == "define") return "definition of " + path[1] + ": ";
    if (path[0] == "parameters") return "parameter " + path[1] + ": ";
    return "delay " + path[1] + ": ";
}

/// Turns a model that has outgrown the limits into a mistake like any other.
template <class Parse>
auto within_limits(const Path& path, Parse parse) {
    try {
        return parse();
    } catch (const std::length_error& error) {
        throw ModelError({{path, 0, subject_of(path) + error.what() + ". Simplify the model."}});
    }
}

/// Gives names their meanings. A definition is expanded where it is used, once for each list of arguments.
class Resolver {
public:
    Resolver(const Equations& equations, Graph& graph) : definitions_(equations.definitions), graph_(graph) {
        using enum Symbol::Kind;
        const auto declare_all = [&](Symbol::Kind kind, const char* section, const auto& items, auto name) {
            for (int index = 0; const auto& item : items) declare({kind, index++, {section, name(item)}});
        };
        const auto itself = [](const std::string& name) { return name; };
        const auto name_of = [](const auto& item) { return item.name; };
        declare_all(variable, "equations", equations.variables, itself);
        declare_all(parameter, "parameters", equations.parameters, itself);
        declare_all(formula, "define", definitions_.define, name_of);
        declare_all(threshold, "delays", definitions_.thresholds, name_of);
        declare_all(implicit, "delays", definitions_.implicit, name_of);
    }

    /// After a mistake the value is a stand-in, so that the other mistakes are found too.
    Expr parse(const std::string& text, const Path& path, Locals locals = {}) {
        try {
            return within_limits(path, [&] {
                const Expr value = parse_expression(graph_, text, vocabulary_at(path), std::move(locals));
                check_loop_depth(value.id);
                return value;
            });
        } catch (const SyntaxError& error) {
            report(path, error.offset, error.what());
            return graph_.constant(1);
        }
    }

    NodeId value_of(const std::string& name) {
        const auto symbol = symbols_.find(name);
        return symbol == symbols_.end() ? graph_.constant(1).id : expand(name, symbol->second, {}).id;
    }

    /// Looks for mistakes in the definitions that nothing uses.
    void check_unused() {
        for (const auto& [name, symbol] : symbols_) {
            expand(name, symbol, std::vector<Expr>(symbol.arguments.size(), at(0, graph_.time())));
        }
    }

    void throw_mistakes() const {
        if (!mistakes_.empty()) throw ModelError(mistakes_);
    }

    [[nodiscard]] const std::map<NodeId, Mistake>& places() const { return places_; }

private:
    /// `path` must outlive the result.
    Vocabulary vocabulary_at(const Path& path) {
        return {
            [&](const Token& name, const std::vector<Expr>& arguments) {
                return meaning(name, arguments, path);
            },
            [&](const Token& name, std::vector<std::string> known) { unknown(name, std::move(known), path); },
            [&](std::size_t effort) { spend(effort); },
            [&](const std::string& name) { return symbols_.contains(name); }};
    }

    void spend(std::size_t effort) {
        effort_ += effort;
        if (effort_ <= max_effort) return;
        throw std::length_error(fmt::format(
            "with their definitions written out the equations have more than {} symbols", max_effort));
    }

    /// An integral or an implicit delay that is worked out anew at each trial of another multiplies its cost.
    void check_loop_depth(NodeId last) {
        for (auto id = static_cast<NodeId>(loop_depths_.size()); id <= last; ++id) {
            const Node& node = graph_[id];
            int depth = 0;
            for (const NodeId arg : node.args) {
                if (arg >= 0 && !graph_.dependence(arg).bound.empty())
                    depth = std::max(depth, loop_depths_[arg]);
            }
            if (node.op == Op::integral || node.op == Op::root) ++depth;
            if (depth > max_loop_depth) {
                throw std::length_error(
                    fmt::format("integrals and named delays are nested more than {} deep", max_loop_depth));
            }
            loop_depths_.push_back(depth);
        }
    }

    [[nodiscard]] bool is_reported(const Path& path, std::size_t offset) const {
        return std::ranges::any_of(
            mistakes_, [&](const Mistake& other) { return other.offset == offset && other.path == path; });
    }

    void report(const Path& path, std::size_t offset, const std::string& cause) {
        if (!is_reported(path, offset)) mistakes_.push_back({path, offset, subject_of(path) + cause});
        if (mistakes_.size() == max_model_mistakes) throw_mistakes();
    }

    void unknown(const Token& name, std::vector<std::string> known, const Path& path) {
        if (is_reported(path, name.offset)) return;
        std::vector<std::string> own;
        for (const auto& symbol : symbols_) own.push_back(symbol.first);
        known.insert(known.begin(), own.begin(), own.end());
        report(path, name.offset, "unknown name \"" + name.text + "\"." + did_you_mean(name.text, known));
    }

    void declare(Symbol symbol) {
        const auto complain = [&](const std::string& cause) { report(symbol.path, Mistake::in_name, cause); };
        auto heading = heading_of(symbol.path[1]);
        if (heading.empty() || (symbol.kind != Symbol::Kind::formula && heading[0] != symbol.path[1])) {
            return complain(
                "a name is a letter followed by letters, digits and _. A function is defined as V(x).");
        }
        if (heading[0] == "t") return complain("t is time. Choose another name.");
        // A(t) is a quantity like A: calling it delays all that is in it.
        if (heading.size() != 2 || heading[1] != "t")
            symbol.arguments.assign(heading.begin() + 1, heading.end());
        for (std::set<std::string> seen; const auto& argument : symbol.arguments) {
            if (!seen.insert(argument).second) complain("the argument " + argument + " is named twice.");
        }
        const auto [place, is_new] = symbols_.try_emplace(heading[0], symbol);
        if (const auto plain = in_plain_letters(heading[0]); plain != heading[0] && plain != "t")
            typeset_names_[plain] = heading[0];
        if (!is_new) {
            complain(fmt::format("the name {} is given twice, here and under \"{}\".", heading[0],
                                 place->second.path[0]));
        }
    }

    std::optional<Expr> meaning(const Token& name, const std::vector<Expr>& arguments, const Path& path) {
        const auto found = symbols_.find(name.text);
        if (found == symbols_.end()) {
            const auto declared = typeset_names_.find(name.text);
            if (declared == typeset_names_.end()) return std::nullopt;
            return meaning({name.kind, declared->second, name.offset}, arguments, path);
        }
        const Symbol& symbol = found->second;
        const auto fail = [&](const std::string& cause) { return SyntaxError(name.offset, cause); };

        if (const auto first = std::find(expanding_.begin(), expanding_.end(), name.text);
            first != expanding_.end()) {
            throw fail(fmt::format("these are defined in a circle: {} -> {}.",
                                   fmt::join(first, expanding_.end(), " -> "), name.text));
        }
        if (expanding_.size() >= max_definition_depth) {
            throw fail(fmt::format("definitions are nested more than {} deep.", max_definition_depth));
        }
        if (!symbol.arguments.empty()) {
            if (arguments.size() == symbol.arguments.size()) return expand(name.text, symbol, arguments);
            throw fail(fmt::format("{} is defined as {}, and has {} arguments here.", name.text,
                                   symbol.path[1], arguments.size()));
        }
        const Expr value = expand(name.text, symbol, {});
        if (arguments.empty()) return value;
        if (arguments.size() > 1) throw fail(name.text + " takes one argument, a time such as t - 1.");
        if (symbol.kind == Symbol::Kind::parameter || is_mistaken_product(value, arguments[0])) {
            throw fail(fmt::format("{0} is not a function. To multiply, write {0}*(...).", name.text));
        }
        places_.try_emplace(arguments[0].id, Mistake{path, name.offset, ""});
        return delayed_within(vocabulary_at(path), value, arguments[0]);
    }

    /// A constant, called with what is no time: A(1 - u) where A*(1 - u) was meant.
    [[nodiscard]] bool is_mistaken_product(Expr value, Expr argument) const {
        const bool stand_in = !mistakes_.empty();
        return !stand_in && graph_.dependence(value.id).none() && !is_time(graph_, argument.id);
    }

    Expr expand(const std::string& name, const Symbol& symbol, const std::vector<Expr>& arguments) {
        if (symbol.kind == Symbol::Kind::variable) return at(symbol.index, graph_.time());
        if (symbol.kind == Symbol::Kind::parameter) return graph_.parameter(symbol.index);
        std::pair<std::string, std::vector<NodeId>> key{name, {}};
        for (const Expr argument : arguments) key.second.push_back(argument.id);
        if (const auto known = expanded_.find(key); known != expanded_.end()) return known->second;
        if (expanded_.size() >= max_expansions) {
            throw std::length_error("the definitions are expanded more than 100000 times");
        }
        expanding_.push_back(name);
        const Expr value =
            symbol.kind == Symbol::Kind::formula ? formula(symbol, arguments) : delay(name, symbol);
        expanding_.pop_back();
        check_loop_depth(value.id);
        return expanded_[key] = value;
    }

    Expr formula(const Symbol& symbol, const std::vector<Expr>& arguments) {
        Locals locals;
        for (std::size_t i = 0; i < arguments.size(); ++i) locals[symbol.arguments[i]] = arguments[i];
        return parse(definitions_.define[symbol.index].text, symbol.path, locals);
    }

    Expr delay(const std::string& name, const Symbol& symbol) {
        const Expr unknown = graph_.new_bound(name);
        const auto field = [&](const std::string& text, const char* key, Locals locals = {}) {
            return parse(text, {"delays", name, key}, std::move(locals));
        };
        if (symbol.kind == Symbol::Kind::implicit) {
            const auto& implicit = definitions_.implicit[symbol.index];
            const Expr zero = field(implicit.solves, "solves", {{name, unknown}});
            if (mistakes_.empty() && !graph_.dependence(zero.id).on_bound(graph_[unknown.id].index)) {
                report({"delays", name, "solves"}, 0,
                       "the expression to solve does not contain " + name + ".");
            }
            return root(zero, unknown, field(implicit.guess, "guess"));
        }
        const auto& threshold = definitions_.thresholds[symbol.index];
        const Expr speed = field(threshold.speed, "speed");
        const Expr distance = field(threshold.distance, "distance");
        const Expr now = graph_.time();
        const Expr s = graph_.new_bound("s");
        const Expr covered = integral(delayed(speed, s), s, now - unknown, now, true);
        return root(covered - distance, unknown, distance / speed, true);
    }

    const Definitions& definitions_;
    Graph& graph_;
    std::map<std::string, Symbol> symbols_;
    std::map<std::string, std::string> typeset_names_;  ///< by their plain letters
    std::map<std::pair<std::string, std::vector<NodeId>>, Expr> expanded_;
    std::vector<std::string> expanding_;
    std::map<NodeId, Mistake> places_;
    std::vector<Mistake> mistakes_;
    std::vector<int> loop_depths_;  ///< by node
    std::size_t effort_ = 0;
};

}  // namespace

Equations parse_equations(const std::vector<Formula>& equations, const std::vector<NamedValue>& parameters,
                          const Definitions& definitions) {
    if (equations.empty()) throw ModelError({{{"equations"}, Mistake::in_name, "there is no equation."}});
    Equations parsed{.definitions = definitions};
    for (const auto& equation : equations) parsed.variables.push_back(variable_of(equation.name));
    for (const auto& parameter : parameters) parsed.parameters.push_back(parameter.name);
    for (const auto& delay : definitions.thresholds) parsed.named_delays.push_back(delay.name);
    for (const auto& delay : definitions.implicit) parsed.named_delays.push_back(delay.name);
    parsed.graph.channel_names = parsed.variables;
    parsed.graph.parameter_names = parsed.parameters;

    Resolver resolver(parsed, parsed.graph);
    within_limits({"equations", parsed.variables[0]}, [&] {
        for (const auto& [name, text] : equations) {
            parsed.rates.push_back(resolver.parse(text, {"equations", variable_of(name)}).id);
        }
        for (const auto& name : parsed.named_delays) parsed.delays.push_back(resolver.value_of(name));
        for (const auto& delay : definitions.thresholds) {
            parsed.speeds.push_back(resolver.parse(delay.speed, {"delays", delay.name, "speed"}).id);
        }
        resolver.check_unused();
    });
    resolver.throw_mistakes();
    parsed.places = resolver.places();
    return parsed;
}

NodeId parse_beside(const Equations& equations, Graph& graph, const std::string& text) {
    graph.channel_names = equations.variables;
    graph.parameter_names = equations.parameters;
    Resolver resolver(equations, graph);
    const Expr value = resolver.parse(text, {});
    resolver.throw_mistakes();
    return value.id;
}

}  // namespace tarry
