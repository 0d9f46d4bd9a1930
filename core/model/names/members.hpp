// What keys with indices stand for.
#pragma once

#include <tarry/core/model/names/resolver.hpp>

namespace tarry {

/// The most that one name may stand for, and the most variables of a model.
constexpr int max_members = 100'000;

/// The members that the entries of one name give. Where several fit, that with the most numbers among its
/// subscripts wins, as u[0] does over u[k]. The entries must outlive the result.
std::map<Subscripts, Member> members_of(std::span<const Entry> entries, Resolver& resolver);

/// The index that a subscript names, or null if it is a number.
const Symbol* index_in(const std::vector<Token>& subscript, const Names& names);

}  // namespace tarry
