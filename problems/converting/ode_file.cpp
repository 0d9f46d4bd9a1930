#include <tarry/problems/converting/ode_file.hpp>
#include <tarry/problems/reading/encoding.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace tarry::converting {
namespace {

constexpr int max_samples = 50'000;

struct Unconverted {
    std::string_view word;
    std::size_t least;  ///< of its letters that name it
    std::string_view why;
};

constexpr std::array<Unconverted, 8> refused_commands{{
    {"wiener", 1, "Tarry's equations have no noise"},
    {"markov", 2, "Tarry's equations are not random"},
    {"volterra", 1, "in a spec, write an integral equation with integral(...)"},
    {"special", 2, "write the network's sums with sum(...)of(...)"},
    {"export", 2, "Tarry calls no compiled code"},
    {"vector", 2, "write the neighbours with subscripts"},
    {"group", 2, "write its parts out"},
    {"options", 2, "put the options on lines that begin with @"},
}};

/// These have no part in a run.
constexpr std::array<Unconverted, 5> noted_commands{{
    {"set", 2, "a named set of values is not applied"},
    {"boundary", 1, "a boundary condition has no part in a simulation"},
    {"bndry", 1, "a boundary condition has no part in a simulation"},
    {"bdry", 1, "a boundary condition has no part in a simulation"},
    {"only", 2, "results list all the variables"},
}};

bool abbreviates(std::string_view word, std::string_view command, std::size_t least = 1) {
    return word.size() >= least && command.starts_with(word);
}

std::vector<std::string> words_in(std::string_view text, std::string_view separators) {
    std::vector<std::string> words;
    for (auto at = text.find_first_not_of(separators); at != std::string_view::npos;) {
        const auto end = text.find_first_of(separators, at);
        words.emplace_back(text.substr(at, end - at));
        at = text.find_first_not_of(separators, end);
    }
    return words;
}

/// Whether the line is a word with its operands, and not an equation.
bool is_command(std::string_view text) {
    const auto end = text.find_first_of(" =/'(");
    if (end == std::string_view::npos) return true;
    if (text[end] != ' ') return false;
    const std::string_view rest = trimmed(text.substr(end));
    if (rest.starts_with('(')) return rest.find('=') == std::string_view::npos;
    return rest.find_first_of("='/") != 0 && !text.starts_with('!');
}

Samples samples_between(double count, double low, double high) {
    if (count < 2 || count > max_samples || count != std::floor(count) || low >= high)
        throw Refusal(fmt::format("a table needs 2 to {} values, and a rising range.", max_samples));
    return {static_cast<int>(count), low, high};
}

/// The file has the count, the two ends and then the values, each at the start of a line.
Samples samples_in(const std::string& name, const Folder& folder) {
    std::vector<double> numbers;
    for (const std::string& line : words_in(reading::decode(companion_file(name, folder)).text, "\n")) {
        const auto words = words_in(line, " \t");
        if (words.empty()) continue;
        if (numbers.empty() && (words[0].starts_with('i') || words[0].starts_with('s')))
            throw Refusal(fmt::format("the table in {} is not linear between its values.", name));
        try {
            numbers.push_back(number_in(words[0]));
        } catch (const std::runtime_error&) {
            throw Refusal(fmt::format("entry {} of the file {} is not a number.", numbers.size() + 1, name));
        }
    }
    if (numbers.size() < 3 || static_cast<double>(numbers.size() - 3) < numbers[0])
        throw Refusal(fmt::format("the file {} must have a count, two ends and so many values.", name));
    Samples samples = samples_between(numbers[0], numbers[1], numbers[2]);
    samples.values.assign(numbers.begin() + 3, numbers.begin() + 3 + samples.count);
    return samples;
}

double leading_number_of(Cursor cursor) {
    if (cursor.peek(cursor.peek().text == "-" ? 1 : 0).kind != Token::Kind::number) return 0;
    return cursor.number();
}

class StatementReader {
public:
    StatementReader(OdeFile& file, const Statement& statement, const Folder& folder, Remarks& remarks)
        : file_(file), statement_(statement), place_(statement.place), folder_(folder), remarks_(remarks) {}

