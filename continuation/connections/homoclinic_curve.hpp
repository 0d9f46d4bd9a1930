// The defining system of a curve of homoclinic orbits: orbits of a fixed period, which is kept so long that
// making it longer would not move the parameters. The unknowns are those of the orbit.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>

#include <memory>

namespace tarry {

class HomoclinicCurve final : public System {
public:
    /// The curve is not computed within this part of the ranges from a Bogdanov-Takens point.
    static constexpr double near_bogdanov_takens = 2e-3;

    explicit HomoclinicCurve(std::unique_ptr<PeriodicSystem> base) : base_(std::move(base)) {}

    [[nodiscard]] int free_parameters() const override { return base_->free_parameters(); }
    [[nodiscard]] double longest_threshold() const override { return base_->longest_threshold(); }
    void anchor(const Vector& guess) override;
    [[nodiscard]] const Scales& scales() const override { return scales_; }
    [[nodiscard]] NewtonOptions newton_options() const override { return base_->newton_options(); }
    [[nodiscard]] double resolution() const override { return base_->resolution(); }

    std::optional<Setback> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<Setback> solve(const ConstVectorView& x, const Vector& border, const ConstVectorView& right,
                                 VectorView out, double tolerance) override;

    bool remesh(Vector& x, std::span<Vector* const> others, int round) override;
    Station analyse(const Vector& x, const Station* nearby) override;
    std::optional<Special> classify(Station& /*station*/, const Crossing& /*crossing*/) override {
        return std::nullopt;
    }

    void accept(const Station& station) override;
    [[nodiscard]] double step_limit(const Station& last) const override { return base_->step_limit(last); }
    std::optional<Ending> ending(const Station& last) override;

private:
    [[nodiscard]] Eigen::Index period_index() const { return base_->collocation().size(); }
    /// Throws Setback if the orbit has left its saddle.
    Lingering lingering_at(const Vector& x);
    bool fit_period(Vector& x, std::span<Vector* const> others);
    std::optional<Ending> at_bogdanov_takens(const Station& last, const Lingering& lingering);

    std::unique_ptr<PeriodicSystem> base_;
    Scales scales_;
    double period_ = 0;
    std::optional<Lingering> last_;  ///< of the last point accepted
    double fastest_decay_ = 0;
    std::optional<Point> ahead_;  ///< a Bogdanov-Takens point, which is sought again as the rates fall
    double sought_below_ = std::numeric_limits<double>::infinity();
};

}  // namespace tarry
