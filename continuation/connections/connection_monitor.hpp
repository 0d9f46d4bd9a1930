// Watches a curve of homoclinic orbits or heteroclinic cycles.
#pragma once

#include <tarry/continuation/connections/connection.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

namespace tarry {

/// The orbit takes ever longer as a rate of its saddle vanishes, so its curve is not computed within this
/// part of the ranges from such an end.
constexpr double near_connection_end = 2e-3;

class ConnectionMonitor final : public Monitor {
public:
    ConnectionMonitor(Connection& system, BranchKind kind);

    Solution analyse(const Vector& x, const Solution* nearby) override;
    std::optional<Special> classify(Solution& /*solution*/, const Crossing& /*crossing*/) override {
        return std::nullopt;
    }

private:
    Connection& system_;
    BranchKind kind_;
};

}  // namespace tarry
