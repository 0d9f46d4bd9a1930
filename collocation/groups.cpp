#include <tarry/collocation/groups.hpp>

#include <algorithm>
#include <numeric>

namespace tarry {
namespace {

bool reads_own_interval(const LinearisedOrbit& orbit, int stencil) {
    const int degree = orbit.mesh->degree();
    const int* const nodes = orbit.first_nodes.col(stencil).data();
    for (int first = 0; first < orbit.mesh->size(); first += degree) {
        if (std::count(nodes + first, nodes + first + degree, first) > 0) return true;
    }
    return false;
}

}  // namespace

int ChannelGroups::leader_of(int channel) const {
    while (leaders_[channel] != channel) channel = leaders_[channel];
    return channel;
}

void ChannelGroups::join(const LinearisedOrbit& orbit) {
    int stencil = -1;
    bool is_within = false;
    for (const Field::Term& term : orbit.field->terms) {
        const int one = leader_of(term.row);
        const int other = leader_of(term.channel);
        if (one == other) continue;
        if (term.stencil != stencil) is_within = reads_own_interval(orbit, stencil = term.stencil);
        if (is_within) leaders_[std::max(one, other)] = std::min(one, other);
    }
    for (int& leader : leaders_) leader = leaders_[leader];
}

void ChannelGroups::find(const LinearisedOrbit& orbit, int most) {
    const int all = orbit.field->channels;
    channels_.resize(all);
    std::iota(channels_.begin(), channels_.end(), 0);
    leaders_ = channels_;
    join(orbit);
    std::ranges::sort(channels_, {}, [&](int channel) { return std::pair(leaders_[channel], channel); });
    starts_.clear();
    for (int k = 0; k < all; ++k) {
        if (leaders_[channels_[k]] == channels_[k]) starts_.push_back(k);
    }
    starts_.push_back(all);
    if (std::ranges::adjacent_find(starts_, [&](int a, int b) { return b - a > most; }) == starts_.end())
        return;
    std::ranges::sort(channels_);
    starts_ = {0, all};
}

}  // namespace tarry
