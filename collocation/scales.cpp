#include <tarry/collocation/scales.hpp>
#include <tarry/collocation/turns.hpp>

namespace tarry {
namespace {

/// Rounding leaves errors of about this part of a value, which no mesh removes.
constexpr double rounding = 1e-13;
/// A population's errors are relative to its own level once that is below this part of its range.
constexpr double rare = 0.1;
constexpr double extinct = 1e-100;

}  // namespace

Vector channel_ranges(const Collocation& collocation, const ConstVectorView& values, double period,
                      const Vector& sizes, double tolerance) {
    const Field& field = collocation.field();
    const Mesh& mesh = collocation.mesh();
    const Eigen::Map<const Matrix> channels(values.data(), mesh.size(), field.channels);
    Vector ranges = channels.colwise().maxCoeff() - channels.colwise().minCoeff();
    Vector magnitudes = channels.cwiseAbs().colwise().maxCoeff();
    magnitudes.head(field.variables) = magnitudes.head(field.variables).cwiseMax(sizes);
    for (int variable = 0; variable < field.variables; ++variable) {
        if (field.logarithmic[variable]) ranges[variable] = magnitudes[variable] = 1;
        if (!field.turns.empty() && field.turns[variable] != 0) ranges[variable] += one_turn;
    }
    for (int channel = field.variables; channel < field.channels; ++channel) {
        const Eigen::Index gaps = mesh.size() - 1;
        const auto rises = [&](const auto& of) { return (of.tail(gaps) - of.head(gaps)).array(); };
        const Eigen::ArrayXd slopes =
            rises(channels.col(channel)) / rises(mesh.nodes()).max(Mesh::switch_width);
        const double window = std::min(1.0, collocation.shortest_window(channel) / period);
        ranges[channel] = (slopes.maxCoeff() - slopes.minCoeff()) * window;
        if (magnitudes[channel] == 0) magnitudes[channel] = sizes.maxCoeff() * period;
    }
    return ranges.cwiseMax(rounding / tolerance * magnitudes);
}

Vector at_nodes(const Matrix& on_intervals, int degree) {
    Vector repeated(on_intervals.size() * degree);
    for (Eigen::Index i = 0; i < on_intervals.size(); ++i)
        repeated.segment(i * degree, degree).fill(on_intervals(i));
    return repeated;
}

LocalScales local_scales(const Collocation& collocation, const ConstVectorView& values, const Vector& ranges,
                         double tolerance) {
    const Field& field = collocation.field();
    const Mesh& mesh = collocation.mesh();
    const Eigen::Map<const Matrix> channels(values.data(), mesh.size(), field.channels);
    Matrix levels(mesh.intervals(), field.channels);
    Vector speeds = Vector::Constant(mesh.intervals(), field.turns.empty() ? 0 : 1);  // in ranges per period
    for (int channel = 0; channel < field.channels; ++channel) {
        const double* nodes = channels.col(channel).data();
        double before = nodes[mesh.size() - 1];
        for (int i = 0; i < mesh.intervals(); ++i) {
            double travel = 0;
            double level = std::abs(before);
            for (int j = 0; j < mesh.degree(); ++j, before = *nodes++) {
                travel += std::abs(*nodes - before);
                level = std::max(level, std::abs(*nodes));
            }
            levels(i, channel) = level;
            if (channel < field.variables)
                speeds[i] = std::max(speeds[i], travel / (mesh.width(i) * ranges[channel]));
        }
    }
    LocalScales scales{ranges.transpose().replicate(mesh.intervals(), 1), levels};
    for (int channel = 0; channel < field.channels; ++channel) {
        const double range = ranges[channel];
        const double highest = levels.col(channel).maxCoeff();
        const bool is_population = channel < field.variables && field.proportional[channel] &&
                                   channels.col(channel).minCoeff() > 0 && highest >= range / 2;
        auto own = scales.values.col(channel);
        if (is_population) own = own.cwiseMin(levels.col(channel) / rare).cwiseMax(extinct * range);
        const double floor = rounding / tolerance * std::max(highest, range);
        scales.errors.col(channel) = (range * speeds).cwiseMax(floor).cwiseMin(own);
    }
    return scales;
}

}  // namespace tarry
