#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/model/names/members.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarry {
namespace {

using Kind = Symbol::Kind;

class Declarer {
public:
    Declarer(Names& names, MistakeList& mistakes) : names_(names), mistakes_(mistakes) {}

    void run(const std::vector<NamedValue>& parameters) {
        const Definitions& definitions = names_.definitions;
        declare_all(Kind::variable, "equations", names_.equations);
        declare_all(Kind::variable, "algebraic", definitions.algebraic);
        declare_all(Kind::parameter, "parameters", parameters);
        declare_all(Kind::array, "parameters", definitions.arrays);
        declare_all(Kind::formula, "define", definitions.define);
        declare_all(Kind::output, "outputs", definitions.outputs);
        declare_all(Kind::threshold, "delays", definitions.thresholds);
        declare_all(Kind::implicit, "delays", definitions.implicit);
        declare_all(Kind::index, "indices", definitions.indices);
        declare_all(Kind::table, "tables", definitions.tables);
        std::ranges::for_each(definitions.arrays, std::bind_front(&Declarer::check_array, this));
        std::ranges::for_each(definitions.tables, std::bind_front(&Declarer::add_table, this));
        mark_complex();

        std::vector<double> values;
        for (const NamedValue& parameter : parameters) values.push_back(parameter.value);
        write_out(values);
        for (const Symbol* symbol : names_.in_order) {
            if (symbol->kind == Kind::variable) add_channels(names_.symbols.at(symbol->key().name));
        }
    }

private:
    void declare_all(Kind kind, const char* section, const auto& items) {
        for (int source = 0; const auto& item : items) declare(kind, {section, item.name}, source++);
    }

    static bool suits(const Key& key, Kind kind, const std::string& text) {
        switch (kind) {
            case Kind::variable: return key.arguments.empty();
            case Kind::formula: return key.primes == 0;
            case Kind::output:
            case Kind::threshold:
            case Kind::implicit: return key.primes == 0 && key.arguments.empty();
            default: return key.name == text;
        }
    }

    void declare(Kind kind, const Path& path, int source) {
        const auto complain = [&](const std::string& cause) { mistakes_.add(path, Mistake::in_name, cause); };
        auto key = parse_key(path[1]);
        if (!key || !suits(*key, kind, path[1])) {
            return complain(
                "a name is a letter followed by letters, digits and _. A function is defined as V(x).");
        }
        if (path[0] == "algebraic" && key->primes > 0)
            return complain(
                R"(an algebraic variable is given by its value. Move a derivative to "equations".)");
        if (key->name == "t") return complain("t is time. Choose another name.");
        // A(t) is a quantity like A: calling it delays all that is in it.
        if (key->arguments == std::vector<std::string>{"t"}) key->arguments.clear();
        for (std::set<std::string> seen; const auto& argument : key->arguments) {
            if (!seen.insert(argument).second) complain("the argument " + argument + " is named twice.");
        }
        const auto [place, is_new] = names_.symbols.try_emplace(key->name, Symbol{kind});
        Symbol& symbol = place->second;
        if (is_new) names_.in_order.push_back(&symbol);
        if (const auto plain = in_plain_letters(key->name); plain != key->name && plain != "t")
            names_.typeset[plain] = key->name;
        if (!is_new && (symbol.kind != kind || key->subscripts.empty() || symbol.key().subscripts.empty())) {
            return complain(fmt::format("the name {} is given twice, here and under \"{}\".", key->name,
                                        symbol.entries.front().path[0]));
        }
        if (!is_new && (symbol.key().subscripts.size() != key->subscripts.size() ||
                        symbol.key().arguments.size() != key->arguments.size())) {
            return complain(fmt::format("this has another number of indices or arguments than {}.",
                                        symbol.entries.front().path[1]));
        }
        symbol.entries.push_back({*key, path, source});
    }

    void check_array(const ConstantArray& array) {
        const double size = std::accumulate(array.shape.begin(), array.shape.end(), 1.0, std::multiplies());
        const bool has_shape = !array.shape.empty() && std::ranges::min(array.shape) > 0;
        if (has_shape && size == static_cast<double>(array.values.size())) return;
        mistakes_.add({"parameters", array.name}, 0, "its values do not fill a list or a matrix.");
        mistakes_.throw_if_any();
    }

    void add_table(const FunctionTable& table) {
        const auto& [name, x, y, cubic] = table;
        const auto is_finite = [](double value) { return std::isfinite(value); };
        std::string cause;
        if (const auto fall = std::ranges::adjacent_find(x, std::greater_equal()); fall != x.end())
            cause = fmt::format("x must rise, and goes from {} to {}.", fall[0], fall[1]);
        if (!std::ranges::all_of(x, is_finite) || !std::ranges::all_of(y, is_finite))
            cause = "its values must be finite.";
        if (x.size() < 2 || x.size() != y.size())
            cause = fmt::format("it needs two or more x, and a y for each. It has {} and {}.", x.size(),
                                y.size());
        if (!cause.empty()) mistakes_.add({"tables", name}, 0, cause);
        names_.tables.push_back(cause.empty() ? Interpolant(name, x, y, cubic)
                                              : Interpolant(name, {0, 1}, {1, 1}, false));
    }

