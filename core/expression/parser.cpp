#include <tarry/core/expression/builtins.hpp>
#include <tarry/core/expression/parser.hpp>
#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/expression/variation.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

constexpr int max_nesting = 100;
/// Rebuilding a node takes about as long as reading so many tokens.
constexpr std::size_t effort_per_node = 8;

/// Added in pairs, so that derivatives of a long sum take no quadratic time.
Quantity total_of(std::span<const Quantity> terms) {
    if (terms.size() == 1) return terms.front();
    const Quantity first_half = total_of(terms.first(terms.size() / 2));
    return first_half + total_of(terms.subspan(terms.size() / 2));
}

class Parser {
public:
    Parser(Graph& graph, const std::vector<Token>& tokens, Vocabulary& vocabulary, Locals locals)
        : graph_(graph), tokens_(tokens), vocabulary_(vocabulary), locals_(std::move(locals)) {}

    Quantity whole() {
        vocabulary_.spend(tokens_.size());
        if (tokens_.size() == 1) fail("the expression is empty.");
        const Quantity value = expression();
        if (peek().kind != Token::Kind::end) unexpected();
        return value;
    }

private:
    Quantity expression() {
        Quantity value = conjunction();
        while (accept("or")) value = select(real(value), graph_.constant(1), truth(conjunction()));
        return value;
    }

    Quantity conjunction() {
        Quantity value = negation();
        while (accept("and")) value = select(real(value), truth(negation()), graph_.constant(0));
        return value;
    }

    Quantity negation() {
        int count = 0;
        for (; sees("not") && !is_defined(peek().text); take()) ++count;
        const Quantity value = comparison();
        if (count == 0) return value;
        return count % 2 == 0 ? truth(value) : 1 - truth(value);
    }

    Expr truth(const Quantity& value) { return select(real(value), graph_.constant(1), graph_.constant(0)); }

    [[nodiscard]] Expr real(const Quantity& value) const {
        if (value.is_real()) return value.real;
        throw SyntaxError(tokens_[next_ - 1].offset,
                          "a complex value stands where a real one is needed. Take real, imag or abs of it.");
    }

    [[nodiscard]] bool is_defined(const std::string& name) const {
        return locals_.contains(name) || vocabulary_.defines(name);
    }

    Quantity comparison() {
        const Quantity first = sum();
        if (!at_comparison()) return first;
        const Expr a = real(first);
        const std::string relation = take().text;
        const Expr b = real(sum());
        if (at_comparison()) fail("comparisons cannot be chained. Write a < b and b < c.");
        if (relation == "<") return less(a, b);
        if (relation == ">") return less(b, a);
        if (relation == "<=") return 1 - less(b, a);
        if (relation == ">=") return 1 - less(a, b);
        return relation == "==" ? equal(a, b) : 1 - equal(a, b);
    }

    Quantity sum() {
        Quantity value = product();
        while (sees("+") || sees("-")) value = take().text == "+" ? value + product() : value - product();
        return value;
    }

    Quantity product() {
        Quantity value = signed_power();
        while (sees("*") || sees("/")) {
            value = take().text == "*" ? value * signed_power() : value / signed_power();
        }
        return value;
    }

    Quantity signed_power() {
        if (++depth_ > max_nesting) {
            fail(fmt::format("the expression is nested more than {} deep.", max_nesting));
        }
        const auto primed_power = [&] {
            Quantity base = primary();
            while (sees("'")) base = vocabulary_.rate_of(base, take().offset);
            return accept("^") ? power(base, signed_power()) : base;
        };
        const auto with_sign = [&] { return take().text == "-" ? -signed_power() : signed_power(); };
        const Quantity value = sees("-") || sees("+") ? with_sign() : primed_power();
        --depth_;
        return value;
    }

    Quantity primary() {
        if (peek().kind == Token::Kind::number) return graph_.constant(take().value);
        if (peek().kind == Token::Kind::name) return named(take());
        if (peek().kind == Token::Kind::end) fail("the expression stops where a number or a name is due.");
        if (!accept("(")) fail(fmt::format("a number or a name is due here, not \"{}\".", peek().text));
        const Quantity value = expression();
        close();
        return value;
    }

