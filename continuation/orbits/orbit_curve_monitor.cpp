#include <tarry/continuation/kinds.hpp>
#include <tarry/continuation/orbits/collapse.hpp>
#include <tarry/continuation/orbits/forced.hpp>
#include <tarry/continuation/orbits/orbit_curve_monitor.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_forms.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>

#include <algorithm>
#include <array>
#include <numbers>

namespace tarry {
namespace {

/// A multiplier this near the critical one is told apart from it only by their product.
constexpr double entangled = 0.01;

PointType type_where(BranchKind curve, PointType crossing) {
    const PointType own = has_unit_multiplier(curve) ? PointType::fold_of_cycles : type_on(curve);
    const auto has = [&](PointType type) { return own == type || crossing == type; };
    if (own == crossing) return own == PointType::torus ? PointType::double_torus : PointType::resonance;
    if (!has(PointType::torus)) return PointType::fold_flip;
    return has(PointType::period_doubling) ? PointType::flip_torus : PointType::fold_torus;
}

/// If two multipliers lie near the real `critical` one, makes the nearer exact and keeps their product.
void disentangle(Spectrum& spectrum, double critical) {
    auto& all = spectrum.watched;
    if (all.size() < 2) return;
    std::ranges::stable_sort(all, {},
                             [&](const Eigenvalue& each) { return std::abs(each.value - critical); });
    if (std::abs(all[1].value - critical) < entangled) {
        // The product of a nearly defective pair errs by the square of what each of them does.
        const double error = all[0].error * all[1].error;
        all[1] = Eigenvalue::multiplier((all[0].value * all[1].value).real() / critical, error);
        all[0] = Eigenvalue::multiplier(critical, 0);
    }
    std::ranges::stable_sort(all, std::greater(), [](const Eigenvalue& each) { return each.margin.value; });
}

/// To within its error, or if the multipliers say nothing.
bool has_multiplier(const Point& point, double critical) {
    constexpr double allowance = 10;
    const std::vector<Complex>& multipliers = point.orbit()->multipliers;
    for (std::size_t k = 0; k < multipliers.size(); ++k) {
        if (!(std::abs(multipliers[k] - critical) > entangled + allowance * point.spectrum_errors[k]))
            return true;
    }
    return !(std::abs(point.orbit()->trivial_multiplier - 1) < entangled);
}

std::string crossing_of_orbits() {
    return std::string(crossing_solutions) + ".";
}

/// Ends a torus curve where its angle reaches 0.
class UnitMultiplierDetector final : public EndDetector {
public:
    UnitMultiplierDetector(OrbitCurve& system, Monitor& monitor) : system_(system), monitor_(monitor) {}

    /// A cosine that nears 1 keeps a third of its distance.
    [[nodiscard]] double step_limit(const Solution& last) const override {
        return system_.cosine().of(last.tangent) > 0 ? 2 * way_to_end(last) / 3
                                                     : EndDetector::step_limit(last);
    }

    /// Under weak coupling the angle is small all along the curve, so the end must be near too.
    std::optional<Ending> ending(const Solution& last) override {
        if (!is_closing(last)) return std::nullopt;
        // At a fold-Hopf point the angle goes to zero with the amplitude.
        PeriodicSystem& base = system_.base();
        const double way = way_to_end(last);
        if (!base.is_forced() && collapse_step_limit(base, last) < 5 * way)
            return collapse_ending(base, last, 0);
        return way * system_.norm(last.tangent) < near ? at_resonance(last, false) : std::nullopt;
    }

    std::optional<Ending> ending_ahead(const Solution& last) override try {
        return is_closing(last) ? at_resonance(last, true) : std::nullopt;
    } catch (const Failure&) {
        return std::nullopt;
    }

private:
    /// In the metric.
    static constexpr double near = 0.01;

    [[nodiscard]] double way_to_end(const Solution& last) const {
        return (1 - system_.cosine().of(last.x)) / system_.cosine().of(last.tangent);
    }

    [[nodiscard]] bool is_closing(const Solution& last) const {
        return way_to_end(last) > 0 && system_.cosine().of(last.x) >= std::cos(OrbitCurve::least_angle);
    }

    /// The end is found on the curve of folds of cycles that meets this one there, and is regular.
    std::optional<Ending> at_resonance(const Solution& last, bool must_be_found) {
        const Problem& problem = system_.base().problem();
        Vector x = last.x + way_to_end(last) * last.tangent;
        system_.cosine().of(x) = 1;
        if (!problem.is_within_bounds(x)) return std::nullopt;
        Solution end = monitor_.analyse(x, &last);
        if (const auto exact = unit_resonance_near(problem, end.point)) {
            end.point = *exact;
            end.point.special.value().curve = BranchKind::torus;
            end.x.tail(2) = problem.free_values(exact->model);
        } else if (must_be_found) {
            return std::nullopt;
        }
        end.tangent = last.tangent;
        end.singular = true;
        return Ending{End::resonance, std::move(end)};
    }

