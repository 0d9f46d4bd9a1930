#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/explicit.hpp>
#include <tarry/core/model/names/resolver.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry {
namespace {

using Kind = Symbol::Kind;

constexpr std::size_t max_definition_depth = 100;
constexpr std::size_t max_expansions = 100'000;
constexpr std::size_t max_effort = 2'000'000;
constexpr int max_loop_depth = 8;
constexpr double greatest_index = 1e9;

const Bindings no_bindings;

void require_subscripts(const Use& use, std::size_t count) {
    if (use.subscripts.size() == count) return;
    const std::string& name = use.name.text;
    throw SyntaxError(use.name.offset, count == 0 ? name + " takes no index."
                                                  : fmt::format("{} needs {} {}, as in {}.", name, count,
                                                                count == 1 ? "index" : "indices",
                                                                subscripted(name, Subscripts(count))));
}

SyntaxError no_function(const Use& use) {
    return {use.name.offset,
            fmt::format("{0} is not a function. To multiply, write {0}*(...).", use.name.text)};
}

}  // namespace

Resolver::Resolver(const Names& names, Graph& graph, std::span<const double> parameters,
                   MistakeList& mistakes)
    : names_(names), graph_(graph), parameters_(parameters), mistakes_(mistakes), fixed_(names.fixed) {}

Quantity Resolver::read_at(const Setting& setting, const std::function<Quantity()>& work) {
    const Setting* outer = std::exchange(setting_, &setting);
    const std::size_t depth = expanding_.size();
    const std::size_t delayed_depth = delayed_depth_;
    std::optional<Quantity> value;
    try {
        value = work();
        check_loop_depth(std::max(value->real.id, value->imag.id));
    } catch (const SyntaxError& error) {
        mistakes_.add(setting.path, error.offset, error.what());
        expanding_.resize(depth);
        delayed_depth_ = delayed_depth;
    } catch (const std::length_error& error) {
        mistakes_.give_up(setting.path, error.what());
    }
    setting_ = outer;
    return value ? *value : graph_.constant(1);
}

Quantity Resolver::read(const std::string& text, const Setting& setting, Locals locals) {
    return read_at(setting, [&] {
        for (const auto& [index, value] : *setting.bindings)
            locals.try_emplace(index, graph_.constant(value));
        auto tokens = tokens_.find(text);
        if (tokens == tokens_.end()) tokens = tokens_.emplace(text, tokenise(text)).first;
        return parse_expression(graph_, tokens->second, *this, std::move(locals));
    });
}

Expr Resolver::read_real(const std::string& text, const Member& delay, const char* key, Expr unknown) {
    const Path path{"delays", delay.entry->path[1], key};
    const Quantity value =
        read(text, {path, &delay.bindings, unknown.graph != nullptr ? &delay : nullptr, unknown});
    if (!value.is_real()) mistakes_.add(path, 0, "this must be real. Take real, imag or abs of it.");
    return value.real;
}

Quantity Resolver::parse(const std::string& text, const Path& path, const Bindings& bindings) {
    return finished(read(text, {path, &bindings}), path);
}

Quantity Resolver::value_of(const Symbol& symbol, const Member& member) {
    const Path& path = member.entry->path;
    return finished(read_at({path, &no_bindings}, [&] { return expand(symbol, member, {}); }), path);
}

Expr Resolver::speed_of(const Member& threshold) {
    const Expr speed =
        read_real(names_.definitions.thresholds[threshold.entry->source].speed, threshold, "speed");
    return finished(speed, threshold.entry->path).real;
}

Expr Resolver::rate_of(int channel) {
    const Channel& own = names_.channels[channel];
    if (own.has_successor()) return at(channel + own.symbol->parts(), graph_.time());
    const Member& member = *own.member;
    if (!rates_.contains(&member)) {
        enter(member.name + std::string(member.order(), '\''), 0);
        const auto& section = member.is_algebraic() ? names_.definitions.algebraic : names_.equations;
        const Quantity rate = parse(section[member.entry->source].text, member.entry->path, member.bindings);
        expanding_.pop_back();
        if (!rate.is_real() && !own.symbol->is_complex) {
            mistakes_.add(
                member.entry->path, 0,
                fmt::format(
                    R"(this is complex, and {} is real. Take real, imag or abs of it, or list {} under "complex".)",
                    member.name, own.symbol->key().name));
        }
        rates_.emplace(&member, rate);
    }
    return own.is_imaginary ? rates_.at(&member).imag : rates_.at(&member).real;
}

