#include <tarry/problems/converting/term.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace tarry::converting {
namespace {

using Kind = Term::Kind;

constexpr int max_nesting = 100;
/// A sum of so many terms is as deep, and fills one of XPPAUT's lines.
constexpr int max_term_depth = 500;
constexpr int sum_level = 1;
constexpr int product_level = 2;
constexpr int power_level = 3;

// clang-format off
constexpr std::array<Builtin, 24> builtins{{
    {"sin",   "sin",       1, [](double x, double) { return std::sin(x); }},
    {"cos",   "cos",       1, [](double x, double) { return std::cos(x); }},
    {"tan",   "tan",       1, [](double x, double) { return std::tan(x); }},
    {"asin",  "asin",      1, [](double x, double) { return std::asin(x); }},
    {"acos",  "acos",      1, [](double x, double) { return std::acos(x); }},
    {"atan",  "atan",      1, [](double x, double) { return std::atan(x); }},
    {"sinh",  "sinh",      1, [](double x, double) { return std::sinh(x); }},
    {"cosh",  "cosh",      1, [](double x, double) { return std::cosh(x); }},
    {"tanh",  "tanh",      1, [](double x, double) { return std::tanh(x); }},
    {"abs",   "abs",       1, [](double x, double) { return std::abs(x); }},
    {"exp",   "exp",       1, [](double x, double) { return std::exp(x); }},
    {"ln",    "ln",        1, [](double x, double) { return std::log(x); }},
    {"log",   "log",       1, [](double x, double) { return std::log(x); }},
    {"log10", "log10",     1, [](double x, double) { return std::log10(x); }},
    {"sqrt",  "sqrt",      1, [](double x, double) { return std::sqrt(x); }},
    {"erf",   "erf",       1, [](double x, double) { return std::erf(x); }},
    {"erfc",  "erfc",      1, [](double x, double) { return std::erfc(x); }},
    {"flr",   "floor",     1, [](double x, double) { return std::floor(x); }},
    {"heav",  "heaviside", 1, [](double x, double) { return x < 0 ? 0.0 : 1.0; }},
    {"sign",  "sign",      1, [](double x, double) { return x == 0 ? 0 : std::copysign(1, x); }},
    {"atan2", "atan2",     2, [](double y, double x) { return std::atan2(y, x); }},
    {"max",   "max",       2, [](double x, double y) { return std::max(x, y); }},
    {"min",   "min",       2, [](double x, double y) { return std::min(x, y); }},
    {"mod",   "mod",       2, [](double x, double y) { return x - y * std::floor(x / y); }},
}};

constexpr std::array<std::pair<std::string_view, std::string_view>, 9> lacking{{
    {"ran", "Tarry's equations are not random"}, {"normal", "Tarry's equations are not random"},
    {"poisson", "Tarry's equations are not random"}, {"besselj", "Tarry has no Bessel functions"},
    {"bessely", "Tarry has no Bessel functions"}, {"besseli", "Tarry has no Bessel functions"},
    {"lgamma", "write log(Gamma(x)) in the spec"}, {"hom_bcs", "Tarry finds homoclinic orbits by itself"},
    {"ishift", "use shift"}}};
// clang-format on

int level_of(std::string_view symbol) {
    if (symbol == "+" || symbol == "-" || symbol == "|") return sum_level;
    if (symbol == "*" || symbol == "/" || symbol == "&") return product_level;
    return symbol == "^" || is_comparison(symbol) ? power_level : 0;
}

/// As in a + b < c, which is a + (b < c), or a^b^c, which is (a^b)^c.
bool is_surprising(const std::string& symbol, const Term& operand) {
    if (operand.kind != Kind::operation || operand.bracketed) return false;
    const bool is_logic = symbol == "&" || symbol == "|" || symbol == "not";
    if (is_logic) return false;
    return is_comparison(operand.name) || operand.name == "&" || operand.name == "|" ||
           (symbol == "^" && operand.name == "^");
}

template <class... Terms>
std::vector<Term> terms_of(Terms&&... terms) {
    std::vector<Term> list;
    (list.push_back(std::forward<Terms>(terms)), ...);
    return list;
}

}  // namespace

const Builtin* builtin_named(std::string_view name) {
    const auto index = std::ranges::find(builtins, name, &Builtin::name) - builtins.begin();
    return index < std::ssize(builtins) ? &builtins[index] : nullptr;
}

