// From the text of an expression to nodes of a graph.
#pragma once

#include <tarry/core/expression/quantity.hpp>
#include <tarry/core/expression/tokens.hpp>

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tarry {

/// Names with a meaning inside one expression: indices, a function's arguments, or the variable of an
/// integral.
using Locals = std::map<std::string, Quantity>;

using Subscripts = std::vector<int>;

/// A name as it is used, such as u[k - 1]'(t - 1).
struct Use {
    Token name;
    Subscripts subscripts;
    int primes = 0;
    std::size_t prime_offset = 0;
    std::vector<Quantity> arguments;
};

/// The user's own names, which win over the built-in ones.
class Vocabulary {
public:
    Vocabulary() = default;
    Vocabulary(const Vocabulary&) = delete;
    Vocabulary& operator=(const Vocabulary&) = delete;
    virtual ~Vocabulary() = default;

    [[nodiscard]] virtual bool defines(const std::string& name) const = 0;
    /// Nothing if the name is not the user's.
    virtual std::optional<Quantity> meaning(const Use& use) = 0;
    /// Told of a name that nobody knows; parsing then goes on.
    virtual void unknown(const Token& name, std::vector<std::string> also_known) = 0;
    /// The derivative in time that the prime at `offset` asks for.
    virtual Quantity rate_of(const Quantity& quantity, std::size_t offset) = 0;
    /// Told where the variable of an integral is written.
    virtual void note_place(NodeId variable, std::size_t offset) = 0;
    /// The value of a subscript or of a sum's limit. Throws SyntaxError unless it is a whole constant.
    virtual int whole_number(Expr value, std::size_t offset) = 0;
    /// The ends of the index of that name, if there is one.
    [[nodiscard]] virtual std::optional<std::pair<int, int>> ends_of(const std::string& index) const = 0;
    /// Told of the work that lies ahead, in tokens or nodes. It throws to end an expansion without bound.
    virtual void spend(std::size_t effort) = 0;
};

/// delayed(), with its work made known to the vocabulary.
Quantity delayed_within(Vocabulary& vocabulary, const Quantity& quantity, Expr time);

/// The derivative number `use.primes` of a function of one real argument, at the use's argument.
Quantity derivative_at(const Use& use, const std::function<Quantity(Expr)>& function);

/// Throws SyntaxError.
Quantity parse_expression(Graph& graph, const std::vector<Token>& tokens, Vocabulary& vocabulary,
                          Locals locals = {});

}  // namespace tarry