void Resolver::check_unused() {
    for (const auto& [name, symbol] : names_.symbols) {
        if (symbol.kind != Kind::formula) continue;
        const std::vector<Quantity> arguments(symbol.key().arguments.size(), at(0, graph_.time()));
        std::set<const Entry*> checked;
        for (const auto& each : symbol.members) {
            const Member& member = each.second;
            if (checked.insert(member.entry).second)
                read_at({member.entry->path, &no_bindings},
                        [&, &own = symbol] { return expand(own, member, arguments); });
        }
    }
}

std::optional<int> Resolver::number_in(const std::string& text, const Path& path) {
    std::optional<int> number;
    read_at({path, &no_bindings}, [&] {
        const Quantity value = parse_expression(graph_, tokenise(text), *this);
        number = whole_number(value.is_real() ? value.real : graph_.time(), 0);
        return value;
    });
    return number;
}

std::optional<int> Resolver::number_in_key(const std::vector<Token>& subscript, const Path& path) {
    std::optional<int> number;
    read_at({path, &no_bindings}, [&] {
        try {
            if (subscript.size() == 2 && subscript[0].kind == Token::Kind::name &&
                !defines(subscript[0].text)) {
                throw SyntaxError(
                    0, fmt::format(R"({0} is no index. Add "indices": {{"{0}": {{"from": 0, "to": 9}}}}.)",
                                   subscript[0].text));
            }
            const Quantity value = parse_expression(graph_, subscript, *this);
            number = whole_number(value.is_real() ? value.real : graph_.time(), 0);
            return value;
        } catch (const SyntaxError& error) {
            throw SyntaxError(Mistake::in_name, error.what());
        }
    });
    return number;
}

double Resolver::fix(Expr value) {
    if (graph_[value.id].op == Op::constant) return graph_[value.id].value;
    for (const NodeId id : graph_.reachable({&value.id, 1})) {
        if (graph_[id].op == Op::parameter) fixed_.insert(graph_[id].index);
    }
    return Explicit(graph_, {value.id}, parameters_)(0).front();
}

void Resolver::spend_on(const Path& path, std::size_t effort) try {
    spend(effort);
} catch (const std::length_error& error) {
    mistakes_.give_up(path, error.what());
}

bool Resolver::defines(const std::string& name) const {
    return names_.find(name) != nullptr;
}

std::optional<Quantity> Resolver::meaning(const Use& use) {
    const Symbol* symbol = names_.find(use.name.text);
    if (symbol == nullptr) return std::nullopt;
    if (symbol->kind == Kind::index) {
        throw SyntaxError(
            use.name.offset,
            fmt::format("{0} is an index. It has a value only under a key such as u[{0}], or within sum.",
                        use.name.text));
    }
    if (symbol->kind == Kind::array) return of_array(use, *symbol);
    require_subscripts(use, symbol->key().subscripts.size());
    if (symbol->kind == Kind::table) return of_table(use, *symbol);
    if (const Member* member = symbol->member(use.subscripts)) return of_member(use, *symbol, *member);
    const auto& members = symbol->members;
    if (members.empty()) return at(0, graph_.time());
    return stray(use, fmt::format("{} to {}. Give the ends entries of their own, or let the index wrap",
                                  members.begin()->second.name, members.rbegin()->second.name));
}

Quantity Resolver::of_array(const Use& use, const Symbol& array) {
    const auto& [name, shape, values] = names_.definitions.arrays[array.source()];
    require_subscripts(use, shape.size());
    if (!use.arguments.empty()) throw no_function(use);
    std::size_t place = 0;
    for (std::size_t i = 0; i < shape.size(); ++i) {
        if (use.subscripts[i] < 0 || use.subscripts[i] >= shape[i]) {
            Subscripts last = shape;
            for (int& subscript : last) --subscript;
            return stray(use, subscripted(name, Subscripts(shape.size())) + " to " + subscripted(name, last));
        }
        place = place * shape[i] + use.subscripts[i];
    }
    return graph_.constant(use.primes > 0 ? 0 : values[place]);
}

Quantity Resolver::of_table(const Use& use, const Symbol& table) {
    if (use.arguments.size() != 1 || !use.arguments[0].is_real())
        throw SyntaxError(use.name.offset,
                          fmt::format("the table {0} takes one real argument, as in {0}(t).", use.name.text));
    const Interpolant& function = names_.tables[table.source()];
    return use.primes > 0 ? derivative_at(use, std::cref(function)) : function(use.arguments[0].real);
}