    OrbitCurve& system_;
    Monitor& monitor_;
};

/// At a cusp the orbits go on changing while both parameters stand still, and then turn back.
TestFunction cusp_test(OrbitCurve& system) {
    // The tangent is known to about this, and the parameters stand still below the second.
    constexpr double tangent_error = 1e-6;
    constexpr double standing_still = 1e-4;
    // They have moved if it is by so many times the resolution.
    constexpr double least_motion = 10;

    const auto motion = [&system](const Solution& at) -> Eigen::Vector2d {
        return at.tangent.tail<2>().cwiseQuotient(system.scales().unknowns.tail<2>()) /
               system.norm(at.tangent);
    };
    // The line along which the parameters moved last. Its sense is kept through the cusp.
    auto value = [motion, line = Eigen::Vector2d(0, 0)](const Solution& at) mutable {
        const Eigen::Vector2d now = motion(at);
        if (now.norm() > standing_still) line = (now.dot(line) < 0 ? -now : now).normalized();
        return Estimate<double>{now.dot(line), tangent_error};
    };
    const auto classify = [motion, &system](const Solution& at) -> std::optional<Special> {
        // They also stand still where the orbit merges with a shorter one.
        if (motion(at).norm() > standing_still ||
            is_nearly_repeated(system.base(), system.base().orbit_in(at.x)))
            return std::nullopt;
        return Special{.type = PointType::cusp_of_cycles, .angle = 0, .curve = BranchKind::fold_of_cycles};
    };
    // Beside a homoclinic orbit the tangent may be mostly error, but the parameters then show no clear turn.
    const auto turns_back = [&system](const Solution& before, const Solution& at, const Solution& after) {
        const Eigen::Array2d units = system.scales().unknowns.tail<2>();
        const Eigen::Vector2d in = (at.x - before.x).tail<2>().array() / units;
        const Eigen::Vector2d out = (after.x - at.x).tail<2>().array() / units;
        if (std::max(in.norm(), out.norm()) < least_motion * system.resolution()) return false;
        return in.dot(out) <= 0 || std::min(in.norm(), out.norm()) < system.resolution() / 10;
    };
    return {value, classify, turns_back};
}

/// Where the cubic coefficient of a period doubling or a torus point passes through 0.
Special change_of_criticality(BranchKind curve, const Solution& at) {
    return {.type = curve == BranchKind::torus ? PointType::chenciner : PointType::generalised_flip,
            .angle = at.point.special.value().angle,
            .curve = curve};
}

/// That coefficient has a pole at a strong resonance, and where another multiplier is 1, the critical one or
/// its square. A zero may lie just beside it.
bool is_near_pole(const Solution& solution) {
    constexpr double near = 0.15;
    const Special& special = solution.point.special.value();
    const double angle = special.angle.value();
    if (special.type == PointType::torus && strong_resonance_near(angle, near)) return true;
    return std::ranges::any_of(solution.spectrum.watched, [&](const Eigenvalue& other) {
        return std::ranges::any_of(std::array{0, 1, 2}, [&](int power) {
            return std::abs(other.value - std::polar(1.0, power * angle)) < near;
        });
    });
}

}  // namespace

OrbitCurveMonitor::OrbitCurveMonitor(OrbitCurve& system)
    : system_(system), kind_(system.kind()), base_(system.base()) {
    add_orbit_ends(*this, system.base());
    if (kind_ == BranchKind::fold_of_cycles) tests.push_back(cusp_test(system));
    if (!has_unit_multiplier(kind_)) {
        tests.push_back(
            {[this](const Solution& at) { return coefficient_at(at); },
             [this](const Solution& at) { return std::optional(change_of_criticality(kind_, at)); }});
    }
    if (kind_ == BranchKind::fold_of_cycles && system.base().is_forced() && system.free_parameters() == 2)
        ends.push_back(std::make_unique<TongueTipDetector>(system.base().problem()));
    if (kind_ == BranchKind::torus) ends.push_back(std::make_unique<UnitMultiplierDetector>(system, *this));
}

Solution OrbitCurveMonitor::without_form(const Vector& x) {
    Solution solution = base_.analyse(system_.base().orbit_in(x), nullptr);
    solution.x = x;
    Special& special = solution.point.special.emplace(Special{.type = type_on(kind_), .curve = kind_});
    if (kind_ == BranchKind::torus) {
        const double cosine = std::clamp(system_.cosine().of(x), -1.0, 1.0);
        special.angle = std::acos(cosine);
        for (const double sign : {1, -1}) solution.spectrum.set_aside(std::polar(1.0, sign * *special.angle));
        if (std::abs(cosine) == 1) {
            special.type = PointType::resonance;
            special.resonance = {1, cosine > 0 ? 1 : 2};
            if (cosine > 0 && is_branch_point(system_.base(), x)) special.meaning = crossing_of_orbits();
        }
    } else {
        special.angle = kind_ == BranchKind::period_doubling ? std::numbers::pi : 0;
        const double critical = std::cos(*special.angle);
        disentangle(solution.spectrum, critical);
        solution.spectrum.set_aside(critical);
    }
    solution.spectrum.count_into(solution.point);
    return solution;
}

Solution OrbitCurveMonitor::analyse(const Vector& x, const Solution* /*nearby*/) {
    Solution solution = without_form(x);
    add_form(solution);
    return solution;
}

Solution OrbitCurveMonitor::analyse_next(const Vector& x, const Solution& last) {
    Solution solution = without_form(x);
    if (kind_ != BranchKind::torus &&
        !has_multiplier(solution.point, std::cos(solution.point.special.value().angle.value())))
        throw StepFailure("the critical multiplier is lost");
    if (has_unit_multiplier(kind_)) return solution;
    if (accepted_.size() == 0 || accepted_ != last.x.tail(2)) schedule_ = {};
    step_ = {x.tail(2), system_.norm(x - last.x)};
    if (is_ordinary(solution.point) && solution.point.uncertain == 0 && !is_near_pole(solution) &&
        solution.point.unstable == last.point.unstable)
        step_.foreseen = schedule_.foreseen(step_.length);
    if (step_.foreseen) return solution;

    add_form(solution);
    if (sign_of(coefficient_at(last)) * sign_of(coefficient_at(solution)) < 0 && was_misjudged(last))
        solution.doubt =
            "the criticality has changed within the last few points, and the place was not located";
    return solution;
}

bool OrbitCurveMonitor::was_misjudged(const Solution& solution) {
    const auto& special = solution.point.special;
    if (!special || !special->normal_form.empty()) return false;
    const auto coefficient = orbit_coefficient(system_.base(), system_.base().orbit_in(solution.x), *special);
    return !(coefficient.value_or(0) * coefficient_at(solution).value > 0);
}

void OrbitCurveMonitor::accept(const Solution& solution) {
    accepted_ = solution.x.tail(2);
    const Estimate<double> coefficient = coefficient_at(solution);
    if (step_.end.size() == 0 || step_.end != accepted_ || sign_of(coefficient) == 0) {
        schedule_ = {};
    } else if (step_.foreseen) {
        schedule_.skip(step_.length);
    } else {
        schedule_.record(step_.length, coefficient.value);
    }
}

Estimate<double> OrbitCurveMonitor::coefficient_at(const Solution& solution) const {
    constexpr double none = std::numeric_limits<double>::quiet_NaN();
    if (has_unit_multiplier(kind_)) return {none};
    const std::string name = orbit_coefficient_name(type_on(kind_));
    if (const auto& special = solution.point.special; special && special->normal_form.contains(name))
        return {std::get<double>(special->normal_form.at(name)), special->normal_form_errors.at(name)};
    if (!solution.tests.empty()) return solution.tests.front();
    if (step_.foreseen && step_.end == solution.x.tail(2)) return {*step_.foreseen, 2 * checked_.error};
    return {none};
}

/// The error costs as much as the coefficient, so it is carried over while the coefficient stays far clear of
/// it. Towards a pole it grows as the coefficient's square.
void OrbitCurveMonitor::add_form(Solution& solution) {
    constexpr int most_unchecked = 8;
    constexpr double far_clear = 100;
    Point& point = solution.point;
    if (has_unit_multiplier(kind_) || !is_ordinary(point) || point.uncertain > 0) return;
    Special& special = point.special.value();
    const auto value = orbit_coefficient(system_.base(), system_.base().orbit_in(solution.x), special,
                                         system_.critical_mode(solution.x));
    if (!value) return;
    double error = 2 * checked_.error * std::max(1.0, std::pow(*value / checked_.value, 2));
    const bool is_clear = error > 0 && std::abs(*value) > far_clear * error;
    if (++unchecked_ > most_unchecked || !is_clear) {
        error = orbit_coefficient_error(system_.base(), point, special, *value);
        checked_ = {*value, error};
        unchecked_ = 0;
    }
    set_orbit_form(special, {*value, error});
}

std::optional<Special> OrbitCurveMonitor::classify(Solution& solution, const Crossing& crossing) {
    const auto other = crossing_multiplier(crossing);
    if (!other) return std::nullopt;
    Special special{.type = type_where(kind_, other->type),
                    .angle = solution.point.special.value().angle,
                    .curve = kind_};
    if (special.type == PointType::resonance)
        special.resonance = {1, kind_ == BranchKind::period_doubling ? 2 : 1};
    if (kind_ != BranchKind::torus && other->type == PointType::torus) special.angle = other->angle;
    const bool has_unit = has_unit_multiplier(kind_) || other->type == PointType::fold_of_cycles;
    const bool crosses = has_unit_multiplier(kind_) ? kind_ == BranchKind::branch_point_of_cycles
                                                    : has_unit && is_branch_point(system_.base(), solution.x);
    if (crosses) special.meaning = crossing_of_orbits();
    return special;
}

}  // namespace tarry
