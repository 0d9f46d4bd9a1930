#include <tarry/collocation/pieces.hpp>
#include <tarry/core/algebra/kernels.hpp>

namespace tarry {
namespace {

constexpr double nearly_overflowing = 1e200;

}  // namespace

Pieces::Pieces(ForwardSolver& forward, const ConstVectorView& units, double max_growth,
               std::span<const int> cuts)
    : forward_(forward),
      mesh_(*forward.orbit().mesh),
      variables_(forward.orbit().field->variables),
      channels_(forward.orbit().field->channels),
      gained_(channels_) {
    const Eigen::Map<const Matrix> at_nodes(units.data(), mesh_.size(), channels_);
    for (const int interval : cuts) cut_at(interval);
    if (cuts.empty()) {
        cut_at(0);
        cut_where_solutions_grow(at_nodes, max_growth);
    }
    units_ = gathered(at_nodes);
    inverse_units_ = units_.cwiseInverse();
}

void Pieces::cut_at(int interval) {
    const int first = forward_.orbit().earliest_node(interval);
    cuts_.push_back({interval, first, interval * mesh_.degree() - first + 1, size_});
    size_ += cuts_.back().nodes * channels_;
}

/// One solution from an arbitrary history soon grows as fast as any does.
void Pieces::cut_where_solutions_grow(const Eigen::Map<const Matrix>& units, double max_growth) {
    const Cut start = cuts_.front();
    Vector arbitrary = gathered(units);
    for (Eigen::Index i = 0; i < arbitrary.size(); ++i)
        arbitrary[i] *= 1 - static_cast<double>(i * i % 7) / 5;
    forward_.nodes(start.first, start.nodes) = history(arbitrary.data(), start);
    forward_.run(0, mesh_.intervals());

    double lowest = 1;
    for (int i = 0, first = 0; i < mesh_.intervals(); ++i, first += mesh_.degree()) {
        double level = 0;
        for (Eigen::Index variable = 0; variable < variables_; ++variable) {
            const auto own = forward_.nodes(first + 1, mesh_.degree()).col(variable);
            level = std::max(level, own.cwiseAbs().maxCoeff() / units(first, variable));
        }
        if (i > 0 && level > max_growth * lowest) {
            cut_at(i);
            lowest = level;
        }
        lowest = std::min(lowest, level);
        if (level > nearly_overflowing) {
            forward_.nodes(forward_.earliest(), first + mesh_.degree() + 1 - forward_.earliest()) /= level;
            lowest /= level;
            forward_.run(i + 1, mesh_.intervals());
        }
    }
}

Eigen::Map<Matrix> Pieces::history(double* own, const Cut& cut) const {
    return {own, cut.nodes, channels_};
}

Vector Pieces::gathered(const Eigen::Ref<const Matrix>& periodic) const {
    Vector state(size_);
    const int period = mesh_.size();
    for (const Cut& cut : cuts_) {
        for (int done = 0; done < cut.nodes;) {
            const int row = ((cut.first + done - 1) % period + period) % period;
            const int rows = std::min(cut.nodes - done, period - row);
            history(&state[cut.offset], cut).middleRows(done, rows) = periodic.middleRows(row, rows);
            done += rows;
        }
    }
    return state;
}

/// A constant added to an accumulator changes nothing. Taking it away avoids a false multiplier 1.
void Pieces::rescale(const Eigen::Ref<const Matrix>& values, const Cut& cut, double* out) const {
    for (Eigen::Index channel = 0, first = 0; channel < channels_; ++channel, first += cut.nodes) {
        const double level = channel < variables_ ? 0 : values(cut.nodes - 1, channel);
        multiply_each(values.col(channel).data(), level, &inverse_units_[cut.offset + first], cut.nodes,
                      out + first);
    }
}

void Pieces::solve_from(int cut, const double* in, double* out, const double* right) {
    const bool last = cut + 1 == count();
    const Cut& from = cuts_[cut];
    const Cut& to = cuts_[last ? 0 : cut + 1];
    auto nodes = forward_.nodes(from.first, from.nodes);
    for (Eigen::Index channel = 0, first = 0; channel < channels_; ++channel, first += from.nodes)
        multiply_each(in + first, 0, &units_[from.offset + first], from.nodes, &nodes(0, channel));
    forward_.run(from.interval, last ? mesh_.intervals() : to.interval, right);
    rescale(forward_.nodes(to.first + (last ? mesh_.size() : 0), to.nodes), to, out);
}

Vector Pieces::carry_one(int cut, const Vector& in) {
    Vector out(cuts_[(cut + 1) % count()].nodes * channels_);
    solve_from(cut, in.data(), out.data());
    return out;
}

void Pieces::carry(const ConstVectorView& in, VectorView out, const double* right, double* values) {
    gained_.setZero();
    for (int k = 0; k < count(); ++k) {
        const Cut& from = cuts_[k];
        const int end = k + 1 == count() ? mesh_.intervals() : cuts_[k + 1].interval;
        solve_from(k, in.data() + from.offset, &out[cuts_[(k + 1) % count()].offset], right);
        if (values == nullptr) continue;

        const int first = from.interval * mesh_.degree();
        const int nodes = end * mesh_.degree() - first;
        auto own = Eigen::Map<Matrix>(values, mesh_.size(), channels_).middleRows(first, nodes);
        for (Eigen::Index channel = 0; channel < channels_; ++channel) {
            std::copy_n(&forward_.nodes(first + 1, nodes)(0, channel), nodes, &own(0, channel));
            if (channel < variables_) continue;
            own.col(channel).array() += gained_[channel];
            gained_[channel] = own(nodes - 1, channel);
        }
    }
}

void Pieces::wind_back(VectorView states, const Twist& twist) const {
    auto first = part(states, 0);
    if (twist.copies == 1) {
        if (twist.back(0, 0) != 1) first *= twist.back(0, 0);
        return;
    }
    for (Eigen::Index i = 0; i < first.size(); ++i) {
        const Eigen::RowVector2d earlier = Eigen::RowVector2d(states[i], states[size_ + i]) * twist.back;
        states[i] = earlier[0];
        states[size_ + i] = earlier[1];
    }
}

Vector Pieces::state_of(const Matrix& periodic) const {
    Vector values = gathered(periodic);
    Vector state(size_);
    for (const Cut& cut : cuts_) rescale(history(&values[cut.offset], cut), cut, &state[cut.offset]);
    return state;
}

}  // namespace tarry
