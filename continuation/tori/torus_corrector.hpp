// Brings a guess onto a torus, with as many modes as the tolerance needs.
#pragma once

#include <tarry/collocation/tori/exponents.hpp>
#include <tarry/collocation/tori/recurrence.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/system.hpp>

namespace tarry {

/// The unknowns of a torus, or a change of them.
struct TorusState {
    TorusSeries series;
    Vector free;  ///< the free parameters
    double error = 0;
    Harmonics next_modes;   ///< those with which to begin at a nearby torus
    Harmonics ample_modes;  ///< the same with far less left out. They may be more than a series may have.
    int iterations = 0;     ///< that Newton's method took from the guess
};

/// `state` plus `factor` times `change`, on the modes of both.
TorusState moved(const TorusState& state, const TorusState& change, double factor);

/// The series does not meet the tolerance within the number of modes that it may have.
struct Unresolved : StepFailure {
    explicit Unresolved(const std::string& cause) : StepFailure(cause, End::breakup) {}
};

class TorusCorrector {
public:
    /// `like` gives the sizes of the variables, the forcing periods that a turn takes, and with two free
    /// parameters the rotation number. States have the second angle that `shear` makes of that of results.
    TorusCorrector(Problem problem, const Point& like, int shear);

    [[nodiscard]] const Problem& problem() const { return problem_; }
    [[nodiscard]] bool is_forced() const { return field_.field().is_forced; }
    [[nodiscard]] int shear() const { return shear_; }
    /// The most that any series may have.
    [[nodiscard]] Eigen::Index most_modes() const;

    [[nodiscard]] TorusState state_of(const Point& torus) const;
    /// With its extremes, but no exponents.
    [[nodiscard]] Point bare_point(const TorusState& state) const;
    [[nodiscard]] Point point_at(const TorusState& state, ExponentEffort effort) const;
    [[nodiscard]] std::optional<Recurrence> recurrence_at(const TorusState& state, ExponentGroup group) const;

    /// Of each channel: its range, or a part `least` of its size if it hardly varies.
    [[nodiscard]] Vector units_of(const TorusSeries& series, double least) const;

    /// The torus whose angles are in phase with those of `anchor`, and whose difference from the guess has no
    /// product with `border`. Without free parameters that is ignored. Throws StepFailure.
    TorusState correct(TorusState guess, const TorusSeries& anchor, const TorusState& border,
                       Eigen::Index modes);
    /// A border that holds one free parameter.
    [[nodiscard]] TorusState holding(int parameter) const;

private:
    class Iteration;

    /// That of the problem, or less for a thin torus.
    [[nodiscard]] double tolerance_for(const TorusSeries& series) const;

    Problem problem_;
    TorusField field_;
    int shear_;
    double ratio_;  ///< of the frequencies of a state, where that is held
    Vector sizes_;
    Eigen::Index block_;  ///< the size of the preconditioner's dense part, which grows if GMRES is slow
};

}  // namespace tarry
