// How the periodic system changes its discretisation: its mesh, the switches on it, and the logarithms it
// takes.
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/orbits/troughs.hpp>
#include <tarry/core/algebra/nonnegative.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {

bool PeriodicSystem::remesh(Vector& x, const Carried& others, int round) {
    if (may_take_logarithms_ && take_logarithms(x, others)) return true;
    const Vector errors = interval_errors(x);
    auto better =
        better_mesh(mesh(), errors, spectral_radius(collocation_->term_sizes()), problem_.options, round);
    if (better) change_mesh(std::move(*better), x, others);
    return better.has_value();
}

bool PeriodicSystem::take_logarithms(Vector& x, const Carried& others) {
    std::vector<int>& logarithms = problem_.lowering.logarithms;
    std::vector<int> deep = deep_variables(problem_.model, variables(x));
    std::erase_if(deep, [&](int variable) {
        const auto is_positive = [&](const Vector* solution) {
            return variables(*solution).col(variable).minCoeff() > 0;
        };
        return std::ranges::count(logarithms, variable) > 0 || !is_positive(&x) ||
               !std::ranges::all_of(others.solutions, is_positive);
    });
    if (deep.empty()) return false;
    for (const int variable : deep) {
        const auto own = [&](Vector& vector) {
            return vector.segment(static_cast<Eigen::Index>(variable) * mesh().size(), mesh().size()).array();
        };
        for (Vector* change : others.changes) own(*change) /= own(x);
        for (Vector* solution : others.solutions) own(*solution) = own(*solution).log();
        own(x) = own(x).log();
        logarithms.push_back(variable);
        widest_[variable] = 0;
        spans_[variable] = 1;
    }
    collocation_ = std::make_unique<Collocation>(problem_.model, problem_.free_parameters(),
                                                 problem_.lowering, mesh_of(x));
    evaluated_at_.resize(0);
    first_means_.resize(0);
    rescale(x);
    return true;
}

void PeriodicSystem::change_mesh(Mesh better, Vector& x, const Carried& others) {
    const Field& field = collocation_->field();
    const bool will_move = moves_ || should_move(better, problem_.options);
    const auto carried = [&](const Vector& vector, const Mesh& from, const Mesh& to, const Vector& widths) {
        const Eigen::Index kept = will_move ? widths.size() : 0;
        Vector result(static_cast<Eigen::Index>(field.channels) * to.size() + kept + layout_.scalars());
        result << to.sample(from.polynomial(vector, field.channels, field.variables)), widths.head(kept),
            vector.tail(layout_.scalars());
        return result;
    };
    const auto new_widths = [&](const Vector& vector, double of_switches) -> Vector {
        const Vector widths =
            carried_widths(vector.segment(collocation_->size(), mesh().intervals()), mesh(), better);
        return better.replaced_at_switches(widths, of_switches);
    };
    for (Vector* solution : others.solutions) {
        const Mesh own =
            moves_ ? Mesh::of_widths(new_widths(*solution, Mesh::switch_width), better.degree()) : better;
        *solution = carried(*solution, mesh_of(*solution), own, own.widths());
    }
    for (Vector* change : others.changes)
        *change = carried(*change, mesh(), better,
                          moves_ ? new_widths(*change, 0) : Vector::Zero(better.intervals()));
    x = carried(x, mesh(), better, better.widths());
    moves_ = will_move;
    collocation_->set_mesh(std::move(better));
    evaluated_at_.resize(0);
    set_weights(x);
}

std::vector<double> PeriodicSystem::loose_switches(const Vector& x) {
    return collocation_->loose_switches(x.head(collocation_->size()), period().of(x),
                                        problem_.model_at(x).parameter_values());
}

void PeriodicSystem::place_switches(Vector& x) {
    const auto times = loose_switches(x);
    if (!times.empty()) change_mesh(with_switches(mesh(), times), x, {});
}

void PeriodicSystem::require_no_new_switch(const Vector& x) {
    linearised(x);
    const auto times = loose_switches(x);
    if (times.empty()) return;
    throw StepFailure(
        fmt::format("the orbit touches a switch, at t = {:.6g}", times.front() * period().of(x)),
        End::grazing);
}

}  // namespace tarry
