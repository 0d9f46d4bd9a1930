// The groups of channels that the linearised equations join within one interval.
//
// Units that are coupled only through delays read each other's earlier intervals. Each is then a group, whose
// equations on an interval are solved alone.
#pragma once

#include <tarry/collocation/linearised.hpp>

#include <span>
#include <vector>

namespace tarry {

class ChannelGroups {
public:
    /// The smallest groups for this orbit, or a single one if any would have more than `most` channels.
    void find(const LinearisedOrbit& orbit, int most);

    [[nodiscard]] int count() const { return static_cast<int>(starts_.size()) - 1; }
    [[nodiscard]] std::span<const int> operator[](int group) const {
        return {channels_.data() + starts_[group], channels_.data() + starts_[group + 1]};
    }

private:
    [[nodiscard]] int leader_of(int channel) const;
    void join(const LinearisedOrbit& orbit);

    std::vector<int> leaders_;   ///< for each channel, an earlier one of its group, or itself
    std::vector<int> channels_;  ///< one group after another
    std::vector<int> starts_;
};

}  // namespace tarry
