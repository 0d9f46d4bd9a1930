#include <tarry/core/simulation/past/archive.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// A piece may differ from its steps by so many tolerances, since those of a stiff run are rough at one.
constexpr double joining_tolerances = 100;
constexpr std::size_t least_saving = 16;

}  // namespace

struct Archive::Steps {
    std::span<const double> mesh;
    std::span<const Polynomial> polynomials;
    std::size_t stride;

    /// One polynomial for the variable over the steps from `first` to `last`, if one is accurate enough.
    [[nodiscard]] std::optional<Polynomial> joined(int variable, std::size_t first, std::size_t last,
                                                   double accuracy) const {
        const auto own = [&](std::size_t step) -> const Polynomial& {
            return polynomials[step * stride + variable];
        };
        if (last == first + 1) return own(first);
        Samples values;
        double size = 0;
        for (int k = 0; k <= degree; ++k) {
            const double time = std::lerp(mesh[first], mesh[last], fitting_nodes()[k]);
            const std::size_t step = std::upper_bound(&mesh[first], &mesh[last], time) - mesh.data() - 1;
            values[k] = value_at(own(step), (time - mesh[step]) / (mesh[step + 1] - mesh[step]));
            size = std::max(size, std::abs(values[k]));
        }
        const auto [polynomial, error] = fit(values);
        bool follows = error <= accuracy * size;
        for (std::size_t step = first; follows && step < last; ++step) {
            const double fraction = (mesh[step] - mesh[first]) / (mesh[last] - mesh[first]);
            follows = std::abs(value_at(polynomial, fraction) - own(step)[0]) <= accuracy * size;
        }
        return follows ? std::optional(polynomial) : std::nullopt;
    }
};

Archive::Archive(int variables, double tolerance, std::size_t room)
    : joined_{variables, degree}, accuracy_(joining_tolerances * std::min(tolerance, 1e-6)), room_(room) {}

void Archive::add(std::span<const double> mesh, std::span<const Polynomial> polynomials, std::size_t stride) {
    const std::size_t count = mesh.size() - 1;
    if (!join({mesh, polynomials, stride}, 0, count, joined_.mesh.size() + count / least_saving))
        keep_last(0);
    if (joined_.mesh.size() > 2 * room_) keep_last(room_);
}

bool Archive::join(const Steps& steps, std::size_t first, std::size_t last, std::size_t most_pieces) {
    const std::size_t size = joined_.coefficients.size();
    for (int variable = 0; variable < joined_.variables; ++variable) {
        if (const auto polynomial = steps.joined(variable, first, last, accuracy_)) {
            joined_.coefficients.insert(joined_.coefficients.end(), polynomial->begin(), polynomial->end());
            continue;
        }
        joined_.coefficients.resize(size);
        const std::size_t middle = (first + last) / 2;
        return join(steps, first, middle, most_pieces) && join(steps, middle, last, most_pieces);
    }
    joined_.mesh.push_back(steps.mesh[first]);
    return joined_.mesh.size() <= most_pieces;
}

void Archive::keep_last(std::size_t count) {
    const auto kept = static_cast<std::ptrdiff_t>(count);
    joined_.mesh.erase(joined_.mesh.begin(), joined_.mesh.end() - kept);
    joined_.coefficients.erase(joined_.coefficients.begin(),
                               joined_.coefficients.end() - kept * joined_.variables * (degree + 1));
}

}  // namespace tarry::simulation
