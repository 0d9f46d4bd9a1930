// Notices when a branch or a curve of orbits shrinks onto a steady state, or onto turns of a shorter orbit.
//
// The solutions here may be those of any system that extends the periodic one.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

#include <map>

namespace tarry {

/// How the variables differ from so many turns of a shorter orbit, or with 0 from their means.
Vector departure(const PeriodicSystem& system, const Vector& x, int turns);
/// Whether the orbit x is hardly more than several turns of a shorter one.
bool is_nearly_repeated(const PeriodicSystem& system, const Vector& x);

/// An orbit at which the branch ends, as a solution with unknowns of the shape of `like`.
Solution solution_at(PeriodicSystem& system, Point end, const Vector& like, const Vector& tangent);

double collapse_step_limit(const PeriodicSystem& system, const Solution& last);
/// The end at which the departure from so many turns vanishes, if there is one near.
std::optional<Ending> collapse_ending(PeriodicSystem& system, const Solution& last, int turns);

class CollapseDetector final : public EndDetector {
public:
    explicit CollapseDetector(PeriodicSystem& system) : system_(system) {}

    std::optional<Ending> ending(const Solution& last) override;
    std::optional<Ending> ending_ahead(const Solution& last) override;
    [[nodiscard]] double step_limit(const Solution& last) const override {
        return collapse_step_limit(system_, last);
    }

private:
    PeriodicSystem& system_;
    /// The largest and the latest, for each number of turns.
    std::map<int, std::pair<double, double>> departures_;
};

/// Makes the monitor watch for a collapse, and for unbounded growth.
void add_orbit_ends(Monitor& monitor, PeriodicSystem& system);

}  // namespace tarry
