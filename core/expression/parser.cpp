#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/parser.hpp>
#include <tarry/core/expression/spelling.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tarry {
namespace {

constexpr int max_nesting = 100;

using Arguments = std::vector<Expr>;

/// A built-in function that is a formula in other operations.
struct Compound {
    std::string_view name;
    std::size_t arity;
    Expr (*build)(const Arguments& x, Expr zero);
};

// clang-format off
constexpr std::array<Compound, 15> compounds{{
    {"ln",        1, [](const Arguments& x, Expr) { return call("log", x[0]); }},
    {"pow",       2, [](const Arguments& x, Expr) { return power(x[0], x[1]); }},
    {"cot",       1, [](const Arguments& x, Expr) { return 1 / call("tan", x[0]); }},
    {"sec",       1, [](const Arguments& x, Expr) { return 1 / call("cos", x[0]); }},
    {"csc",       1, [](const Arguments& x, Expr) { return 1 / call("sin", x[0]); }},
    {"sech",      1, [](const Arguments& x, Expr) { return 1 / call("cosh", x[0]); }},
    {"coth",      1, [](const Arguments& x, Expr) { return 1 / call("tanh", x[0]); }},
    {"Gamma",     1, [](const Arguments& x, Expr) { return gamma_function(x[0]); }},
    {"abs",       1, [](const Arguments& x, Expr zero) { return select(less(x[0], zero), -x[0], x[0]); }},
    {"sign",      1, [](const Arguments& x, Expr zero) { return less(zero, x[0]) - less(x[0], zero); }},
    {"heaviside", 1, [](const Arguments& x, Expr zero) { return 1 - less(x[0], zero); }},
    {"min",       2, [](const Arguments& x, Expr) { return minimum(x[0], x[1]); }},
    {"max",       2, [](const Arguments& x, Expr) { return maximum(x[0], x[1]); }},
    {"atan2",     2, [](const Arguments& x, Expr) { return atan2(x[0], x[1]); }},
    {"if",        3, [](const Arguments& x, Expr) { return select(x[0], x[1], x[2]); }},
}};
// clang-format on

std::optional<Expr> builtin(Graph& graph, const Token& name, const Arguments& arguments) {
    const auto expect = [&](std::size_t count) {
        if (arguments.size() == count) return;
        throw SyntaxError(name.offset,
                          fmt::format("{} takes {} argument{} in brackets, and has {}.", name.text, count,
                                      count == 1 ? "" : "s", arguments.size()));
    };
    if (name.text == "t" || name.text == "pi" || name.text == "\u03C0") {
        if (!arguments.empty()) throw SyntaxError(name.offset, "a * is missing after " + name.text + ".");
        return name.text == "t" ? graph.time() : graph.constant(std::numbers::pi);
    }
    for (const auto& function : functions()) {
        if (function.name != name.text) continue;
        expect(1);
        return call(function.name, arguments[0]);
    }
    for (const auto& compound : compounds) {
        if (compound.name != name.text) continue;
        expect(compound.arity);
        return compound.build(arguments, graph.constant(0));
    }
    return std::nullopt;
}

class Parser {
public:
    Parser(Graph& graph, std::string_view text, const Vocabulary& vocabulary, Locals locals)
        : graph_(graph), tokens_(tokenise(text)), vocabulary_(vocabulary), locals_(std::move(locals)) {}

    Expr whole() {
        vocabulary_.spend(tokens_.size());
        if (tokens_.size() == 1) fail("the expression is empty.");
        const Expr value = expression();
        if (peek().kind != Token::Kind::end) unexpected();
        return value;
    }

private:
    Expr expression() {
        Expr value = conjunction();
        while (accept("or")) value = select(value, graph_.constant(1), truth(conjunction()));
        return value;
    }

    Expr conjunction() {
        Expr value = negation();
        while (accept("and")) value = select(value, truth(negation()), graph_.constant(0));
        return value;
    }

    Expr negation() {
        int count = 0;
        for (; sees("not") && !is_defined(peek()); take()) ++count;
        const Expr value = comparison();
        if (count == 0) return value;
        return count % 2 == 0 ? truth(value) : 1 - truth(value);
    }

