// Chooses the method and the width of each step, and tries until one is accurate.
#pragma once

#include <tarry/core/simulation/events/events.hpp>
#include <tarry/core/simulation/stepping/layers.hpp>
#include <tarry/core/simulation/stepping/lobatto.hpp>
#include <tarry/core/simulation/stepping/radau.hpp>
#include <tarry/core/simulation/stepping/switching.hpp>

#include <optional>

namespace tarry::simulation {

/// The order of the functional method of this name, and the highest for any other.
int order_of(const std::string& method);

class Stepper {
public:
    enum class Outcome : std::uint8_t {
        accurate,
        collapsed,
        not_finite,
        unsolved,  ///< Newton's method has failed in a fixed step
    };

    /// A model is forced if it depends on time itself.
    Stepper(const Program& program, Past& past, Dynamics& dynamics, Events& events,
            const SimulationOptions& options, bool is_forced);

    /// Fills in the past's step from its constants and the rates at its start.
    Outcome take_step();

    /// Whether the equations' stiffness does not limit the steps.
    [[nodiscard]] bool is_implicit() const { return is_implicit_; }
    /// An explicit method leaves single steps to the implicit one, where a neutral term reads within them.
    [[nodiscard]] bool was_step_implicit() const { return was_step_implicit_; }
    /// The guard of a layer that has shortened the last attempts, if one has.
    [[nodiscard]] std::optional<NodeId> layer_ahead() const { return layers_.just_ahead(); }

    Attempt attempt;
    Accuracy accuracy;
    std::int64_t rejected = 0;
    std::int64_t switches = 0;

private:
    [[nodiscard]] double shortest_width() const;
    [[nodiscard]] double first_width() const;
    [[nodiscard]] double planned_width() const;
    [[nodiscard]] bool is_lobatto_due() const { return lobatto_ && !is_implicit_ && !lobatto_->is_resting(); }
    void begin_attempt();
    bool try_lobatto();
    bool try_width();
    bool try_planned_width();
    /// Judges the attempt, and plans the next width, which is at most `growth` times this one.
    bool is_accurate(bool is_finite, double growth);
    Outcome shrink_until_accurate();
    void change_method(double width);
    bool try_other_method(double width);
    void clear_step();

    const Program* program_;
    Past* past_;
    Dynamics* dynamics_;
    Events* events_;
    const SimulationOptions* options_;
    Layers layers_;
    FunctionalMethod functional_;
    std::optional<DormandPrince> pair_;
    std::optional<Lobatto> lobatto_;      ///< if the method may change, and the tape has lanes
    std::optional<Radau> radau_;          ///< made when it is first needed
    std::optional<Switching> switching_;  ///< if the method may change
    bool is_implicit_;
    bool was_step_implicit_ = false;
    int error_order_ = 0;  ///< of the last attempt's method
    double width_;         ///< what accuracy allows
    double longest_width_;
    double last_allowed_ = infinity;  ///< the width that the last step's error would allow
};

}  // namespace tarry::simulation
