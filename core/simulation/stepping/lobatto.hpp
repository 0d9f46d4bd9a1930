// One step of collocation at the eight Lobatto nodes, solved by Picard's iteration.
#pragma once

#include <tarry/core/simulation/stepping/accuracy.hpp>

namespace tarry::simulation {

/// The stages of an explicit method wait for each other, but one pass of this iteration takes all nodes at
/// once. Its polynomial is nearly the best of degree 8, so its steps are also about twice as wide as the
/// pair's. Where the iteration fails, as it does once the equations are a little stiff, the method rests.
class Lobatto {
public:
    /// The power of the step's width with which the estimates of error fall.
    static constexpr int error_order = degree + 1;

    /// The dynamics must be plain, and not neutral.
    Lobatto(Dynamics& dynamics, const Accuracy& accuracy, double tolerance);

    /// False if the iteration does not converge, and then it rests.
    bool attempt(Step& step, Attempt& attempt);

    [[nodiscard]] bool is_resting() const { return steps_to_rest_ > 0; }
    /// For longer each time, unless many steps have succeeded in between.
    void rest();
    /// Counts an attempt that another method has made meanwhile.
    void wait() { --steps_to_rest_; }

private:
    /// One for each node but the start, and one for the defect.
    static constexpr int width = degree;
    using Lanes = LaneTape<width>::Lanes;
    struct Tableau;

    void predict(Step& step, const Attempt& attempt);
    /// Integrates the rates to new states, and tells how far from convergence that leaves them: 1 will do.
    double correct(const Step& step, const Attempt& attempt);
    /// The polynomials through the rates, and their errors.
    void conclude(Step& step, Attempt& attempt) const;

    static const Tableau& tableau();

    const Tableau* tableau_;
    Dynamics* dynamics_;
    const Accuracy* accuracy_;
    double rounding_;  ///< in units of the error allowed
    LaneTape<width> lanes_;
    Step solved_;  ///< the last that converged, if it has channels
    double rest_ = 0;
    int steps_to_rest_ = 0;
};

}  // namespace tarry::simulation