bool is_keyword(std::string_view name) {
    constexpr std::array<std::string_view, 11> words{"t",   "pi", "if",    "then",  "else",    "not",
                                                     "sum", "of", "delay", "shift", "del_shft"};
    return builtin_named(name) != nullptr || std::ranges::count(words, name) > 0;
}

bool is_comparison(std::string_view symbol) {
    return symbol == "<" || symbol == ">" || symbol == "<=" || symbol == ">=" || symbol == "==" ||
           symbol == "!=";
}

Cursor::Cursor(std::string_view text) : tokens_(tokenise(keyword_of(text))) {}

const Token& Cursor::peek(std::size_t ahead) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
}

bool Cursor::take(std::string_view word) {
    if (at_end() || peek().text != word) return false;
    ++next_;
    return true;
}

void Cursor::refuse_word(std::string_view wanted) const {
    if (at_end()) throw Refusal(fmt::format("the line ends where {} should come.", wanted));
    throw Refusal(fmt::format("\"{}\" stands where {} should come.", peek().text, wanted));
}

void Cursor::expect(std::string_view word) {
    if (!take(word)) refuse_word(fmt::format("\"{}\"", word));
}

void Cursor::expect_end() const {
    if (!at_end()) refuse_word("an operator or the end of the line");
}

std::string Cursor::name() {
    if (peek().kind != Token::Kind::name) refuse_word("a name");
    return tokens_[next_++].text;
}

double Cursor::number() {
    const bool is_negative = take("-");
    if (!is_negative) take("+");
    if (peek().kind != Token::Kind::number) refuse_word("a number");
    const Token& number = tokens_[next_++];
    if (peek().kind == Token::Kind::name && peek().offset == number.offset + number.text.size())
        throw Refusal(fmt::format("\"{}{}\" must be one number: XPPAUT ignores the letters.", number.text,
                                  peek().text));
    return is_negative ? -number.value : number.value;
}

Term Cursor::expression() {
    return joined(sum_level);
}

Term Cursor::made(Kind kind, std::string name, std::vector<Term> arguments) {
    Term term{.kind = kind, .name = std::move(name), .arguments = std::move(arguments)};
    for (const Term& argument : term.arguments) {
        term.depth = std::max(term.depth, argument.depth + 1);
        has_surprise_ = has_surprise_ || (kind == Kind::operation && is_surprising(term.name, argument));
    }
    if (term.depth > max_term_depth) throw Refusal("this expression is too long. Give names to its parts.");
    return term;
}

Term Cursor::joined(int level) {
    if (++nesting_ > max_nesting) throw Refusal("this expression is nested too deeply.");
    Term left = operand(level);
    while (peek().kind == Token::Kind::symbol && level_of(peek().text) >= level) {
        const std::string symbol = tokens_[next_++].text;
        Term right = joined(level_of(symbol) + 1);
        left = made(Kind::operation, symbol, terms_of(std::move(left), std::move(right)));
    }
    --nesting_;
    return left;
}

Term Cursor::operand(int level) {
    const int tighter = std::max(level, power_level);
    if (take("-")) return made(Kind::operation, "~", terms_of(joined(tighter)));
    if (take("+")) return joined(tighter);
    if (take("not")) return made(Kind::operation, "not", terms_of(joined(tighter)));
    if (peek().kind == Token::Kind::number) return {.value = tokens_[next_++].value};
    if (peek().kind == Token::Kind::name) return named();
    if (peek().text != "(") refuse_word("a number, a name or a bracket");
    return in_brackets();
}

Term Cursor::in_brackets() {
    expect("(");
    Term term = expression();
    expect(")");
    term.bracketed = true;
    return term;
}

Term Cursor::named() {
    const std::string word = name();
    if (word == "int" && (peek().text == "{" || peek().text == "["))
        throw Refusal("the Volterra integral int{...} is not converted. In a spec, use integral(...).");
    if (word == "i" && take("'")) return {.kind = Kind::name, .name = "i'"};
    if (!take("(")) return {.kind = Kind::name, .name = word};
    for (const auto& [function, why] : lacking) {
        if (function == word) throw Refusal(fmt::format("the function {} is not converted: {}.", word, why));
    }
    std::vector<Term> arguments = terms_of(expression());
    while (take(",")) arguments.push_back(expression());
    expect(")");
    const auto add_part = [&](std::string_view opening) {
        expect(opening);
        arguments.push_back(in_brackets());
    };
    if (word == "sum") add_part("of");
    if (word == "if") {
        add_part("then");
        add_part("else");
    }
    return made(Kind::call, word, std::move(arguments));
}

}  // namespace tarry::converting
