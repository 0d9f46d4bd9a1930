// Branches that grow without bound.
#pragma once

#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// Ends a branch once a variable has grown by the factor `certain`. Or by `likely`, if the first parameter
/// has been nearing a limit as a power of that growth.
class UnboundedGrowth final : public EndDetector {
public:
    static constexpr double certain = 1e15;
    using Confirmation = std::function<std::optional<Ending>(const Solution&)>;

    /// `growth` gives the largest factor by which a variable has grown. `confirms`, if given, takes the place
    /// of the test for a power, and is asked after each growth by `likely`.
    UnboundedGrowth(const System& system, std::function<double(const Solution&)> growth,
                    double likely = certain, Confirmation confirms = {})
        : system_(system),
          growth_(std::move(growth)),
          confirms_(std::move(confirms)),
          likely_(likely),
          next_look_(likely) {}

    void accept(const Solution& solution) override;
    std::optional<Ending> ending(const Solution& last) override;

private:
    struct Passed {
        double decades;
        double parameter;
    };

    /// The parameter so many decades of growth ago.
    [[nodiscard]] double parameter_before(double decades) const;

    const System& system_;
    std::function<double(const Solution&)> growth_;
    Confirmation confirms_;
    double likely_;
    double next_look_;
    std::vector<Passed> passed_;  ///< since the growth began
};

}  // namespace tarry
