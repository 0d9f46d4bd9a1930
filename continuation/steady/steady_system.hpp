// The defining system of steady states. The unknowns are the variables and the free parameters.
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
    [[nodiscard]] const Problem& problem() const { return problem_; }

    [[nodiscard]] int free_parameters() const override { return problem_.free_count(); }
    void anchor(const Vector& guess) override;
    [[nodiscard]] const Scales& scales() const override { return scales_; }
    [[nodiscard]] NewtonOptions newton_options() const override { return {}; }
    [[nodiscard]] double resolution() const override { return 1e-13; }
    std::optional<Setback> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<Setback> solve(const ConstVectorView& x, const Vector& border, const ConstVectorView& right,
                                 VectorView out, double tolerance) override;
    Station analyse(const Vector& x, const Station* nearby) override;
    std::optional<Special> classify(Station& station, const Crossing& crossing) override;
    void accept(const Station& station) override;
    std::optional<Ending> ending(const Station& last) override;

private:
    void rescale(const Vector& x, const Vector& hints);
    [[nodiscard]] Special hopf(const Station& station, const Crossing& crossing) const;

    Problem problem_;
    Eigen::Index variables_;
    SteadyField field_;
    std::optional<SteadyField> frozen_;  ///< if that linearisation is asked for, and can differ
    Vector evaluated_at_;

    Scales scales_;
    Vector first_sizes_;
    Vector largest_sizes_;
    Vector largest_residuals_;
    double slow_rate_ = std::numeric_limits<double>::min();  ///< the unit of the margins
};

/// The problem's model evaluated at a steady point.
SteadyField field_of(const Problem& problem, const Point& point);

}  // namespace tarry
