#include <tarry/core/simulation/past/joining.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

/// Each failure in a row doubles the steps that are copied before the next try, up to this many.
constexpr std::size_t most_skipped = 64;

/// It works in place: the joined steps are written over those that have been read.
class Joiner {
public:
    Joiner(DenseSolution& solution, const Joining& how)
        : solution_(solution), how_(how), size_(solution.variables * (degree + 1UL)) {}

    void run() {
        auto& mesh = solution_.mesh;
        std::size_t first = 0;
        for (const BreakingPoint& point : solution_.breaking_points) {
            const std::size_t last = std::lower_bound(&mesh[first], &mesh.back(), point.time) - mesh.data();
            join_between(std::exchange(first, last), last);
        }
        join_between(first, mesh.size() - 1);
        mesh[written_] = mesh.back();
        mesh.resize(written_ + 1);
        solution_.coefficients.resize(written_ * size_);
    }

private:
    [[nodiscard]] Polynomial own(std::size_t step, int variable) const {
        Polynomial polynomial;
        std::copy_n(&solution_.coefficients[(step * solution_.variables + variable) * (degree + 1)],
                    degree + 1, polynomial.begin());
        return polynomial;
    }

    /// One polynomial for the variable over the steps from `first` to before `last`, with their values at
    /// both ends, if it is accurate enough.
    [[nodiscard]] std::optional<Polynomial> fitted(int variable, std::size_t first, std::size_t last) const {
        const auto& mesh = solution_.mesh;
        Samples values;
        for (int k = 0; k <= degree; ++k) {
            const double time = std::lerp(mesh[first], mesh[last], fitting_nodes()[k]);
            const std::size_t step = std::upper_bound(&mesh[first], &mesh[last], time) - mesh.data() - 1;
            values[k] = value_at(own(step, variable), (time - mesh[step]) / (mesh[step + 1] - mesh[step]));
        }
        const auto [least, most] = std::ranges::minmax(values);
        const double allowed = how_.accuracy * (how_.is_of_range ? most - least : std::max(most, -least));
        Polynomial polynomial = fit(values).polynomial;
        polynomial[0] = values.front();
        polynomial[1] += values.back() - values.front() - rise(polynomial);
        const double pace = 1 / (mesh[last] - mesh[first]);
        for (std::size_t step = first; step < last; ++step) {
            const Polynomial piece = own(step, variable);
            for (const double part : {0.0, 1.0 / 3, 2.0 / 3}) {
                const double passed = mesh[step] - mesh[first] + part * (mesh[step + 1] - mesh[step]);
                const double error = value_at(polynomial, passed * pace) - value_at(piece, part);
                if (!(std::abs(error) <= allowed + underflow)) return std::nullopt;
            }
        }
        return polynomial;
    }

    /// On success the polynomials are in `found_`.
    bool can_join(std::size_t first, std::size_t last) {
        trial_.clear();
        for (int variable = 0; variable < solution_.variables; ++variable) {
            const auto polynomial = fitted(variable, first, last);
            if (!polynomial) return false;
            trial_.insert(trial_.end(), polynomial->begin(), polynomial->end());
        }
        std::swap(trial_, found_);
        return true;
    }

    void write(std::size_t step, const double* polynomials) {
        double* const target = &solution_.coefficients[written_ * size_];
        if (target != polynomials) std::copy_n(polynomials, size_, target);
        solution_.mesh[written_++] = solution_.mesh[step];
    }

    void join_between(std::size_t first, std::size_t end) {
        for (std::size_t skipped = 1; first < end;) {
            const std::size_t most = std::min(end - first, how_.most_steps);
            std::size_t count = 0;
            for (std::size_t next = how_.least_steps;
                 count < next && next <= most && can_join(first, first + next);
                 next = std::min(2 * next, most)) {
                count = next;
            }
            if (const std::size_t more = count + count / 2;
                more > count && more < most && can_join(first, first + more))
                count = more;
            if (count > 0) {
                write(first, found_.data());
                skipped = 1;
            } else {
                count = std::min(skipped, most);
                for (std::size_t step = first; step < first + count; ++step)
                    write(step, &solution_.coefficients[step * size_]);
                skipped = std::min(2 * skipped, most_skipped);
            }
            first += count;
        }
    }

    DenseSolution& solution_;
    Joining how_;
    std::size_t size_;  ///< of one step's coefficients
    std::size_t written_ = 0;
    std::vector<double> trial_, found_;
};

}  // namespace

DenseSolution joined(DenseSolution solution, const Joining& how) {
    if (!solution.mesh.empty() && solution.degree == degree) Joiner(solution, how).run();
    if (2 * solution.coefficients.size() < solution.coefficients.capacity())
        solution.coefficients.shrink_to_fit();
    return solution;
}

void keep_last(DenseSolution& solution, std::size_t count) {
    if (solution.mesh.size() <= count + 1) return;
    const auto kept = static_cast<std::ptrdiff_t>(count);
    solution.mesh.erase(solution.mesh.begin(), solution.mesh.end() - kept - 1);
    solution.coefficients.erase(
        solution.coefficients.begin(),
        solution.coefficients.end() - kept * solution.variables * (solution.degree + 1));
    std::erase_if(solution.breaking_points,
                  [&](const BreakingPoint& point) { return point.time <= solution.mesh.front(); });
}

}  // namespace tarry::simulation
