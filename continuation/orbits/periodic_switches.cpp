// How the periodic system keeps its mesh on the switches and their images.
#include <tarry/continuation/orbits/forced.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/core/model/forcing.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// The motion of the images is a difference over this part of the scales.
constexpr double lag_probe = 1e-6;
/// One switch is taken past another from this part of the period away.
constexpr double overtaking_arc = 5e-5;
/// What a parameter does by moving the jumps of a forcing is a difference over this part of its range.
constexpr double jump_probe = 1e-6;
constexpr double least_forced_arc = 1e-7;

/// As parts of an orbit that spans so many periods of the forcing, and rising.
std::vector<double> jump_times(const Model& model, int periods) {
    const std::vector<double> jumps = forcing_jumps(model);
    std::vector<double> times;
    for (int k = 0; k < periods; ++k) {
        for (const double jump : jumps) times.push_back((k + jump) / periods);
    }
    return times;
}

}  // namespace

std::vector<double> PeriodicSystem::loose_switches(const Vector& x) {
    return collocation_->loose_switches(x.head(collocation_->size()), period().of(x),
                                        problem_.model_at(x).values_in_frame());
}

std::vector<Image> PeriodicSystem::images(const Vector& x) const try {
    if (!moves_ || !mesh().has_switches() || !(period().of(x) > 0)) return {};
    return images_on(mesh_of(x), collocation_->field(), x, period().of(x),
                     problem_.model_at(x).values_in_frame());
} catch (const StepFailure&) {
    return {};
}

std::vector<double> PeriodicSystem::image_lags(const Vector& x, const Vector& change,
                                               const std::vector<Image>& before) const {
    const double step = lag_probe / change.cwiseQuotient(scales_.unknowns).lpNorm<Eigen::Infinity>();
    if (!std::isfinite(step)) return {};
    const std::vector<Image> after = images(x + step * change);
    std::vector<double> lags;
    for (const Image& image : before) {
        const auto moved = std::ranges::find(after, image.point, &Image::point);
        lags.push_back(moved == after.end() ? 0
                                            : (moved->time - image.time) / step -
                                                  change.segment(collocation_->size(), image.point).sum());
    }
    return lags;
}

void PeriodicSystem::align(Vector& x) {
    const std::vector<Image> found = images(x);
    if (found.empty()) return;
    const Field& field = collocation_->field();
    const Mesh own = mesh_of(x);
    const Mesh aligned = moved_onto(own, found);
    x.head(profile_size()) << aligned.sample(own.polynomial(x, field.channels, field.variables)),
        aligned.widths();
}

bool PeriodicSystem::moves_alike(const Vector& x, const Vector& other) {
    return images(x).size() == images(other).size();
}

std::optional<Corner> PeriodicSystem::corner_ahead(const Vector& x, const Vector& tangent) {
    if (!moves_ || !mesh().has_switches() || free_parameters() == 0) return std::nullopt;
    linearised(x);
    const std::vector<int> places = switch_intervals(mesh());
    for (std::size_t k = 0; k < places.size(); ++k) {
        const int first = places[k];
        const int second = places[(k + 1) % places.size()];
        Vector outward = Vector::Zero(x.size());
        for (int i = mesh().wrapped(first + 1); i != second; i = mesh().wrapped(i + 1))
            outward[collocation_->size() + i] = 1;
        const double arc = outward.dot(x);
        if (arc > overtaking_arc || outward.dot(tangent) >= 0 ||
            !collocation_->switches_differ(first, second))
            continue;

        const Vector ahead = x - 2 * arc / outward.dot(tangent) * tangent;
        Matrix values = variables(ahead);
        const Vector widths =
            exchange_switches(mesh(), ahead.segment(collocation_->size(), mesh().intervals()), values);
        if (widths.minCoeff() <= 0) continue;
        collocation_->set_mesh(Mesh::of_widths(widths, mesh().degree()));
        return Corner{unknowns(values.reshaped(), period().of(ahead), problem_.model_at(ahead)), outward,
                      "one switch overtakes another"};
    }
    return std::nullopt;
}

/// Each arc between two jumps is stretched evenly.
Mesh PeriodicSystem::on_jumps_of(const Mesh& mesh, const ConstVectorView& x) const {
    std::vector<double> times = jump_times(problem_.model_at(x), forcing_periods_);
    std::vector<int> places = switch_intervals(mesh);
    if (times.size() != places.size()) throw StepFailure("the forcing gains or loses a jump");
    times.push_back(1);
    places.push_back(mesh.intervals());
    Vector widths = mesh.widths();
    for (std::size_t k = 0; k < places.size(); ++k) {
        const int first = k == 0 ? 0 : places[k - 1] + 1;
        const double length = times[k] - (k == 0 ? 0 : times[k - 1] + Mesh::switch_width);
        auto arc = widths.segment(first, places[k] - first);
        const bool is_whole = arc.size() == 0 ? length == 0
                                              : length > least_forced_arc &&
                                                    std::abs(length - arc.sum()) < 0.25 / forcing_periods_;
        if (!is_whole) throw StepFailure("a jump of the forcing meets another, or the start of its period");
        if (arc.size() > 0) arc *= length / arc.sum();
    }
    return Mesh::of_widths(std::move(widths), mesh.degree());
}

Matrix PeriodicSystem::columns_with_jumps(const ConstVectorView& x) {
    const Vector ranges = problem_.free_ranges(x);
    Matrix columns = Matrix::Zero(collocation_->size(), free_parameters());
    evaluated_at_.resize(0);
    for (int k = 0; k < free_parameters(); ++k) {
        for (const double step : {jump_probe * ranges[k], -jump_probe * ranges[k]}) {
            Vector beside = x;
            layout_.parameter(k).of(beside) += step;
            if (!place_mesh(beside) || !collocation_->evaluate(x.head(collocation_->size()), period().of(x),
                                                               problem_.model_at(beside).values_in_frame()))
                return {};
            columns.col(k) += collocation_->residual() / (2 * step);
        }
    }
    return columns;
}

void PeriodicSystem::place_jumps(Vector& x) {
    const std::vector<double> times = jump_times(problem_.model_at(x), forcing_periods_);
    if (!times.empty() || mesh().has_switches()) change_mesh(with_only_switches(mesh(), times), x, {});
    jumps_move_ = do_jumps_move(problem_);
}

void PeriodicSystem::place_switches(Vector& x) {
    if (is_forced()) return place_jumps(x);
    const auto times = loose_switches(x);
    if (times.empty()) return;
    if (goes_round())
        throw Failure(
            "an orbit whose angles go round cannot be computed across a switch. Smooth the switch, or "
            "simulate");
    // The period is made to begin far from all of them, since that mesh point can never be removed.
    const auto clearance = [&](double point) {
        return (to_eigen(times).array() - point)
            .unaryExpr([](double gap) { return std::abs(std::remainder(gap, 1)); })
            .minCoeff();
    };
    const auto first = (std::ranges::max_element(mesh().points(), {}, clearance) - mesh().points().begin()) %
                       mesh().intervals();
    Vector widths = mesh().widths();
    Matrix values = variables(x);
    std::rotate(widths.begin(), widths.begin() + first, widths.end());
    for (auto column : values.colwise())
        std::rotate(column.begin(), column.begin() + first * mesh().degree(), column.end());
    collocation_->set_mesh(Mesh::of_widths(widths, mesh().degree()));
    x = unknowns(values.reshaped(), period().of(x), problem_.model_at(x));
    change_mesh(with_switches(mesh(), loose_switches(x)), x, {});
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