    Expr truth(Expr value) { return select(value, graph_.constant(1), graph_.constant(0)); }

    [[nodiscard]] bool is_defined(const Token& name) const {
        return locals_.contains(name.text) || vocabulary_.defines(name.text);
    }

    Expr comparison() {
        const Expr a = sum();
        if (!at_comparison()) return a;
        const std::string relation = take().text;
        const Expr b = sum();
        if (at_comparison()) fail("comparisons cannot be chained. Write a < b and b < c.");
        if (relation == "<") return less(a, b);
        if (relation == ">") return less(b, a);
        if (relation == "<=") return 1 - less(b, a);
        if (relation == ">=") return 1 - less(a, b);
        return relation == "==" ? equal(a, b) : 1 - equal(a, b);
    }

    Expr sum() {
        Expr value = product();
        while (sees("+") || sees("-")) value = take().text == "+" ? value + product() : value - product();
        return value;
    }

    Expr product() {
        Expr value = signed_power();
        while (sees("*") || sees("/")) {
            value = take().text == "*" ? value * signed_power() : value / signed_power();
        }
        return value;
    }

    Expr signed_power() {
        if (++depth_ > max_nesting) {
            fail(fmt::format("the expression is nested more than {} deep.", max_nesting));
        }
        Expr value;
        if (sees("-") || sees("+")) {
            value = take().text == "-" ? -signed_power() : signed_power();
        } else {
            value = primary();
            if (accept("^")) value = power(value, signed_power());
        }
        --depth_;
        return value;
    }

    Expr primary() {
        if (peek().kind == Token::Kind::number) return graph_.constant(take().value);
        if (peek().kind == Token::Kind::name) return named(take());
        if (peek().kind == Token::Kind::end) fail("the expression stops where a number or a name is due.");
        if (!accept("(")) fail(fmt::format("a number or a name is due here, not \"{}\".", peek().text));
        const Expr value = expression();
        close();
        return value;
    }

    Expr named(const Token& name) {
        if (name.text == "integral" && sees("(")) return distributed(name);
        Arguments arguments;
        bool has_decimal_comma = false;
        if (accept("(")) {
            do {
                arguments.push_back(expression());
                has_decimal_comma |= at_comma_between_digits();
            } while (accept(","));
            close();
        }
        try {
            if (const auto value = value_of(name, arguments)) return *value;
            const Token plain{name.kind, in_plain_letters(name.text), name.offset};
            if (const auto value = value_of(plain, arguments)) return *value;
        } catch (const SyntaxError& error) {
            if (!has_decimal_comma) throw;
            throw SyntaxError(error.offset,
                              error.what() + std::string(" For a decimal comma, write a point."));
        }
        vocabulary_.unknown(name, known_names());
        return graph_.constant(1);
    }

    [[nodiscard]] bool at_comma_between_digits() const {
        return sees(",") && tokens_[next_ - 1].kind == Token::Kind::number &&
               tokens_[next_ + 1].kind == Token::Kind::number &&
               tokens_[next_ + 1].offset == peek().offset + 1;
    }

    std::optional<Expr> value_of(const Token& name, const Arguments& arguments) {
        if (const auto local = locals_.find(name.text); local != locals_.end()) {
            return local_value(name, local->second, arguments);
        }
        if (const auto value = vocabulary_.meaning(name, arguments)) return *value;
        return builtin(graph_, name, arguments);
    }

    Expr local_value(const Token& name, Expr value, const Arguments& arguments) {
        if (arguments.empty()) return value;
        // An argument that stands for a variable can be delayed as the variable can.
        const bool is_quantity = graph_.dependence(value.id).state;
        const auto& time = graph_.dependence(arguments[0].id);
        if (is_quantity && arguments.size() == 1 && (time.time || !time.bound.empty())) {
            return delayed_within(vocabulary_, value, arguments[0]);
        }
        throw SyntaxError(name.offset,
                          fmt::format("{0} is not a function. To multiply, write {0}*(...).", name.text));
    }

