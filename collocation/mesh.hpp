// The mesh of an orbit, in time scaled to [0, 1], and the values that live on it.
#pragma once

#include <tarry/core/algebra/types.hpp>
#include <tarry/core/polynomial/basis.hpp>

#include <vector>

namespace tarry {

/// The Gauss points of an interval from 0 to 1.
const std::vector<double>& gauss_nodes(int degree);

/// Values on a mesh are those at nodes 1 to size() of one channel after another. Node 0 follows from them:
/// a variable is periodic, and an accumulator starts at zero and gains its last value in each period.
class Mesh {
public:
    Mesh(const std::vector<double>& points, int degree);
    static Mesh uniform(int intervals, int degree);
    /// These add up to 1. They keep the digits that a difference of two points would lose.
    static Mesh of_widths(Vector widths, int degree);

    /// The rates jump within an interval of this width. All others are far wider.
    static constexpr double switch_width = 1e-11;
    static constexpr bool is_switch_width(double width) { return width < 1.5 * switch_width; }

    [[nodiscard]] const std::vector<double>& points() const { return points_; }
    [[nodiscard]] int degree() const { return basis_->degree(); }
    [[nodiscard]] int intervals() const { return static_cast<int>(points_.size()) - 1; }
    /// The number of unknown nodes of a channel, and of collocation points.
    [[nodiscard]] int size() const { return intervals() * degree(); }
    [[nodiscard]] double width(int interval) const { return widths_[interval]; }
    [[nodiscard]] const Vector& widths() const { return widths_; }
    [[nodiscard]] bool is_switch(int interval) const { return is_switch_width(widths_[interval]); }
    [[nodiscard]] bool has_switches() const { return is_switch_width(widths_.minCoeff()); }
    /// A number for each interval, with `value` in the place of those of the switches.
    [[nodiscard]] Vector replaced_at_switches(Vector numbers, double value) const;
    /// The same interval in the first period.
    [[nodiscard]] int wrapped(int interval) const { return (interval + intervals()) % intervals(); }
    [[nodiscard]] const LobattoBasis& basis() const { return *basis_; }

    /// The times of nodes 1 to size(), and their weights in an integral over the period.
    [[nodiscard]] const Vector& nodes() const { return nodes_; }
    [[nodiscard]] const Vector& node_weights() const { return node_weights_; }

    /// The collocation points of an interval from 0 to 1. They are Gauss points unless the mesh leans.
    [[nodiscard]] const std::vector<double>& collocation_nodes() const { return *collocation_nodes_; }
    /// Moves them nearly to the Radau points, for algebraic variables. A continuous polynomial can vanish at
    /// all Gauss points, and so would carry an error on for ever.
    void lean();
    /// Row c has the slopes of the basis at collocation point c, on an interval of width 1.
    [[nodiscard]] const std::vector<PerNode<double>>& gauss_slopes() const { return gauss_slopes_; }

    /// The interval that holds x, which is likely to be `hint` or the next.
    [[nodiscard]] int interval_of(double x, int hint) const {
        if (x >= points_[hint]) {
            if (x < points_[hint + 1] || hint + 1 == intervals()) return hint;
            if (x < points_[hint + 2]) return hint + 1;
        }
        return search(x);
    }

    /// The first `channels` channels, of which the first `variables` are periodic.
    [[nodiscard]] PiecewisePolynomial polynomial(const ConstVectorView& values, int channels,
                                                 int variables) const;
    /// A polynomial's values on this mesh.
    [[nodiscard]] Vector sample(const PiecewisePolynomial& polynomial) const;

private:
    Mesh(std::vector<double> points, Vector widths, int degree);
    void collocate_at(const std::vector<double>& nodes);
    [[nodiscard]] int search(double x) const;

    std::vector<double> points_;
    Vector widths_;
    const LobattoBasis* basis_;
    Vector nodes_;
    Vector node_weights_;

    const std::vector<double>* collocation_nodes_ = nullptr;
    std::vector<PerNode<double>> gauss_slopes_;
};

}  // namespace tarry