    Quantity named(const Token& name) {
        if (name.text == "integral" && sees("(")) return distributed(name);
        if (name.text == "sum" && sees("(") && !is_defined(name.text)) return summed(name);
        Use use{name};
        read_subscripts_and_primes(use);
        bool has_decimal_comma = false;
        if (accept("(")) {
            do {
                use.arguments.push_back(expression());
                has_decimal_comma |= at_comma_between_digits();
            } while (accept(","));
            close();
        }
        try {
            if (const auto value = value_of(use)) return *value;
            use.name.text = in_plain_letters(name.text);
            if (const auto value = value_of(use)) return *value;
        } catch (const SyntaxError& error) {
            if (!has_decimal_comma) throw;
            throw SyntaxError(error.offset,
                              error.what() + std::string(" For a decimal comma, write a point."));
        }
        if (const auto value = differential_quotient(use)) return *value;
        vocabulary_.unknown(name, known_names());
        return graph_.constant(1);
    }

    void read_subscripts_and_primes(Use& use) {
        while (sees("'") || sees("[")) {
            if (take().text == "'") {
                use.prime_offset = tokens_[next_ - 1].offset;
                ++use.primes;
                continue;
            }
            do {
                use.subscripts.push_back(whole_number());
            } while (accept(","));
            if (!accept("]")) fail("a closing bracket \"]\" is missing.");
        }
    }

    int whole_number() {
        const std::size_t offset = peek().offset;
        return vocabulary_.whole_number(real(expression()), offset);
    }

    /// dx/dt, after its dx.
    std::optional<Quantity> differential_quotient(Use use) {
        if (!use.name.text.starts_with('d') || !sees("/") || tokens_[next_ + 1].text != "dt" ||
            is_defined("dt"))
            return std::nullopt;
        use.name.text.erase(0, 1);
        use.prime_offset = use.name.offset;
        ++use.primes;
        const auto value = vocabulary_.meaning(use);
        if (value) next_ += 2;
        return value;
    }

    [[nodiscard]] bool at_comma_between_digits() const {
        return sees(",") && tokens_[next_ - 1].kind == Token::Kind::number &&
               tokens_[next_ + 1].kind == Token::Kind::number &&
               tokens_[next_ + 1].offset == peek().offset + 1;
    }

    std::optional<Quantity> value_of(const Use& use) {
        const auto local = locals_.find(use.name.text);
        if (local == locals_.end()) {
            if (const auto value = vocabulary_.meaning(use)) return value;
        }
        auto value = local != locals_.end() ? local_value(use, local->second)
                                            : builtin(graph_, use.name, use.arguments);
        if (value && !use.subscripts.empty())
            throw SyntaxError(use.name.offset, use.name.text + " takes no index.");
        if (!value || use.primes == 0 || local != locals_.end()) return value;
        return derivative_at(use, [&](Expr x) { return builtin(graph_, use.name, {x}).value(); });
    }

    Quantity local_value(const Use& use, Quantity value) {
        for (int k = 0; k < use.primes; ++k) value = vocabulary_.rate_of(value, use.prime_offset);
        if (use.arguments.empty()) return value;
        // An argument that stands for a variable can be delayed as the variable can.
        const bool is_quantity =
            graph_.dependence(value.real.id).state || graph_.dependence(value.imag.id).state;
        const Expr time = real(use.arguments[0]);
        const bool moves = graph_.dependence(time.id).time || !graph_.dependence(time.id).bound.empty();
        if (is_quantity && use.arguments.size() == 1 && moves)
            return delayed_within(vocabulary_, value, time);
        throw SyntaxError(use.name.offset,
                          fmt::format("{0} is not a function. To multiply, write {0}*(...).", use.name.text));
    }

    /// In WORD(BODY, s, ...) the body uses s before it is named. Gives the place of the comma before s.
    std::optional<std::size_t> end_of_body() {
        std::size_t comma = next_;
        for (int depth = 0; comma + 1 < tokens_.size() && (depth > 0 || tokens_[comma].text != ",");
             ++comma) {
            const std::string& text = tokens_[comma].text;
            depth +=
                static_cast<int>(text == "(" || text == "[") - static_cast<int>(text == ")" || text == "]");
        }
        vocabulary_.spend((comma - next_) / effort_per_node);
        if (comma + 2 >= tokens_.size()) return std::nullopt;
        const Token& name = tokens_[comma + 1];
        return name.kind == Token::Kind::name && name.text != "t" ? std::optional(comma) : std::nullopt;
    }

