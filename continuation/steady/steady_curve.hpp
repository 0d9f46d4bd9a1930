// The defining systems of folds and Hopf points: a steady state at which Delta(i omega) is singular.
//
// The unknowns are the variables, omega at a Hopf point, and the free parameters. With one of those the
// solution is a point, and with two a curve. The test function g is the gap of the bordered Delta. A Hopf
// point asks for Re g = 0 and Im g / omega = 0, which stay regular down to omega = 0, the Bogdanov-Takens
// point.
#pragma once

#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/spectra/delta.hpp>

namespace tarry {

class SteadyCurve final : public System {
public:
    /// `kind` is fold or hopf.
    SteadyCurve(Problem problem, BranchKind kind);

    /// The unknowns of this steady state, from which the scales are taken too.
    Vector start_at(const Point& point, double omega);
    /// The Jacobian at x, in units of the scales.
    Matrix scaled_jacobian(const Vector& x);
    /// `special`, which has its type and frequencies, with its normal form at the station.
    Special describe(Special special, const Station& station);
    /// The rate against which frequencies are judged.
    [[nodiscard]] double frequency_scale() const { return frequency_scale_; }

    [[nodiscard]] int free_parameters() const override { return base_.free_parameters(); }
    void anchor(const Vector& guess) override;
    [[nodiscard]] const Scales& scales() const override { return scales_; }
    [[nodiscard]] NewtonOptions newton_options() const override { return base_.newton_options(); }
    [[nodiscard]] double resolution() const override { return base_.resolution(); }

    std::optional<Setback> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<Setback> solve(const ConstVectorView& x, const Vector& border, const ConstVectorView& right,
                                 VectorView out, double tolerance) override;

    Station analyse(const Vector& x, const Station* nearby) override;
    std::optional<Special> classify(Station& station, const Crossing& crossing) override;
    std::optional<Special> classify_zero(const Station& station) override;

    void accept(const Station& station) override;
    std::optional<Ending> ending(const Station& last) override;

private:
    /// Delta at the critical root, its slope, and what its bordering gives.
    struct Critical {
        Complex root;
        RowMatrix<Complex> slope;
        Bordered::Solution right;
        ComplexVector left;
    };

    [[nodiscard]] Vector without_frequency(const ConstVectorView& x) const;
    [[nodiscard]] Vector with_frequency(const Vector& base, double entry) const;
    [[nodiscard]] double omega(const ConstVectorView& x) const { return oscillates_ ? x[variables_] : 0; }
    const SteadyField& field_at(const ConstVectorView& x) { return base_.field_at(without_frequency(x)); }
    Critical critical_at(const ConstVectorView& x);
    Vector oriented_left(const Critical& critical);
    double fold_test(const Vector& x);

    SteadySystem base_;
    bool oscillates_;
    Eigen::Index variables_;
    Scales scales_;
    double frequency_scale_ = 1;
    double least_frequency_scale_ = 0;
    Vector left_;  ///< the last left null vector of a fold, to keep its sign
};

}  // namespace tarry
