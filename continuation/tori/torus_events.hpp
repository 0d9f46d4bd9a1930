// What lies within a step of a branch of tori: marks, and changes of stability.
#pragma once

#include <tarry/continuation/tori/torus_steps.hpp>
#include <tarry/continuation/tracing/driver.hpp>

namespace tarry {

class TorusEvents {
public:
    /// The branch notes its tori at the `watched` values of the first free parameter.
    TorusEvents(TorusCorrector& corrector, const TorusMetric& metric, std::vector<double> watched)
        : corrector_(corrector), metric_(metric), watched_(std::move(watched)) {}

    /// Appends all that lies within the step, and then its end.
    void add(const TorusSolution& from, const TorusSolution& to, HalfBranch& half);
    /// The torus as a mark, if it is one.
    [[nodiscard]] std::optional<Point> marked_at(const Point& point) const;

private:
    void add_marks(const TorusSolution& from, const TorusSolution& to, HalfBranch& half);
    void add_visits(const TorusState& from, const TorusState& to, HalfBranch& half);
    std::pair<double, Point> located(const NamedValue& mark, const TorusSolution& from,
                                     const TorusSolution& to);

    TorusCorrector& corrector_;
    const TorusMetric& metric_;
    std::vector<double> watched_;
    /// The last torus whose unstable count is not in doubt, or else the thin one at the start.
    std::optional<TorusSolution> last_known_;
};

}  // namespace tarry
