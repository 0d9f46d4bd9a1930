// The geometry of a branch of tori: how steps are measured, and how tori within one are found.
#pragma once

#include <tarry/continuation/tori/torus_corrector.hpp>

namespace tarry {

/// A torus of a branch.
struct TorusSolution {
    TorusState state;
    Point point;
    bool is_thin = false;  ///< it is the orbit of a torus point, where the equations are singular
    /// If it is thin: the unstable count of the tori beside it, where the normal form tells.
    std::optional<int> unstable_beside;

    [[nodiscard]] bool is_certain() const { return !is_thin && point.uncertain == 0; }
    /// Whether the stability changes between this thin torus and another.
    [[nodiscard]] bool differs_from(const TorusSolution& other) const {
        return unstable_beside && other.is_certain() && other.point.unstable != *unstable_beside;
    }
};

/// The parameters' ranges, the first frequency and the variables' ranges count as 1. Modes count less as
/// their order rises, since those near a resonance swing about without the torus changing its shape.
class TorusMetric {
public:
    TorusMetric(const TorusCorrector& corrector, const TorusState& start);

    /// The branch has advanced to `state`.
    void rescale(const TorusState& state);

    /// Of the variables.
    [[nodiscard]] const Vector& units() const { return units_; }
    /// The border whose product with a change is their inner product.
    [[nodiscard]] TorusState border_along(TorusState direction) const;
    [[nodiscard]] double dot(const TorusState& a, const TorusState& b) const;
    [[nodiscard]] double norm(const TorusState& change) const { return std::sqrt(dot(change, change)); }
    /// The change from one state to another, of length 1.
    [[nodiscard]] TorusState heading(const TorusState& from, const TorusState& to) const;

private:
    const TorusCorrector& corrector_;
    Vector units_;
    Vector ranges_;
    double frequency_ = 1;
};

/// One step of a branch. Its functions throw Failure.
class TorusSegment {
public:
    TorusSegment(TorusCorrector& corrector, const TorusMetric& metric, const TorusState& from,
                 const TorusState& to);

    struct Zero {
        TorusState state;
        double position;  ///< from 0 to 1
        double miss;      ///< the function's value there
    };
    /// Where a function, which has the values `first` and `last` at the ends, comes within `tolerance` of 0,
    /// or else as near as a few trials bring it.
    Zero locate(const std::function<double(const TorusState&)>& function, double first, double last,
                double tolerance);
    /// The torus at which a free parameter has a value that lies between those at the ends.
    Zero at_parameter(int parameter, double value);

private:
    Zero between_ends(const std::array<Zero, 2>& ends, double share);

    TorusCorrector& corrector_;
    const TorusState& from_;
    const TorusState& to_;
    TorusState border_;
};

/// Such as "a = 1, b = 2".
std::string free_parameters_at(const Problem& problem, const Vector& free);

}  // namespace tarry
