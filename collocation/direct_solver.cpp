#include <tarry/collocation/direct_solver.hpp>

#include <Eigen/SparseCore>
#include <Eigen/SparseLU>

namespace tarry {
namespace {

using SparseMatrix = Eigen::SparseMatrix<double>;

/// The bordering rows are full. Made this small, they become pivots last, and so fill nothing in.
constexpr double border_weight = 1e-6;

/// Collects the matrix with its unknowns in units of their scales.
class Assembly {
public:
    explicit Assembly(const BorderedSystem& system) : system_(system), mesh_(*system.orbit.mesh) {}

    SparseMatrix matrix() {
        const Eigen::Index size = system_.scales.size();
        const Eigen::Index values = system_.further_columns().rows();
        for (int copy = 0; copy < system_.twist.copies; ++copy) {
            for (int point = 0; point < mesh_.size(); ++point) add_equations(copy, point);
        }
        for (Eigen::Index k = 0; k < size - values; ++k) {
            for (Eigen::Index i = 0; i < values; ++i) add(i, values + k, system_.further_columns()(i, k));
            for (Eigen::Index j = 0; j < size; ++j) add(values + k, j, system_.rows(j, k));
        }
        SparseMatrix result(size, size);
        result.setFromTriplets(entries_.begin(), entries_.end());
        return result;
    }

private:
    void add(Eigen::Index row, Eigen::Index column, double value) {
        if (value != 0) entries_.emplace_back(row, column, value * system_.scales[column]);
    }

    [[nodiscard]] int index_of(int copy, int channel, int place) const {
        return (copy * system_.orbit.field->channels + channel) * mesh_.size() + place;
    }

    /// A node of an earlier period is one of this period twisted back, less what an accumulator has gained
    /// since. For one of a later period it is the reverse.
    void add_node(int row, int copy, int channel, int node, double value) {
        const Twist& twist = system_.twist;
        Eigen::Vector2d shares = value * Eigen::Vector2d::Unit(copy);
        Eigen::Vector2d gains = Eigen::Vector2d::Zero();
        for (; node < 1; node += mesh_.size()) {
            shares = twist.back * shares;
            gains += shares;
        }
        for (; node > mesh_.size(); node -= mesh_.size()) {
            gains -= shares;
            shares = twist.forth() * shares;
        }
        for (int source = 0; source < twist.copies; ++source) {
            add(row, index_of(source, channel, node - 1), shares[source]);
            if (channel >= system_.orbit.field->variables)
                add(row, index_of(source, channel, mesh_.size() - 1), -gains[source]);
        }
    }

    void add_equations(int copy, int point) {
        const LinearisedOrbit& orbit = system_.orbit;
        const int interval = point / mesh_.degree();
        for (int j = 0; j <= mesh_.degree(); ++j) {
            const double slope = mesh_.gauss_slopes()[point % mesh_.degree()][j] / mesh_.width(interval);
            for (int channel = 0; channel < orbit.field->channels; ++channel) {
                if (orbit.field->is_algebraic(channel)) continue;
                add_node(index_of(copy, channel, point), copy, channel, interval * mesh_.degree() + j, slope);
            }
            for (int index = 0; const auto& term : orbit.field->terms) {
                add_node(index_of(copy, term.row, point), copy, term.channel,
                         orbit.first_nodes(point, term.stencil) + j,
                         -orbit.coefficients(point, index++) * orbit.weights_at(term.stencil, point)[j]);
            }
        }
    }

    const BorderedSystem& system_;
    const Mesh& mesh_;
    std::vector<Eigen::Triplet<double>> entries_;
};

}  // namespace

bool solve_directly(const BorderedSystem& system, const ConstVectorView& right, VectorView solution) {
    SparseMatrix matrix = Assembly(system).matrix();
    Vector weights = (matrix.cwiseAbs() * Vector::Ones(matrix.cols())).cwiseInverse();
    weights.tail(system.rows.cols()) *= border_weight;
    matrix = weights.asDiagonal() * matrix;
    const Eigen::SparseLU<SparseMatrix> factors(matrix);
    if (factors.info() != Eigen::Success) return false;

    const Vector weighted = weights.cwiseProduct(right);
    Vector scaled = Vector::Zero(matrix.cols());
    // The second pass wins back the digits that the light bordering rows have cost.
    for (int pass = 0; pass < 2; ++pass) {
        const Vector missing = weighted - matrix * scaled;
        scaled += Vector(factors.solve(missing));
    }
    solution = scaled.cwiseProduct(system.scales);
    return solution.allFinite();
}

}  // namespace tarry
