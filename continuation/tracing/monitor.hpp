// What watches a branch: it analyses each solution, names the special points, and knows the natural ends.
#pragma once

#include <tarry/continuation/tracing/spectrum.hpp>
#include <tarry/continuation/tracing/system.hpp>

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

namespace tarry {

/// A solution as the driver holds it.
struct Solution {
    Point point;
    Spectrum spectrum;
    Vector x;
    Vector tangent;
    /// The branch meets another here, so its stability on either side cannot be read off this point.
    bool singular = false;
    double error = 0;                     ///< of the discretisation, relative to the solution's size
    std::vector<Estimate<double>> tests;  ///< the monitor's test functions, at the ends of a step
    /// At a birth: how many eigenvalues are unstable on the new branch, if a normal form says so.
    std::optional<int> unstable_beside;
    /// At a special point, if its multiple eigenvalue has fewer modes than it has copies.
    std::optional<int> critical_modes;
    /// The discretisation may lack a symmetry that the model has, by this much.
    double asymmetry = 0;
    std::string doubt;  ///< for a warning, if its spectrum is not watched in full
};

/// Whether a branch turns back in its parameter within a step. Unknown where the parameter's change is lost
/// in its error, as in a canard explosion.
enum class Turn { no, yes, unknown };

/// A critical root or multiplier, and how it came to notice.
struct Crossing {
    Eigenvalue critical;   ///< its error includes that of its place on the branch
    int multiplicity = 1;  ///< of that value; conjugates do not count
    Turn turn = Turn::no;
    bool stands_still = false;  ///< the parameter's change over the step is lost in its error
    bool only_touches = false;  ///< it is known to lie on one side of the boundary both before and after
    bool may_touch = false;     ///< as computed it does, but that may be within its error
};

/// Passes through zero at a kind of point that the spectrum does not show, such as a cusp.
struct TestFunction {
    /// Not a number where it has no value.
    std::function<Estimate<double>(const Solution&)> value;
    /// The point at a zero.
    std::function<std::optional<Special>(const Solution&)> classify;
    /// If given, it must pass the zero `at` between two solutions.
    std::function<bool(const Solution& before, const Solution& at, const Solution& after)> confirms;
};

/// The branch ends at its last point, or at `solution`.
struct Ending {
    End end = End::bound;
    std::optional<Solution> solution;
    std::optional<Special> special;
    std::optional<Point> meets;  ///< the bifurcation from which this branch could have been started
    std::vector<Point> beyond;   ///< further points, between which nothing was located
    std::string why;             ///< for a warning, if the end's name does not say enough
};

/// A special point near which a branch would drown in rounding error, and which it therefore steps onto.
struct Singularity {
    Solution solution;  ///< its tangent is the first step beyond it
    /// Its distance, as a multiple of the longest such step. Nothing is located on that.
    double remoteness = 0;
};

/// Watches for one of the ways in which a kind of branch ends by its nature.
class EndDetector {
public:
    EndDetector() = default;
    EndDetector(const EndDetector&) = delete;
    EndDetector& operator=(const EndDetector&) = delete;
    virtual ~EndDetector() = default;

    /// The branch has advanced to `solution`.
    virtual void accept(const Solution& /*solution*/) {}
    virtual std::optional<Ending> ending(const Solution& last) = 0;
    /// Keeps the next step from passing over the end.
    [[nodiscard]] virtual double step_limit(const Solution& /*last*/) const {
        return std::numeric_limits<double>::infinity();
    }
    /// No step from here succeeds. This end may be confirmed all the same, a little further on.
    virtual std::optional<Ending> ending_ahead(const Solution& /*last*/) { return std::nullopt; }
    /// Why no step from here succeeds, if this end is the reason.
    [[nodiscard]] virtual std::optional<StepFailure> obstacle(const Solution& /*last*/) const {
        return std::nullopt;
    }
    /// Why changes of stability are no longer listed, if they pile up towards this end.
    [[nodiscard]] virtual std::optional<std::string> unlisted() const { return std::nullopt; }
};

class Monitor {
public:
    Monitor() = default;
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;
    virtual ~Monitor() = default;

    /// The solution x with its spectrum, but no tangent. Throws Failure.
    virtual Solution analyse(const Vector& x, const Solution* nearby) = 0;
    /// The same at the end of an ordinary step from `last`, where what can be foreseen may be left out.
    virtual Solution analyse_next(const Vector& x, const Solution& last) { return analyse(x, &last); }
    /// The kind of bifurcation whose test `solution` passes, if any. The point has been counted without its
    /// critical eigenvalues. It may be moved onto the bifurcation more exactly.
    virtual std::optional<Special> classify(Solution& solution, const Crossing& crossing) = 0;
    /// One that is within about a `step` ahead.
    virtual std::optional<Singularity> singularity_ahead(const Solution& /*last*/, double /*step*/) {
        return std::nullopt;
    }
    /// The `essential` that the point x would have, at less cost than its spectrum. A branch ends where that
    /// is 0.
    virtual std::optional<double> essential(const Vector& /*x*/) { return std::nullopt; }
    /// The unknowns of a special point may be off by `shift`. Adds that to the errors of its coefficients.
    virtual void allow_for(const Vector& /*shift*/, Solution& /*special*/) {}
    /// The branch has advanced to `solution`.
    virtual void accept(const Solution& /*solution*/) {}

    std::vector<TestFunction> tests;
    std::vector<std::unique_ptr<EndDetector>> ends;
};

}  // namespace tarry
