#include <tarry/collocation/pieces.hpp>

namespace tarry {
namespace {

constexpr int max_pieces = 24;

}  // namespace

Pieces::Pieces(Sweep& sweep, const Vector& scales, double max_growth)
    : sweep_(sweep), mesh_(*sweep.orbit().mesh), scales_(scales), gained_(scales.size()) {
    cut_at(0);
    // One solution from an arbitrary history soon grows as fast as any does.
    const int history = cuts_.front().nodes;
    sweep.nodes(cuts_.front().first, history) =
        Vector::LinSpaced(history, 0.3, 1) * generic_vector(scales.size()).cwiseProduct(scales).transpose();
    sweep.run(0, mesh_.intervals());
    const auto variables = sweep.orbit().field->variables;
    double lowest = 1;
    for (int i = 0; i < mesh_.intervals() && count() < max_pieces; ++i) {
        double level = 0;
        for (int variable = 0; variable < variables; ++variable) {
            const auto own = sweep.nodes(i * mesh_.degree(), mesh_.degree() + 1).col(variable);
            level = std::max(level, own.cwiseAbs().maxCoeff() / scales[variable]);
        }
        if (i > 0 && level > max_growth * lowest) {
            cut_at(i);
            lowest = level;
        }
        lowest = std::min(lowest, level);
    }
}

void Pieces::cut_at(int interval) {
    const int first = sweep_.orbit().earliest_node(interval);
    cuts_.push_back({interval, first, interval * mesh_.degree() - first + 1, size_});
    size_ += cuts_.back().nodes * scales_.size();
}

/// A constant added to an accumulator changes nothing. Taking it away avoids a false multiplier 1.
void Pieces::take(int first, int count, double* history) {
    const auto nodes = sweep_.nodes(first, count);
    for (Eigen::Index channel = 0; channel < scales_.size(); ++channel, history += count) {
        const double offset = channel < sweep_.orbit().field->variables ? 0 : nodes(count - 1, channel);
        Eigen::Map<Vector>(history, count) = (nodes.col(channel).array() - offset) * (1 / scales_[channel]);
    }
}

void Pieces::carry(const ConstVectorView& in, VectorView out, const double* right, double* values) {
    const Eigen::Index accumulators = scales_.size() - sweep_.orbit().field->variables;
    gained_.setZero();
    for (int k = 0; k < count(); ++k) {
        const bool last = k + 1 == count();
        const Cut& from = cuts_[k];
        const Cut& to = cuts_[last ? 0 : k + 1];
        const int end = last ? mesh_.intervals() : to.interval;
        sweep_.nodes(from.first, from.nodes) =
            Eigen::Map<const Matrix>(in.data() + from.offset, from.nodes, scales_.size()) *
            scales_.asDiagonal();
        sweep_.run(from.interval, end, right);
        take(to.first + (last ? mesh_.size() : 0), to.nodes, out.data() + to.offset);
        if (values == nullptr) continue;

        const int first = from.interval * mesh_.degree();
        const int nodes = end * mesh_.degree() - first;
        auto own = Eigen::Map<Matrix>(values, mesh_.size(), scales_.size()).middleRows(first, nodes);
        own = sweep_.nodes(first + 1, nodes).rowwise() + gained_.transpose();
        gained_.tail(accumulators) = own.row(nodes - 1).tail(accumulators);
    }
}

Vector Pieces::state_of(const Matrix& periodic) {
    Vector state(size_);
    for (const Cut& cut : cuts_) {
        for (int node = cut.first; node < cut.first + cut.nodes; ++node) {
            sweep_.nodes(node, 1) = periodic.row(((node - 1) % mesh_.size() + mesh_.size()) % mesh_.size());
        }
        take(cut.first, cut.nodes, state.data() + cut.offset);
    }
    return state;
}

}  // namespace tarry