    void read() {
        const std::string_view text = statement_.text;
        if (text.starts_with('@')) return read_options(text.substr(1));
        if (!is_command(text)) return read_equation(Cursor(text));
        const auto end = std::min(text.find(' '), text.size());
        read_command(keyword_of(text.substr(0, end)), trimmed(text.substr(end)));
    }

private:
    Term term_from(Cursor& cursor) {
        Term term = cursor.expression();
        if (cursor.has_surprise()) {
            remarks_.warn(place_,
                          "XPPAUT binds a comparison as tightly as ^, & as *, and a^b^c from the left. The "
                          "spec has that meaning. If you meant another, add brackets.");
        }
        return term;
    }

    Term right_side(Cursor& cursor) {
        cursor.expect("=");
        Term term = term_from(cursor);
        cursor.expect_end();
        return term;
    }

    Declaration& declare(const std::string& name, Role role, Term term = {}) {
        if (is_keyword(name)) throw Refusal(fmt::format("\"{}\" is one of XPPAUT's own names.", name));
        if (const Declaration* first = file_.find(name))
            throw Refusal(fmt::format("\"{}\" was declared on line {} already.", name, first->place.line));
        file_.index[name] = file_.declarations.size();
        Declaration& added =
            file_.declarations.emplace_back(Declaration{place_, name, role, std::move(term)});
        added.is_among_constants = role == Role::parameter || role == Role::number || role == Role::derived;
        return added;
    }

    void read_equation(Cursor cursor) {
        if (cursor.take("0")) return file_.constraints.push_back({place_, "", right_side(cursor)});
        const bool is_derived = cursor.take("!");
        const std::string name = cursor.name();
        if (is_derived) {
            declare(name, Role::derived, right_side(cursor));
        } else if (cursor.take("'")) {
            declare(name, Role::variable, right_side(cursor));
        } else if (name.size() > 1 && name[0] == 'd' && cursor.take("/")) {
            cursor.expect("dt");
            declare(name.substr(1), Role::variable, right_side(cursor));
        } else if (cursor.take("(")) {
            cursor.take("0") ? read_start(name, cursor) : read_function(name, cursor);
        } else {
            declare(name, Role::fixed, right_side(cursor));
        }
    }

    void read_start(const std::string& name, Cursor& cursor) {
        cursor.expect(")");
        Cursor formula = cursor;
        formula.expect("=");
        file_.starts.push_back({Assignment{place_, name, right_side(cursor)}, !statement_.starts_array,
                                leading_number_of(formula), statement_.starts_array});
    }

    void read_function(const std::string& name, Cursor& cursor) {
        std::vector<std::string> arguments{cursor.name()};
        if (arguments[0] == "t" && cursor.take("+"))
            throw Refusal(fmt::format("{}(t+1) is a map, and Tarry's time is continuous.", name));
        while (cursor.take(",")) arguments.push_back(cursor.name());
        cursor.expect(")");
        declare(name, Role::function, right_side(cursor)).arguments = arguments;
    }

    void read_command(const std::string& word, std::string_view rest) {
        if (abbreviates(word, "parameters") || word == "params" || word == "pars")
            return read_values(Cursor(rest), Role::parameter);
        if (abbreviates(word, "numbers")) return read_values(Cursor(rest), Role::number);
        if (abbreviates(word, "initial")) return read_values(Cursor(rest), Role::variable);
        if (abbreviates(word, "auxiliary", 2)) return read_auxiliary(rest);
        if (abbreviates(word, "global")) return read_event(Cursor(rest));
        if (abbreviates(word, "table", 2) || word == "tabular") return read_table(rest);
        if (abbreviates(word, "solve", 2)) return read_solved(Cursor(rest));
        for (const auto& [command, least, why] : refused_commands) {
            if (abbreviates(word, command, least))
                throw Refusal(fmt::format("\"{}\" is not converted: {}.", command, why));
        }
        for (const auto& [command, least, why] : noted_commands) {
            if (!abbreviates(word, command, least)) continue;
            remarks_.warn(place_, fmt::format("{}. This line is kept in the description.", why));
            return remarks_.note(statement_.text);
        }
        throw Refusal(fmt::format("\"{}\" is no statement of XPPAUT's. A comment begins with #.", word));
    }

    void read_values(Cursor cursor, Role role) {
        while (!cursor.at_end()) {
            if (cursor.take(",")) continue;
            const std::string name = cursor.name();
            const Term value{.value = cursor.take("=") ? cursor.number() : 0};
            const Token& next = cursor.peek();
            if (next.text == "," && cursor.peek(1).kind == Token::Kind::number)
                throw Refusal(fmt::format("the value of {} has a decimal comma. Write a point.", name));
            if (next.kind == Token::Kind::symbol && next.text != ",") {
                throw Refusal(
                    fmt::format("the value of {} must be one number: XPPAUT ignores all from \"{}\" on.",
                                name, next.text));
            }
            if (role == Role::variable) {
                file_.starts.push_back({{place_, name, value}});
            } else {
                declare(name, role, value);
            }
        }
    }

