#include <tarry/core/model/keys.hpp>

#include <span>

namespace tarry {
namespace {

constexpr int max_order = 100;

class KeyReader {
public:
    explicit KeyReader(std::span<const Token> tokens) : rest_(tokens) {}

    std::optional<Key> whole() {
        const int order = leading_order();
        if (!sees_name()) return std::nullopt;
        key_.name = take().text;
        while (sees("'") || sees("[")) {
            if (take().text == "'") {
                ++key_.primes;
            } else if (!read_subscripts()) {
                return std::nullopt;
            }
        }
        if (sees("/") && !read_denominator(order)) return std::nullopt;
        if (accept("(") && !read_arguments()) return std::nullopt;
        const bool is_whole = rest_.empty() && order <= key_.primes && key_.primes <= max_order;
        return is_whole ? std::optional(key_) : std::nullopt;
    }

private:
    /// The 2 of d^2x/dt^2, or 0.
    int leading_order() {
        if (rest_.size() < 3 || !sees("d") || rest_[1].text != "^" || rest_[2].value < 1 ||
            rest_[2].value > max_order)
            return 0;
        const auto order = static_cast<int>(rest_[2].value);
        rest_ = rest_.subspan(3);
        return order;
    }

    bool read_denominator(int order) {
        if (key_.primes > 0 || !accept("/") || !accept("dt")) return false;
        key_.primes = std::max(order, 1);
        if (order > 0) return accept("^") && !rest_.empty() && take().value == order;
        const bool has_d = key_.name.size() > 1 && key_.name.front() == 'd';
        key_.name.erase(0, 1);
        return has_d;
    }

    bool read_subscripts() {
        key_.subscripts.emplace_back();
        for (int depth = 0; !rest_.empty();) {
            const Token& token = take();
            if (depth == 0 && (token.text == "]" || token.text == ",")) {
                key_.subscripts.back().push_back({.offset = token.offset});
                if (token.text == "]") return true;
                key_.subscripts.emplace_back();
                continue;
            }
            depth += static_cast<int>(token.text == "(" || token.text == "[") -
                     static_cast<int>(token.text == ")" || token.text == "]");
            key_.subscripts.back().push_back(token);
        }
        return false;
    }

    bool read_arguments() {
        do {
            if (!sees_name()) return false;
            key_.arguments.push_back(take().text);
        } while (accept(","));
        return accept(")");
    }

    [[nodiscard]] bool sees_name() const { return !rest_.empty() && rest_.front().kind == Token::Kind::name; }
    [[nodiscard]] bool sees(std::string_view text) const {
        return !rest_.empty() && rest_.front().text == text;
    }
    const Token& take() {
        const Token& token = rest_.front();
        rest_ = rest_.subspan(1);
        return token;
    }
    bool accept(std::string_view text) { return sees(text) && take().text == text; }

    std::span<const Token> rest_;
    Key key_;
};

/// Without the end.
std::vector<Token> words_of(const std::string& text) try {
    std::vector<Token> tokens = tokenise(text);
    tokens.pop_back();
    return tokens;
} catch (const SyntaxError&) {
    return {};
}

}  // namespace

std::optional<Key> parse_key(const std::string& text) {
    return KeyReader(words_of(text)).whole();
}

std::optional<Key> parse_variable_key(const std::string& text) {
    const std::vector<Token> tokens = words_of(text);
    const bool is_part = tokens.size() > 3 && (tokens[0].text == "real" || tokens[0].text == "imag") &&
                         tokens[1].text == "(" && tokens.back().text == ")";
    auto key = KeyReader(is_part ? std::span(tokens).subspan(2, tokens.size() - 3) : tokens).whole();
    if (key && is_part) key->part = tokens[0].text == "real" ? Key::Part::real : Key::Part::imag;
    return key && key->arguments.empty() ? key : std::nullopt;
}

std::string with_derivative(const std::string& key) {
    return parse_key(key).value_or(Key()).primes == 0 ? key + "'" : key;
}

}  // namespace tarry
