// How the periodic system holds the period of a forced orbit, and keeps its mesh on the forcing's jumps.
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/core/model/forcing.hpp>

#include <algorithm>

namespace tarry {

double PeriodicSystem::period_excess(const ConstVectorView& x) const {
    return period().of(x) / (forcing_periods_ * problem_.model_at(x).forcing_period().value()) - 1;
}

void PeriodicSystem::set_period_row(const ConstVectorView& x) {
    const Model model = problem_.model_at(x);
    const double forcing = model.forcing_period().value();
    const std::vector<double> slopes = forcing_period_slopes(model);
    auto row = rows_.col(0).tail(layout_.scalars());
    row[0] = 1 / (forcing_periods_ * forcing);
    for (int k = 1; const int parameter : problem_.free_parameters())
        row[k++] = -row[0] * period().of(x) * slopes[parameter] / forcing;
}

void PeriodicSystem::place_jumps(Vector& x) {
    std::vector<double> times;
    for (const double jump : forcing_jumps(problem_.model_at(x))) {
        for (int k = 0; k < forcing_periods_; ++k) times.push_back((k + jump) / forcing_periods_);
    }
    if (!times.empty() || mesh().has_switches()) change_mesh(with_only_switches(mesh(), times), x, {});
}

}  // namespace tarry
