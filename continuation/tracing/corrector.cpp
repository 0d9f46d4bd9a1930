#include <tarry/continuation/tracing/corrector.hpp>

#include <fmt/format.h>

namespace tarry {
namespace {

/// The tolerance of a linear solve that serves only an error estimate.
constexpr double rough = 1e-3;

/// A Newton step need be no more exact than the error that it leaves. A tangent locates folds.
constexpr double step_accuracy = 1e-5;
constexpr double tangent_accuracy = 1e-9;
constexpr int patient_iterations = 60;

}  // namespace

Vector Corrector::correct(Vector guess, const Vector& border, const NewtonOptions& options) {
    system_.align(guess);
    system_.set_reference(guess);
    const Scales& scales = system_.scales();
    const Eigen::Index equations = scales.residuals.size();
    Vector residual_scales(guess.size());
    residual_scales.head(equations) = scales.residuals;
    if (border.size() > 0)
        residual_scales[equations] = border.cwiseAbs().dot(scales.unknowns + guess.cwiseAbs());

    std::optional<StepFailure> obstacle;
    const auto passes = [&](std::optional<StepFailure> failure) {
        if (failure) obstacle = *failure;
        return !failure;
    };
    const NewtonProblem problem{
        [&](const ConstVectorView& x, VectorView out) {
            if (border.size() > 0) out[equations] = border.dot(x - guess);
            return passes(system_.residual(x, out.head(equations)));
        },
        [&](const ConstVectorView& x, const ConstVectorView& right, const VectorView& step) {
            return passes(system_.solve(x, border, right, step, step_accuracy));
        }};
    Vector x = guess;
    const NewtonSummary summary = newton_.solve(problem, x, scales.unknowns, residual_scales, options);
    iterations_ = summary.iterations;
    total_iterations_ += iterations_;
    if (summary.converged) return x;
    if (obstacle && std::isnan(summary.residual)) throw StepFailure(*obstacle);
    const auto stall =
        fmt::format("Newton's method stopped after {} iteration{} with a relative residual of {:.2g}",
                    summary.iterations, summary.iterations == 1 ? "" : "s", summary.residual);
    if (!obstacle) throw StepFailure(stall);
    // An iteration that has run far off says nothing of where the model is defined.
    const bool is_astray =
        (obstacle->end == End::undefined || obstacle->end == End::negative_delay) && summary.residual > 1;
    throw StepFailure(stall + "; on its way " + obstacle->what(),
                      is_astray ? End::no_convergence : obstacle->end);
}

Vector Corrector::correct_patiently(const Vector& guess, const Vector& border) {
    NewtonOptions options = system_.newton_options();
    options.max_iterations *= 2;
    return correct(guess, border, options);
}

Vector Corrector::converge(const Vector& guess, std::optional<Slot> held) {
    const auto patiently = [&](const Vector& from) {
        NewtonOptions options = system_.newton_options();
        options.max_iterations = patient_iterations;
        const Vector border = held ? held->unit(from) : Vector();
        try {
            options.line_search = true;
            return correct(from, border, options);
        } catch (const StepFailure& first) {
            // A line search stops in a local minimum of the residual, which full steps may pass.
            options.line_search = false;
            try {
                return correct(from, border, options);
            } catch (const StepFailure&) {
                throw StepFailure(first);
            }
        }
    };
    Vector x = patiently(guess);
    // Again in the solution's own scales, since those of a rough guess may be too large.
    x = patiently(x);
    for (int round = -2; system_.remesh(x, {}, round); ++round) x = patiently(x);
    if (held) held->of(x) = held->of(guess);
    return x;
}

Vector Corrector::tangent(const Vector& x, const Vector& border) {
    Vector direction(x.size());
    if (const auto failure =
            system_.solve(x, border, Vector::Unit(x.size(), x.size() - 1), direction, tangent_accuracy))
        throw StepFailure(*failure);
    return direction / system_.norm(direction);
}

/// The response to random errors. One draw can be small by chance, so the larger of two is taken.
Vector Corrector::uncertainty(const Vector& x, const Vector& border, double relative) {
    constexpr double allowance = 4;

    system_.set_reference(x);
    const Vector& sizes = system_.scales().residuals;
    Vector largest = Vector::Zero(x.size());
    Vector response(x.size());
    for (const unsigned seed : {1, 2}) {
        Vector errors = Vector::Zero(x.size());
        const Vector draw = generic_vector(sizes.size(), seed);
        errors.head(sizes.size()) = (draw + draw.cwiseSign() / 2).cwiseProduct(sizes);
        if (system_.solve(x, border, errors, response, rough)) response = system_.scales().unknowns;
        largest = (response.array().abs() > largest.array().abs()).select(response, largest);
    }
    return allowance * relative * largest;
}

Vector Corrector::remainder(const Vector& x, const Vector& regular, const Vector& border) {
    Vector residual = Vector::Zero(x.size());
    Vector correction(x.size());
    system_.set_reference(x);
    const bool is_defined = !system_.residual(x, residual.head(system_.scales().residuals.size()));
    system_.set_reference(regular);
    if (!is_defined || system_.solve(regular, border, residual, correction, rough)) correction.setZero();
    return correction;
}

}  // namespace tarry
