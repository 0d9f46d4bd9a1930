// The defining system of a curve of homoclinic orbits: orbits of a fixed period, which is kept so long that
// making it longer would not move the parameters. The unknowns are those of the orbit.
#pragma once

#include <tarry/continuation/connections/homoclinic.hpp>
#include <tarry/continuation/orbits/orbit_monitor.hpp>

#include <memory>

namespace tarry {

class HomoclinicCurve final : public System {
public:
    /// The curve is not computed within this part of the ranges from a Bogdanov-Takens point.
    static constexpr double near_bogdanov_takens = 2e-3;

    explicit HomoclinicCurve(std::unique_ptr<PeriodicSystem> base);

    [[nodiscard]] PeriodicSystem& base() const { return *base_; }
    /// Throws StepFailure if the orbit has left its saddle.
    SaddlePassage passage_at(const Vector& x);
    /// An estimate of the error in the first parameter that the finite period leaves.
    double parameter_error(const Vector& x, const SaddlePassage& passage);

    void set_reference(const Vector& guess) override;
    void rescale(const Vector& x) override;
    std::optional<StepFailure> residual(const ConstVectorView& x, VectorView out) override;
    std::optional<StepFailure> solve(const ConstVectorView& x, const Vector& border,
                                     const ConstVectorView& right, VectorView out, double tolerance) override;
    bool remesh(Vector& x, const Carried& others, int round) override;

private:
    [[nodiscard]] Eigen::Index period_index() const { return base_->collocation().size(); }
    bool fit_period(Vector& x, std::span<Vector* const> others);

    std::unique_ptr<PeriodicSystem> base_;
    double period_ = 0;
};

class HomoclinicMonitor final : public Monitor {
public:
    explicit HomoclinicMonitor(HomoclinicCurve& system);

    Solution analyse(const Vector& x, const Solution* nearby) override;
    std::optional<Special> classify(Solution& /*solution*/, const Crossing& /*crossing*/) override {
        return std::nullopt;
    }

private:
    HomoclinicCurve& system_;
    OrbitMonitor base_;
};

}  // namespace tarry
