// A torus as a series, and its values at many angles.
#pragma once

#include <tarry/collocation/tori/grid.hpp>
#include <tarry/continuation/branch.hpp>

namespace tarry {

/// Of the variables.
TorusSeries series_of(const Torus& torus);
/// The frequencies, modes and coefficients of a torus, from the first `variables` channels.
Torus torus_of(const TorusSeries& series, int variables);

/// Costs one transform, and then far less for each value than Torus::at_angles does.
class TorusValues {
public:
    explicit TorusValues(const Torus& torus);

    [[nodiscard]] double at_angles(int variable, double first, double second) const {
        return splines_.stencil(first, second + shear_ * first).read(tables_[variable]);
    }
    /// At `time` on the solution that has these angles at time 0.
    [[nodiscard]] double at_time(int variable, double time, double first = 0, double second = 0) const {
        return at_angles(variable, first + frequencies_[0] * time, second + frequencies_[1] * time);
    }

    /// Its extremes, and the root of its mean square. Where it has no value, none of them has.
    struct Measures {
        double min, max, l2;
    };
    using Function = std::function<double(double first, double second)>;
    /// Of any function of the angles that is about as smooth as the torus.
    [[nodiscard]] Measures measure(const Function& function) const;
    /// Its coefficients in the torus's modes.
    [[nodiscard]] std::vector<Complex> coefficients_of(const Function& function) const;

private:
    [[nodiscard]] AngleGrid grid() const;
    [[nodiscard]] Matrix samples(const Function& function) const;

    std::array<double, 2> frequencies_;
    int shear_;
    TorusSeries series_;  ///< sheared by that
    AngleSplines splines_;
    std::vector<Matrix> tables_;
};

}  // namespace tarry
