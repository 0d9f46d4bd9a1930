
#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/steady/natural_sizes.hpp>
#include <tarry/continuation/steady/steady_system.hpp>
#include <tarry/core/algebra/nonnegative.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A scale does not fall below this part of its largest value so far, so that a branch can pass through zero.
constexpr double remembered = 0.1;
/// Nor does a scale fall below this part of the size at which the variable begins to matter in some equation.
constexpr double noticeable = 0.01;
/// A variable below this part of its scale rests at zero, and so keeps that scale.
constexpr double at_zero = 1e-9;
/// The scale of one that is exactly zero is judged from so many points of the branch.
constexpr std::size_t sampled_points = 15;

/// A variable that stays at zero while others drive it, as a velocity does, grows with its `forcing`: for as
/// long as the fastest rate allows, or until it has moved those that it drives by their own `scales`.
Vector driven_sizes(const Sparse<double>& sizes, const Vector& forcing, const Vector& scales) {
    Vector driven = forcing / spectral_radius(sizes);
    for (const auto& [row, column, size] : sizes.entries) {
        if (row != column)
            driven[column] = std::min(driven[column], std::sqrt(forcing[column] * scales[row] / size));
    }
    return driven;
}

}  // namespace

SteadySystem::SteadySystem(Problem problem)
    : System(Layout(problem.free_count())),
      problem_(std::move(problem)),
      field_(problem_.model, problem_.free_parameters(), problem_.steady_lowering()),
      variables_(field_.field().variables) {}

SteadyField field_of(const Problem& problem, const Point& point) {
    const Problem own = problem.in_frame_of(point);
    SteadyField field(own.model, own.free_parameters(), own.steady_lowering());
    field.evaluate(unknowns_of(own, point), point.model.parameter_values());
    if (!point.scales.empty()) field.set_units(sizes_of_unknowns(own, point));
    return field;
}

const SteadyField& SteadySystem::field_at(const ConstVectorView& x) {
    if (evaluated_at_.size() == 0 || evaluated_at_ != x) {
        evaluated_at_ = x;
        field_.evaluate(x.head(variables_), problem_.model_at(x).parameter_values());
    }
    return field_;
}

Vector SteadySystem::start_at(const Vector& state, const Vector& hints) {
    Vector x(variables_ + std::ssize(problem_.options.vary));
    x << state, problem_.free_values();
    largest_sizes_.setZero(variables_);
    largest_residuals_.setZero(variables_);
    rescale(x, hints);
    first_sizes_ = largest_sizes_;
    is_zero_ = state.array() == 0;
    zero_sizes_ = {largest_sizes_};
    return x;
}

Vector SteadySystem::go_on_from(const Point& point) {
    const Vector state = unknowns_of(problem_, point);
    const Vector hints = sizes_of_unknowns(problem_, point);
    const Eigen::ArrayXd sizes = state.cwiseAbs().cwiseMax(hints);
    Vector x = start_at((state.array() < 0).select(-sizes, sizes), hints);
    x.head(variables_) = state;
    is_zero_ = state.array() == 0;
    set_reference(x);
    return x;
}

void SteadySystem::rescale(const Vector& x) {
    is_zero_ = is_zero_ && x.head(variables_).array() == 0;
    if (is_zero_.any() && zero_sizes_.size() < sampled_points) resize_zeros(x);
    rescale(x, largest_sizes_);
}

/// The size of a variable that is zero follows from the couplings, and is absurd where one of those vanishes,
/// as it often does at a start. The median over several points is not.
void SteadySystem::resize_zeros(const Vector& x) {
    // The rounding error of another variable must not pass for a size.
    Vector clean = x;
    clean.head(variables_) =
        (x.head(variables_).array().abs() < at_zero * largest_sizes_.array()).select(0, x.head(variables_));
    largest_sizes_ = is_zero_.select(0, largest_sizes_);
    rescale(clean, largest_sizes_);
    zero_sizes_.push_back(largest_sizes_);
    for (Eigen::Index i = 0; i < variables_; ++i) {
        if (!is_zero_[i]) continue;
        std::vector<double> sizes;
        for (const Vector& sample : zero_sizes_) sizes.push_back(sample[i]);
        std::ranges::sort(sizes);
        first_sizes_[i] = largest_sizes_[i] = sizes[(sizes.size() - 1) / 2];
    }
    largest_residuals_.setZero();
}

