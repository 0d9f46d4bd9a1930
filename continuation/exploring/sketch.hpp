// What branches and curves hold between their points, roughly and with nothing computed.
#pragma once

#include <tarry/continuation/options.hpp>

#include <vector>

namespace tarry {

/// The extremes of a steady state, an orbit or a run.
struct Extremes {
    std::vector<double> min;
    std::vector<double> max;
};

/// In a moving frame they are those of the standard phase at each time, so that they can be compared.
Extremes extremes_of(const Point& point);

/// With each angle within one turn of 0. One that goes round has the extremes -pi and pi.
Extremes within_one_turn(Extremes extremes, const Model& model);

/// The solutions between two neighbouring points of a branch.
struct Sketch {
    const Point* from;
    const Point* to;
    double share;  ///< of the way, at the parameters that were asked for

    [[nodiscard]] const Point& nearest() const { return share < 0.5 ? *from : *to; }
    [[nodiscard]] bool is_orbit() const { return from->orbit() != nullptr; }
    /// A special point does not count its critical roots, so its neighbour tells.
    [[nodiscard]] bool is_stable() const { return from->unstable == 0 && to->unstable == 0; }
    [[nodiscard]] double period() const;
    [[nodiscard]] Extremes extremes() const;

    /// Whether one of these solutions could have those extremes, or be that point.
    [[nodiscard]] bool fits(const Extremes& extremes) const;
    [[nodiscard]] bool fits(const Point& point) const;
    /// Whether one of these steady states could rotate as that one does.
    [[nodiscard]] bool fits_frequency(const Point& steady) const;
};

/// What a branch in one parameter has at the parameters of `place`.
std::vector<Sketch> sketches_at(const Branch& branch, const Model& place);

/// Whether a branch, or a curve in the box `vary`, seems to pass through the point.
bool seems_to_pass(const Branch& branch, const Point& point, const std::vector<Range>& vary);

}  // namespace tarry