Quantity Resolver::of_member(const Use& use, const Symbol& symbol, const Member& member) {
    const auto fail = [&](const std::string& cause) { return SyntaxError(use.name.offset, cause); };
    const auto& arguments = use.arguments;
    const auto expanded = [&](const std::vector<Quantity>& with) -> Quantity {
        if (&member == setting_->solved) return setting_->unknown;
        enter(member.name, use.name.offset);
        expanding_.pop_back();
        return expand(symbol, member, with);
    };
    if (const std::size_t count = symbol.key().arguments.size(); count > 0) {
        if (arguments.size() != count) {
            throw fail(fmt::format("{} is defined as {}, and has {} arguments here.", use.name.text,
                                   member.entry->path[1], arguments.size()));
        }
        return use.primes > 0 ? derivative_at(use, [&](Expr x) { return expanded({x}); })
                              : expanded(arguments);
    }
    const bool is_delayed = arguments.size() == 1 && graph_[arguments[0].real.id].op != Op::time;
    const std::size_t outer = std::exchange(delayed_depth_, is_delayed ? expanding_.size() : delayed_depth_);
    Quantity value = expanded({});
    delayed_depth_ = outer;
    for (int k = 0; k < use.primes; ++k) value = rate_of(value, use.prime_offset);
    if (arguments.empty()) return value;
    if (arguments.size() > 1 || !arguments[0].is_real())
        throw fail(use.name.text + " takes one argument, a time such as t - 1.");
    const Expr time = arguments[0].real;
    // A constant, called with what is no time: A(1 - u) where A*(1 - u) was meant.
    const bool is_constant =
        graph_.dependence(value.real.id).none() && graph_.dependence(value.imag.id).none();
    if (symbol.kind == Kind::parameter || &member == setting_->solved ||
        (mistakes_.empty() && is_constant && !is_time(graph_, time.id)))
        throw no_function(use);
    note_place(time.id, use.name.offset);
    return delayed_within(*this, value, time);
}

Quantity Resolver::stray(const Use& use, const std::string& range) {
    std::vector<std::string> values;
    for (const auto& [index, value] : *setting_->bindings)
        values.push_back(fmt::format("{} = {}", index, value));
    strays_.push_back({setting_->path, use.name.offset,
                       fmt::format("{}the index of {} is out of range. There are {}.",
                                   values.empty() ? "" : fmt::format("at {} ", fmt::join(values, ", ")),
                                   subscripted(use.name.text, use.subscripts), range)});
    return at(-static_cast<int>(strays_.size()), graph_.time());
}

void Resolver::enter(const std::string& name, std::size_t offset) {
    if (const auto first = std::ranges::find(expanding_, name); first != expanding_.end()) {
        if (std::cmp_less(first - expanding_.begin(), delayed_depth_) && !name.ends_with('\'')) {
            throw SyntaxError(
                offset,
                fmt::format(
                    R"({0} reads its own past, which a definition cannot. Move it to "algebraic", where it is a variable with a history.)",
                    name));
        }
        throw SyntaxError(
            offset,
            fmt::format("these are defined in a circle: {} -> {}.{}",
                        fmt::join(first, expanding_.end(), " -> "), name,
                        name.ends_with('\'') ? " Solve the equations for their highest derivatives." : ""));
    }
    if (expanding_.size() >= max_definition_depth)
        throw SyntaxError(offset,
                          fmt::format("definitions are nested more than {} deep.", max_definition_depth));
    expanding_.push_back(name);
}

Quantity Resolver::expand(const Symbol& symbol, const Member& member,
                          const std::vector<Quantity>& arguments) {
    if (symbol.kind == Kind::variable) {
        const Expr real = at(member.channel, graph_.time());
        return symbol.is_complex ? Quantity(real, at(member.channel + 1, graph_.time())) : real;
    }
    if (symbol.kind == Kind::parameter) {
        const int index = symbol.source();
        return fixed_.contains(index) ? graph_.constant(parameters_[index]) : graph_.parameter(index);
    }
    std::pair<const Member*, std::vector<NodeId>> key{&member, {}};
    for (const auto& [real, imag] : arguments) key.second.insert(key.second.end(), {real.id, imag.id});
    if (const auto known = expanded_.find(key); known != expanded_.end()) return known->second;
    if (expanded_.size() >= max_expansions)
        throw std::length_error("the definitions are expanded more than 100000 times");
    expanding_.push_back(member.name);
    const bool is_delay = symbol.kind == Kind::threshold || symbol.kind == Kind::implicit;
    const Quantity value = is_delay ? delay(symbol, member) : formula(symbol, member, arguments);
    expanding_.pop_back();
    check_loop_depth(value.real.id);
    return expanded_.emplace(key, value).first->second;
}

