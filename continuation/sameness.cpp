// Decides whether two solutions are one.
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/branch.hpp>
#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/kinds.hpp>
#include <tarry/spectra/roots/same_root.hpp>

#include <algorithm>
#include <array>
#include <cmath>

namespace tarry {
namespace {

bool close(double a, double b, double tolerance, double scale = 0) {
    return std::abs(a - b) <= tolerance * std::max({std::abs(a), std::abs(b), scale});
}

double scale_of(const Point& a, const Point& b, std::size_t variable) {
    const auto own = [&](const Point& point) { return point.scales.empty() ? 0 : point.scales[variable]; };
    return std::max(own(a), own(b));
}

/// The whole turns within a gap between two values of the variable, if it is an angle.
double turns_within(double gap, const Model& model, std::size_t variable) {
    const bool is_angle = std::ranges::binary_search(model.equations().angles, static_cast<int>(variable));
    return is_angle ? one_turn * std::round(gap / one_turn) : 0;
}

bool same_state(const Point& a, const Point& b, double tolerance) {
    for (std::size_t i = 0; i < a.steady()->state.size(); ++i) {
        const double one = a.steady()->state[i];
        const double other = b.steady()->state[i];
        if (!close(one, other + turns_within(one - other, a.model, i), tolerance, scale_of(a, b, i)))
            return false;
    }
    const bool both_hopf = a.special && a.special->omega && b.special && b.special->omega;
    return !both_hopf || close(*a.special->omega, *b.special->omega, tolerance);
}

using Fingerprint = std::vector<std::array<double, 3>>;

template <class Motion>
Fingerprint measures_of(const Motion& motion) {
    Fingerprint measures;
    for (std::size_t i = 0; i < motion.min.size(); ++i)
        measures.push_back({motion.min[i], motion.max[i], motion.l2[i]});
    return measures;
}

/// For each variable of an orbit or a torus, measures that depend on no choice of phase, frame or angles.
Fingerprint fingerprint_of(const Point& point) {
    if (const Torus* torus = point.torus()) return measures_of(*torus);
    const Orbit& orbit = *point.orbit();
    Fingerprint measures = measures_of(orbit);
    if (const Frame* frame = frame_of(point.model)) {
        for (const auto [x, y] : frame->pairs)
            measures[x] = measures[y] = {std::hypot(orbit.l2[x], orbit.l2[y])};
        for (const int i : frame->shifted) {
            const double origin = orbit.turns.empty() ? orbit.min[frame->shifted.front()] : orbit.min[i];
            measures[i] = {orbit.min[i] - origin, orbit.max[i] - origin};
        }
    }
    for (std::size_t i = 0; i < orbit.turns.size(); ++i) {
        if (orbit.turns[i] != 0) measures[i] = {};
    }
    return measures;
}

template <class Motion>
bool same_measures(const Point& a, const Point& b, double tolerance) {
    const auto& one = std::get<Motion>(a.solution);
    const auto first = fingerprint_of(a);
    const auto second = fingerprint_of(b);
    for (std::size_t i = 0; i < one.min.size(); ++i) {
        const double scale = std::max(one.max[i] - one.min[i], 0.1 * scale_of(a, b, i));
        const double turns = turns_within(first[i][0] - second[i][0], a.model, i);
        // Turns move the extremes, and change the last measure in a way that is not known.
        for (std::size_t k = 0; k < first[i].size() - (turns == 0 ? 0 : 1); ++k) {
            if (std::abs(first[i][k] - second[i][k] - turns) > tolerance * scale) return false;
        }
    }
    return true;
}

double error_of(const Point& point) {
    return point.orbit() != nullptr ? point.orbit()->error : point.torus()->error;
}

bool same_orbit(const Point& a, const Point& b, double tolerance) {
    const bool both_tori = bifurcation_at(a) == PointType::torus && bifurcation_at(b) == PointType::torus;
    return a.orbit()->turns == b.orbit()->turns && same_measures<Orbit>(a, b, tolerance) &&
           close(a.orbit()->period, b.orbit()->period, tolerance) &&
           (!both_tori ||
            close(a.special->angle.value_or(0), b.special->angle.value_or(0), 10 * tolerance, 1));
}

/// Orbits of different periods can stand for one connecting orbit.
bool same_extent(const Orbit& a, const Orbit& b) {
    if (a.turns != b.turns) return false;
    for (std::size_t i = 0; i < a.min.size(); ++i) {
        if (!a.turns.empty() && a.turns[i] != 0) continue;
        if (std::abs(a.min[i] - b.min[i]) + std::abs(a.max[i] - b.max[i]) > 0.01 * (a.max[i] - a.min[i]))
            return false;
    }
    return true;
}

bool same_roots(const SteadyState& a, const SteadyState& b, double tolerance) {
    if (a.roots.empty() || b.roots.empty()) return true;
    // Critical roots have the same real part, and so no fixed order.
    const double error = tolerance * std::max(std::abs(a.roots.front()), std::abs(a.roots.back()));
    const bool all_are_critical = a.roots.size() <= 2 && std::abs(a.roots.back()) < tolerance;
    return all_are_critical ||
           std::ranges::any_of(b.roots, [&](auto root) { return same_root(root, a.roots[0], error); });
}

/// Two curves may each locate one point where they meet, and one of them may do so poorly.
double blur_of_meeting(const Point& a, const Point& b) {
    constexpr double widest_blur = 1e-3;
    if (is_ordinary(a) || is_ordinary(b) || a.special->type != b.special->type ||
        a.special->curve == b.special->curve)
        return 0;
    const double error = a.special->parameter_error.value_or(0) + b.special->parameter_error.value_or(0);
    double blur = 0;
    for (std::size_t i = 0; i < a.model.parameters().size(); ++i) {
        const double value = a.model.parameter_values()[i];
        if (value != b.model.parameter_values()[i]) blur = std::fmax(blur, error / std::abs(value));
    }
    return std::min(blur, widest_blur);
}

}  // namespace

bool same_solution(const Point& a, const Point& b) {
    const auto shape = [](const Point& point) {
        return std::array{point.solution.index(), point.model.variables().size(),
                          point.model.parameters().size()};
    };
    if (shape(a) != shape(b)) return false;
    const double tolerance = a.steady() != nullptr
                                 ? 1e-6
                                 : std::max({1e-5, 10 * (error_of(a) + error_of(b)), blur_of_meeting(a, b)});
    const auto& first = a.model.parameter_values();
    const auto& second = b.model.parameter_values();
    for (std::size_t i = 0; i < first.size(); ++i) {
        if (close(first[i], second[i], tolerance)) continue;
        // Two tiny values may both stand for zero, or be different values in small units.
        constexpr double tiny = 1e-9;
        if (std::abs(first[i] - second[i]) > tiny) return false;
        if (a.steady() != nullptr && !same_roots(*a.steady(), *b.steady(), tolerance)) return false;
    }
    if (a.torus() != nullptr) return same_measures<Torus>(a, b, tolerance);
    // A state that the symmetry fixes has every frequency.
    if (a.model.frequency() && !is_fixed_by_symmetry(a) &&
        !close(*a.model.frequency(), b.model.frequency().value_or(0), tolerance, frame_of(a.model)->rate))
        return false;
    if (is_connection(a) && is_connection(b)) return same_extent(*a.orbit(), *b.orbit());
    // A curve that arrives along the side branch of a pitchfork finds the solution only to the root of its
    // error.
    const auto is_crossing = [](const Point& point) {
        return point.special && is_on_branch_point(*point.special);
    };
    const double blur = is_crossing(a) && is_crossing(b) ? std::max(tolerance, 1e-3) : tolerance;
    return a.steady() != nullptr ? same_state(a, b, blur) : same_orbit(a, b, blur);
}

}  // namespace tarry
