#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/forward_solver.hpp>
#include <tarry/core/algebra/kernels.hpp>
#include <tarry/core/algebra/wide.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// With four entries at a time, as far as they go.
template <int Size>
double wide_dot(const double* a, const double* b) {
    if constexpr (Size < 4) {
        return dot<Size>(a, b);
    } else {
        Quad sums = quad_at(a).all * quad_at(b).all;
        for (int first = 4; first < Size; first += 4) {
            // The last four may overlap those before.
            const int from = std::min(first, Size - 4);
            const Quad is_new{from >= first ? 1.0 : 0.0, from + 1 >= first ? 1.0 : 0.0,
                              from + 2 >= first ? 1.0 : 0.0, 1.0};
            sums += is_new * quad_at(a + from).all * quad_at(b + from).all;
        }
        return (sums[0] + sums[2]) + (sums[1] + sums[3]);
    }
}

}  // namespace

void ForwardSolver::arrange_blocks() {
    const int degree = orbit_->mesh->degree();
    groups_.find(*orbit_, max_small_size / degree);
    blocks_.clear();
    seats_.resize(orbit_->field->channels);
    std::ptrdiff_t local = 0;
    std::ptrdiff_t inverse = 0;
    for (int k = 0; k < groups_.count(); ++k) {
        const auto channels = static_cast<int>(groups_[k].size());
        const int size = channels * degree;
        blocks_.push_back({channels, size, local, inverse});
        local += size + channels;
        if (size <= max_small_size) inverse += static_cast<std::ptrdiff_t>(padded(size)) * (size + channels);
        for (int index = 0; index < channels; ++index) seats_[groups_[k][index]] = {k, index};
    }
    local_.resize(local);
    inverses_.setZero(inverse, orbit_->mesh->intervals());
}

/// Calls `add(block, row, channel, node, value)` for the equations of one interval in its own nodes, from 0.
/// Rows and channels are counted within the block.
template <int Degree, class Add>
void ForwardSolver::assemble(int interval, const Add& add) const {
    const Mesh& mesh = *orbit_->mesh;
    const Field& field = *orbit_->field;
    const int first = interval * Degree;
    const double inverse_width = 1 / mesh.width(interval);
    for (int channel = 0; channel < field.channels; ++channel) {
        if (field.is_algebraic(channel)) continue;
        const auto [block, own] = seats_[channel];
        for (int c = 0; c < Degree; ++c) {
            for (int j = 0; j <= Degree; ++j)
                add(blocks_[block], own * Degree + c, own, j, mesh.gauss_slopes()[c][j] * inverse_width);
        }
    }
    for (int index = 0; const auto& term : field.terms) {
        const int* const nodes = &orbit_->first_nodes(first, term.stencil);
        const double* const coefficients = &orbit_->coefficients(first, index++);
        const double* weights = orbit_->weights_at(term.stencil, first);
        const auto [block, row] = seats_[term.row];
        const int channel = seats_[term.channel].index;
        for (int c = 0; c < Degree; ++c, weights += Degree + 1) {
            if (nodes[c] != first) continue;
            for (int j = 0; j <= Degree; ++j)
                add(blocks_[block], row * Degree + c, channel, j, -coefficients[c] * weights[j]);
        }
    }
}

template <int Degree>
TARRY_WIDE bool ForwardSolver::invert_blocks() {
    std::array<double, max_small_size> start{};
    for (int i = 0; i < inverses_.cols(); ++i) {
        double* const all = inverses_.col(i).data();
        assemble<Degree>(i, [&](const Block& block, int row, int channel, int node, double value) {
            const std::ptrdiff_t column = node == 0 ? block.size + channel : channel * Degree + node - 1;
            all[block.inverse + column * padded(block.size) + row] += value;
        });
        for (const auto [channels, size, local, inverse] : blocks_) {
            if (!invert_small(all + inverse, size, Degree)) return false;
            for (std::ptrdiff_t channel = 0; channel < channels; ++channel) {
                double* const column = all + inverse + padded(size) * (size + channel);
                for (int row = 0; row < size; ++row) start[row] = -column[row];
                multiply_small(all + inverse, size, size, start.data(), column);
            }
        }
    }
    return true;
}

template <int Degree>
bool ForwardSolver::factor_blocks() {
    factors_.resize(orbit_->mesh->intervals());
    starts_.clear();
    for (int i = 0; i < std::ssize(factors_); ++i) {
        block_.reset(Degree * orbit_->field->channels);
        assemble<Degree>(i, [&](const Block& /*only*/, int row, int channel, int node, double value) {
            node == 0 ? starts_.add({row, channel, -value})
                      : block_.add(row, channel * Degree + node - 1, value);
        });
        starts_.end_list();
        if (!factors_[i].factor(block_)) return false;
    }
    return true;
}

void ForwardSolver::list_delayed_terms() {
    const int degree = orbit_->mesh->degree();
    const auto is_delayed = [&](int stencil) {
        const int* const nodes = orbit_->first_nodes.col(stencil).data();
        for (int first = 0; first < orbit_->mesh->size(); first += degree) {
            if (std::count(nodes + first, nodes + first + degree, first) < degree) return true;
        }
        return false;
    };
    delayed_.clear();
    const Field::Term* last = nullptr;
    bool is_listed = false;
    for (int index = 0; const auto& term : orbit_->field->terms) {
        const bool shares_stencil = last != nullptr && last->stencil == term.stencil;
        if (!shares_stencil) is_listed = is_delayed(term.stencil);
        if (is_listed) {
            const bool shares_values = shares_stencil && last->channel == term.channel;
            const auto [block, row] = seats_[term.row];
            delayed_.push_back({static_cast<int>(blocks_[block].local) + row * degree,
                                shares_values ? -1 : term.channel, orbit_->coefficients.col(index).data(),
                                orbit_->first_nodes.col(term.stencil).data(),
                                orbit_->weights_at(term.stencil, 0)});
        }
        last = &term;
        ++index;
    }
}

