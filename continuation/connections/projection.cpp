#include <tarry/continuation/connections/projection.hpp>

namespace tarry {
namespace {

using ComplexMatrix = Eigen::MatrixXcd;

/// The mode at each node (row) of the history. It has the size of its null vector at the opening.
ComplexMatrix history_of(const Saddle::UnstableMode& mode, const Timeline& timeline, int variables) {
    ComplexMatrix values = ComplexMatrix::Zero(timeline.mesh.size(), mode.right.size());
    for (int node = 0; node < timeline.history_nodes(); ++node) {
        const double time =
            timeline.duration * timeline.mesh.nodes()[node] - timeline.time_at(timeline.opening);
        for (int channel = 0; channel < values.cols(); ++channel) {
            values(node, channel) =
                mode.right[channel] *
                (channel < variables ? std::exp(mode.root * time) : integral_of_exp(mode.root, time));
        }
    }
    return values;
}

/// The weights of the nodes in the integral of exp(-root (s - begin)) y(s), from `begin` to the end.
ComplexVector decaying_weights(const Timeline& timeline, Complex root, double begin) {
    const Mesh& mesh = timeline.mesh;
    static const QuadratureRule rule = gauss_legendre(PiecewisePolynomial::max_degree);
    ComplexVector weights = ComplexVector::Zero(mesh.size());
    PerNode<double> basis;
    for (int i = mesh.intervals() - 1; i > 0 && timeline.time_at(i + 1) > begin; --i) {
        const double low = std::max(begin, timeline.time_at(i));
        const double length = timeline.time_at(i + 1) - low;
        const int panels = 1 + static_cast<int>(std::min(100.0, std::abs(root) * length / 4));
        for (int panel = 0; panel < panels; ++panel) {
            for (std::size_t k = 0; k < rule.nodes.size(); ++k) {
                const double time = low + (panel + rule.nodes[k]) * length / panels;
                const Complex weight = rule.weights[k] * length / panels * std::exp(-root * (time - begin));
                mesh.basis().values((time - timeline.time_at(i)) / (timeline.duration * mesh.width(i)),
                                    basis);
                for (int j = 0; j <= mesh.degree(); ++j)
                    weights[i * mesh.degree() + j - 1] += weight * basis[j];
            }
        }
    }
    return weights;
}

/// The weights of the values in the mode's coordinate of the last segment, by the bilinear form of Hale.
ComplexMatrix test_of(const Saddle::UnstableMode& mode, const Characteristic& characteristic,
                      const Timeline& timeline) {
    std::vector<ComplexVector> integrals;
    for (const double lag : characteristic.lags)
        integrals.push_back(decaying_weights(timeline, mode.root, timeline.duration - lag));
    ComplexMatrix weights = ComplexMatrix::Zero(timeline.mesh.size(), characteristic.size);
    auto last = weights.bottomRows(1);
    last = mode.left.transpose();
    for (const auto& [row, column, lag, value] : characteristic.terms)
        weights.col(column) += mode.left[row] * value * integrals[lag];
    // A constant added to an accumulator changes nothing, and must not through rounding either.
    for (int channel = characteristic.variables; channel < characteristic.size; ++channel)
        last(0, channel) -= weights.col(channel).sum();
    return weights;
}

/// One column for a real mode, and two for a pair.
template <class Values>
Matrix real_columns(const Saddle& saddle, Eigen::Index size, const Values& values_of) {
    Matrix columns(size, saddle.unstable);
    for (int next = 0; const auto& mode : saddle.modes) {
        const ComplexVector values = values_of(mode).reshaped();
        columns.col(next++) = values.real();
        if (mode.root.imag() != 0) columns.col(next++) = values.imag();
    }
    return columns;
}

}  // namespace

Projection::Projection(const Timeline& timeline, const Saddle& from, const Saddle& to, const Vector& units) {
    Matrix mask = Matrix::Zero(timeline.mesh.size(), from.characteristic.size);
    mask.topRows(timeline.history_nodes()).setOnes();
    in_history_ = mask.reshaped();
    histories_ = real_columns(from, units.size(), [&](const Saddle::UnstableMode& mode) {
        return history_of(mode, timeline, from.characteristic.variables);
    });
    tests_ = real_columns(to, units.size(), [&](const Saddle::UnstableMode& mode) {
        const ComplexMatrix weights = test_of(mode, to.characteristic, timeline);
        return ComplexMatrix(mode.root.imag() == 0 ? weights : 2 * weights.conjugate());
    });
    duals_.resizeLike(histories_);
    const Vector metric = units.cwiseAbs2().cwiseInverse();
    for (Eigen::Index j = 0; j < histories_.cols(); ++j) {
        for (Eigen::Index earlier = 0; earlier < j; ++earlier) {
            const double share = duals_.col(earlier).dot(histories_.col(j));
            histories_.col(j) -= share * histories_.col(earlier);
            tests_.col(earlier) += share * tests_.col(j);
        }
        const double length = histories_.col(j).cwiseQuotient(units).norm();
        histories_.col(j) /= length;
        tests_.col(j) *= length;
        duals_.col(j) = histories_.col(j).cwiseProduct(metric);
    }
}

Vector Projection::miss(const ConstVectorView& change, const ConstVectorView& right) const {
    return tests_.transpose().lazyProduct(change) - duals_.transpose().lazyProduct(right);
}

Vector Projection::residual(const Vector& from_start, const Vector& from_end) const {
    return from_start.cwiseProduct(in_history_) + histories_.lazyProduct(miss(from_end, from_start));
}

Vector beyond_history(const ConstVectorView& values, const Timeline& timeline) {
    Matrix rows = values.reshaped(timeline.mesh.size(), values.size() / timeline.mesh.size());
    rows.topRows(timeline.history_nodes()).setZero();
    return rows.reshaped();
}

Vector at_rest(const Timeline& timeline, const Vector& levels, int variables) {
    Matrix values = levels.transpose().replicate(timeline.mesh.size(), 1);
    for (Eigen::Index channel = variables; channel < levels.size(); ++channel)
        values.col(channel) = levels[channel] * timeline.duration * timeline.mesh.nodes();
    return values.reshaped();
}

}  // namespace tarry
