// What the orbits of a forced model need, and where their curves end.
#pragma once

#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// Throws Failure unless the forcing is periodic throughout the ranges.
void require_fit_forcing(const Problem& problem);

/// Whether the free parameters change the phases at which the forcing jumps.
bool do_jumps_move(const Problem& problem);

/// A variable that is 0 all along a forced orbit has no size of its own, so it gets one as in a steady state.
Point with_sizes_for_zeros(Point orbit);

/// Ends a curve of folds at the tip of its tongue, where the forcing vanishes and so the orbit's phase is
/// free.
class TongueTipDetector final : public EndDetector {
public:
    explicit TongueTipDetector(const Problem& problem) : problem_(problem) {}

    void accept(const Solution& solution) override;
    [[nodiscard]] double step_limit(const Solution& last) const override;
    std::optional<Ending> ending(const Solution& last) override;
    std::optional<Ending> ending_ahead(const Solution& last) override;

private:
    const Problem& problem_;
    /// Of the last point: the parameters in units of their ranges, the forcing's strength, and how much
    /// further that would vanish.
    Vector place_;
    double strength_ = 0;
    double ahead_ = std::numeric_limits<double>::infinity();
};

}  // namespace tarry
