#include <tarry/core/simulation/stepping/stage_solver.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// The Jacobian here is the nearest to those of all stages.
constexpr int middle_stage = radau_stages / 2;
/// Reads within the step that change no channel by more than this part in it are left to the iteration.
constexpr double weak_overlap = 0.2;
constexpr int pairs = radau_stages / 2;
/// A constraint need not read its own variable. It then counts as if it did with this factor.
constexpr double least_constraint_slope = 1e-3;
/// Rounding errors of other channels count for at most so many times a channel's own. In a fast exchange they
/// mostly cancel, and their bound would void the tolerance.
constexpr double most_spread = 1e4;

}  // namespace

StageSolver::StageSolver(const Program& program)
    : program_(&program),
      tableau_(&radau_tableau()),
      size_(program.channels.own()),
      weights_(size_),
      damping_(size_) {
    for (auto& side : complex_sides_) side.resize(size_);
    for (int i = 0; i < radau_stages; ++i) {
        const auto& modes = tableau_->modes;
        for (Eigen::Index m = 0; m < pairs; ++m) {
            to_modes_(2 * m, i) = modes[m + 1].left[i].real();
            to_modes_(2 * m + 1, i) = modes[m + 1].left[i].imag();
            from_modes_(i, 2 * m) = 2 * modes[m + 1].right[i].real();
            from_modes_(i, 2 * m + 1) = -2 * modes[m + 1].right[i].imag();
        }
        to_modes_(radau_stages - 1, i) = modes[0].left[i].real();
        from_modes_(i, radau_stages - 1) = modes[0].right[i].real();
    }
}

/// The characteristic matrix at the real mode's rate. Without overlap it is also that mode's own matrix.
void StageSolver::assemble_filter(const Jacobian& jacobian) {
    const double rate = tableau_->modes[0].value.real() / width_;
    matrix_.reset(size_);
    for (int k = 0; k < size_; ++k) matrix_.add(k, k, program_->mass[k] * rate * weights_[k]);
    std::ranges::fill(damping_, 0);
    for (const Jacobian::Term& term : jacobian.terms) {
        const double lag = jacobian.lags[term.place];
        if (lag == infinity) continue;
        double value = lag > 0 ? term.value * std::exp(-rate * lag) : term.value;
        if (term.order > 0) value *= rate;
        matrix_.add(term.row, term.column, -value * weights_[term.row]);
        if (term.row == term.column) damping_[term.row] -= value;
    }
}

bool StageSolver::factor_split() {
    complex_matrix_.reset(size_);
    for (const auto& [row, column, value] : matrix_.entries) complex_matrix_.add(row, column, value);
    for (std::size_t m = 0; m < complex_.size(); ++m) {
        const Complex rate = tableau_->modes[m + 1].value / width_;
        for (int k = 0; k < size_; ++k)
            complex_matrix_.entries[k].value = program_->mass[k] * weights_[k] * rate;
        if (!complex_[m].factor(complex_matrix_)) return false;
    }
    return true;
}

void StageSolver::assemble_stage(const Jacobian& jacobian, int stage) {
    const auto add = [&](int row, int column, int node, double value) {
        coupled_matrix_.add(row * radau_stages + stage, column * radau_stages + node, weights_[row] * value);
    };
    for (int k = 0; k < size_; ++k) {
        for (int j = 0; j < radau_stages; ++j)
            add(k, k, j, program_->mass[k] * tableau_->slopes[stage][j] / width_);
    }
    for (const auto& [row, column, place, order, value] : jacobian.terms) {
        const double lag = jacobian.lags[place];
        if (lag == 0 && order == 0) {
            add(row, column, stage, -value);
        } else if (lag < infinity) {
            const double fraction = tableau_->nodes[stage] - lag / width_;
            for (int j = 0; j < radau_stages; ++j) {
                const Polynomial& basis = tableau_->basis[j];
                add(row, column, j,
                    -value * (order == 0 ? value_at(basis, fraction) : slope_at(basis, fraction) / width_));
            }
        }
    }
}

