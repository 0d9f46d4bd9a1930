#include <tarry/core/expression/spelling.hpp>
#include <tarry/problems/converting/constants.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tarry::converting {
namespace {

constexpr std::size_t max_work = 20'000'000;
/// Of terms, through the definitions that they use.
constexpr int max_evaluation_depth = 1000;
constexpr double max_whole = 1e6;

double operated(const std::string& symbol, double x, double y) {
    if (symbol == "+") return x + y;
    if (symbol == "-") return x - y;
    if (symbol == "*") return x * y;
    if (symbol == "/") return x / y;
    if (symbol == "^") return std::pow(x, y);
    if (symbol == "~") return -x;
    if (symbol == "not") return static_cast<double>(x == 0);
    if (symbol == "&") return static_cast<double>(x != 0 && y != 0);
    if (symbol == "|") return static_cast<double>(x != 0 || y != 0);
    if (symbol == "!=") return static_cast<double>(x != y);
    return static_cast<double>((symbol[0] == '<' && x < y) || (symbol[0] == '>' && x > y) ||
                               (symbol.ends_with('=') && x == y));
}

std::optional<std::size_t> arity_of(const std::string& name) {
    if (name == "if" || name == "sum" || name == "del_shft") return 3;
    if (name == "delay" || name == "shift") return 2;
    const Builtin* builtin = builtin_named(name);
    return builtin == nullptr ? std::nullopt : std::optional(builtin->arity);
}

class Deeper {
public:
    explicit Deeper(int& depth) : depth_(depth) { ++depth_; }
    ~Deeper() { --depth_; }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;

private:
    int& depth_;
};

}  // namespace

Constants::Constants(const OdeFile& file) : file_(file) {
    const auto add = [&](const auto& belongs) {
        for (const Declaration& each : file.declarations) {
            if (!belongs(each)) continue;
            address_[each.name] = static_cast<int>(memory_.size());
            memory_.push_back(&each);
        }
    };
    add([](const Declaration& each) { return each.is_among_constants; });
    first_variable_ = static_cast<int>(memory_.size());
    add([](const Declaration& each) { return each.role == Role::variable && !each.is_among_constants; });
    add([](const Declaration& each) { return each.role == Role::fixed; });
}

void Constants::spend(std::size_t amount) {
    work_ += amount;
    if (work_ > max_work) throw Refusal("with its sums and tables written out the model is too large.");
}

double Constants::value(const Term& term, const Bindings& bindings) {
    spend(1);
    const Deeper deeper(depth_);
    if (depth_ > max_evaluation_depth) throw Refusal("a definition that is used here depends on itself.");
    if (term.kind == Term::Kind::number) return term.value;
    if (term.kind == Term::Kind::name) return of_name(term.name, bindings);
    if (term.kind == Term::Kind::call) return of_call(term, bindings);
    const double first = value(term.arguments[0], bindings);
    return operated(term.name, first, term.arguments.size() > 1 ? value(term.arguments[1], bindings) : 0);
}

std::optional<double> Constants::known(const Term& term, const Bindings& bindings) {
    try {
        return value(term, bindings);
    } catch (const Refusal&) {
        return std::nullopt;
    }
}

int Constants::whole(const Term& term, const Bindings& bindings) {
    const double number = value(term, bindings);
    if (!(std::abs(number) <= max_whole)) throw Refusal(fmt::format("{} cannot be an index.", number));
    return static_cast<int>(number);
}

double Constants::of_name(const std::string& name, const Bindings& bindings) {
    const auto bound = bindings.find(name);
    if (bound != bindings.end() && !std::isnan(bound->second)) return bound->second;
    if (name == "pi") return std::numbers::pi;
    const Declaration* found = bound != bindings.end() || name == "t" ? nullptr : &quantity(name);
    if (found == nullptr || found->role == Role::variable || found->role == Role::solved) {
        throw Refusal(fmt::format(
            "\"{}\" is not constant, as a table, the limits of a sum and the distance of a shift must be.",
            name));
    }
    if (found->role == Role::parameter) parameters_read.insert(name);
    return value(found->term);
}