void SteadySystem::rescale(const Vector& x, const Vector& hints) {
    const Vector ranges = problem_.free_ranges(x);
    const Sparse<double> sizes = field_at(x).jacobian_sizes();
    Vector magnitudes = x.cwiseAbs();
    magnitudes.tail(ranges.size()) =
        magnitudes.tail(ranges.size()).cwiseMin(ranges).cwiseMax(noticeable * ranges);
    const Vector term_sizes = sizes * magnitudes;

    scales_.unknowns.resize(x.size());
    scales_.unknowns.tail(ranges.size()) = ranges;
    Vector matters_at = Vector::Constant(x.size(), std::numeric_limits<double>::infinity());
    for (const auto& [row, column, size] : sizes.entries) {
        if (term_sizes[row] > 0) matters_at[column] = std::min(matters_at[column], term_sizes[row] / size);
    }
    for (Eigen::Index i = 0; i < variables_; ++i) {
        // Where a derivative passes through zero, that size is no guide.
        const double floor = std::isfinite(matters_at[i]) ? noticeable * matters_at[i] : 0;
        const double kept = magnitudes[i] < at_zero * largest_sizes_[i] ? 1 : remembered;
        const double size = std::max(
            {magnitudes[i], std::min(floor, hints[i] > 0 ? hints[i] : floor), kept * largest_sizes_[i]});
        scales_.unknowns[i] = std::isnormal(size) ? size : hints[i];
    }
    auto own = scales_.unknowns.head(variables_);
    if (own.minCoeff() == 0) {
        // A term that is lost only because a free parameter passes 0 is no measure.
        Vector beside = x;
        for (Eigen::Index k = variables_; k < x.size(); ++k) {
            if (std::abs(x[k]) < at_zero * scales_.unknowns[k])
                beside[k] = std::copysign(magnitudes[k], x[k]);
        }
        own = with_natural_sizes(own, field_at(beside), x.head(variables_));
    }
    const auto is_driven =
        (magnitudes.head(variables_).array() < at_zero * own.array() && term_sizes.array() > 0).eval();
    if (is_driven.any())
        own = is_driven.select(own.cwiseMax(remembered * driven_sizes(sizes.square_part(), term_sizes, own)),
                               own);
    if (const Frame* frame = problem_.frame())
        frame->share_sizes({own.data(), static_cast<std::size_t>(own.size())});
    field_.set_units(own);
    largest_sizes_ = largest_sizes_.cwiseMax(own);
    scales_.weights = scales_.unknowns.cwiseAbs2().cwiseInverse();
    scales_.weights.head(variables_) /= static_cast<double>(variables_);
    set_reference(x);
    largest_residuals_ = largest_residuals_.cwiseMax(scales_.residuals);
}

void SteadySystem::set_reference(const Vector& guess) {
    const SteadyField& field = field_at(guess);
    Vector magnitudes = guess.cwiseAbs();
    magnitudes.head(variables_) = magnitudes.head(variables_).cwiseMax(scales_.unknowns.head(variables_));
    magnitudes.tail(free_parameters()) =
        magnitudes.tail(free_parameters()).cwiseMax(1e-6 * problem_.free_ranges(guess));
    scales_.residuals = field.jacobian_sizes() * magnitudes + field.rates().cwiseAbs();
    for (Eigen::Index row = 0; row < variables_; ++row) {
        double& scale = scales_.residuals[row];
        scale = std::max(1e-3 * largest_residuals_[row], scale);
        if (!std::isnormal(scale))
            scale = std::numeric_limits<double>::min() / std::numeric_limits<double>::epsilon();
    }
}

std::optional<StepFailure> SteadySystem::residual(const ConstVectorView& x, VectorView out) {
    out = field_at(x).rates();
    if (out.allFinite()) return std::nullopt;
    return StepFailure(field_.undefined().value_or("a rate is not finite"), End::undefined);
}

Sparse<double> SteadySystem::scaled_jacobian(const Vector& x) {
    return field_at(x).jacobian().in_units(scales_.residuals, scales_.unknowns);
}

std::optional<StepFailure> SteadySystem::solve(const ConstVectorView& x, const Vector& border,
                                               const ConstVectorView& right, VectorView out,
                                               double /*tolerance*/) {
    Sparse<double> jacobian = scaled_jacobian(x);
    if (!jacobian.is_finite())
        return StepFailure(field_.undefined().value_or("a derivative is not finite"), End::undefined);
    out = solve_scaled(std::move(jacobian), scales_, border, right);
    return std::nullopt;
}

}  // namespace tarry
