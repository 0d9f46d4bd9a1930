// A steady state with both stable and unstable roots, as a connecting orbit needs it.
#pragma once

#include <tarry/continuation/problem.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <vector>

namespace tarry {

/// A spiral that grows or fades more slowly than this, against its frequency, takes thousands of turns to do
/// so.
constexpr double slow_spiral = 0.1;

struct Saddle {
    /// Null vectors of the characteristic matrix, whose product with its derivative is 1.
    struct UnstableMode {
        Complex root;
        ComplexVector right;
        ComplexVector left;
    };

    Vector levels;  ///< the variables, and then the accumulators' rates
    Characteristic characteristic;
    std::vector<Complex> roots;
    /// The unstable roots by which an orbit leaves.
    int unstable = 0;
    /// The others, which are slow spirals. An orbit excites them only a little, and then cannot be rid of
    /// them without ceasing to be near the saddle. So they are left free at its end, as the stable modes are.
    int neglected = 0;
    std::vector<UnstableMode> modes;  ///< one of each conjugate pair
    std::vector<UnstableMode> neglected_modes;

    [[nodiscard]] auto state() const { return levels.head(characteristic.variables); }
    [[nodiscard]] int all_unstable() const { return unstable + neglected; }
    /// Of any term, even if its derivative is zero.
    [[nodiscard]] double longest_delay() const;
    /// The roots next to the imaginary axis, by which most orbits leave and arrive.
    [[nodiscard]] Complex departure() const { return roots[unstable - 1]; }
    [[nodiscard]] Complex approach() const { return roots[unstable]; }
    [[nodiscard]] Complex slowest() const {
        return departure().real() < -approach().real() ? departure() : approach();
    }
    [[nodiscard]] double slowest_rate() const { return std::abs(slowest().real()); }
};

/// Its functions throw StepFailure.
class SaddleFinder {
public:
    /// `units` are the sizes of the variables.
    SaddleFinder(const Problem& problem, Vector units);

    /// Of the steady state that Newton's method reaches from `guess`.
    Vector levels_near(Vector guess, const std::vector<double>& parameters);
    /// That steady state, if it is a saddle. With `like` it keeps that one's number of unstable roots, even
    /// if a pair has crossed the axis, so that the equations of one correction stay the same.
    Saddle saddle_near(const Vector& guess, const std::vector<double>& parameters,
                       const Saddle* like = nullptr);

    /// The derivative of a saddle's levels by one of the free parameters.
    Vector motion_of(const Saddle& saddle, std::vector<double> parameters, int which);

private:
    SteadyField field_;
    std::vector<int> free_parameters_;
    Vector free_ranges_;
};

const Saddle& slowest_of(const std::vector<Saddle>& saddles);

/// For a cycle through these saddles: the product of the rates of approach, over that of the rates of
/// departure. Above 1 the cycle contracts the plane of those two directions.
double saddle_index(const std::vector<Saddle>& saddles);

}  // namespace tarry
