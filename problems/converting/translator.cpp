#include <tarry/problems/converting/translator.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarry::converting {
namespace {

bool is_needed_by_specs(const std::string& name) {
    return is_keyword(name) || name == "floor" || name == "heaviside" || name == "and" || name == "or";
}

Text number_text(double value) {
    return {fmt::to_string(value), std::signbit(value) ? Binding::sum : Binding::atom};
}

}  // namespace

std::string as_operand(const Text& text, Binding least) {
    return text.binding >= least ? text.text : "(" + text.text + ")";
}

Translator::Translator(const OdeFile& file, Remarks& remarks)
    : constants(file), file_(file), remarks_(remarks) {
    for (const Declaration& each : file.declarations) {
        taken_.insert(spelt(each.name));
        if (spelt(each.name) != each.name)
            remarks.warn(each.place, fmt::format("the spec calls this {}.", spelt(each.name)));
    }
}

std::string Translator::spelt(const std::string& name) const {
    if (!is_needed_by_specs(name)) return name;
    std::string other = name + "_";
    while (file_.find(other) != nullptr) other += "_";
    return other;
}

std::string Translator::unused(std::string wish) {
    while (is_needed_by_specs(wish) || !taken_.insert(wish).second) wish += "_";
    return wish;
}

Names Translator::with_indirect(Names names) const {
    std::vector<std::string> pending(names.begin(), names.end());
    while (!pending.empty()) {
        const auto found = reads_.find(pending.back());
        pending.pop_back();
        if (found == reads_.end()) continue;
        for (const std::string& name : found->second) {
            if (names.insert(name).second) pending.push_back(name);
        }
    }
    return names;
}

Text Translator::text(const Term& term, const Place& place) {
    Context context{place};
    return text(term, context);
}

Text Translator::definition(const Declaration& declared) {
    Context context{declared.place};
    for (const std::string& argument : declared.arguments)
        context.bindings[argument] = std::numeric_limits<double>::quiet_NaN();
    Text result = text(declared.term, context);
    if (declared.role != Role::variable) reads_[declared.name] = std::move(context.reads);
    return result;
}

Text Translator::text(const Term& term, Context& context) {
    if (term.kind == Term::Kind::number) return number_text(term.value);
    if (term.kind == Term::Kind::name) return of_name(term.name, context);
    return term.kind == Term::Kind::call ? of_call(term, context) : of_operation(term, context);
}

Text Translator::of_name(const std::string& name, Context& context) {
    constants.spend(name.size());
    if (const auto bound = context.bindings.find(name); bound != context.bindings.end())
        return std::isnan(bound->second) ? Text{spelt(name)} : number_text(bound->second);
    if (const auto other = context.replaced.find(name); other != context.replaced.end()) {
        constants.spend(other->second.text.size());
        return other->second;
    }
    if (name == "t" || name == "pi") return {name};
    context.reads.insert(constants.quantity(name).name);
    return {spelt(name)};
}

Text Translator::truth(const Term& term, Context& context) {
    const Text value = text(term, context);
    return value.binding <= Binding::comparison ? value : Text{value.text + " != 0", Binding::comparison};
}

Text Translator::of_operation(const Term& term, Context& context) {
    const std::string& symbol = term.name;
    const auto side = [&](std::size_t k, Binding least) {
        return as_operand(text(term.arguments[k], context), least);
    };
    const auto condition = [&](std::size_t k) {
        return as_operand(truth(term.arguments[k], context), Binding::comparison);
    };
    if (symbol == "~") return {"-" + side(0, Binding::power), Binding::product};
    if (symbol == "not") return {"not (" + condition(0) + ")", Binding::logic};
    if (symbol == "&" || symbol == "|")
        return {condition(0) + (symbol == "&" ? " and " : " or ") + condition(1), Binding::logic};
    if (symbol == "^") return {side(0, Binding::atom) + "^" + side(1, Binding::atom), Binding::power};
    if (symbol == "*" || symbol == "/")
        return {side(0, Binding::product) + symbol + side(1, Binding::power), Binding::product};
    const bool compares = is_comparison(symbol);
    return {fmt::format("{} {} {}", side(0, Binding::sum), symbol,
                        side(1, compares ? Binding::sum : Binding::product)),
            compares ? Binding::comparison : Binding::sum};
}

int Translator::index(const Term& term, const Context& context) {
    constants.parameters_read.clear();
    const int value = constants.whole(term, context.bindings);
    for (const std::string& name : constants.parameters_read) {
        remarks_.warn(
            context.place,
            fmt::format("sums and shifts are written out here, and will not follow changes of {}.", name));
    }
    return value;
}

Text Translator::of_call(const Term& call, Context& context) {
    const Declaration* declared = constants.callee(call);
    if (context.bindings.contains(call.name))
        throw Refusal(fmt::format("{} is an argument here, and cannot be called.", call.name));
    if (call.name == "sum") return of_sum(call, context);
    if (call.name == "delay" || call.name == "del_shft") return of_delay(call, context);
    if (call.name == "shift")
        return of_name(constants.shifted(call.arguments[0], index(call.arguments[1], context)).name, context);
    if (call.name == "mod" && constants.known(call.arguments[1], context.bindings).value_or(1) < 0)
        throw Refusal("mod with a negative divisor is not converted.");
    std::vector<std::string> arguments;
    for (const Term& argument : call.arguments) {
        const bool is_condition = call.name == "if" && arguments.empty();
        arguments.push_back((is_condition ? truth(argument, context) : text(argument, context)).text);
    }
    if (declared != nullptr) context.reads.insert(declared->name);
    std::string name = declared != nullptr ? spelt(call.name) : call.name;
    if (const Builtin* builtin = builtin_named(call.name)) name = builtin->ours;
    return {fmt::format("{}({})", name, fmt::join(arguments, ", "))};
}

Text Translator::of_sum(const Term& call, Context& context) {
    const int first = index(call.arguments[0], context);
    const int last = index(call.arguments[1], context);
    const Bindings outside = context.bindings;
    std::string sum;
    for (int k = first; k <= last; ++k) {
        context.bindings["i'"] = k;
        const std::string part = as_operand(text(call.arguments[2], context), Binding::product);
        constants.spend(part.size());
        sum += (k == first ? "" : " + ") + part;
    }
    context.bindings = outside;
    return sum.empty() ? Text{"0"} : Text{sum, Binding::sum};
}

Text Translator::of_delay(const Term& call, Context& context) {
    const int distance = call.name == "delay" ? 0 : index(call.arguments[1], context);
    const Declaration& read = constants.shifted(call.arguments[0], distance);
    if (read.role != Role::variable || context.bindings.contains(read.name))
        throw Refusal(
            fmt::format("XPPAUT keeps the past of variables only, and {} is none here.", read.name));
    delayed.try_emplace(read.name, context.place);
    const std::string lag = as_operand(text(call.arguments.back(), context), Binding::product);
    return {fmt::format("{}(t - {})", spelt(read.name), lag)};
}

}  // namespace tarry::converting
