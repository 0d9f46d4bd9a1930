// What watches a branch: it analyses each solution, names the special points, and knows the natural ends.
#pragma once

#include <tarry/continuation/tracing/spectrum.hpp>
#include <tarry/continuation/tracing/system.hpp>

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

namespace tarry {

/// A solution as the driver holds it.
struct Solution {
    Point point;
    Spectrum spectrum;
    Vector x;
    Vector tangent;
    /// The branch meets another here, so its stability on either side cannot be read off this point.
    bool singular = false;
    double error = 0;           ///< of the discretisation, relative to the solution's size
    std::vector<double> tests;  ///< the monitor's test functions, at the ends of a step
};

/// A critical root or multiplier, and how it came to notice.
struct Crossing {
    int rank = 0;
    int multiplicity = 1;  ///< how many are critical, conjugates included
    bool turns = false;    ///< the branch turns back in its parameter
    bool crosses = true;   ///< the unstable count changes
};

/// Passes through zero at a kind of point that the spectrum does not show, such as a cusp.
struct TestFunction {
    /// Not a number where it has no value.
    std::function<double(const Solution&)> value;
    /// The point at a zero.
    std::function<std::optional<Special>(const Solution&)> classify;
};

/// The branch ends at its last point, or at `solution`.
struct Ending {
    End end = End::bound;
    std::optional<Solution> solution;
    std::optional<Special> special;
    std::optional<Point> meets;  ///< the bifurcation from which this branch could have been started
    std::vector<Point> beyond;   ///< further points, between which nothing was located
};

/// Watches for one of the ways in which a kind of branch ends by its nature.
class EndDetector {
public:
    EndDetector() = default;
    EndDetector(const EndDetector&) = delete;
    EndDetector& operator=(const EndDetector&) = delete;
    virtual ~EndDetector() = default;

    /// The branch has advanced to `solution`.
    virtual void accept(const Solution& /*solution*/) {}
    virtual std::optional<Ending> ending(const Solution& last) = 0;
    /// Keeps the next step from passing over the end.
    [[nodiscard]] virtual double step_limit(const Solution& /*last*/) const {
        return std::numeric_limits<double>::infinity();
    }
    /// Why no step from here succeeds, if this end is the reason.
    [[nodiscard]] virtual std::optional<StepFailure> obstacle(const Solution& /*last*/) const {
        return std::nullopt;
    }
    /// Why changes of stability are no longer listed, if they pile up towards this end.
    [[nodiscard]] virtual std::optional<std::string> unlisted() const { return std::nullopt; }
};

class Monitor {
public:
    Monitor() = default;
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;
    virtual ~Monitor() = default;

    /// The solution x with its spectrum, but no tangent. Throws Failure.
    virtual Solution analyse(const Vector& x, const Solution* nearby) = 0;
    /// The kind of bifurcation at `solution`, if it is one. The solution may be moved onto it more exactly.
    virtual std::optional<Special> classify(Solution& solution, const Crossing& crossing) = 0;
    /// The branch has advanced to `solution`.
    virtual void accept(const Solution& /*solution*/) {}

    std::vector<TestFunction> tests;
    std::vector<std::unique_ptr<EndDetector>> ends;
};

/// Ends a branch once a variable has grown by a factor of 1e15.
class UnboundedGrowth final : public EndDetector {
public:
    /// `growth` gives the largest such factor.
    explicit UnboundedGrowth(std::function<double(const Solution&)> growth) : growth_(std::move(growth)) {}

    std::optional<Ending> ending(const Solution& last) override {
        return growth_(last) > 1e15 ? std::optional(Ending{End::unbounded}) : std::nullopt;
    }

private:
    std::function<double(const Solution&)> growth_;
};

}  // namespace tarry
