// A defining system: the equations whose solutions form a branch, and a metric for them.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/continuation/tracing/layout.hpp>
#include <tarry/core/algebra/sparse.hpp>
#include <tarry/core/newton/newton.hpp>

#include <limits>
#include <optional>
#include <span>
#include <string>

namespace tarry {

/// A step has failed. If shorter ones fail too, the branch ends for this reason.
struct StepFailure : Failure {
    explicit StepFailure(const std::string& cause, End why = End::no_convergence)
        : Failure(cause), end(why) {}
    End end;
};

/// The branch has come to one of Tarry's own limits, so shorter steps would not help.
struct LimitReached : Failure {
    using Failure::Failure;
};

/// The sizes against which a system's numbers are judged.
struct Scales {
    Vector unknowns;
    Vector residuals;
    Vector weights;  ///< of the inner product in which steps are measured
};

/// What has the shape of the unknowns, and must follow them to another discretisation.
struct Carried {
    std::vector<Vector*> solutions;
    std::vector<Vector*> changes;

    [[nodiscard]] std::vector<Vector*> all() const {
        std::vector<Vector*> both = solutions;
        both.insert(both.end(), changes.begin(), changes.end());
        return both;
    }
};

/// The far side of a point at which a branch is not smooth.
struct Corner {
    Vector guess;
    Vector outward;  ///< a row whose product with the unknowns grows on the way from there
    std::string cause;
};

/// As many equations as unknowns for a single solution, and one fewer for a branch or a curve.
class System {
public:
    explicit System(Layout layout) : layout_(layout) {}
    System(const System&) = delete;
    System& operator=(const System&) = delete;
    virtual ~System() = default;

    /// Newton's method is about to start from `guess`. Scales and phase conditions refer to it.
    virtual void set_reference(const Vector& guess) = 0;
    /// The branch has advanced to x, from which the metric is taken.
    virtual void rescale(const Vector& x) = 0;

    /// Gives why not, if the residual is undefined at x.
    virtual std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) = 0;
    /// Solves with the Jacobian at x, below which stands the row `border` unless that is empty.
    /// Gives why not, if it cannot.
    virtual std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                             const ConstVectorView& right, VectorView out,
                                             double tolerance) = 0;

    /// If the solution x needs another discretisation, changes to it, and carries x and `others` over.
    /// `round` counts the changes already made for this solution.
    virtual bool remesh(Vector& /*x*/, const Carried& /*others*/, int /*round*/) { return false; }

    /// Several steps in a row have failed. The next remesh() may change to other equations for the same
    /// solutions.
    virtual void note_stall() {}

    /// Fits a discretisation that the unknowns hold to the guess x, which stays the same function.
    virtual void align(Vector& /*x*/) {}
    /// False if that discretisation moves by other rules at one solution than at the other, so that their
    /// tangents differ.
    virtual bool moves_alike(const Vector& /*x*/, const Vector& /*other*/) { return true; }
    /// If the branch is about to reach a corner.
    virtual std::optional<Corner> corner_ahead(const Vector& /*x*/, const Vector& /*tangent*/) {
        return std::nullopt;
    }
    /// The branch has landed on a bound at x. Gives where it goes on, if it only touches that.
    virtual std::optional<Corner> way_on_from(const Vector& /*x*/) { return std::nullopt; }
    /// Keeps the next step from coming too near to a corner.
    [[nodiscard]] virtual double step_limit() const { return std::numeric_limits<double>::infinity(); }

    [[nodiscard]] const Layout& layout() const { return layout_; }
    [[nodiscard]] int free_parameters() const { return layout_.parameters(); }
    /// The first free parameter.
    [[nodiscard]] Slot parameter() const { return layout_.parameter(0); }
    /// For Corrector::converge, to keep the free parameter of a branch at its value.
    [[nodiscard]] std::optional<Slot> held_parameter() const {
        return free_parameters() > 0 ? std::optional(parameter()) : std::nullopt;
    }

    [[nodiscard]] const Scales& scales() const { return scales_; }
    [[nodiscard]] const NewtonOptions& newton_options() const { return newton_options_; }
    /// How finely, in the inner product, a special point can usefully be located.
    [[nodiscard]] double resolution() const { return resolution_; }

    [[nodiscard]] double dot(const Vector& a, const Vector& b) const {
        return a.cwiseProduct(scales_.weights).dot(b);
    }
    [[nodiscard]] double norm(const Vector& a) const { return std::sqrt(dot(a, a)); }

protected:
    // NOLINTBEGIN(readability-identifier-naming)
    Layout layout_;
    Scales scales_;
    NewtonOptions newton_options_;
    double resolution_ = 1e-13;
    // NOLINTEND(readability-identifier-naming)
};

/// Solves with a Jacobian that is in units of `scales`, and the row `border` below it unless that is empty.
Vector solve_scaled(Sparse<double> jacobian, const Scales& scales, const Vector& border,
                    const ConstVectorView& right);

}  // namespace tarry
