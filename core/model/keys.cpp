#include <tarry/core/expression/tokens.hpp>
#include <tarry/core/model/keys.hpp>

namespace tarry {

std::string variable_of(const std::string& key) {
    std::vector<Token> tokens;
    try {
        tokens = tokenise(key);
    } catch (const SyntaxError&) {
        return key;
    }
    const std::string& first = tokens.front().text;
    if (tokens.front().kind != Token::Kind::name) return key;
    if (tokens.size() == 3 && tokens[1].text == "'") return first;
    const bool is_quotient = tokens.size() == 4 && tokens[1].text == "/" && tokens[2].text == "dt";
    return is_quotient && first.size() > 1 && first[0] == 'd' ? first.substr(1) : key;
}

}  // namespace tarry
