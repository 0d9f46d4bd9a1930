#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/continuation/steady/symmetric_takens.hpp>

namespace tarry {
namespace {

/// Against its scale. The extrapolated parameters err by about the fourth power of this.
constexpr double small_frequency = 3e-3;

class SymmetricTakensEnd final : public EndDetector {
public:
    SymmetricTakensEnd(SteadyCurve& system, SteadyCurveMonitor& monitor)
        : system_(system), monitor_(monitor) {}

    /// The state leaves the pitchfork in proportion to omega, and the parameters as its square.
    std::optional<Ending> ending(const Solution& last) override {
        const double share = system_.omega(last.x) / system_.frequency_scale();
        const double way = -system_.omega(last.x) / system_.omega(last.tangent);
        if (!(way > 0) || share > small_frequency) return std::nullopt;
        Vector change = way * system_.without_frequency(last.tangent);
        change.tail(system_.free_parameters()) /= 2;
        const Vector ahead = system_.without_frequency(last.x) + change;
        const Problem& problem = system_.base().problem();
        if (!problem.is_within_bounds(ahead)) return std::nullopt;

        const auto exact = branch_point_beside(system_.base(), moved_to(ahead, last.point, problem));
        if (!exact) return std::nullopt;
        Point end = monitor_.analyse(system_.with_frequency(*exact, 0), &last).point;
        const Slot parameter = system_.base().parameter();
        end.special.value().parameter_error =
            std::abs(parameter.of(*exact) - parameter.of(ahead)) +
            (std::pow(share, 4) + system_.resolution()) * parameter.of(system_.base().scales().unknowns);
        return Ending{.end = End::bogdanov_takens, .special = end.special, .meets = end, .beyond = {end}};
    }

private:
    SteadyCurve& system_;
    SteadyCurveMonitor& monitor_;
};

}  // namespace

std::unique_ptr<EndDetector> symmetric_takens_end(SteadyCurve& system, SteadyCurveMonitor& monitor) {
    return std::make_unique<SymmetricTakensEnd>(system, monitor);
}

}  // namespace tarry
