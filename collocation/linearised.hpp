// The collocation equations linearised about an orbit.
#pragma once

#include <tarry/collocation/mesh.hpp>
#include <tarry/core/model/field.hpp>

namespace tarry {

/// At each collocation point, and for each channel `row`:
///   y_row' - sum over its terms of coefficient * (y_channel at the term's place) + columns * z = right side,
/// in scaled time, where z is the change of the period, of any frequency, and of the free parameters. The row
/// of an algebraic variable has no y', and is not multiplied by the period.
struct LinearisedOrbit {
    const Field* field = nullptr;
    const Mesh* mesh = nullptr;

    /// For each collocation point (row) and stencil (column), the first node of the interval that is read.
    /// Nodes of earlier periods have negative numbers.
    Eigen::MatrixXi first_nodes;
    /// For each stencil (column), the weights of those nodes, for one collocation point after another.
    Matrix weights;
    /// For each collocation point (row) and term (column).
    Matrix coefficients;
    Matrix columns;
    /// With leading terms: for each collocation point (row) and place (column), the lag in scaled time.
    Matrix lags;
    double period = 1;

    [[nodiscard]] const double* weights_at(int stencil, int point) const {
        return &weights(static_cast<Eigen::Index>(point) * (mesh->degree() + 1), stencil);
    }
    /// The last node that is read, which only with advances lies beyond the period.
    [[nodiscard]] int latest_node() const {
        return field->advances && first_nodes.size() > 0
                   ? std::max(mesh->size(), first_nodes.maxCoeff() + mesh->degree())
                   : mesh->size();
    }
    /// The earliest node that this interval, or any later one in any period, reads.
    [[nodiscard]] int earliest_node(int interval) const {
        const int own = interval * mesh->degree();
        if (first_nodes.size() == 0) return own;
        if (interval == 0) return std::min(0, first_nodes.minCoeff());
        return std::min({own, first_nodes.bottomRows(mesh->size() - own).minCoeff(),
                         mesh->size() + first_nodes.minCoeff()});
    }
};

}  // namespace tarry
