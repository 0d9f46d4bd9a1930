#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/steady/steady_states.hpp>
#include <tarry/continuation/tracing/corrector.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/model/frames/declared.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

/// The sum of variables whose rate vanishes to first order at x, as a spec would declare it.
std::string likely_law(const SteadySystem& system, const Sparse<double>& scaled_jacobian, const Vector& x) {
    constexpr double negligible = 1e-6;
    const Matrix laws = null_space(scaled_jacobian.dense().transpose(), negligible);
    std::string sum;
    double first = 0;
    double total = 0;
    for (Eigen::Index i = 0; laws.cols() > 0 && i < std::ssize(system.problem().model.variables()); ++i) {
        if (std::abs(laws(i, 0)) < negligible) continue;
        const double weight = laws(i, 0) / system.scales().residuals[i];
        if (sum.empty())
            first = weight;
        else
            sum += weight / first < 0 ? " - " : " + ";
        if (const auto factor = fmt::format("{:.8g}*", std::abs(weight / first)); factor != "1*")
            sum += factor;
        sum += system.problem().model.variables()[i];
        total += weight / first * x[i];
    }
    return fmt::format(R"("conserve": {{"{}": {:.8g}}})", sum, total);
}

/// A scaled Jacobian is singular in the directions that it shrinks to this.
constexpr double singular = 1e-11;

/// A variable that Newton's method shrinks by this factor is on its way to 0.
constexpr double vanishing = 1e-6;

/// Newton's method leaves 1e-30 where the answer is 0, and that would bring false roots far to the left.
Vector with_exact_zeros(SteadySystem& system, const Vector& x, const Vector& negligible) {
    Vector zeroed = x;
    for (Eigen::Index i = 0; i < negligible.size(); ++i) {
        if (std::abs(x[i]) < negligible[i]) zeroed[i] = 0;
    }
    const Eigen::ArrayXd before = system.field_at(x).rates().cwiseAbs();
    return (system.field_at(zeroed).rates().array().abs() <= before).all() ? zeroed : x;
}

/// A run that dies away ends among numbers whose own rounding errors underflow, and that can be no scale.
Vector without_underflow(const Vector& values) {
    constexpr double least = std::numeric_limits<double>::min() / std::numeric_limits<double>::epsilon();
    return (values.array().abs() < least).select(0, values);
}

/// A quick test, which spares a large system its QR factors.
bool is_clearly_regular(const Sparse<double>& jacobian) {
    SparseLu<double> factors;
    if (!factors.factor(jacobian)) return false;
    Vector image = generic_vector(jacobian.rows);
    factors.solve(image.data());
    return image.norm() < 1e-4 / singular;
}

void require_isolated(SteadySystem& system, const Vector& x) {
    constexpr double distance = 1e-3;
    const auto& names = system.problem().model.variables();
    const Sparse<double> jacobian = system.scaled_jacobian(x).square_part();
    if (!jacobian.is_finite() || is_clearly_regular(jacobian)) return;
    const Matrix directions = null_space(jacobian.dense(), singular);
    if (directions.cols() == 0) return;

    const Vector scales = system.scales().unknowns;
    Vector beside = x;
    beside.head(directions.rows()) +=
        distance * directions.col(0).cwiseProduct(scales.head(directions.rows()));
    try {
        beside = Corrector(system).converge(beside, system.held_parameter());
    } catch (const StepFailure&) {
        return;
    }
    const double apart = (beside - x).cwiseQuotient(scales).norm();
    if (apart < distance / 2 || apart > 2 * distance) return;
    const Problem& problem = system.problem();
    std::string advice = advice_on_symmetry(problem.model);
    if (problem.frame() != nullptr && !problem.lowering.held_frequency &&
        std::abs(directions(directions.rows() - 1, 0)) > distance)
        advice =
            R"( Their frequency changes along it. Choose one by a parameter, as in "hold": {"frequency": "w"})";
    else if (advice.empty())
        advice = " A conserved quantity does this. If the model has one, declare it as in " +
                 likely_law(system, jacobian, x);
    else if (advice.find(R"("shift")") != std::string::npos)  // a linear model with a shift has both
        advice += ". Or, if it conserves a quantity, declare that as in " + likely_law(system, jacobian, x);
    throw Failure(fmt::format(
        "the steady states are not isolated{}: a whole line of them passes through {} = {:.8g}.{}",
        at_parameters(problem.model), names[0], x[0], advice));
}

