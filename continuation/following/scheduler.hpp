// Several branches at once, with the results that they would have one after another.
#pragma once

#include <tarry/continuation/following/follow.hpp>

#include <functional>
#include <variant>

namespace tarry {

/// The starts are numbered from 0, and `is_wanted` and `take` are called one at a time.
struct Scheduler {
    /// Why there is no branch.
    struct Refusal {
        std::string cause;
        bool none_exists = false;
    };
    using Outcome = std::variant<Traced, Refusal>;
    /// Gets a start, the places to watch, and a test of whether it is still wanted.
    using Elsewhere = std::function<std::optional<Outcome>(const Start&, const std::vector<Vector>&,
                                                           const std::function<bool()>&)>;

    /// May turn false as earlier starts are taken, and then stays so.
    std::function<bool(std::size_t)> is_wanted;
    /// Gets each start that is still wanted at its turn, in order. After an interruption none is begun.
    std::function<void(std::size_t, Outcome)> take;
    GoesOn goes_on;
    /// If given, the threads only wait for this. No outcome for a start that is wanted is an interruption.
    Elsewhere elsewhere;

    /// Traces the first `count` of the starts, on the threads of the options. Each keeps watch for all that
    /// follow it.
    void trace(std::span<const Start> starts, std::size_t count, const Options& options) const;
};

/// As follow_watching(), with a Failure as a refusal.
Scheduler::Outcome outcome_of(const Start& start, const Options& options, const std::vector<Vector>& watched,
                              const GoesOn& goes_on);

}  // namespace tarry
