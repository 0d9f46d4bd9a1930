// The defining system of steady states. The unknowns are the variables and the free parameters. In a moving
// frame the frequency counts as the last variable.
#pragma once

#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/system.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <optional>

namespace tarry {

class SteadySystem final : public System {
public:
    explicit SteadySystem(Problem problem);

    /// Takes the scales from this state alone. `hints` serve for variables of which it says nothing.
    Vector start_at(const Vector& state, const Vector& hints);
    /// The same for a point of another branch, whose scales are remembered: its own size may be rounding
    /// error.
    Vector go_on_from(const Point& point);
    /// The Jacobian at x, in units of the scales.
    Sparse<double> scaled_jacobian(const Vector& x);
    /// The model evaluated at x.
    const SteadyField& field_at(const ConstVectorView& x);
    [[nodiscard]] const Field& field() const { return field_.field(); }
    [[nodiscard]] const Problem& problem() const { return problem_; }

    /// The variables' scales at the start, and the largest since.
    [[nodiscard]] const Vector& first_sizes() const { return first_sizes_; }
    [[nodiscard]] const Vector& largest_sizes() const { return largest_sizes_; }

    void set_reference(const Vector& guess) override;
    void rescale(const Vector& x) override;
    std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                     const ConstVectorView& right, VectorView out, double tolerance) override;
    std::optional<Corner> corner_ahead(const Vector& x, const Vector& tangent) override;

private:
    void rescale(const Vector& x, const Vector& hints);
    void resize_zeros(const Vector& x);

    Problem problem_;
    SteadyField field_;
    Eigen::Index variables_;

    Vector evaluated_at_;

    Vector first_sizes_;
    Vector largest_sizes_;
    Vector largest_residuals_;
    Eigen::ArrayX<bool> is_zero_;     ///< for each variable, at every point so far
    std::vector<Vector> zero_sizes_;  ///< the scales that the first points suggested
};

/// The problem's model evaluated at a steady point.
SteadyField field_of(const Problem& problem, const Point& point);

}  // namespace tarry
