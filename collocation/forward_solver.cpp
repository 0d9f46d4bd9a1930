#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/forward_solver.hpp>

#include <utility>

namespace tarry {
namespace {

constexpr int max_inverted = 32;

/// Gauss-Jordan elimination in place, with row pivoting. False if the matrix is singular.
template <int Size>
bool invert(Eigen::Map<Eigen::Matrix<double, Size, Size, Eigen::RowMajor>> matrix) {
    const auto size = static_cast<int>(matrix.rows());
    std::array<int, max_inverted> swaps{};
    for (int k = 0; k < size; ++k) {
        swaps[k] = k;
        for (int i = k + 1; i < size; ++i) {
            if (std::abs(matrix(i, k)) > std::abs(matrix(swaps[k], k))) swaps[k] = i;
        }
        if (swaps[k] != k) matrix.row(k).swap(matrix.row(swaps[k]));
        const double pivot = std::exchange(matrix(k, k), 1);
        if (!std::isnormal(pivot)) return false;
        matrix.row(k) *= 1 / pivot;
        for (int i = 0; i < size; ++i) {
            if (i != k) matrix.row(i) -= std::exchange(matrix(i, k), 0) * matrix.row(k);
        }
    }
    for (int k = size - 1; k >= 0; --k) {
        if (swaps[k] != k) matrix.col(k).swap(matrix.col(swaps[k]));
    }
    return true;
}

}  // namespace

/// The equations of one interval in its own nodes, which are all but its first.
template <class Add>
void ForwardSolver::assemble(int interval, const Add& add) const {
    const Mesh& mesh = *orbit_->mesh;
    const int degree = mesh.degree();
    const int first = interval * degree;
    const double inverse_width = 1 / mesh.width(interval);
    for (int start = 0; start < local_.size(); start += degree) {
        for (int c = 0; c < degree; ++c) {
            for (int j = 0; j < degree; ++j)
                add(start + c, start + j, mesh.gauss_slopes()[c][j + 1] * inverse_width);
        }
    }
    for (int index = 0; const auto& term : orbit_->field->terms) {
        for (int c = 0; c < degree; ++c) {
            if (orbit_->first_nodes(first + c, term.place) != first) continue;
            const double coefficient = orbit_->coefficients(first + c, index);
            const double* weights = orbit_->weights_at(term.place, first + c);
            for (int j = 0; j < degree; ++j) {
                add(term.row * degree + c, term.channel * degree + j, -coefficient * weights[j + 1]);
            }
        }
        ++index;
    }
}

bool ForwardSolver::prepare(const LinearisedOrbit& orbit) {
    orbit_ = &orbit;
    const Mesh& mesh = *orbit.mesh;
    const Eigen::Index size = static_cast<Eigen::Index>(mesh.degree()) * orbit.field->channels;
    const bool inverted = size <= max_inverted;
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
        const bool regular = size > mesh.degree() ? invert<Eigen::Dynamic>({inverse, size, size})
                                                  : with_degree(mesh.degree(), [&](auto degree) {
                                                        return invert<degree>({inverse, size, size});
                                                    });
        if (!regular) return false;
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

    for (int i = begin; i < end; ++i) {
        const int first = i * Degree;
        for (Eigen::Index channel = 0; channel < channels; ++channel) {
            local(channel) = -*at(first, channel) / mesh.width(i) * first_slopes;
            if (right != nullptr)
                local(channel) += Eigen::Map<const Piece>(right + channel * mesh.size() + first);
        }
        Piece read = Piece::Zero();
        for (std::size_t index = 0; index < terms.size(); ++index) {
            const auto& [row, channel, place, output] = terms[index];
            if (index == 0 || place != terms[index - 1].place || channel != terms[index - 1].channel) {
                const int* nodes = &orbit_->first_nodes(first, place);
                const double* weights = orbit_->weights_at(place, first);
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
        if (!factors_.empty()) factors_[i].solve(local_.data());
        for (Eigen::Index channel = 0; channel < channels; ++channel) {
            Eigen::Map<Piece> solved(at(first + 1, channel));
            if (!factors_.empty()) {
                solved = local(channel);
                continue;
            }
            Piece sum = Piece::Zero();
            for (Eigen::Index other = 0; other < channels; ++other) {
                sum += inverses_.block<Degree, Degree>((i * channels + channel) * Degree, other * Degree)
                           .lazyProduct(local(other));
            }
            solved = sum;
        }
    }
}

}  // namespace tarry