Quantity Resolver::formula(const Symbol& symbol, const Member& member,
                           const std::vector<Quantity>& arguments) {
    const Entry& entry = *member.entry;
    Locals locals;
    for (std::size_t i = 0; i < arguments.size(); ++i)
        locals.insert_or_assign(entry.key.arguments[i], arguments[i]);
    const auto& section =
        symbol.kind == Kind::output ? names_.definitions.outputs : names_.definitions.define;
    return read(section[entry.source].text, {entry.path, &member.bindings}, std::move(locals));
}

Expr Resolver::delay(const Symbol& symbol, const Member& member) {
    const Expr unknown = graph_.new_bound(member.name);
    if (symbol.kind == Kind::implicit) {
        const auto& implicit = names_.definitions.implicit[member.entry->source];
        const Expr zero = read_real(implicit.solves, member, "solves", unknown);
        if (mistakes_.empty() && !graph_.dependence(zero.id).on_bound(graph_[unknown.id].index)) {
            mistakes_.add({"delays", implicit.name, "solves"}, 0,
                          "the expression to solve does not contain " + implicit.name + ".");
        }
        return root(zero, unknown, read_real(implicit.guess, member, "guess"));
    }
    const auto& threshold = names_.definitions.thresholds[member.entry->source];
    const Expr speed = read_real(threshold.speed, member, "speed");
    const Expr distance = read_real(threshold.distance, member, "distance");
    const Expr now = graph_.time();
    const Expr s = graph_.new_bound("s");
    const Expr covered = integral(delayed(speed, s), s, now - unknown, now, true);
    return root(covered - distance, unknown, distance / speed, true);
}

void Resolver::unknown(const Token& name, std::vector<std::string> also_known) {
    if (mistakes_.has(setting_->path, name.offset)) return;
    std::vector<std::string> known;
    for (const auto& symbol : names_.symbols) known.push_back(symbol.first);
    known.insert(known.end(), also_known.begin(), also_known.end());
    mistakes_.add(setting_->path, name.offset,
                  "unknown name \"" + name.text + "\"." + did_you_mean(name.text, known));
}

void Resolver::note_place(NodeId variable, std::size_t offset) {
    if (!places_.contains(variable)) places_[variable] = {setting_->path, offset, ""};
}

int Resolver::whole_number(Expr value, std::size_t offset) {
    if (!graph_.dependence(value.id).none())
        throw SyntaxError(offset, "an index must be a constant whole number, and this one is not constant.");
    const double number = fix(value);
    const double whole = std::round(number);
    if (std::abs(whole) <= greatest_index && std::abs(number - whole) <= 1e-12 * std::abs(whole))
        return static_cast<int>(whole);
    throw SyntaxError(offset,
                      fmt::format("an index must be a whole number of at most {:g}, and this one is {}.",
                                  greatest_index, number));
}

std::optional<std::pair<int, int>> Resolver::ends_of(const std::string& index) const {
    const Symbol* symbol = names_.find(index);
    return symbol != nullptr && symbol->kind == Kind::index ? std::optional(symbol->ends) : std::nullopt;
}

void Resolver::spend(std::size_t effort) {
    effort_ += effort;
    if (effort_ <= max_effort) return;
    throw std::length_error(fmt::format(
        "with their definitions written out the equations have more than {} symbols", max_effort));
}

/// An integral or an implicit delay that is worked out anew at each trial of another multiplies its cost.
void Resolver::check_loop_depth(NodeId last) {
    for (auto id = static_cast<NodeId>(loop_depths_.size()); id <= last; ++id) {
        const Node& node = graph_[id];
        int depth = 0;
        for (const NodeId arg : node.args) {
            if (arg >= 0 && !graph_.dependence(arg).bound.empty()) depth = std::max(depth, loop_depths_[arg]);
        }
        if (node.op == Op::integral || node.op == Op::root) ++depth;
        if (depth > max_loop_depth) {
            throw std::length_error(
                fmt::format("integrals and named delays are nested more than {} deep", max_loop_depth));
        }
        loop_depths_.push_back(depth);
    }
}

}  // namespace tarry