    void read_auxiliary(std::string_view rest) {
        const auto sign = std::min(rest.find('='), rest.size());
        Cursor cursor(rest.substr(sign));
        file_.auxiliaries.push_back({place_, keyword_of(rest.substr(0, sign)), right_side(cursor)});
    }

    void read_solved(Cursor cursor) {
        const std::string name = cursor.name();
        declare(name, Role::solved, cursor.at_end() ? Term{} : right_side(cursor));
    }

    void read_event(Cursor cursor) {
        const double sign = cursor.number();
        if (sign != 0 && std::abs(sign) != 1) throw Refusal("the sign of a global must be 1, -1 or 0.");
        const bool has_braces = cursor.take("{");
        Event event{place_, static_cast<int>(sign), term_from(cursor)};
        if (has_braces) cursor.expect("}");
        cursor.expect("{");
        while (!cursor.take("}")) {
            const std::string name = cursor.name();
            cursor.expect("=");
            event.assignments.push_back({place_, name, term_from(cursor)});
            if (cursor.peek().text != "}") cursor.expect(";");
        }
        cursor.expect_end();
        file_.events.push_back(std::move(event));
    }

    void read_table(std::string_view rest) {
        const auto end = std::min(rest.find(' '), rest.size());
        Cursor head(rest.substr(0, end));
        const std::string name = head.name();
        head.expect_end();
        std::string body(trimmed(rest.substr(end)));
        if (body.starts_with('@')) throw Refusal("a table of two arguments is not converted.");
        if (!body.starts_with('%')) {
            std::erase(body, '"');
            Samples samples = samples_in(body, folder_);
            declare(name, Role::table).samples = std::move(samples);
            return;
        }
        Cursor cursor(body.substr(1));
        const double count = cursor.number();
        const double low = cursor.number();
        const Samples samples = samples_between(count, low, cursor.number());
        declare(name, Role::table, term_from(cursor)).samples = samples;
        cursor.expect_end();
    }

    void read_options(std::string_view rest) {
        std::string text;
        for (const std::string& word : words_in(keyword_of(rest), " "))
            text += (text.ends_with('=') || word.starts_with('=') ? "" : " ") + word;
        for (const std::string& item : words_in(text, " ,")) {
            const auto sign = item.find('=');
            if (sign == std::string::npos)
                throw Refusal(fmt::format("\"{}\" is not an option, such as dt=0.01.", item));
            file_.options.push_back({place_, item.substr(0, sign), item.substr(sign + 1)});
        }
    }

    OdeFile& file_;
    const Statement& statement_;
    const Place& place_;
    const Folder& folder_;
    Remarks& remarks_;
};

void free_set_parameters(OdeFile& file, Remarks& remarks) {
    for (const Event& event : file.events) {
        for (const Assignment& assignment : event.assignments) {
            const auto found = file.index.find(assignment.name);
            if (found == file.index.end()) continue;
            Declaration& target = file.declarations[found->second];
            if (target.role != Role::parameter) continue;
            file.starts.push_back({{target.place, target.name, target.term}, true, target.term.value});
            target.role = Role::variable;
            target.term = {};
            remarks.warn(event.place,
                         fmt::format("the parameter {} is set here, so it becomes a variable.", target.name));
        }
    }
}

}  // namespace

const Declaration* OdeFile::find(const std::string& name) const {
    const auto found = index.find(name);
    return found == index.end() ? nullptr : &declarations[found->second];
}

std::vector<const Declaration*> OdeFile::named(Role role) const {
    std::vector<const Declaration*> found;
    for (const Declaration& each : declarations) {
        if (each.role == role) found.push_back(&each);
    }
    return found;
}

OdeFile read_declarations(const std::vector<Statement>& statements, const Folder& folder, Remarks& remarks) {
    OdeFile file;
    for (const Statement& statement : statements)
        remarks.attempt(statement.place, [&] { StatementReader(file, statement, folder, remarks).read(); });
    free_set_parameters(file, remarks);
    return file;
}

double number_in(std::string_view text) {
    Cursor cursor(text);
    const double value = cursor.number();
    if (!cursor.at_end()) throw Refusal(fmt::format("\"{}\" must be one number.", text));
    return value;
}

}  // namespace tarry::converting
