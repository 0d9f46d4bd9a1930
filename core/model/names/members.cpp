#include <tarry/core/model/names/members.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// Each choice of values for the key's indices.
std::vector<Bindings> bindings_of(const Entry& entry, Resolver& resolver) {
    std::vector<Bindings> all(1);
    for (const auto& subscript : entry.key.subscripts) {
        const Symbol* index = index_in(subscript, resolver.names());
        if (index == nullptr || all.front().contains(index->key().name)) continue;
        const auto [from, to] = index->ends;
        if (std::ssize(all) * (1L + to - from) > max_members) {
            resolver.mistakes().give_up(entry.path,
                                        fmt::format("this stands for more than {} entries", max_members));
        }
        for (const Bindings& outer : std::exchange(all, {})) {
            for (int value = from; value <= to; ++value) all.emplace_back(outer)[index->key().name] = value;
        }
    }
    return all;
}

/// The subscripts that are numbers, with 0 for the others. Nothing if one is a mistake.
std::optional<Subscripts> numbers_in(const Entry& entry, Resolver& resolver) {
    Subscripts numbers;
    for (const auto& subscript : entry.key.subscripts) {
        const auto number = index_in(subscript, resolver.names()) != nullptr
                                ? 0
                                : resolver.number_in_key(subscript, entry.path);
        if (!number) return std::nullopt;
        numbers.push_back(*number);
    }
    return numbers;
}

}  // namespace

const Symbol* index_in(const std::vector<Token>& subscript, const Names& names) {
    const Symbol* symbol = subscript.size() == 2 ? names.find(subscript.front().text) : nullptr;
    return symbol != nullptr && symbol->kind == Symbol::Kind::index ? symbol : nullptr;
}

std::map<Subscripts, Member> members_of(std::span<const Entry> entries, Resolver& resolver) {
    std::map<Subscripts, Member> members;
    std::map<Subscripts, const Entry*> rivals;
    for (const Entry& entry : entries) {
        auto subscripts = numbers_in(entry, resolver);
        if (!subscripts) continue;
        for (Bindings& bindings : bindings_of(entry, resolver)) {
            resolver.spend_on(entry.path, 1);
            for (std::size_t i = 0; i < subscripts->size(); ++i) {
                if (const Symbol* index = index_in(entry.key.subscripts[i], resolver.names()))
                    (*subscripts)[i] = bindings.at(index->key().name);
            }
            Member& member = members[*subscripts];
            if (member.entry == nullptr || bindings.size() < member.bindings.size()) {
                member = {subscripted(entry.key.name, *subscripts), &entry, std::move(bindings)};
                rivals.erase(*subscripts);
            } else if (bindings.size() == member.bindings.size()) {
                rivals.try_emplace(*subscripts, &entry);
            }
        }
    }
    for (const auto& [subscripts, rival] : rivals) {
        const Member& member = members.at(subscripts);
        resolver.mistakes().add(
            rival->path, Mistake::in_name,
            fmt::format("{} is given twice, here and as \"{}\".{}", member.name, member.entry->path.back(),
                        member.bindings.empty() ? "" : " Give it an entry of its own."));
    }
    return members;
}

}  // namespace tarry
