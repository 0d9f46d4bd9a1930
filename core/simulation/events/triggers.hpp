// Watches a step for the jumps that the state triggers.
#pragma once

#include <tarry/core/simulation/events/scanner.hpp>
#include <tarry/core/simulation/past/dynamics.hpp>

#include <optional>
#include <vector>

namespace tarry::simulation {

/// A condition triggers its jump when it passes through zero. Neither starting there nor jumping over it
/// does.
class Triggers {
public:
    Triggers(const Program& program, Past& past, const SimulationOptions& options);

    /// The first time within the step, up to `end`, at which a jump is due.
    std::optional<double> find(double end);
    /// The jumps that are due at the time last found, in the order written. Each is given once.
    std::vector<const CompiledJump*> take_due();
    /// Finds on which side each condition is after a jump, from the rates there.
    void restart(std::span<const double> rates);
    /// Says so if the last jumps have come too close together to be told apart.
    [[nodiscard]] std::optional<Stop> pile_up() const { return pile_up_; }

private:
    struct Watch {
        double side = 0;  ///< the sign of the condition, once it has had one
        double slack = 0;
        double beyond = 0;  ///< how far it lay on the other side at the step's start
        bool is_due = false;
        bool has_fired = false;  ///< at the present time
        double fired_at = -infinity;
        double value_then = 0;
        double excursion = 0;  ///< its greatest size since then
        double greatest_excursion = 0;
        int crowded = 0;  ///< how many of its jumps in a row were lost in rounding
    };

    void measure_slack(double time);
    void count(std::size_t index, double time);

    const Program* program_;
    Past* past_;
    Reader conditions_, rates_;
    Scanner scanner_;
    std::vector<Watch> watches_;
    std::vector<double> rounding_;
    std::optional<Stop> pile_up_;
};

}  // namespace tarry::simulation