bool ForwardSolver::prepare(const LinearisedOrbit& orbit) {
    if (orbit.field->advances) return false;
    orbit_ = &orbit;
    const Mesh& mesh = *orbit.mesh;
    earliest_ = orbit.earliest_node(0);
    solution_.resize(mesh.size() + 1 - earliest_, orbit.field->channels);
    arrange_blocks();
    list_delayed_terms();
    const bool are_small = blocks_.front().size <= max_small_size;
    if (are_small) factors_.clear();
    return with_degree(mesh.degree(), [&](auto degree) {
        return are_small ? invert_blocks<degree>() : factor_blocks<degree>();
    });
}

/// Adds to `local` what the interval from node `first` reads of earlier ones.
template <int Degree>
void ForwardSolver::add_past(int first, double* __restrict local) const {
    std::array<double, Degree> read{};
    for (const DelayedTerm& term : delayed_) {
        const double* weights = term.weights + static_cast<std::ptrdiff_t>(first) * (Degree + 1);
        if (term.channel >= 0) {
            const double* const values = &solution_(-earliest_, term.channel);
#pragma GCC unroll 10
            for (int c = 0; c < Degree; ++c, weights += Degree + 1) {
                const int node = term.first_nodes[first + c];
                read[c] = node == first ? 0 : wide_dot<Degree + 1>(weights, values + node);
            }
        }
#pragma GCC unroll 10
        for (int c = 0; c < Degree; ++c) local[term.row + c] += term.coefficients[first + c] * read[c];
    }
}

/// For one channel, whose values stay in registers.
template <int Degree>
TARRY_WIDE void ForwardSolver::run_scalar(int begin, int end, const double* right) {
    constexpr std::ptrdiff_t height = padded(Degree);
    double* const nodes = &solution_(-earliest_, 0);
    double start = nodes[static_cast<std::ptrdiff_t>(begin) * Degree];
    for (int i = begin, first = begin * Degree; i < end; ++i, first += Degree) {
        std::array<double, Degree> local{};
        if (right != nullptr) {
#pragma GCC unroll 10
            for (int c = 0; c < Degree; ++c) local[c] = right[first + c];
        }
        for (const DelayedTerm& term : delayed_) {
            const double* weights = term.weights + static_cast<std::ptrdiff_t>(first) * (Degree + 1);
#pragma GCC unroll 10
            for (int c = 0; c < Degree; ++c, weights += Degree + 1) {
                const int node = term.first_nodes[first + c];
                if (node != first)
                    local[c] += term.coefficients[first + c] * dot<Degree + 1>(weights, nodes + node);
            }
        }
        const double* const block = inverses_.col(i).data();
        const double before = start;
#pragma GCC unroll 3
        for (int row = 0; row < Degree; row += 4) {
            Quad sum = local[0] * quad_at(block + row).all;
#pragma GCC unroll 10
            for (int c = 1; c < Degree; ++c) sum += local[c] * quad_at(block + c * height + row).all;
            sum += before * quad_at(block + Degree * height + row).all;
            if (row + 4 <= Degree) {
                quad_at(nodes + first + 1 + row).all = sum;
            } else {
                for (int k = 0; k < Degree % 4; ++k) nodes[first + 1 + row + k] = sum[k];
            }
            start = sum[(Degree - 1) % 4];
        }
    }
}

template <int Degree>
TARRY_WIDE void ForwardSolver::run_system(int begin, int end, const double* right) {
    using Nodes = Eigen::Map<Eigen::Matrix<double, Degree, 1>>;
    using ConstNodes = Eigen::Map<const Eigen::Matrix<double, Degree, 1>>;
    const std::ptrdiff_t period = orbit_->mesh->size();
    const std::ptrdiff_t stride = solution_.rows();
    std::array<double, max_small_size> product{};
    for (int i = begin, first = begin * Degree; i < end; ++i, first += Degree) {
        double* const nodes = &solution_(first - earliest_, 0);
        for (std::ptrdiff_t channel = 0; const auto [block, index] : seats_) {
            double* const local = &local_[blocks_[block].local];
            double* const own = local + static_cast<std::ptrdiff_t>(index) * Degree;
            local[blocks_[block].size + index] = nodes[channel * stride];
            if (right == nullptr) {
                Nodes{own}.setZero();
            } else {
                Nodes{own} = ConstNodes(right + channel * period + first);
            }
            ++channel;
        }
        add_past<Degree>(first, local_.data());
        for (int group = 0; const auto [channels, size, offset, inverse] : blocks_) {
            double* const local = &local_[offset];
            const double* solved = local;
            if (factors_.empty()) {
                multiply_small(&inverses_(inverse, i), size, size + channels, local, product.data());
                solved = product.data();
            } else {
                for (const auto& [row, channel, value] : starts_[i])
                    local[row] += value * local[size + channel];
                factors_[i].solve(local);
            }
            for (const int channel : groups_[group++]) {
                Nodes{nodes + channel* stride + 1} = ConstNodes(solved);
                solved += Degree;
            }
        }
    }
}

void ForwardSolver::run(int begin, int end, const double* right) {
    with_degree(orbit_->mesh->degree(), [&](auto degree) {
        solution_.cols() == 1 ? run_scalar<degree>(begin, end, right) : run_system<degree>(begin, end, right);
    });
}

}  // namespace tarry
