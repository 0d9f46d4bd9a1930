// Meshes that spread the error evenly.
#pragma once

#include <tarry/collocation/mesh.hpp>

namespace tarry {

/// How many intervals each part of the period needs, judged from the errors on one mesh.
class MeshDensity {
public:
    /// The error on an interval is taken to go as its width to the power degree + 1.
    /// The switches stay where they are, and so do the mesh points at the times `kept`.
    MeshDensity(const Mesh& mesh, const Vector& errors, std::vector<double> kept = {});

    /// The error of every interval, if there are so many of them.
    [[nodiscard]] double error_with(int intervals) const;
    /// With `error` on each interval or less, and none wider than 1 / `least`.
    [[nodiscard]] int intervals_for(double error, double least) const;
    [[nodiscard]] Mesh mesh_for(double error, double least) const;
    [[nodiscard]] Mesh mesh_of(int intervals, int degree) const;

private:
    [[nodiscard]] Vector shares_for(double error, double least) const;
    [[nodiscard]] Mesh divided(const Vector& shares, int intervals, int degree) const;

    int degree_;
    std::vector<double> kept_;
    /// The mesh's intervals, or parts of them: where each begins, and its width.
    std::vector<double> points_;
    Vector widths_;
    Vector shares_;  ///< each interval's error to the power 1 / (degree + 1), smoothed
};

}  // namespace tarry
