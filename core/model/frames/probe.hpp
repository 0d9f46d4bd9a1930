// Tests numerically whether expressions of a model stay the same when its solution is moved.
#pragma once

#include <tarry/core/model/frames/frame.hpp>
#include <tarry/core/model/observer.hpp>

namespace tarry {

/// Evaluates nodes along a smooth past, in which the variables differ and are positive.
class SymmetryProbe {
public:
    /// A defect up to this may be rounding error.
    static constexpr double allowed = 1e-9;

    /// With `are_rates` there is a node for each variable, and they rotate as the variables do.
    SymmetryProbe(const Equations& equations, std::span<const NodeId> nodes,
                  std::span<const double> parameters, bool are_rates);

    /// The most by which a node changes, against its size and beyond its rounding error, when the past is
    /// moved by this angle. The variables take sizes from 1e-8 to 1e4. Not a number if no node has a value.
    [[nodiscard]] double defect(const Frame& frame, double angle) const;
    /// At a few times (inner index), each node (outer) on the past of this `level`, moved by the angle. Rates
    /// are rotated back. The past is off by the part `blur`.
    [[nodiscard]] std::vector<std::vector<double>> values(const Frame& frame, double angle, double level,
                                                          double blur = 0) const;
    /// The rate of the longest delay, or the fastest at which the variables act if that is slower.
    [[nodiscard]] double slow_rate() const;

private:
    Observer observer_;
    std::vector<double> parameters_;
    std::size_t variables_;
    std::vector<bool> algebraic_;
    bool are_rates_;
    double longest_lag_ = 0;
    double unit_ = 1;  ///< of time, in which the past varies
    std::vector<double> times_;
    double reach_ = HUGE_VAL;  ///< beyond which the past has no values
};

}  // namespace tarry
