#include <tarry/continuation/tracing/abscissas.hpp>
#include <tarry/continuation/tracing/system.hpp>

#include <algorithm>
#include <cmath>

namespace tarry {

Abscissas abscissas_at(const Model& model) try {
    return abscissas_of(model.equations(), model.parameter_values());
} catch (const ModelError& error) {
    throw StepFailure(error.mistakes().front().message, End::undefined);
}

void drop_beyond(const Abscissas& abscissas, Point& point) {
    // A root that lies on the imaginary axis but for rounding stays, and one on any other abscissa goes.
    constexpr double clearance = 1e-6;
    if (!std::isfinite(abscissas.known)) return;
    const double period = point.orbit() != nullptr ? point.orbit()->period : 0;
    const double line =
        abscissas.converges - clearance * (abscissas.converges < 0 ? abscissas.converges : -abscissas.known);
    auto& values = period > 0 ? std::get<Orbit>(point.solution).multipliers
                              : std::get<SteadyState>(point.solution).roots;
    const auto is_beyond = [&](Complex value) {
        return (period > 0 ? std::log(std::abs(value)) / period : value.real()) < line;
    };
    const auto kept = static_cast<std::size_t>(std::ranges::find_if(values, is_beyond) - values.begin());
    values.resize(kept);
    point.spectrum_errors.resize(kept);
}

bool is_essentially_unstable(const Point& point, double time) {
    constexpr double located = 1e-6;
    return point.essential.value_or(0) * time > located;
}

}  // namespace tarry
