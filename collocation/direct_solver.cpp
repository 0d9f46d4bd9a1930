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
        const Eigen::Index values = system_.orbit.columns.rows();
        for (int point = 0; point < mesh_.size(); ++point) add_equations(point);
        for (Eigen::Index k = 0; k < size - values; ++k) {
            for (Eigen::Index i = 0; i < values; ++i) add(i, values + k, system_.orbit.columns(i, k));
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

    /// A node of an earlier period is one of this period, less what an accumulator has gained since.
    void add_node(int row, int channel, int node, double value) {
        const int periods = (mesh_.size() - node) / mesh_.size();
        add(row, channel * mesh_.size() + node + periods * mesh_.size() - 1, value);
        if (channel >= system_.orbit.field->variables)
            add(row, (channel + 1) * mesh_.size() - 1, -periods * value);
    }

    void add_equations(int point) {
        const LinearisedOrbit& orbit = system_.orbit;
        const int interval = point / mesh_.degree();
        for (int j = 0; j <= mesh_.degree(); ++j) {
            const double slope = mesh_.gauss_slopes()[point % mesh_.degree()][j] / mesh_.width(interval);
            for (int channel = 0; channel < orbit.field->channels; ++channel) {
                add_node(channel * mesh_.size() + point, channel, interval * mesh_.degree() + j, slope);
            }
            for (int index = 0; const auto& term : orbit.field->terms) {
                add_node(term.row * mesh_.size() + point, term.channel,
                         orbit.first_nodes(point, term.place) + j,
                         -orbit.coefficients(point, index++) * orbit.weights_at(term.place, point)[j]);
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
