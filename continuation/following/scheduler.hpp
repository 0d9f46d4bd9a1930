// Several branches at once, with the results that they would have one after another.
#pragma once

#include <tarry/continuation/following/follow.hpp>

#include <functional>
#include <variant>

namespace tarry {

/// The starts are numbered from 0, and all calls come one at a time.
struct Scheduler {
    /// Why there is no branch.
    struct Refusal {
        std::string cause;
        bool none_exists = false;
    };
    using Outcome = std::variant<Traced, Refusal>;

    /// May turn false as earlier starts are taken, and then stays so.
    std::function<bool(std::size_t)> is_wanted;
    /// Gets each start that is still wanted at its turn, in order. After an interruption none is begun.
    std::function<void(std::size_t, Outcome)> take;
    GoesOn goes_on;

    /// Traces the first `count` of the starts, on the threads of the options. Each keeps watch for all that
    /// follow it.
    void trace(std::span<const Start> starts, std::size_t count, const Options& options) const;
};

}  // namespace tarry
