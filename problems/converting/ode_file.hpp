// What the statements of an XPPAUT file declare.
#pragma once

#include <tarry/problems/converting/source.hpp>
#include <tarry/problems/converting/term.hpp>

#include <map>

namespace tarry::converting {

enum class Role { parameter, number, derived, fixed, function, table, variable, solved };

/// Values at evenly spaced places, which a formula in t gives if no file has.
struct Samples {
    int count = 0;
    double low = 0;
    double high = 0;
    std::vector<double> values;
};

struct Declaration {
    Place place;
    std::string name;
    Role role = Role::fixed;
    Term term;  ///< the value, the rate, the body or the first guess
    std::vector<std::string> arguments;
    Samples samples;
    bool is_among_constants = false;  ///< in XPPAUT's memory, even if an event sets it
};

struct Assignment {
    Place place;
    std::string name;
    Term term;
};

struct Start : Assignment {
    bool is_history = false;
    double leading_number = 0;  ///< of a history's formula, which XPPAUT takes as the initial value
    bool is_of_array = false;
};

/// A "global" statement.
struct Event {
    Place place;
    int sign = 0;
    Term condition;
    std::vector<Assignment> assignments;
};

struct Option {
    Place place;
    std::string name;
    std::string value;
};

struct OdeFile {
    std::vector<Declaration> declarations;
    std::map<std::string, std::size_t> index;
    std::vector<Assignment> auxiliaries;  ///< no expression can use their names, which may be any others'
    std::vector<Assignment> constraints;  ///< 0=...
    std::vector<Start> starts;
    std::vector<Event> events;
    std::vector<Option> options;

    [[nodiscard]] const Declaration* find(const std::string& name) const;
    [[nodiscard]] std::vector<const Declaration*> named(Role role) const;
};

/// A parameter that an event sets is given as a variable whose rate is 0.
OdeFile read_declarations(const std::vector<Statement>& statements, const Folder& folder, Remarks& remarks);

/// The number that is all of `text`.
double number_in(std::string_view text);

}  // namespace tarry::converting