    /// integral(BODY, s, LOW, HIGH). The body uses s before it is named, so look ahead for it.
    Expr distributed(const Token& word) {
        std::size_t comma = ++next_;
        for (int depth = 0; comma + 1 < tokens_.size() && (depth > 0 || tokens_[comma].text != ",");
             ++comma) {
            depth +=
                static_cast<int>(tokens_[comma].text == "(") - static_cast<int>(tokens_[comma].text == ")");
        }
        const auto malformed = [&] {
            return SyntaxError(word.offset,
                               "write an integral as integral(BODY, s, LOW, HIGH), with a new name "
                               "s for the time that runs from LOW to HIGH.");
        };
        if (comma + 2 >= tokens_.size()) throw malformed();
        const Token& name = tokens_[comma + 1];
        if (name.kind != Token::Kind::name || name.text == "t" || tokens_[comma + 2].text != ",") {
            throw malformed();
        }
        const Expr variable = graph_.new_bound(name.text);
        const Locals outer = locals_;
        locals_[name.text] = variable;
        const Expr body = expression();
        locals_ = outer;
        if (next_ != comma) unexpected();
        next_ += 3;
        const Expr low = expression();
        if (!accept(",")) throw malformed();
        const Expr high = expression();
        close();
        return integral(body, variable, low, high);
    }

    [[nodiscard]] std::vector<std::string> known_names() const {
        std::vector<std::string> names{"pi", "integral"};
        for (const auto& local : locals_) names.push_back(local.first);
        for (const auto& function : functions()) names.emplace_back(function.name);
        for (const auto& compound : compounds) names.emplace_back(compound.name);
        return names;
    }

    void close() {
        if (peek().kind == Token::Kind::end) fail("a closing bracket \")\" is missing.");
        if (!accept(")")) unexpected();
    }

    /// Explains the token that follows a complete operand and is no operator.
    [[noreturn]] void unexpected() const {
        const Token& last = tokens_[next_ - 1];
        if (peek().kind != Token::Kind::symbol || sees("(")) {
            fail(fmt::format("an operator is missing before \"{}\". To multiply, write *.", peek().text));
        }
        if (sees("'")) {
            fail(
                fmt::format("{}' is a derivative, which makes the equation neutral. Tarry does not solve "
                            "neutral equations.",
                            last.text));
        }
        if (sees(")")) fail("this \")\" closes no bracket.");
        if (sees(",") && last.kind == Token::Kind::number) {
            fail("a comma cannot stand here. For a decimal comma, write a point.");
        }
        if (sees("=")) fail("an expression has no \"=\". Give only the right-hand side, or compare with ==.");
        fail(fmt::format("\"{}\" cannot stand here.", peek().text));
    }

    [[nodiscard]] const Token& peek() const { return tokens_[next_]; }
    const Token& take() { return tokens_[next_++]; }
    [[nodiscard]] bool sees(std::string_view symbol) const { return peek().text == symbol; }
    bool accept(std::string_view symbol) {
        if (!sees(symbol)) return false;
        ++next_;
        return true;
    }
    [[nodiscard]] bool at_comparison() const {
        return sees("<") || sees(">") || sees("<=") || sees(">=") || sees("==") || sees("!=");
    }
    [[noreturn]] void fail(const std::string& message) const { throw SyntaxError(peek().offset, message); }

    Graph& graph_;
    std::vector<Token> tokens_;
    const Vocabulary& vocabulary_;
    Locals locals_;
    std::size_t next_ = 0;
    int depth_ = 0;
};

}  // namespace

Expr delayed_within(const Vocabulary& vocabulary, Expr quantity, Expr time) {
    // Rebuilding a node takes about as long as reading so many tokens.
    constexpr std::size_t weight = 8;
    const Graph& graph = *quantity.graph;
    const auto moves = [&](NodeId id) { return graph.dependence(id).time; };
    vocabulary.spend(weight * graph.reachable({&quantity.id, 1}, moves).size());
    return delayed(quantity, time);
}

Expr parse_expression(Graph& graph, std::string_view text, const Vocabulary& vocabulary, Locals locals) {
    return Parser(graph, text, vocabulary, std::move(locals)).whole();
}

}  // namespace tarry
