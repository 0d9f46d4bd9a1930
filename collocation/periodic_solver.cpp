#include <tarry/collocation/direct_solver.hpp>
#include <tarry/collocation/periodic_solver.hpp>
#include <tarry/collocation/pieces.hpp>
#include <tarry/core/algebra/kernels.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// Each further piece costs GMRES iterations, and each digit of growth costs a digit of the result.
constexpr double max_solve_growth = 1e5;
/// With more pieces than this a sparse LU is quicker.
constexpr int max_solve_pieces = 8;
constexpr int max_refinements = 3;
/// After shooting has failed once, it is not tried again for so many solves.
constexpr int direct_solves = 12;

/// Solves forward from the histories at the cuts, and leaves in `out` what comes round to each.
void carry_histories(Pieces& pieces, const Twist& twist, const ConstVectorView& in, VectorView& out,
                     const Vector& forcing, VectorView& solution) {
    for (int copy = 0; copy < twist.copies; ++copy) {
        const Eigen::Index first = copy * forcing.size() / twist.copies;
        pieces.carry(in.segment(copy * pieces.size(), pieces.size()),
                     out.segment(copy * pieces.size(), pieces.size()), &forcing[first], &solution[first]);
    }
    pieces.wind_back(out, twist);
}

/// The same from the values of one period, of which a history of several is made. That is fewer unknowns,
/// and as many times fewer iterations.
void carry_period(ForwardSolver& forward, const BorderedSystem& system, const Vector& inverse_units,
                  const ConstVectorView& in, VectorView& out, const Vector& forcing, VectorView& solution) {
    const Mesh& mesh = *system.orbit.mesh;
    const Eigen::Index channels = system.orbit.field->channels;
    multiply_each(in.data(), 0, system.scales.data(), forcing.size(), solution.data());
    const Matrix all =
        unrolled(mesh, *system.orbit.field, system.twist, solution.head(forcing.size()), forward.earliest());
    const int nodes = 1 - forward.earliest();
    for (int copy = 0; copy < system.twist.copies; ++copy) {
        const Eigen::Index first = copy * channels * mesh.size();
        for (Eigen::Index channel = 0; channel < channels; ++channel)
            std::copy_n(&all(0, copy * channels + channel), nodes,
                        &forward.nodes(forward.earliest(), nodes)(0, channel));
        forward.run(0, mesh.intervals(), &forcing[first]);
        for (Eigen::Index channel = 0; channel < channels; ++channel)
            std::copy_n(&forward.nodes(1, mesh.size())(0, channel), mesh.size(),
                        &solution[first + channel * mesh.size()]);
    }
    multiply_each(solution.data(), 0, inverse_units.data(), forcing.size(), out.data());
}

}  // namespace

/// The reduced unknowns are the histories, and then the period and the parameters, all in units of their
/// scales.
bool PeriodicSolver::solve_by_shooting(const BorderedSystem& system, ForwardSolver& forward,
                                       const ConstVectorView& right, VectorView& solution, double tolerance) {
    Pieces pieces(forward, system.scales, max_solve_growth);
    if (pieces.count() > max_solve_pieces) return false;
    const Eigen::Index extras = system.rows.cols();
    const Eigen::Index values = solution.size() - extras;
    const bool by_period = pieces.count() == 1 && -forward.earliest() > system.orbit.mesh->size();
    const Eigen::Index histories = by_period ? values : system.twist.copies * pieces.size();
    const Vector inverse_units = system.scales.head(by_period ? values : 0).cwiseInverse();
    const Vector row_sizes = system.rows.cwiseAbs().transpose().lazyProduct(system.scales);

    // Leaves in `solution` one that meets the collocation equations, so that `miss` is the whole residual.
    const auto shoot = [&](const ConstVectorView& reduced, VectorView miss, bool has_right) {
        solution.tail(extras) = reduced.tail(extras).cwiseProduct(system.scales.tail(extras));
        if (has_right) {
            forcing_ = right.head(values);
        } else {
            forcing_.setZero(values);
        }
        add_columns(system.further_columns().data(), values, extras, solution.data() + values, -1,
                    forcing_.data());
        if (by_period) {
            carry_period(forward, system, inverse_units, reduced, miss, forcing_, solution);
        } else {
            carry_histories(pieces, system.twist, reduced, miss, forcing_, solution);
        }
        miss.head(histories) = reduced.head(histories) - miss.head(histories);
        dot_columns(system.rows.data(), solution.size(), extras, solution.data(), miss.data() + histories);
        if (has_right) miss.tail(extras) -= right.tail(extras);
        miss.tail(extras).array() /= row_sizes.array();
    };
    const Operator homogeneous = [&](const ConstVectorView& in, const VectorView& out) {
        shoot(in, out, false);
    };
    reduced_.setZero(histories + extras);
    mismatch_.resize(reduced_.size());
    for (int round = 0;; ++round) {
        shoot(reduced_, mismatch_, true);
        if (mismatch_.norm() <= 10 * tolerance * reduced_.norm()) return true;
        if (round == max_refinements || !gmres_.solve(homogeneous, mismatch_, correction_, tolerance))
            return false;
        reduced_ -= correction_;
    }
}

bool PeriodicSolver::solve(const BorderedSystem& system, ForwardSolver* forward, const ConstVectorView& right,
                           VectorView solution, double tolerance) {
    if (forward != nullptr && direct_solves_left_-- <= 0) {
        if (solve_by_shooting(system, *forward, right, solution, tolerance)) return true;
        direct_solves_left_ = direct_solves;
    }
    return solve_directly(system, right, solution);
}

}  // namespace tarry
