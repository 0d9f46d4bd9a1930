#include <tarry/continuation/connections/saddle.hpp>
#include <tarry/continuation/tracing/system.hpp>
#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/roots/same_root.hpp>
#include <tarry/spectra/sparse_series.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int max_saddle_iterations = 12;
/// Newton's method converges quadratically, so a step this short leaves only rounding error.
constexpr double last_saddle_step = 1e-10;

Saddle::UnstableMode mode_at(const Characteristic& characteristic, Complex root) {
    auto matrices = characteristic.series(root, 2);
    merge_entries(matrices[0]);
    const Bordered bordered(matrices[0], {});
    Saddle::UnstableMode mode{root, bordered.right().vector, bordered.left().vector};
    mode.left /= product_of(mode.left, matrices[1] * mode.right);
    return mode;
}

}  // namespace

double Saddle::longest_delay() const {
    return characteristic.lags.empty() ? 0 : std::ranges::max(characteristic.lags);
}

SaddleFinder::SaddleFinder(const Problem& problem, Vector units)
    : field_(problem.model, problem.free_parameters(), problem.lowering),
      free_parameters_(problem.free_parameters()),
      free_ranges_(problem.free_ranges()) {
    field_.set_units(std::move(units));
}

Vector SaddleFinder::levels_near(Vector guess, const std::vector<double>& parameters) {
    const Vector& units = field_.units();
    SparseLu<double> factors;
    bool has_converged = false;
    for (int iteration = 0; iteration < max_saddle_iterations && field_.evaluate(guess, parameters);
         ++iteration) {
        if (has_converged) return field_.levels();
        if (!factors.factor(field_.jacobian().square_part().in_units(units, units))) break;
        Vector step = field_.rates().cwiseQuotient(units);
        factors.solve(step.data());
        guess -= step.cwiseProduct(units);
        has_converged = step.lpNorm<Eigen::Infinity>() < last_saddle_step;
    }
    throw StepFailure("the saddle of the connecting orbit has vanished");
}

Saddle SaddleFinder::saddle_near(const Vector& guess, const std::vector<double>& parameters,
                                 const Saddle* like) {
    Saddle saddle{levels_near(guess, parameters), field_.characteristic()};
    if (const auto advance = field_.advance()) throw StepFailure(*advance, End::negative_delay);

    try {
        Roots roots = find_roots(saddle.characteristic, 0, like != nullptr ? like->roots : saddle.roots);
        saddle.roots = std::move(roots.values);
        saddle.unstable = roots.unstable;
        while (saddle.unstable > 2 &&
               saddle.departure().real() < slow_spiral * std::abs(saddle.departure().imag()))
            saddle.unstable -= 2;
        if (like != nullptr) saddle.unstable = like->unstable;
        saddle.neglected = std::max(0, roots.unstable - saddle.unstable);
        if ((roots.unstable - saddle.unstable) % 2 != 0) saddle.unstable = 0;
    } catch (const Failure& failure) {
        throw StepFailure(failure.what());
    }
    if (saddle.unstable == 0 || saddle.all_unstable() >= std::ssize(saddle.roots) ||
        saddle.departure().real() <= saddle.approach().real())
        throw StepFailure("the steady state of the connecting orbit is no longer a saddle of its kind");
    for (int k = 0; k < saddle.all_unstable(); ++k) {
        const Complex root = saddle.roots[k];
        if (k > 0 && same_root(root, saddle.roots[k - 1], 1e-9 * std::abs(root)))
            throw StepFailure("the saddle has a multiple unstable root");
        if (root.imag() >= 0)
            (k < saddle.unstable ? saddle.modes : saddle.neglected_modes)
                .push_back(mode_at(saddle.characteristic, root));
    }
    return saddle;
}

/// The variables' is exact, since beside a fold they move too unevenly for a difference.
Vector SaddleFinder::motion_of(const Saddle& saddle, std::vector<double> parameters, int which) {
    constexpr double nudge = 1e-6;
    const Vector units = field_.units();
    field_.evaluate(saddle.state(), parameters);
    const Sparse<double> jacobian = field_.jacobian();
    SparseLu<double> factors;
    if (!factors.factor(jacobian.square_part().in_units(units, units)))
        throw StepFailure("the saddle of the connecting orbit has vanished");
    Vector motion = -(jacobian * Vector::Unit(jacobian.columns, units.size() + which)).cwiseQuotient(units);
    factors.solve(motion.data());
    const double step = nudge / std::max(motion.lpNorm<Eigen::Infinity>(), 1 / free_ranges_[which]);
    motion.array() *= units.array();

    const double value = parameters[free_parameters_[which]];
    Vector change = Vector::Zero(saddle.levels.size());
    for (const double side : {-1, 1}) {
        parameters[free_parameters_[which]] = value + side * step;
        field_.evaluate(saddle.state() + side * step * motion, parameters);
        change += side / (2 * step) * field_.levels();
    }
    change.head(motion.size()) = motion;
    return change;
}

const Saddle& slowest_of(const std::vector<Saddle>& saddles) {
    return *std::ranges::min_element(saddles, {}, &Saddle::slowest_rate);
}

double saddle_index(const std::vector<Saddle>& saddles) {
    double index = 1;
    for (const Saddle& saddle : saddles) {
        const int unstable = saddle.all_unstable();
        index *= -saddle.roots[unstable].real() / saddle.roots[unstable - 1].real();
    }
    return index;
}

}  // namespace tarry
