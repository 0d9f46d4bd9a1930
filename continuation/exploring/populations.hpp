// The limits that an exploration's variables keep to.
#pragma once

#include <tarry/continuation/analysis.hpp>
#include <tarry/continuation/explore.hpp>
#include <tarry/continuation/exploring/sketch.hpp>

namespace tarry {

class VariableLimits {
public:
    VariableLimits(const Model& model, const ExploreLimits& limits);

    /// The first that is broken by more than rounding error in such `scales`.
    [[nodiscard]] const Range* broken_by(const Extremes& extremes, const std::vector<double>& scales) const;
    [[nodiscard]] bool allow(const Sketch& sketch) const {
        return broken_by(sketch.extremes(), sketch.from->scales) == nullptr;
    }
    /// Why the orbits of a start are not to be begun, as a whole sentence.
    [[nodiscard]] std::optional<std::string> objection_to(const Start& start) const;
    /// Mirrors into the limits what lies outside.
    [[nodiscard]] std::vector<double> brought_within(std::vector<double> state) const;

private:
    std::vector<Range> limits_;  ///< for each variable
};

}  // namespace tarry
