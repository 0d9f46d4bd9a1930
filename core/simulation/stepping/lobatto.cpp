#include <tarry/core/quadrature/gauss.hpp>
#include <tarry/core/simulation/stepping/lobatto.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

/// The last pass changes no state by more than this part of the error allowed. Nor does it by more than the
/// second part of the step's motion, since an iteration that is cut short could damp a motion below the
/// tolerance.
constexpr double last_change = 0.2;
constexpr double last_change_of_motion = 1e-5;
/// The changes are taken to fall by this factor in each pass. If they fall more slowly, the last must be
/// less.
constexpr double usual_contraction = 0.1;
/// What the iteration leaves is carried on from the step's end. So it is judged by the size there, unless
/// that is less than this part of the size at the start.
constexpr double least_end = 0.03;
constexpr double roundings_in_pass = 4;
constexpr int most_passes = 20;
/// At first the changes may grow, but from this pass on each must be less than that of two passes before.
constexpr int first_falling_pass = 5;
/// The last polynomial predicts a step that ends within so many of its widths.
constexpr double furthest_extension = 6;

/// A pass costs about as much as so many single evaluations.
constexpr int work_of_pass = 3;

constexpr double longest_rest = 256;
/// Each step that succeeds shortens the next rest by this factor.
constexpr double recovery = 0.9;

/// The defect is taken in the middle of the step, where it is largest.
constexpr int middle_lane = 3;
/// The error is taken as this share of the defect times the width. In a smooth step it is half of that.
constexpr double share_of_defect = 0.15;
/// A term that is foretold for the Legendre series counts as a defect of this part of it: half of what it
/// would leave, since the larger of two guesses is taken.
constexpr double defect_of_term = 0.3;

/// The Legendre polynomials of [0, 1].
Samples legendre_at(double x) {
    Samples values{1, 2 * x - 1};
    for (int k = 1; k < degree; ++k)
        values[k + 1] = ((2 * k + 1) * values[1] * values[k] - k * values[k - 1]) / (k + 1);
    return values;
}

Polynomial legendre_in_powers(int k) {
    Polynomial powers{k % 2 == 0 ? 1.0 : -1.0};
    for (int j = 0; j < k; ++j) powers[j + 1] = -powers[j] * (k - j) * (k + j + 1) / ((j + 1) * (j + 1));
    return powers;
}

/// The sum of the columns, each times its factor. It is taken in pairs, which do not wait for each other.
template <class Lanes>
inline double combined(const std::array<Lanes, degree>& columns, const Lanes& factors, int lane) {
    const auto term = [&](int j) { return columns[j][lane] * factors[j]; };
    return ((term(0) + term(1)) + (term(2) + term(3))) + ((term(4) + term(5)) + (term(6) + term(7)));
}

template <class Lanes>
inline Lanes combined(const std::array<Lanes, degree>& columns, const Lanes& factors) {
    Lanes sum;
    fill_lanes(sum, [&](int lane) { return combined(columns, factors, lane); });
    return sum;
}

}  // namespace

/// Rates become powers by way of their Legendre series. Its last terms are small, so their large
/// coefficients in powers cost no digits.
struct Lobatto::Tableau {
    Lanes nodes;
    /// What a rate in each lane adds, beyond that at the start: to the states, and to the series.
    std::array<Lanes, width> to_states, to_series;
    /// The integral of each term of the series, from the first power up.
    std::array<Lanes, width> to_powers;
    Lanes in_middle;  ///< the value of each term
};

const Lobatto::Tableau& Lobatto::tableau() {
    static const Tableau made = [] {
        const QuadratureRule rule = gauss_lobatto(width);
        Tableau all;
        std::array<Lanes, width> integrals;
        for (int lane = 0; lane < width; ++lane) {
            const int node = lane < middle_lane ? lane + 1 : lane;
            const double x = all.nodes[lane] = lane == middle_lane ? 0.5 : rule.nodes[node];
            const double weight = lane == middle_lane ? 0 : rule.weights[node];
            const Samples values = legendre_at(x);
            for (int k = 0; k < width; ++k) {
                all.to_series[lane][k] = (k + 1 < width ? 2 * k + 1 : k) * weight * values[k];
                integrals[k][lane] = k == 0 ? x : (values[k + 1] - values[k - 1]) / (4 * k + 2);
            }
        }
        for (int k = 0; k < width; ++k) {
            all.to_states[k] = combined(integrals, all.to_series[k]);
            all.to_powers[k] = Lanes::Map(&antiderivative(legendre_in_powers(k), 1)[1]);
        }
        all.in_middle = Lanes::Map(legendre_at(0.5).data());
        return all;
    }();
    return made;
}