    /// The body that ends at `comma`, with `value` for the name after that.
    Quantity body_until(std::size_t comma, Expr value) {
        const Locals outer = locals_;
        locals_.insert_or_assign(tokens_[comma + 1].text, value);
        const Quantity body = expression();
        locals_ = outer;
        if (next_ != comma) unexpected();
        return body;
    }

    Quantity distributed(const Token& word) {
        const auto malformed = [&] {
            return SyntaxError(word.offset,
                               "write an integral as integral(BODY, s, LOW, HIGH), with a new name "
                               "s for the time that runs from LOW to HIGH.");
        };
        take();
        const auto comma = end_of_body();
        if (!comma || tokens_[*comma + 2].text != ",") throw malformed();
        const Expr variable = graph_.new_bound(tokens_[*comma + 1].text);
        vocabulary_.note_place(variable.id, word.offset);
        const Quantity body = body_until(*comma, variable);
        next_ += 3;
        const Expr low = real(expression());
        if (!accept(",")) throw malformed();
        const Expr high = real(expression());
        close();
        return body.mapped([&](Expr part) { return integral(part, variable, low, high); });
    }

    Quantity summed(const Token& word) {
        const auto malformed = [&] {
            return SyntaxError(word.offset,
                               "write a sum as sum(BODY, j, LOW, HIGH), with a name j for the whole "
                               "numbers from LOW to HIGH. Over all of an index it is sum(BODY, j).");
        };
        const std::size_t body = ++next_;
        const auto comma = end_of_body();
        if (!comma) throw malformed();
        next_ = *comma + 2;
        auto ends = vocabulary_.ends_of(tokens_[*comma + 1].text);
        if (accept(",")) {
            const int low = whole_number();
            if (!accept(",")) throw malformed();
            ends = {low, whole_number()};
        }
        if (!ends) throw malformed();
        close();
        const std::size_t end = next_;
        if (ends->first > ends->second) return graph_.constant(0);
        vocabulary_.spend((*comma - body) * (1L + ends->second - ends->first));
        std::vector<Quantity> terms;
        for (int index = ends->first; index <= ends->second; ++index) {
            next_ = body;
            terms.push_back(body_until(*comma, graph_.constant(index)));
        }
        next_ = end;
        return total_of(terms);
    }

    [[nodiscard]] std::vector<std::string> known_names() const {
        std::vector<std::string> names = builtin_names();
        for (const auto& local : locals_) names.insert(names.begin(), local.first);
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
    const std::vector<Token>& tokens_;
    Vocabulary& vocabulary_;
    Locals locals_;
    std::size_t next_ = 0;
    int depth_ = 0;
};

}  // namespace

Quantity delayed_within(Vocabulary& vocabulary, const Quantity& quantity, Expr time) {
    const Graph& graph = *time.graph;
    const auto moves = [&](NodeId id) { return graph.dependence(id).time; };
    return quantity.mapped([&](Expr part) {
        vocabulary.spend(effort_per_node * graph.reachable({&part.id, 1}, moves).size());
        return delayed(part, time);
    });
}

Quantity derivative_at(const Use& use, const std::function<Quantity(Expr)>& function) {
    constexpr int max_primes = 8;
    if (use.arguments.size() != 1 || !use.arguments[0].is_real() || use.primes > max_primes) {
        throw SyntaxError(
            use.prime_offset,
            fmt::format("a function can have primes only if it has one real argument, and {} at most.",
                        max_primes));
    }
    const Expr argument = use.arguments[0].real;
    const Expr x = argument.graph->new_bound("x");
    return function(x).mapped([&](Expr part) {
        for (int k = 0; k < use.primes; ++k) part = derivative(part, x);
        return substitute(part, x, argument);
    });
}

Quantity parse_expression(Graph& graph, const std::vector<Token>& tokens, Vocabulary& vocabulary,
                          Locals locals) {
    return Parser(graph, tokens, vocabulary, std::move(locals)).whole();
}

}  // namespace tarry
