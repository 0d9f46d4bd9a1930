// The names that a model's text declares.
#pragma once

#include <tarry/core/expression/interpolant.hpp>
#include <tarry/core/expression/parser.hpp>
#include <tarry/core/model/keys.hpp>
#include <tarry/core/model/model.hpp>
#include <tarry/core/model/names/mistake_list.hpp>

#include <map>
#include <set>

namespace tarry {

/// The values of the indices in a key.
using Bindings = std::map<std::string, int>;

/// A key as it is written.
struct Entry {
    Key key;
    Path path;
    int source = 0;  ///< its number in its section
};

/// One of the things that a name stands for: u[3] of u. A name without indices has just one.
struct Member {
    std::string name;
    const Entry* entry = nullptr;
    Bindings bindings;
    int channel = 0;  ///< of a variable, the first; its imaginary part and its derivatives follow

    [[nodiscard]] int order() const { return std::max(entry->key.primes, 1); }
    [[nodiscard]] bool is_algebraic() const { return entry->path.front() == "algebraic"; }
};

struct Symbol {
    enum class Kind { variable, parameter, formula, output, threshold, implicit, index, array, table };

    Kind kind = Kind::variable;
    std::vector<Entry> entries;
    std::map<Subscripts, Member> members;
    /// For each subscript, the index whose ends it wraps round, or null.
    std::vector<const Symbol*> wraps;
    bool is_complex = false;
    std::pair<int, int> ends;  ///< of an index

    [[nodiscard]] const Key& key() const { return entries.front().key; }
    [[nodiscard]] int source() const { return entries.front().source; }
    /// The number of channels for each of a variable's derivatives.
    [[nodiscard]] int parts() const { return is_complex ? 2 : 1; }
    /// Null if there is none, even by wrapping.
    [[nodiscard]] const Member* member(Subscripts subscripts) const;
};

/// A variable of the model as it is solved.
struct Channel {
    const Symbol* symbol = nullptr;
    const Member* member = nullptr;
    int primes = 0;
    bool is_imaginary = false;

    /// Whether the next derivative is a variable too.
    [[nodiscard]] bool has_successor() const { return primes + 1 < member->order(); }
    [[nodiscard]] std::string name() const;
};

/// Its parts point to each other, so it stays where it is.
struct Names {
    Names() = default;
    /// Declares all that the texts name, and writes out the indexed ones.
    Names(std::vector<Formula> its_equations, const std::vector<NamedValue>& parameters,
          Definitions its_definitions, MistakeList& mistakes);
    Names(const Names&) = delete;
    Names& operator=(const Names&) = delete;

    /// Null if the name is not declared, even in other typesetting.
    [[nodiscard]] const Symbol* find(const std::string& name) const;

    std::vector<Formula> equations;
    Definitions definitions;
    std::map<std::string, Symbol> symbols;
    std::vector<const Symbol*> in_order;         ///< as they were declared
    std::map<std::string, std::string> typeset;  ///< by their plain letters
    std::vector<Channel> channels;
    std::vector<Interpolant> tables;
    std::set<int> fixed;  ///< the parameters that indices depend on
};

/// Such as "u[3][0]".
std::string subscripted(const std::string& name, const Subscripts& subscripts);

}  // namespace tarry
