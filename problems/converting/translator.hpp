// XPPAUT's terms in Tarry's notation.
#pragma once

#include <tarry/problems/converting/constants.hpp>

namespace tarry::converting {

/// How tightly a text holds together.
enum class Binding { logic, comparison, sum, product, power, atom };

struct Text {
    std::string text;
    Binding binding = Binding::atom;
};

/// The text, in brackets unless it binds at least so tightly.
std::string as_operand(const Text& text, Binding least);

using Names = std::set<std::string>;

/// What surrounds a term.
struct Context {
    Place place;
    Bindings bindings;                     ///< a function's arguments, and the index of a sum
    std::map<std::string, Text> replaced;  ///< names that stand for something else here
    Names reads;                           ///< gains the declared names that the term uses
};

class Translator {
public:
    Translator(const OdeFile& file, Remarks& remarks);

    Text text(const Term& term, Context& context);
    Text text(const Term& term, const Place& place);
    /// The declaration's own term. What it reads is remembered.
    Text definition(const Declaration& declared);

    /// A name or an argument in the spec: its own, unless the spec needs that for itself.
    [[nodiscard]] std::string spelt(const std::string& name) const;
    /// A name like `wish` that nothing else has.
    std::string unused(std::string wish);
    /// The names, with all that their definitions use. Those must have been translated.
    [[nodiscard]] Names with_indirect(Names names) const;

    Constants constants;
    /// Each variable whose past is read, with the first place.
    std::map<std::string, Place> delayed;

private:
    Text of_name(const std::string& name, Context& context);
    Text of_operation(const Term& term, Context& context);
    Text of_call(const Term& call, Context& context);
    Text of_sum(const Term& call, Context& context);
    Text of_delay(const Term& call, Context& context);
    Text truth(const Term& term, Context& context);
    int index(const Term& term, const Context& context);

    const OdeFile& file_;
    Remarks& remarks_;
    Names taken_;
    std::map<std::string, Names> reads_;
};

}  // namespace tarry::converting