double Constants::of_call(const Term& call, const Bindings& bindings) {
    const Declaration* declared = callee(call);
    const auto argument = [&](std::size_t k) { return value(call.arguments[k], bindings); };
    if (declared != nullptr && declared->role == Role::table) return looked_up(*declared, argument(0));
    if (declared != nullptr) {
        Bindings inner;
        if (const auto time = bindings.find("t"); time != bindings.end()) inner.insert(*time);
        for (std::size_t k = 0; k < call.arguments.size(); ++k) inner[declared->arguments[k]] = argument(k);
        return value(declared->term, inner);
    }
    if (const Builtin* builtin = builtin_named(call.name))
        return builtin->value(argument(0), builtin->arity > 1 ? argument(1) : 0);
    if (call.name == "if") return argument(argument(0) != 0 ? 1 : 2);
    if (call.name == "shift")
        return of_name(shifted(call.arguments[0], whole(call.arguments[1], bindings)).name, {});
    if (call.name != "sum") throw Refusal("a delay stands where a constant is needed.");
    double sum = 0;
    Bindings inner = bindings;
    for (int k = whole(call.arguments[0], bindings), last = whole(call.arguments[1], bindings); k <= last;
         ++k) {
        inner["i'"] = k;
        sum += value(call.arguments[2], inner);
    }
    return sum;
}

const std::vector<double>& Constants::samples(const Declaration& table) {
    const auto& [count, low, high, given] = table.samples;
    if (!given.empty()) return given;
    if (const auto found = samples_.find(table.name); found != samples_.end()) return found->second;
    std::vector<double> values;
    for (int k = 0; k < count; ++k) {
        const double place = low + k * ((high - low) / (count - 1));
        values.push_back(value(table.term, {{"t", place}}));
        if (!std::isfinite(values.back()))
            throw Refusal(fmt::format("the table {} has no value at {}.", table.name, place));
    }
    return samples_[table.name] = std::move(values);
}

double Constants::looked_up(const Declaration& table, double x) {
    const std::vector<double>& y = samples(table);
    const auto& [count, low, high, given] = table.samples;
    const double place = (x - low) / ((high - low) / (count - 1));
    const auto left = static_cast<std::size_t>(std::fmin(std::fmax(place, 0), count - 2));
    return y[left] + (y[left + 1] - y[left]) * (place - static_cast<double>(left));
}

const Declaration& Constants::shifted(const Term& first, int distance) const {
    const auto found = address_.find(first.name);
    if (first.kind != Term::Kind::name || found == address_.end())
        throw Refusal("the first argument of a delay or a shift must name a variable.");
    const int address = found->second + distance;
    if (address < 0 || address >= std::ssize(memory_) ||
        (address < first_variable_) != (found->second < first_variable_))
        throw Refusal(fmt::format("a shift of {} by {} leaves the declared names.", first.name, distance));
    return *memory_[address];
}

const Declaration* Constants::callee(const Term& call) const {
    const Declaration* declared = file_.find(call.name);
    auto arity = arity_of(call.name);
    if (declared != nullptr && declared->role == Role::table) arity = 1;
    if (declared != nullptr && declared->role == Role::function) arity = declared->arguments.size();
    if (!arity && declared == nullptr && !is_keyword(call.name)) refuse_unknown(call.name);
    if (!arity) throw Refusal(fmt::format("{} is not a function. Is a * missing, or a delay?", call.name));
    if (*arity != call.arguments.size())
        throw Refusal(fmt::format("{} has the wrong number of arguments.", call.name));
    return declared;
}

const Declaration& Constants::quantity(const std::string& name) const {
    const Declaration* declared = file_.find(name);
    if (declared == nullptr) refuse_unknown(name);
    if (declared->role == Role::function || declared->role == Role::table)
        throw Refusal(fmt::format("{} needs its arguments.", name));
    return *declared;
}

void Constants::refuse_unknown(const std::string& name) const {
    if (name == "i'") throw Refusal("i' has a value only within the sum itself.");
    if (std::ranges::count(file_.auxiliaries, name, &Assignment::name) > 0)
        throw Refusal(fmt::format("{} is an auxiliary quantity, which XPPAUT lets no formula use.", name));
    std::vector<std::string> names;
    for (const Declaration& each : file_.declarations) names.push_back(each.name);
    throw Refusal(fmt::format("unknown name \"{}\".{}", name, did_you_mean(name, names)));
}

}  // namespace tarry::converting
