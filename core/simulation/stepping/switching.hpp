// When the default method tries a step of the other kind, explicit or implicit.
#pragma once

#include <tarry/core/simulation/past/dynamics.hpp>

#include <optional>

namespace tarry::simulation {

/// The other method is tried at the width at which it would be the cheaper, and taken if that step is
/// accurate. A measure of stiffness saves the trials that have no hope, and each that fails makes the next
/// wait longer.
class Switching {
public:
    Switching(const Program& program, Past& past, Dynamics& dynamics);

    /// Called before each step, with the width that the present method would take, the most that any may, and
    /// the rates at present. Gives the width to try, if any.
    std::optional<double> trial(bool is_implicit, double width, double room, std::span<const double> rates) {
        widest_ = std::max(width, fading * widest_);
        if (--steps_until_look_ > 0) return std::nullopt;
        return look(is_implicit, is_implicit ? width : widest_, room, rates);
    }
    void note_trial(bool has_succeeded);

private:
    /// Explicit steps swing about their limit, so the widest of the last few stands for them.
    static constexpr double fading = 0.9;

    std::optional<double> look(bool is_implicit, double width, double room, std::span<const double> rates);
    /// The cost of an implicit step over that of an explicit one. Infinite if there is no Jacobian.
    double cost_ratio();

    const Program* program_;
    Past* past_;
    Dynamics* dynamics_;
    std::optional<double> cost_ratio_;
    double widest_ = 0;
    int pause_;
    int steps_until_look_;
};

}  // namespace tarry::simulation
