// Solutions of the linearised equations that do not repeat, but are multiplied from one period to the next.
#pragma once

#include <tarry/collocation/linearised.hpp>

namespace tarry {

/// The row of `copies` functions y has y(t - 1) = y(t) * back. Their values lie one after another.
struct Twist {
    int copies = 1;
    Eigen::Matrix2d back = Eigen::Matrix2d::Identity();

    /// The inverse of `back`.
    [[nodiscard]] Eigen::Matrix2d forth() const;

    static Twist by(double multiplier);
    /// For the multipliers exp(+-i angle), with the real part of the mode and its imaginary part over
    /// sin(angle). Unlike the complex mode, those stay independent where the two multipliers meet.
    static Twist turning(double cosine);
};

/// The values at the nodes from `earliest`, which is 0 or less, with a column for each copy and channel.
Matrix unrolled(const Mesh& mesh, const Field& field, const Twist& twist, const ConstVectorView& values,
                int earliest);

/// The functions over one period, with a component for each copy and channel.
PiecewisePolynomial twisted_profile(const Mesh& mesh, const Field& field, const Twist& twist,
                                    const ConstVectorView& values);

/// The left sides of the linearised equations, less their columns.
Vector twisted_residual(const LinearisedOrbit& orbit, const Twist& twist, const ConstVectorView& values);

}  // namespace tarry
