#include <tarry/core/simulation/past/joining.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry::simulation {
namespace {

/// Each failure in a row doubles the steps that are copied before the next try, up to this many.
constexpr std::size_t most_skipped = 64;

class Joiner {
public:
    Joiner(const DenseSolution& fine, const Joining& how)
        : fine_(fine),
          how_(how),
          coarse_{fine.variables, degree, {fine.mesh.front()}, {}, fine.breaking_points} {}

    DenseSolution run() && {
        const auto& mesh = fine_.mesh;
        std::size_t first = 0;
        for (const BreakingPoint& point : fine_.breaking_points) {
            const std::size_t last =
                std::lower_bound(mesh.begin(), mesh.end() - 1, point.time) - mesh.begin();
            join_between(std::exchange(first, last), last);
        }
        join_between(first, mesh.size() - 1);
        return std::move(coarse_);
    }

private:
    [[nodiscard]] Polynomial own(std::size_t step, int variable) const {
        Polynomial polynomial;
        std::copy_n(&fine_.coefficients[(step * fine_.variables + variable) * (degree + 1)], degree + 1,
                    polynomial.begin());
        return polynomial;
    }

    /// One polynomial for the variable over the steps from `first` to before `last`, with their values at
    /// both ends, if it is accurate enough.
    [[nodiscard]] std::optional<Polynomial> fitted(int variable, std::size_t first, std::size_t last) const {
        const auto& mesh = fine_.mesh;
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
        for (int variable = 0; variable < fine_.variables; ++variable) {
            const auto polynomial = fitted(variable, first, last);
            if (!polynomial) return false;
            trial_.insert(trial_.end(), polynomial->begin(), polynomial->end());
        }
        std::swap(trial_, found_);
        return true;
    }

    void copy(std::size_t first, std::size_t last) {
        const std::size_t size = fine_.variables * (degree + 1UL);
        const double* all = fine_.coefficients.data();
        coarse_.coefficients.insert(coarse_.coefficients.end(), all + first * size, all + last * size);
        coarse_.mesh.insert(coarse_.mesh.end(), fine_.mesh.data() + first + 1, fine_.mesh.data() + last + 1);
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
            if (count > 0) {
                coarse_.coefficients.insert(coarse_.coefficients.end(), found_.begin(), found_.end());
                coarse_.mesh.push_back(fine_.mesh[first + count]);
                skipped = 1;
            } else {
                count = std::min(skipped, most);
                copy(first, first + count);
                skipped = std::min(2 * skipped, most_skipped);
            }
            first += count;
        }
    }

    const DenseSolution& fine_;
    Joining how_;
    DenseSolution coarse_;
    std::vector<double> trial_, found_;
};

}  // namespace

DenseSolution joined(const DenseSolution& fine, const Joining& how) {
    return fine.mesh.empty() || fine.degree != degree ? fine : Joiner(fine, how).run();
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