bool StageSolver::is_overlap_strong(Jacobian& jacobian, double width, std::span<const double> sizes) const {
    if (program_->has_lasting_points()) return true;
    jacobian.evaluate(1);
    std::vector<double> changes(size_);
    for (const Jacobian::Term& term : jacobian.terms) {
        if (!jacobian.is_present(term) && jacobian.lags[term.place] < infinity)
            changes[term.row] += width * std::abs(term.value) * sizes[term.column];
    }
    return !std::ranges::equal(changes, sizes.first(size_),
                               [](double change, double size) { return change <= weak_overlap * size; });
}

bool StageSolver::factor(Jacobian& jacobian, double width, std::span<const double> sizes, bool overlaps) {
    width_ = width;
    is_coupled_ = overlaps;
    for (int k = 0; k < size_; ++k) weights_[k] = row_weight(sizes[k]);
    coupled_matrix_.reset(size_ * radau_stages);
    for (int stage = 0; stage < radau_stages; ++stage) {
        if (overlaps || stage == middle_stage) jacobian.evaluate(tableau_->nodes[stage]);
        if (stage == middle_stage) assemble_filter(jacobian);
        if (overlaps) assemble_stage(jacobian, stage);
    }
    return real_.factor(matrix_) && (overlaps ? coupled_.factor(coupled_matrix_) : factor_split());
}

void StageSolver::solve_split(std::span<Stages> residuals) {
    using Column = Eigen::Vector<double, radau_stages>;
    real_side_.resize(size_);
    for (int k = 0; k < size_; ++k) {
        const Column parts = weights_[k] * (to_modes_ * Column::Map(residuals[k].data()));
        for (Eigen::Index m = 0; m < pairs; ++m) complex_sides_[m][k] = {parts[2 * m], parts[2 * m + 1]};
        real_side_[k] = parts[radau_stages - 1];
    }
    real_.solve(real_side_.data());
    for (Eigen::Index m = 0; m < pairs; ++m) complex_[m].solve(complex_sides_[m].data());
    for (int k = 0; k < size_; ++k) {
        Column sum = real_side_[k] * from_modes_.col(radau_stages - 1);
        for (Eigen::Index m = 0; m < pairs; ++m) {
            const Complex part = complex_sides_[m][k];
            sum += part.real() * from_modes_.col(2 * m) + part.imag() * from_modes_.col(2 * m + 1);
        }
        Column::Map(residuals[k].data()) = sum;
    }
}

void StageSolver::solve_coupled(std::span<Stages> residuals) {
    real_side_.clear();
    for (int k = 0; k < size_; ++k) {
        for (const double residual : residuals[k]) real_side_.push_back(weights_[k] * residual);
    }
    coupled_.solve(real_side_.data());
    for (auto solved = real_side_.begin(); Stages & residual : residuals) {
        std::copy_n(solved, radau_stages, residual.begin());
        solved += radau_stages;
    }
}

void StageSolver::solve(std::span<Stages> residuals) {
    for (std::size_t first = 0; first < residuals.size(); first += size_) {
        if (is_coupled_) {
            solve_coupled(residuals.subspan(first, size_));
        } else {
            solve_split(residuals.subspan(first, size_));
        }
    }
}

void StageSolver::filter(std::span<double> defects) const {
    for (std::size_t first = 0; first < defects.size(); first += size_) {
        for (int k = 0; k < size_; ++k) defects[first + k] *= weights_[k];
        real_.solve(&defects[first]);
    }
}

void StageSolver::spread(std::span<double> roundings) const {
    std::vector<double> from_all(roundings.begin(), roundings.end());
    filter(from_all);
    for (std::size_t k = 0; k < roundings.size(); ++k) {
        const double least = program_->mass[k] > 0 ? 1 / width_ : least_constraint_slope;
        const double own = roundings[k] / std::max(least, std::abs(damping_[k % size_]));
        roundings[k] = std::max(own, std::min(most_spread * own, std::abs(from_all[k])));
    }
}

}  // namespace tarry::simulation
