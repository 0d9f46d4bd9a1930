// Orbits across switches.
//
// Each switch lies in an interval of its own, of next to no width, in which the rates go from one side to the
// other. The share of the far side is linear in the switch's function. So that interval's equations put the
// switch on the mesh, and their linearisation makes perturbations jump as a shift of the switch does.
#pragma once

#include <tarry/collocation/mesh.hpp>
#include <tarry/core/model/field.hpp>

#include <functional>
#include <optional>
#include <string>

namespace tarry {

/// Why the collocation equations do not hold for an orbit.
struct Fault {
    enum class Kind { undefined, advance, grazing, sliding, other };

    std::string cause;
    Kind kind = Kind::undefined;
};

/// The function of each switch (column) at these scaled times (rows).
using SwitchFunctions = std::function<Matrix(const Vector& times)>;

/// The sides of the switches along an orbit.
class Switching {
public:
    /// Reads them off the orbit, midway between the mesh's switches.
    std::optional<Fault> follow(const Field& field, const Mesh& mesh, const SwitchFunctions& functions);

    /// Which switch an interval holds.
    [[nodiscard]] int held_by(int interval) const { return switches_[interval]; }

    /// The SwitchSettings (columns) at each collocation point.
    [[nodiscard]] Matrix at_collocation_points(const Mesh& mesh) const;
    /// Those at each node, which within a switch make the rates go as the orbit's slope would be carried.
    [[nodiscard]] Matrix at_nodes(const Mesh& mesh) const;

private:
    std::optional<Fault> cross(int interval, int which, const Mesh& mesh, const Matrix& around);

    std::vector<int> switches_;  ///< which one each interval holds
    Matrix settings_;            ///< on each interval
    Vector speedups_;            ///< on each, by which factor a switch's function is faster after it
};

/// A time at which a switch's function changes its sign, and the mesh has no switch.
struct LooseCrossing {
    double time;
    int which;
};

/// Those in which the function is not zero at some node, or at an extremum between them.
std::vector<LooseCrossing> loose_crossings(const Mesh& mesh, const SwitchFunctions& functions);

/// The intervals that hold switches, in order.
std::vector<int> switch_intervals(const Mesh& mesh);

/// Where the `widths` between two switches are negative, one has overtaken the other. Gives those of the mesh
/// on which they have changed places, and moves the `values` at the nodes (rows) to it.
Vector exchange_switches(const Mesh& mesh, Vector widths, Matrix& values);

/// With a switch at each of the times.
Mesh with_switches(const Mesh& mesh, std::vector<double> times);
/// The same without the switches that it had. A time may be 0.
Mesh with_only_switches(const Mesh& mesh, const std::vector<double>& times);

}  // namespace tarry
