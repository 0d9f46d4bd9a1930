#include <tarry/problems/converting/sheet.hpp>
#include <tarry/problems/spec.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <sstream>

namespace tarry::converting {
namespace {

class Sheet {
public:
    void open(const std::string& key, bool is_list) {
        add({key, is_list ? "[" : "{"});
        closers_ += is_list ? ']' : '}';
        is_first_ = true;
    }

    void close() {
        const char closer = closers_.back();
        closers_.pop_back();
        is_first_ = true;
        add({"", std::string(1, closer)});
    }

    void add(const Entry& entry) {
        if (!text.empty()) text += is_first_ ? "\n" : ",\n";
        is_first_ = false;
        text.append(2 * closers_.size(), ' ');
        text += entry.key.empty() ? entry.json : json_text(entry.key) + ": " + entry.json;
        origins.push_back(entry.place);
    }

    void add_groups(const Sections& groups) {
        for (const Group& group : groups) {
            if (group.entries.empty()) continue;
            open(group.key, group.is_list);
            for (const Entry& entry : group.entries) add(entry);
            close();
        }
    }

    std::string text;
    std::vector<Place> origins;  ///< of each line

private:
    std::string closers_;
    bool is_first_ = true;
};

/// The lines of `mistakes` are ":line:column: cause" or ": cause".
[[noreturn]] void refuse_origins(const std::string& mistakes, const Sheet& sheet,
                                 const std::string& file_name) {
    Remarks remarks;
    std::istringstream lines(mistakes);
    for (std::string line; std::getline(lines, line);) {
        const auto cause = line.find(": ");
        if (!line.starts_with(':') || cause == std::string::npos) continue;
        std::size_t number = 0;
        std::from_chars(line.data() + 1, line.data() + line.size(), number);
        const bool is_known =
            number >= 1 && number <= sheet.origins.size() && sheet.origins[number - 1].line > 0;
        remarks.refuse(is_known ? sheet.origins[number - 1] : Place{file_name},
                       "as a spec, " + line.substr(cause + 2));
    }
    remarks.raise_any();
    throw SpecError(mistakes);
}

}  // namespace

std::string json_text(std::string_view text) {
    std::string json = "\"";
    while (!text.empty()) {
        const std::string_view character = text.substr(0, std::max<std::size_t>(character_length(text), 1));
        if (character == "\"" || character == "\\") json += '\\';
        if (character == "\n") {
            json += "\\n";
        } else if (printable(character) != character) {
            const char32_t code = character_length(text) > 0 ? code_of(character) : U'\ufffd';
            json += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
        } else {
            json += character;
        }
        text.remove_prefix(character.size());
    }
    return json + '"';
}

std::string json_value(const std::string& expression) {
    constexpr std::size_t longest_number = 32;
    if (expression.size() > longest_number) return json_text(expression);
    const std::vector<Token> tokens = tokenise(expression);
    const std::size_t first = tokens[0].text == "-" ? 1 : 0;
    const bool is_number = tokens.size() == first + 2 && tokens[first].kind == Token::Kind::number;
    return is_number ? expression : json_text(expression);
}

std::string checked_json(const Entries& texts, const Sections& model, const Run& run,
                         const std::string& file_name) {
    Sheet sheet;
    sheet.open("", false);
    for (const Entry& entry : texts) sheet.add(entry);
    sheet.add_groups(model);
    sheet.open("steps", true);
    sheet.open("", false);
    for (const Entry& entry : run.settings) sheet.add(entry);
    sheet.add_groups(run.groups);
    sheet.close();
    sheet.close();
    sheet.close();
    try {
        parse_spec(sheet.text, "");
    } catch (const SpecError& error) {
        refuse_origins(error.what(), sheet, file_name);
    }
    return sheet.text + '\n';
}

}  // namespace tarry::converting
