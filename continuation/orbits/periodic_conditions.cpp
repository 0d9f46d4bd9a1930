// The conditions that select one orbit from a family. The change from the reference orbit is kept orthogonal
// to each neutral direction, in an integral over the period with each variable in units of its range.
#include <tarry/collocation/turns.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/core/model/forcing.hpp>
#include <tarry/core/model/frames/frame.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// The direction in which a shift of time moves the orbit is its slope.
void add_time_shift(const Mesh& mesh, const Vector& x, const ConstVectorView& ranges,
                    std::span<const int> turns, VectorView all) {
    const int nodes = mesh.size();
    const int degree = mesh.degree();
    for (Eigen::Index variable = 0; variable < ranges.size(); ++variable) {
        const double* own = x.data() + variable * nodes;
        auto row = all.segment(variable * nodes, nodes);
        const double weight = 1 / (ranges[variable] * ranges[variable]);
        if (!turns.empty()) row += weight * one_turn * turns[variable] * mesh.node_weights();
        for (int first = 0; first < nodes; first += degree) {
            const int before = (first == 0 ? nodes : first) - 1;
            PerNode<double> piece{own[before]};
            std::copy_n(own + first, degree, piece.begin() + 1);
            const auto slopes = mesh.basis().differentiate(piece.data());
            for (int j = 0; j <= degree; ++j)
                row[j == 0 ? before : first + j - 1] += weight * mesh.basis().weight(j) * slopes[j];
        }
    }
}

}  // namespace

Matrix PeriodicSystem::along_symmetry(const Vector& x) const {
    const Frame* frame = problem_.frame();
    if (frame == nullptr) return {};
    Matrix change = Matrix::Zero(mesh().size(), collocation_->field().channels);
    for (const auto [real, imag] : frame->pairs) {
        change.col(real) = -variables(x).col(imag);
        change.col(imag) = variables(x).col(real);
    }
    for (const int variable : frame->shifted) change.col(variable).setOnes();
    return change;
}

/// The scale of the frequency is the change that moves the orbit by its range in one period.
Vector PeriodicSystem::set_phase_rows(const Vector& x, const ConstVectorView& ranges) {
    Vector units = Vector::Constant(conditions(), std::abs(period().of(x)));
    if (is_forced()) {
        set_period_row(x);
    } else {
        add_time_shift(mesh(), x, ranges, problem_.lowering.turns, rows_.col(0));
    }
    if (problem_.frame() == nullptr) return units;
    const Matrix direction = along_symmetry(x).leftCols(ranges.size()) * ranges.cwiseInverse().asDiagonal();
    const double size = direction.cwiseAbs().maxCoeff();
    rows_.col(1).head(direction.size()) =
        (mesh().node_weights().asDiagonal() * direction * (size * ranges).cwiseInverse().asDiagonal())
            .reshaped();
    units[1] = one_turn / (size * units[0]);
    return units;
}

double PeriodicSystem::period_excess(const ConstVectorView& x) const {
    return period().of(x) / (forcing_periods_ * problem_.model_at(x).forcing_period().value()) - 1;
}

void PeriodicSystem::set_period_row(const ConstVectorView& x) {
    const Model model = problem_.model_at(x);
    const double forcing = model.forcing_period().value();
    const std::vector<double> slopes = forcing_period_slopes(model);
    auto row = rows_.col(0).tail(layout_.scalars());
    row[0] = 1 / (forcing_periods_ * forcing);
    for (int k = conditions(); const int parameter : problem_.free_parameters())
        row[k++] = -row[0] * period().of(x) * slopes[parameter] / forcing;
}

}  // namespace tarry
