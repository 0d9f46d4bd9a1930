// The numbers of a point that marks and "near" can name.
#pragma once

#include <tarry/continuation/branch.hpp>

#include <memory>

namespace tarry {

class OutputMeter;

/// A parameter; a variable or an output of a steady state; "min(u)" or "max(u)" of an orbit or a torus;
/// an orbit's "period"; or a torus's "rotation_number".
class Observable {
public:
    /// Throws std::invalid_argument for any other name.
    Observable(const Model& model, const std::string& name);

    /// Not a number if the point has no such thing, as a steady state has no period.
    double operator()(const Point& point) const;
    /// The size of the variable that it reads, or else 0.
    [[nodiscard]] double scale(const Point& point) const;

private:
    enum class Kind { parameter, frequency, period, rotation_number, state, min, max };

    /// Of an orbit or a torus.
    template <class Motion>
    [[nodiscard]] double extreme_of(const Point& point, const Motion& motion) const;

    Kind kind_ = Kind::period;
    std::size_t index_ = 0;
    std::shared_ptr<const OutputMeter> meter_;  ///< only for an output
};

}  // namespace tarry
