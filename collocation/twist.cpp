#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/twist.hpp>

namespace tarry {
namespace {

/// Adds rows to what `unrolled` gives, for so many nodes beyond the period.
void unroll_further(Matrix& all, int period, const Field& field, const Twist& twist, int nodes) {
    const Eigen::Index last = all.rows() - 1;
    const Eigen::Matrix2d forth = twist.forth();
    all.conservativeResize(all.rows() + nodes, all.cols());
    for (Eigen::Index row = last + 1; row < all.rows(); ++row) {
        for (int column = 0; column < all.cols(); ++column) {
            const int channel = column % field.channels;
            all(row, column) = channel < field.variables ? 0 : all(last, column);
            for (int copy = 0; copy < twist.copies; ++copy)
                all(row, column) +=
                    forth(copy, column / field.channels) * all(row - period, copy * field.channels + channel);
        }
    }
}

}  // namespace

Matrix unrolled(const Mesh& mesh, const Field& field, const Twist& twist, const ConstVectorView& values,
                int earliest) {
    const int period = mesh.size();
    Matrix all(period + 1 - earliest, twist.copies * field.channels);
    all.bottomRows(period) = Eigen::Map<const Matrix>(values.data(), period, all.cols());
    for (int end = 1 - earliest; end > 0; end -= period) {
        const int count = std::min(end, period);
        for (int column = 0; column < all.cols(); ++column) {
            const int channel = column % field.channels;
            auto earlier = all.col(column).segment(end - count, count).array();
            earlier = 0;
            for (int copy = 0; copy < twist.copies; ++copy) {
                const auto later = all.col(copy * field.channels + channel);
                const double gain = channel < field.variables ? 0 : later[all.rows() - 1];
                earlier += twist.back(copy, column / field.channels) *
                           (later.segment(end - count + period, count).array() - gain);
            }
        }
    }
    return all;
}

Eigen::Matrix2d Twist::forth() const {
    return Eigen::Matrix2d{{back(1, 1), -back(0, 1)}, {-back(1, 0), back(0, 0)}} /
           (back(0, 0) * back(1, 1) - back(0, 1) * back(1, 0));
}

Twist Twist::by(double multiplier) {
    return {1, Eigen::Matrix2d::Identity() / multiplier};
}

Twist Twist::turning(double cosine) {
    return {2, Eigen::Matrix2d{{cosine, -1}, {1 - cosine * cosine, cosine}}};
}

PiecewisePolynomial twisted_profile(const Mesh& mesh, const Field& field, const Twist& twist,
                                    const ConstVectorView& values) {
    return {mesh.points(), mesh.degree(), to_std(unrolled(mesh, field, twist, values, 0).reshaped())};
}

Vector twisted_residual(const LinearisedOrbit& orbit, const Twist& twist, const ConstVectorView& values) {
    const Mesh& mesh = *orbit.mesh;
    const Field& field = *orbit.field;
    const int earliest = orbit.earliest_node(0);
    Matrix all = unrolled(mesh, field, twist, values, earliest);
    if (field.advances) unroll_further(all, mesh.size(), field, twist, orbit.latest_node() - mesh.size());
    Vector residual(all.cols() * mesh.size());
    Eigen::Map<Matrix> sides(residual.data(), mesh.size(), all.cols());
    with_degree(mesh.degree(), [&](auto degree) {
        for (int column = 0; column < all.cols(); ++column) {
            for (int point = 0; point < mesh.size(); ++point) {
                const double* nodes = &all(point - point % degree - earliest, column);
                sides(point, column) = dot<degree + 1>(mesh.gauss_slopes()[point % degree].data(), nodes) /
                                       mesh.width(point / degree);
            }
            if (field.is_algebraic(column % field.channels)) sides.col(column).setZero();
        }
        for (int first = 0; first < all.cols(); first += field.channels) {
            for (int index = 0; const auto& term : field.terms) {
                for (int point = 0; point < mesh.size(); ++point) {
                    const double* nodes =
                        &all(orbit.first_nodes(point, term.stencil) - earliest, first + term.channel);
                    sides(point, first + term.row) -=
                        orbit.coefficients(point, index) *
                        dot<degree + 1>(orbit.weights_at(term.stencil, point), nodes);
                }
                ++index;
            }
        }
    });
    return residual;
}

}  // namespace tarry
