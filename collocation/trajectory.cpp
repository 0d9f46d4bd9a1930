#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/trajectory.hpp>
#include <tarry/collocation/turns.hpp>
#include <tarry/core/algebra/wide.hpp>

#include <limits>

namespace tarry {
namespace {

/// A delay longer than this is taken as undefined, since its history would not fit in memory.
constexpr double max_periods = 2000;

/// Of one channel, at the nodes of each interval.
template <int Degree>
TARRY_WIDE void differentiate(const Mesh& mesh, const double* values, double* __restrict slopes) {
    std::array<std::array<double, Degree + 1>, Degree + 1> columns;
    for (int j = 0; j <= Degree; ++j) {
        for (int k = 0; k <= Degree; ++k) columns[j][k] = mesh.basis().slope_at_node(k, j);
    }
    for (int i = 0; i < mesh.intervals(); ++i, values += Degree, slopes += Degree + 1) {
        const double inverse_width = 1 / mesh.width(i);
        std::array<double, Degree + 1> sums{};
        for (int j = 1; j <= Degree; ++j) {
            // Differences keep the digits of a small change to a large value.
            const double change = (values[j] - values[0]) * inverse_width;
            for (int k = 0; k <= Degree; ++k) sums[k] += columns[j][k] * change;
        }
        std::ranges::copy(sums, slopes);
    }
}

/// Interval i has its nodes from `stride` * i on in the `table`.
template <int Degree>
TARRY_WIDE void interpolate(const PeriodicTrajectory::Place& where, const double* table,
                            std::ptrdiff_t stride, double* __restrict values) {
    for (int lane = 0; lane < batch_width; lane += 4) {
        const auto nodes_of = [&](int k) { return table + where.interval[lane + k] * stride; };
        const std::array nodes{nodes_of(0), nodes_of(1), nodes_of(2), nodes_of(3)};
        Quad sum{};
        for (int j = 0; j <= Degree; ++j)
            sum += quad_at(where.weights[j].data() + lane).all *
                   Quad{nodes[0][j], nodes[1][j], nodes[2][j], nodes[3][j]};
        quad_at(values + lane).all = sum;
    }
}

}  // namespace

void PeriodicTrajectory::set(const Mesh& mesh, const ConstVectorView& values, int channels, int variables,
                             double period) {
    mesh_ = &mesh;
    variables_ = variables;
    period_ = period;
    const Eigen::Index size = mesh.size();
    values_.resize(size + 1, channels);
    values_.bottomRows(size) = Eigen::Map<const Matrix>(values.data(), size, channels);
    values_.row(0) = values_.row(size);
    values_.row(0).tail(channels - variables).setZero();
    for (int i = 0; i < std::ssize(turns_); ++i)
        values_.col(i).tail(size) += one_turn * turns_[i] * mesh.nodes();

    slopes_.resize(size + mesh.intervals(), channels);
    with_degree(mesh.degree(), [&](auto degree) {
        for (int channel = 0; channel < channels; ++channel)
            differentiate<degree>(mesh, values_.col(channel).data(), slopes_.col(channel).data());
    });
    if (!joins_slopes_) return;
    joined_slopes_ = slopes_;
    for (Eigen::Index after = 0; after < slopes_.rows(); after += mesh.degree() + 1) {
        const auto interval = static_cast<int>(after) / (mesh.degree() + 1);
        if (mesh.is_switch(interval) || mesh.is_switch(mesh.wrapped(interval - 1))) continue;
        const Eigen::Index before = (after == 0 ? slopes_.rows() : after) - 1;
        joined_slopes_.row(before) = joined_slopes_.row(after) =
            (slopes_.row(before) + slopes_.row(after)) / 2;
    }
}

void PeriodicTrajectory::locate(int place, const Batch& time) {
    if (place >= std::ssize(places_)) places_.resize(place + 1);
    Place& where = places_[place];
    const Batch offsets = offsets_ + time * (1 / period_);
    Batch local = starts_ + offsets;
    Batch widths;
    for (int lane = 0; lane < batch_width; ++lane) {
        const bool defined = std::abs(local[lane]) < max_periods;
        const int periods =
            defined ? static_cast<int>(local[lane] + max_periods) - static_cast<int>(max_periods) : 0;
        const int hint =
            std::min(where.interval[lane > 0 ? lane - 1 : batch_width - 1], mesh_->intervals() - 1);
        const int interval = mesh_->interval_of(defined ? local[lane] - periods : 0, hint);
        where.interval[lane] = interval;
        where.periods[lane] = periods;
        local[lane] = starts_[lane] - mesh_->points()[interval] + (offsets[lane] - periods);
        widths[lane] = defined ? mesh_->width(interval) : std::numeric_limits<double>::quiet_NaN();
    }
    local /= widths;
    mesh_->basis().values(local, where.weights);
}

Batch PeriodicTrajectory::read(int place, int channel, int order) const {
    if (order > 1) return curvature(place, channel);
    const Place& where = places_[place];
    const double* table =
        order == 0 ? values(channel) : (joins_slopes_ ? joined_slopes_ : slopes_).col(channel).data();
    Batch result;
    with_degree(mesh_->degree(),
                [&](auto degree) { interpolate<degree>(where, table, degree + order, result.data()); });
    if (order > 0) return result * (1 / period_);
    if (channel >= variables_ || !turns_.empty()) {
        const Eigen::Map<const Eigen::Array<int, batch_width, 1>> periods(where.periods.data());
        result += periods.cast<double>() * (values(channel)[mesh_->size()] - values(channel)[0]);
    }
    return result;
}

PerNode<double> PeriodicTrajectory::slope_weights(int place, int lane) const {
    const Place& where = places_[place];
    const double inverse_width = 1 / mesh_->width(where.interval[lane]);
    PerNode<double> weights{};
    for (int k = 0; k <= mesh_->degree(); ++k) {
        for (int j = 0; j <= mesh_->degree(); ++j)
            weights[j] += where.weights[k][lane] * inverse_width * mesh_->basis().slope_at_node(k, j);
    }
    return weights;
}

Batch PeriodicTrajectory::curvature(int place, int channel) const {
    Batch result = Batch::Zero();
    for (int lane = 0; lane < batch_width; ++lane) {
        const PerNode<double> weights = slope_weights(place, lane);
        const double* nodes =
            (joins_slopes_ ? joined_slopes_ : slopes_).col(channel).data() +
            static_cast<std::ptrdiff_t>(places_[place].interval[lane]) * (mesh_->degree() + 1);
        for (int j = 0; j <= mesh_->degree(); ++j) result[lane] += weights[j] * nodes[j];
    }
    return result / (period_ * period_);
}

}  // namespace tarry
