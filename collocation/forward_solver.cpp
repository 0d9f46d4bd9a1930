#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/forward_solver.hpp>
#include <tarry/core/algebra/kernels.hpp>

#include <algorithm>

namespace tarry {

/// The equations of one interval in its own nodes, which are all but its first.
template <class Add>
void ForwardSolver::assemble(int interval, const Add& add) const {
    const Mesh& mesh = *orbit_->mesh;
    const int degree = mesh.degree();
    const int first = interval * degree;
    const double inverse_width = 1 / mesh.width(interval);
    for (int start = 0; start < local_.size(); start += degree) {
        if (orbit_->field->is_algebraic(start / degree)) continue;
        for (int c = 0; c < degree; ++c) {
            for (int j = 0; j < degree; ++j)
                add(start + c, start + j, mesh.gauss_slopes()[c][j + 1] * inverse_width);
        }
    }
    for (int index = 0; const auto& term : orbit_->field->terms) {
        for (int c = 0; c < degree; ++c) {
            if (orbit_->first_nodes(first + c, term.stencil) != first) continue;
            const double coefficient = orbit_->coefficients(first + c, index);
            const double* weights = orbit_->weights_at(term.stencil, first + c);
            for (int j = 0; j < degree; ++j) {
                add(term.row * degree + c, term.channel * degree + j, -coefficient * weights[j + 1]);
            }
        }
        ++index;
    }
}

bool ForwardSolver::prepare(const LinearisedOrbit& orbit) {
    if (orbit.field->advances) return false;
    orbit_ = &orbit;
    const Mesh& mesh = *orbit.mesh;
    const Eigen::Index size = static_cast<Eigen::Index>(mesh.degree()) * orbit.field->channels;
    const bool inverted = size <= max_inverted_size;
    earliest_ = orbit.earliest_node(0);
    solution_.resize(mesh.size() + 1 - earliest_, orbit.field->channels);
    local_.resize(size);
    inverses_.setZero(inverted ? mesh.intervals() * size : 0, size);
    factors_.resize(inverted ? 0 : mesh.intervals());
    for (int i = 0; i < mesh.intervals(); ++i) {
        if (!inverted) {
            block_.reset(static_cast<int>(size));
            assemble(i, [&](int row, int column, double value) { block_.add(row, column, value); });
            if (!factors_[i].factor(block_)) return false;
            continue;
        }
        double* inverse = &inverses_(i * size, 0);
        assemble(i, [&](int row, int column, double value) { inverse[row * size + column] += value; });
        if (!invert_in_place(inverse, static_cast<int>(size))) return false;
        inverses_.middleRows(i * size, size).transposeInPlace();
    }
    return true;
}

void ForwardSolver::run(int begin, int end, const double* right) {
    with_degree(orbit_->mesh->degree(), [&](auto degree) { run<degree>(begin, end, right); });
}

template <int Degree>
void ForwardSolver::run(int begin, int end, const double* right) {
    using Piece = Eigen::Matrix<double, Degree, 1>;
    const Mesh& mesh = *orbit_->mesh;
    const auto& terms = orbit_->field->terms;
    const Eigen::Index channels = solution_.cols();
    const auto local = [&](Eigen::Index channel) { return local_.segment<Degree>(channel * Degree); };
    const auto at = [&](int node, Eigen::Index channel) { return &solution_(node - earliest_, channel); };
    const Piece first_slopes = Piece::NullaryExpr([&](Eigen::Index c) { return mesh.gauss_slopes()[c][0]; });

    std::array<double, max_inverted_size> product{};
    for (int i = begin; i < end; ++i) {
        const int first = i * Degree;
        for (Eigen::Index channel = 0; channel < channels; ++channel) {
            local(channel) = -*at(first, channel) / mesh.width(i) * first_slopes;
            if (orbit_->field->is_algebraic(static_cast<int>(channel))) local(channel).setZero();
            if (right != nullptr)
                local(channel) += Eigen::Map<const Piece>(right + channel * mesh.size() + first);
        }
        Piece read = Piece::Zero();
        for (std::size_t index = 0; index < terms.size(); ++index) {
            const auto& [row, channel, place, output, order, stencil] = terms[index];
            if (index == 0 || stencil != terms[index - 1].stencil || channel != terms[index - 1].channel) {
                const int* nodes = &orbit_->first_nodes(first, stencil);
                const double* weights = orbit_->weights_at(stencil, first);
                for (int c = 0; c < Degree; ++c, weights += Degree + 1) {
                    // The interval's own nodes, but for its first, are in its block.
                    const double* values = at(nodes[c], channel);
                    read[c] = nodes[c] == first ? *weights * *values : dot<Degree + 1>(weights, values);
                }
            }
            const Eigen::Map<const Piece> coefficients(
                &orbit_->coefficients(first, static_cast<Eigen::Index>(index)));
            local(row) += coefficients.cwiseProduct(read);
        }
        const double* solved = local_.data();
        if (!factors_.empty()) {
            factors_[i].solve(local_.data());
        } else if (channels == 1) {
            local(0) = Eigen::Map<const Eigen::Matrix<double, Degree, Degree>>(&inverses_(first, 0))
                           .lazyProduct(local(0))
                           .eval();
        } else {
            product.fill(0);
            add_columns(&inverses_(first * channels, 0), local_.size(), local_.size(), local_.data(), 1,
                        product.data());
            solved = product.data();
        }
        for (Eigen::Index channel = 0; channel < channels; ++channel)
            std::copy_n(solved + channel * Degree, Degree, at(first + 1, channel));
    }
}

}  // namespace tarry
