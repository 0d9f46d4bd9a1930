// XPPAUT's expressions as trees.
#pragma once

#include <tarry/problems/converting/remarks.hpp>

#include <optional>
#include <string_view>

namespace tarry::converting {

struct Term {
    enum class Kind { number, name, call, operation };

    Kind kind = Kind::number;
    std::string name;  ///< or the operation's symbol, which is "~" for a negation
    double value = 0;
    std::vector<Term> arguments;
    int depth = 1;
    bool bracketed = false;
};

/// Reads the words of one statement, in lower case. Whatever does not fit is a Refusal.
class Cursor {
public:
    explicit Cursor(std::string_view text);

    [[nodiscard]] const Token& peek(std::size_t ahead = 0) const;
    [[nodiscard]] bool at_end() const { return peek().kind == Token::Kind::end; }
    /// Passes the next word if it is this one.
    bool take(std::string_view word);
    void expect(std::string_view word);
    void expect_end() const;
    std::string name();
    /// With its sign.
    double number();
    /// With XPPAUT's precedence: comparisons bind as ^ does, & as *, | as +, and all from the left.
    Term expression();

    /// Whether that precedence made something else of an expression than a reader would expect.
    [[nodiscard]] bool has_surprise() const { return has_surprise_; }

private:
    [[noreturn]] void refuse_word(std::string_view wanted) const;
    Term joined(int level);
    Term operand(int level);
    Term named();
    Term in_brackets();
    Term made(Term::Kind kind, std::string name, std::vector<Term> arguments);

    std::vector<Token> tokens_;
    std::size_t next_ = 0;
    int nesting_ = 0;
    bool has_surprise_ = false;
};

/// One of XPPAUT's functions that Tarry has too.
struct Builtin {
    std::string_view name;
    std::string_view ours;
    std::size_t arity;
    double (*value)(double, double);
};

/// Null if there is none of that name.
const Builtin* builtin_named(std::string_view name);

/// Whether XPPAUT keeps the name for itself.
bool is_keyword(std::string_view name);

bool is_comparison(std::string_view symbol);

}  // namespace tarry::converting
