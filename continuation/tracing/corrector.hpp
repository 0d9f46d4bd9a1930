// Brings a guess onto a system's solutions.
#pragma once

#include <tarry/continuation/tracing/system.hpp>

namespace tarry {

class Corrector {
public:
    explicit Corrector(System& system) : system_(system) {}

    [[nodiscard]] System& system() const { return system_; }

    /// The solution x with border * (x - guess) = 0. Without free parameters there is no border.
    /// Throws StepFailure.
    Vector correct(const Vector& guess, const Vector& border) {
        return correct(guess, border, system_.newton_options());
    }
    Vector correct(Vector guess, const Vector& border, const NewtonOptions& options);
    /// The same with more iterations, for a first guess.
    Vector correct_patiently(const Vector& guess, const Vector& border);

    /// The same from a rough guess, and on a discretisation that meets the tolerance. On a branch or a curve
    /// one unknown must be `held` at its value.
    Vector converge(const Vector& guess, std::optional<Slot> held);

    /// The unit tangent at the solution x that has a positive product with the row `border`. Throws
    /// StepFailure.
    Vector tangent(const Vector& x, const Vector& border);

    /// For each unknown of the solution x, how far the `relative` error of the equations can move it while
    /// its product with the row `border` is held.
    Vector uncertainty(const Vector& x, const Vector& border, double relative);

    /// What Newton's method has left undone at the solution x. The Jacobian is taken at `regular`, nearby.
    Vector remainder(const Vector& x, const Vector& regular, const Vector& border);

    /// Of the last correction.
    [[nodiscard]] int iterations() const { return iterations_; }
    /// Of all corrections so far.
    [[nodiscard]] int total_iterations() const { return total_iterations_; }

private:
    System& system_;
    Newton newton_;
    int iterations_ = 0;
    int total_iterations_ = 0;
};

}  // namespace tarry
