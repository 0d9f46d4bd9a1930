// A model's outputs on its steady states, orbits and tori.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/core/model/observer.hpp>

namespace tarry {

class OutputMeter {
public:
    explicit OutputMeter(const Model& model);

    /// The points may have other parameters than the model.
    void measure(Point& point) const;
    /// The orbit's variables and then its outputs, on a mesh that is fine enough for both.
    [[nodiscard]] PiecewisePolynomial profile_of(const Point& orbit) const;
    /// For each output, its coefficients in the modes of the torus. They serve for drawing.
    [[nodiscard]] std::vector<std::vector<std::complex<double>>> series_of(const Point& torus) const;
    [[nodiscard]] const Observer& observer() const { return observer_; }

private:
    Observer observer_;
};

/// The orbit at any time. It must outlive the result.
SolutionInTime in_time(const Orbit& orbit);

}  // namespace tarry
