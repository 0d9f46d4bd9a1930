// Chooses the method and the width of each step, and tries until one is accurate.
#pragma once

#include <tarry/core/simulation/events/events.hpp>
#include <tarry/core/simulation/stepping/accuracy.hpp>
#include <tarry/core/simulation/stepping/methods.hpp>

#include <optional>

namespace tarry::simulation {

/// The order of the method of this name; the highest for the default.
int order_of(const std::string& method);

class Stepper {
public:
    enum class Outcome : std::uint8_t { accurate, collapsed, not_finite };

    /// A model is forced if it depends on time itself.
    Stepper(const Program& program, Past& past, Dynamics& dynamics, Events& events,
            const SimulationOptions& options, bool is_forced);

    /// Fills in the past's step from its constants and the rates at its start.
    Outcome take_step();

    Attempt attempt;
    Accuracy accuracy;
    std::int64_t rejected = 0;

private:
    [[nodiscard]] double shortest_width() const;
    [[nodiscard]] double planned_width() const;
    bool try_width(double width);
    void clear_step();

    Past* past_;
    Dynamics* dynamics_;
    Events* events_;
    const SimulationOptions* options_;
    FunctionalMethod functional_;
    std::optional<DormandPrince> pair_;
    double width_;  ///< what accuracy allows
    double longest_width_;
    double last_allowed_ = infinity;  ///< the width that the last step's error would allow
};

}  // namespace tarry::simulation
