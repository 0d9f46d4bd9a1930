// How the periodic system changes its discretisation: its mesh, and the logarithms it takes.
#include <tarry/collocation/multiplier_error.hpp>
#include <tarry/collocation/symmetry.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/orbits/troughs.hpp>
#include <tarry/core/algebra/nonnegative.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A mesh point may miss its image by so many tolerances.
constexpr double image_tolerances = 10;
constexpr int most_image_rounds = 12;
/// The misfits within which an orbit has a symmetry, and is near one.
constexpr double exact_symmetry = 1e-4;
constexpr double near_symmetry = 0.1;
constexpr double cheap_symmetry = 1.2;

}  // namespace

bool PeriodicSystem::remesh(Vector& x, const Carried& others, int round) {
    if (may_take_logarithms_ && take_logarithms(x, others)) return true;
    Vector errors = interval_errors(x);
    if (ForwardSolver* const forward = is_forced() ? prepared_solver() : nullptr)
        errors = errors.cwiseMax(
            perturbation_errors(*forward, at_nodes(local_scales_of(x).values, mesh().degree())));
    std::vector<double> kept;
    if (const std::vector<Image> found = images(x); round < most_image_rounds && !found.empty()) {
        if (std::ranges::count(found, 0, &Image::point) > 0) {
            change_mesh(with_points_for(mesh(), found), x, others);
            return true;
        }
        for (const Image& image : found) {
            kept.push_back(mesh().points()[image.point]);
            // The next solve begins by aligning the mesh.
            if (std::abs(image.time - kept.back()) > image_tolerances * problem_.options.tolerance)
                return true;
        }
    }
    auto better = better_mesh(mesh(), errors, spectral_radius(collocation_->term_sizes()), problem_.options,
                              round, kept);
    if (better || round < 1) {
        if (auto symmetric = symmetric_mesh(better.value_or(mesh()), x)) better = std::move(symmetric);
    }
    if (better) change_mesh(std::move(*better), x, others);
    return better.has_value();
}

/// A mesh that moves does not stay symmetric under an orbit that is only nearly so.
int PeriodicSystem::mesh_order(const Vector& x, double misfit) const {
    if (mesh().has_switches()) return 1;
    const auto count = static_cast<int>(sizes_.size());
    const PiecewisePolynomial profile = mesh().polynomial(x, count, count);
    if (swings_of(x).isZero(0)) return 1;
    const int order = shift_order(profile, exact_symmetry);
    return moves_ ? order : std::max({order, kept_order_, std::min(2, shift_order(profile, misfit))});
}

/// An orbit that nears a pitchfork from the side needs it too. One that is near a symmetry by chance shows
/// that by what it would cost.
std::optional<Mesh> PeriodicSystem::symmetric_mesh(const Mesh& plain, const Vector& x) const {
    const int order = mesh_order(x, near_symmetry);
    const auto& size = problem_.options.mesh;
    if (repeats(plain, order) || (size && size->intervals % order != 0)) return std::nullopt;
    Mesh symmetric = repeating(plain, order, size ? std::optional(size->intervals) : std::nullopt);
    const bool is_cheap = symmetric.intervals() <= cheap_symmetry * plain.intervals() + order;
    return is_cheap || mesh_order(x, exact_symmetry) > 1 ? std::optional(std::move(symmetric)) : std::nullopt;
}

bool PeriodicSystem::has_symmetric_mesh(const Vector& x) const {
    return repeats(mesh(), 2) && mesh_order(x, near_symmetry) > 1;
}

void PeriodicSystem::keep_symmetry(const Vector& x) {
    kept_order_ = mesh_order(x, exact_symmetry);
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
    const bool will_move = moves_ || (may_move_mesh() && should_move(better, problem_.options));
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
        const Mesh own = moves_ ? Mesh::of_widths(new_widths(*solution, Mesh::switch_width), better.degree())
                                : (jumps_move_ ? on_jumps_of(better, *solution) : better);
        *solution = carried(*solution, mesh_of(*solution), own, own.widths());
    }
    for (Vector* change : others.changes)
        *change = carried(*change, mesh(), better,
                          moves_ ? new_widths(*change, 0) : Vector::Zero(better.intervals()));
    x = carried(x, mesh(), better, better.widths());
    moves_ = will_move;
    restriction_.resize(0);
    collocation_->set_mesh(std::move(better));
    evaluated_at_.resize(0);
    set_weights(x);
}

}  // namespace tarry