    void mark_complex() {
        std::vector<std::string> variables;
        for (const auto& [name, symbol] : names_.symbols) {
            if (symbol.kind == Kind::variable) variables.push_back(name);
        }
        for (int number = 0; const std::string& text : names_.definitions.complex) {
            const Path path{"complex", std::to_string(number++)};
            const auto key = parse_key(text);
            if (key && std::ranges::binary_search(variables, key->name)) {
                names_.symbols.at(key->name).is_complex = true;
            } else {
                mistakes_.add(path, 0,
                              fmt::format("\"{}\" is not a variable, so it cannot be complex.{}", text,
                                          did_you_mean(text, variables)));
            }
        }
        for (const char* part : {"real", "imag", "abs"}) {
            if (names_.definitions.complex.empty() || !names_.symbols.contains(part)) continue;
            mistakes_.add(names_.symbols.at(part).entries.front().path, Mistake::in_name,
                          "the parts of complex variables need this name. Choose another.");
        }
    }

    /// Names without indices come first, since the ends of indices and the numbers in keys may use them.
    void write_out(std::span<const double> parameters) {
        Graph scratch;
        Resolver resolver(names_, scratch, parameters, mistakes_);
        for (auto& [name, symbol] : names_.symbols) {
            if (symbol.key().subscripts.empty()) symbol.members[{}] = {name, &symbol.entries.front()};
        }
        for (auto& [name, symbol] : names_.symbols) {
            if (symbol.kind == Kind::index)
                symbol.ends = ends_of(names_.definitions.indices[symbol.source()], resolver);
        }
        for (auto& [name, symbol] : names_.symbols) {
            if (symbol.key().subscripts.empty()) continue;
            symbol.members = members_of(symbol.entries, resolver);
            note_wraps(symbol);
        }
        names_.fixed = resolver.fixed();
    }

    /// Without them nothing that is indexed could be judged, so a mistake here ends the reading.
    std::pair<int, int> ends_of(const IndexRange& index, Resolver& resolver) {
        const auto from = resolver.number_in(index.from, {"indices", index.name, "from"});
        const auto to = resolver.number_in(index.to, {"indices", index.name, "to"});
        if (from && to && *from <= *to) return {*from, *to};
        if (from && to)
            mistakes_.add({"indices", index.name}, 0,
                          fmt::format("it runs from {} to {}, and so has no value.", *from, *to));
        mistakes_.throw_if_any();
        return {};
    }

    void note_wraps(Symbol& symbol) const {
        symbol.wraps.resize(symbol.key().subscripts.size());
        for (const Entry& entry : symbol.entries) {
            for (std::size_t i = 0; i < symbol.wraps.size(); ++i) {
                const Symbol* index = index_in(entry.key.subscripts[i], names_);
                if (index != nullptr && names_.definitions.indices[index->source()].wrap)
                    symbol.wraps[i] = index;
            }
        }
    }

    void add_channels(Symbol& variable) {
        for (auto& [subscripts, member] : variable.members) {
            member.channel = static_cast<int>(names_.channels.size());
            for (int k = 0; k < member.order() * variable.parts(); ++k)
                names_.channels.push_back(
                    {&variable, &member, k / variable.parts(), k % variable.parts() == 1});
            if (std::ssize(names_.channels) > max_members)
                mistakes_.give_up(member.entry->path,
                                  fmt::format("there are more than {} variables", max_members));
        }
    }

    Names& names_;
    MistakeList& mistakes_;
};

}  // namespace

Names::Names(std::vector<Formula> its_equations, const std::vector<NamedValue>& parameters,
             Definitions its_definitions, MistakeList& mistakes)
    : equations(std::move(its_equations)), definitions(std::move(its_definitions)) {
    Declarer(*this, mistakes).run(parameters);
}

const Symbol* Names::find(const std::string& name) const {
    if (const auto found = symbols.find(name); found != symbols.end()) return &found->second;
    const auto declared = typeset.find(name);
    return declared == typeset.end() ? nullptr : &symbols.at(declared->second);
}

const Member* Symbol::member(Subscripts subscripts) const {
    if (const auto found = members.find(subscripts); found != members.end()) return &found->second;
    for (std::size_t i = 0; i < wraps.size(); ++i) {
        if (wraps[i] == nullptr) continue;
        const auto [from, to] = wraps[i]->ends;
        const int count = 1 + to - from;
        subscripts[i] = from + ((subscripts[i] - from) % count + count) % count;
    }
    const auto found = members.find(subscripts);
    return found == members.end() ? nullptr : &found->second;
}

std::string Channel::name() const {
    const std::string whole = member->name + std::string(primes, '\'');
    return symbol->is_complex ? fmt::format("{}({})", is_imaginary ? "imag" : "real", whole) : whole;
}

std::string subscripted(const std::string& name, const Subscripts& subscripts) {
    std::string text = name;
    for (const int subscript : subscripts) text += fmt::format("[{}]", subscript);
    return text;
}

}  // namespace tarry
