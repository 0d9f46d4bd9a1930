#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/twist.hpp>
#include <tarry/core/algebra/wide.hpp>

#include <algorithm>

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

/// `sums` += `factor` times (`values` - `level`).
TARRY_WIDE void add_multiple(const double* values, double level, double factor, int size,
                             double* __restrict sums) {
    for (int i = 0; i < size; ++i) sums[i] += factor * (values[i] - level);
}

/// At the collocation points, from the values at the `nodes`.
template <int Degree>
TARRY_WIDE void write_slopes(const Mesh& mesh, const double* nodes, double* __restrict slopes) {
    for (int i = 0; i < mesh.intervals(); ++i, nodes += Degree) {
        const double inverse_width = 1 / mesh.width(i);
        for (int c = 0; c < Degree; ++c)
            *slopes++ = dot<Degree + 1>(mesh.gauss_slopes()[c].data(), nodes) * inverse_width;
    }
}

template <int Degree>
TARRY_WIDE void write_reads(const LinearisedOrbit& orbit, int stencil, const double* nodes,
                            double* __restrict reads) {
    const double* weights = orbit.weights_at(stencil, 0);
    for (const int first : orbit.first_nodes.col(stencil)) {
        *reads++ = dot<Degree + 1>(weights, nodes + first);
        weights += Degree + 1;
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
            double* const earlier = &all(end - count, column);
            std::fill_n(earlier, count, 0);
            for (int copy = 0; copy < twist.copies; ++copy) {
                const auto later = all.col(copy * field.channels + channel);
                const double gain = channel < field.variables ? 0 : later[all.rows() - 1];
                add_multiple(later.data() + end - count + period, gain,
                             twist.back(copy, column / field.channels), count, earlier);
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
    Vector read(mesh.size());
    with_degree(mesh.degree(), [&](auto degree) {
        for (int column = 0; column < all.cols(); ++column) {
            write_slopes<degree>(mesh, &all(-earliest, column), sides.col(column).data());
            if (field.is_algebraic(column % field.channels)) sides.col(column).setZero();
        }
        for (int first = 0; first < all.cols(); first += field.channels) {
            const Field::Term* last = nullptr;
            for (int index = 0; const auto& term : field.terms) {
                if (last == nullptr || last->stencil != term.stencil || last->channel != term.channel)
                    write_reads<degree>(orbit, term.stencil, &all(-earliest, first + term.channel),
                                        read.data());
                sides.col(first + term.row) -= orbit.coefficients.col(index++).cwiseProduct(read);
                last = &term;
            }
        }
    });
    return residual;
}

}  // namespace tarry