Lobatto::Lobatto(Dynamics& dynamics, const Accuracy& accuracy, double tolerance)
    : tableau_(&tableau()),
      dynamics_(&dynamics),
      accuracy_(&accuracy),
      rounding_(roundings_in_pass * epsilon / tolerance),
      lanes_(dynamics.reader, static_cast<int>(dynamics.state.size()), true) {}

void Lobatto::rest() {
    rest_ = std::min(2 * rest_ + 1, longest_rest);
    steps_to_rest_ = static_cast<int>(rest_);
    solved_.channels.clear();
}

void Lobatto::predict(Step& step, const Attempt& attempt) {
    const double from = (step.start - solved_.start) / solved_.width;
    const double length = step.width / solved_.width;
    const bool is_near = !solved_.channels.empty() && from + length < furthest_extension;
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        Polynomial& line = step.channels[k];
        line[1] = step.width * attempt.start_rates[k];
        if (is_near) {
            const Polynomial& last = solved_.channels[k];
            const Lanes fractions = from + length * tableau_->nodes;
            lanes_.state(k) =
                (line[0] - value_at(last, from)) + estrin([&](int power) { return last[power]; }, fractions);
        } else {
            lanes_.state(k) = line[0] + line[1] * tableau_->nodes;
        }
    }
}

/// Sizes are taken from the states before, so that the verdict waits for as little as it can.
TARRY_WIDE_LANES double Lobatto::correct(const Step& step, const Attempt& attempt) {
    double change = 0;
    double motion = 0;
    double zero = 0;
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        Lanes& states = lanes_.state(k);
        const double start = step.channels[k][0];
        const double end = states[width - 1];
        const double weight = 1 / accuracy_->allowed(k, std::max(least_end * std::abs(start), std::abs(end)));
        motion =
            std::max(motion, weight * std::max(std::abs(states[middle_lane] - start), std::abs(end - start)));

        const double rate = attempt.start_rates[k];
        const Lanes changes = lanes_[k] - rate;
        const Lanes before = states;
        fill_lanes(states, [&](int lane) {
            const double sum = rate * tableau_->nodes[lane] + combined(tableau_->to_states, changes, lane);
            return start + step.width * sum;
        });
        change = std::max(change, weight * (states - before).abs().maxCoeff());
        zero += 0 * states[width - 1];
    }
    return zero + change * (1 / std::max(std::min(last_change, last_change_of_motion * motion), rounding_));
}

TARRY_WIDE_LANES void Lobatto::conclude(Step& step, Attempt& attempt) const {
    for (std::size_t k = 0; k < step.channels.size(); ++k) {
        const Lanes changes = lanes_[k] - attempt.start_rates[k];
        Lanes series = combined(tableau_->to_series, changes);
        const double defect = changes[middle_lane] - (series * tableau_->in_middle).sum();
        // The defect can vanish by chance, so the next term is also foretold from the fall of the last four.
        const Lanes sizes = series.abs();
        const double fall = std::min((sizes[7] + sizes[6]) / (sizes[5] + sizes[4] + underflow), 1.0);
        const double foretold = defect_of_term * std::max(sizes[7] * std::sqrt(fall), sizes[6] * fall);
        attempt.errors[k] = share_of_defect * step.width * std::max(std::abs(defect), foretold);
        attempt.end_rates[k] = lanes_[k][width - 1];
        series[0] += attempt.start_rates[k];
        Lanes::Map(&step.channels[k][1]) = step.width * combined(tableau_->to_powers, series);
        // A variable that starts from rest must not first go the wrong way by rounding.
        step.channels[k][1] = step.width * attempt.start_rates[k];
    }
}

bool Lobatto::attempt(Step& step, Attempt& attempt) {
    predict(step, attempt);
    bool& overlapped = dynamics_->reader.overlapped = false;
    std::array<double, 2> before{infinity, infinity};
    for (int pass = 1; pass <= most_passes; ++pass) {
        if (pass == 1 || overlapped) lanes_.run_early(step.start + step.width * tableau_->nodes);
        lanes_.run_late();
        dynamics_->evaluations += width;
        dynamics_->spared += width - work_of_pass;
        const double left = correct(step, attempt);
        const bool is_close = left <= 1 && left * left <= usual_contraction * before[(pass + 1) % 2];
        // A delay that reaches into the step has read only a line in the first pass.
        const bool has_converged = is_close && (pass > 1 || !overlapped);
        if (has_converged || overlapped) conclude(step, attempt);
        if (has_converged) {
            dynamics_->note_guards(lanes_);
            lanes_.note_places();
            solved_ = step;
            rest_ *= recovery;
            return true;
        }
        if (!(left < (pass < first_falling_pass ? infinity : before[pass % 2]))) break;
        before[pass % 2] = left;
    }
    rest();
    return false;
}

}  // namespace tarry::simulation
