// The equation w1 dU/dangle1 + w2 dU/dangle2 = f(U) of an invariant torus, projected on the modes of its
// series.
#pragma once

#include <tarry/collocation/tori/torus_field.hpp>

#include <optional>

namespace tarry {

/// The left side less the right, in the `modes`, which lie within the grid's extent. Throws UndefinedOnTorus.
Eigen::MatrixXcd torus_residual(const TorusField& field, const AngleGrid& grid, const TorusSeries& series,
                                const std::vector<double>& parameters, const Harmonics& modes);

/// That equation, and its derivative with respect to the coefficients, about one series.
class LinearisedTorus {
public:
    /// The field and the grid must outlive it. Throws UndefinedOnTorus.
    LinearisedTorus(const TorusField& field, const AngleGrid& grid, TorusSeries series,
                    const std::vector<double>& parameters);

    [[nodiscard]] const Field& field() const { return field_; }
    [[nodiscard]] const AngleGrid& grid() const { return grid_; }
    [[nodiscard]] const TorusSeries& series() const { return series_; }
    [[nodiscard]] const FieldSamples& samples() const { return samples_; }
    [[nodiscard]] const Eigen::MatrixXcd& residual() const { return residual_; }

    /// What a change of the coefficients does to the residual. The imaginary parts of the means stand for
    /// nothing, and are passed through.
    [[nodiscard]] Eigen::MatrixXcd times(const Eigen::MatrixXcd& change) const;

private:
    /// A place is read by a turn of each mode's phase if its delay is constant, and by splines otherwise.
    struct Place {
        ComplexVector turns;
        std::vector<AngleSplines::Stencil> stencils;
    };

    [[nodiscard]] Place place_at(const ConstVectorView& times);

    const Field& field_;
    const AngleGrid& grid_;
    TorusSeries series_;
    double tolerance_;
    FieldSamples samples_;
    Eigen::MatrixXcd residual_;
    std::optional<AngleSplines> splines_;
    std::map<int, Place> places_;
    ComplexVector integrating_;
};

}  // namespace tarry
