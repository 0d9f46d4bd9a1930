#include <tarry/collocation/direct_solver.hpp>
#include <tarry/collocation/periodic_solver.hpp>

namespace tarry {
namespace {

/// After the sweeps have failed once, they are not tried again for so many solves.
constexpr int direct_solves = 12;
constexpr int max_refinements = 3;

/// The system in few unknowns: the last nodes of the period, as far back as any delay reads, and the
/// period and parameters. All are in units of their scales.
class Shooting {
public:
    Shooting(const BorderedSystem& system, Sweep& sweep, Vector& forcing)
        : system_(system),
          sweep_(sweep),
          forcing_(forcing),
          nodes_(system.orbit.mesh->size()),
          channels_(system.orbit.field->channels),
          tail_(std::min(nodes_, 1 - sweep.earliest())),
          extra_(system.rows.cols()),
          row_weights_((system.scales.asDiagonal() * system.rows).colwise().lpNorm<1>().cwiseInverse()) {}

    [[nodiscard]] Eigen::Index size() const { return tail_ * channels_ + extra_; }

    /// Sweeps from `reduced`, and gives by how much the end and the bordering rows miss `right`.
    void shoot(const ConstVectorView& reduced, const double* right, VectorView& miss) {
        const Eigen::Index values = nodes_ * channels_;
        forcing_.resize(values);
        if (right != nullptr) {
            forcing_ = Eigen::Map<const Vector>(right, values);
        } else {
            forcing_.setZero();
        }
        extras_ = reduced.tail(extra_).cwiseProduct(system_.scales.tail(extra_));
        for (Eigen::Index k = 0; k < extra_; ++k) forcing_ -= extras_[k] * system_.orbit.columns.col(k);
        for (Eigen::Index channel = 0; channel < channels_; ++channel) set_history(channel, reduced);
        sweep_.run(0, system_.orbit.mesh->intervals(), forcing_.data());

        for (Eigen::Index channel = 0; channel < channels_; ++channel) {
            miss.segment(channel * tail_, tail_) =
                reduced.segment(channel * tail_, tail_) -
                sweep_.nodes(nodes_ - tail_ + 1, tail_).col(channel) * (1 / scale_of(channel));
        }
        for (Eigen::Index k = 0; k < extra_; ++k) {
            const auto row = system_.rows.col(k);
            double sum = row.tail(extra_).dot(extras_) - (right != nullptr ? right[values + k] : 0);
            for (Eigen::Index channel = 0; channel < channels_; ++channel) {
                sum += row.segment(channel * nodes_, nodes_).dot(sweep_.nodes(1, nodes_).col(channel));
            }
            miss[size() - extra_ + k] = sum * row_weights_[k];
        }
    }

    /// Of the last shot.
    void write_solution(VectorView& solution) {
        Eigen::Map<Matrix>(solution.data(), nodes_, channels_) = sweep_.nodes(1, nodes_);
        solution.tail(extra_) = extras_;
    }

private:
    [[nodiscard]] double scale_of(Eigen::Index channel) const { return system_.scales[channel * nodes_]; }

    void set_history(Eigen::Index channel, const ConstVectorView& reduced) {
        const auto tail = reduced.segment(channel * tail_, tail_);
        const double gain = channel < system_.orbit.field->variables ? 0 : tail[tail_ - 1];
        for (int last = 0, periods = 1; last >= sweep_.earliest(); last -= nodes_, ++periods) {
            const int count = std::min(nodes_, last - sweep_.earliest() + 1);
            sweep_.nodes(last - count + 1, count).col(channel) =
                (tail.tail(count).array() - periods * gain) * scale_of(channel);
        }
    }

    const BorderedSystem& system_;
    Sweep& sweep_;
    Vector& forcing_;
    int nodes_;
    Eigen::Index channels_;
    int tail_;
    Eigen::Index extra_;
    Vector row_weights_;
    Vector extras_;
};

}  // namespace

bool PeriodicSolver::solve_by_sweeps(const BorderedSystem& system, Sweep& sweep, const ConstVectorView& right,
                                     VectorView& solution, double tolerance) {
    Shooting shooting(system, sweep, forcing_);
    const Operator homogeneous = [&](const ConstVectorView& in, VectorView out) {
        shooting.shoot(in, nullptr, out);
    };
    reduced_.setZero(shooting.size());
    mismatch_.resize(shooting.size());
    VectorView mismatch(mismatch_);
    for (int round = 0;; ++round) {
        // The sweep meets the collocation equations, so the mismatch is the whole residual.
        shooting.shoot(reduced_, right.data(), mismatch);
        if (mismatch_.norm() <= 10 * tolerance * reduced_.norm()) break;
        if (round == max_refinements || !gmres_.solve(homogeneous, mismatch_, correction_, tolerance))
            return false;
        reduced_ -= correction_;
    }
    shooting.write_solution(solution);
    return true;
}

bool PeriodicSolver::solve(const BorderedSystem& system, Sweep* sweep, const ConstVectorView& right,
                           VectorView solution, double tolerance) {
    if (sweep != nullptr && direct_solves_left_-- <= 0) {
        if (solve_by_sweeps(system, *sweep, right, solution, tolerance)) return true;
        direct_solves_left_ = direct_solves;
    }
    return solve_directly(system, right, solution);
}

}  // namespace tarry
