#include <tarry/continuation/exploring/continuum.hpp>
#include <tarry/continuation/steady/branch_points.hpp>
#include <tarry/continuation/tracing/corrector.hpp>

namespace tarry {
namespace {

/// In the metric. The side branch of a steep Hill function is flat too, but not as far as these steps lead.
constexpr double continuum_step = 0.1;
constexpr int continuum_steps = 8;
/// Of the parameter's range.
constexpr double unmoved = 1e-12;

}  // namespace

bool begins_continuum(const Start& start, const std::vector<Range>& vary) try {
    const Point& point = start.point;
    if (start.way != Start::Way::crossing || point.steady() == nullptr || point.model.frequency() ||
        point.special.value().multiplicity > 1)
        return false;
    SteadySystem system(Problem(point.model, {.vary = vary}).in_frame_of(point));
    Corrector corrector(system);
    Vector x = system.go_on_from(point);
    const double value = system.parameter().of(x);
    Vector tangent = crossing_tangent(system, x, to_eigen(point.special.value().tangent));
    for (int step = 0; step < continuum_steps; ++step) {
        const Vector border = tangent.cwiseProduct(system.scales().weights);
        x = corrector.correct_patiently(x + continuum_step / system.norm(tangent) * tangent, border);
        if (std::abs(system.parameter().of(x) - value) >
            unmoved * system.parameter().of(system.scales().unknowns))
            return false;
        tangent = corrector.tangent(x, border);
    }
    return true;
} catch (const Failure&) {
    return false;
}

}  // namespace tarry