/// Where nothing rotates, any frequency will do.
void require_rotation(const SteadySystem& system, const Vector& x, const Vector& guess) {
    const Frame* frame = system.problem().frame();
    if (frame != nullptr && frame->shifted.empty() &&
        frame->amplitude_of(to_std(x)) <= 1e-6 * frame->amplitude_of(to_std(guess)))
        throw StepFailure(
            "Newton's method fell onto the state in which nothing rotates. For that one, guess 0");
}

}  // namespace

Vector converge_to_steady_state(SteadySystem& system, const Vector& guess, const Vector& hints) {
    const auto held = system.held_parameter();
    const Vector sizes = without_underflow(hints);
    Corrector corrector(system);
    Vector x = corrector.converge(
        system.start_at((guess.array().abs() < 1e-13 * sizes.array()).select(0, without_underflow(guess)),
                        sizes),
        held);
    x = with_exact_zeros(system, x, 1e-13 * system.scales().unknowns.head(guess.size()));
    require_rotation(system, x, guess);
    // Once more in the solution's own scales, which may be far smaller than those of the guess.
    const Vector first = x.head(guess.size());
    try {
        x = corrector.converge(system.start_at(first, sizes), held);
    } catch (const StepFailure&) {
        if ((first.array().abs() > vanishing * guess.array().abs()).all()) throw;
    }
    // Where terms cancel at 0, as in exp(x) - 1, rounding lets Newton's method only creep towards it.
    x = with_exact_zeros(system, x, vanishing * first.cwiseAbs());
    // At a triple solution, as at a pitchfork, it stops at the cube root of the rounding error.
    if (!is_clearly_regular(system.scaled_jacobian(x).square_part()))
        x = with_exact_zeros(system, x, 1e-4 * sizes);
    return system.start_at(x.head(guess.size()), sizes);
}

Solution isolated_steady_state(SteadySystem& system, SteadyMonitor& monitor, const Vector& guess,
                               const Vector& hints) {
    const auto where = at_parameters(system.problem().model);
    Vector x;
    try {
        x = converge_to_steady_state(system, guess, hints);
    } catch (const StepFailure& failure) {
        const std::string advice = advice_on_symmetry(system.problem().model);
        throw Failure(fmt::format("no steady state was found from the guess{}: {}{}{}", where, failure.what(),
                                  advice.empty() ? "" : ".", advice));
    }
    require_isolated(system, x);
    try {
        return monitor.analyse(x, nullptr);
    } catch (const Failure& failure) {
        throw Failure(fmt::format("the steady state {} = {:.8g}{} cannot be analysed: {}",
                                  system.problem().model.variables()[0], x[0], where, failure.what()));
    }
}

Point steady_state_near(const Problem& problem, const Point& orbit, const Vector& guess) {
    const Point near{.model = orbit.model, .solution = SteadyState{to_std(guess)}, .scales = orbit.scales};
    SteadySystem system(problem.exact_at(near));
    const Vector x = converge_to_steady_state(system, unknowns_of(system.problem(), near),
                                              sizes_of_unknowns(system.problem(), near));
    return SteadyMonitor(system).analyse(x, nullptr).point;
}

Point moved_to(const Vector& x, Point point, const Problem& problem) {
    point.model = problem.model_at(x);
    std::get<SteadyState>(point.solution).state = state_in(problem, x);
    return point;
}

Vector first_tangent(SteadySystem& system, const Vector& x) {
    const Sparse<double> jacobian = system.scaled_jacobian(x);
    if (is_clearly_regular(jacobian.square_part()))
        return Corrector(system).tangent(x, system.parameter().unit(x));
    const Matrix directions = null_space(jacobian.dense(), singular, 1);
    Vector tangent = directions * directions.bottomRows(1).transpose();
    if (tangent.norm() < singular) tangent = directions.col(0);
    return tangent.cwiseProduct(system.scales().unknowns);
}

}  // namespace tarry
