// The lines along which a box of two parameters is scanned.
#pragma once

#include <tarry/continuation/options.hpp>

#include <vector>

namespace tarry {

/// The orbits of a scan need no finer tolerance.
constexpr double scan_tolerance = 1e-6;

/// One parameter runs through its range, while the other is held.
struct Line {
    int along = 0;
    double held = 0;
    bool has_orbits = false;  ///< whether stable orbits are followed on it, beside all steady states
};

class Lines {
public:
    /// Neighbouring lines lie this part of the box apart. Every second one has orbits.
    static constexpr int parts = 8;

    /// None for one parameter. Two lines pass through the parameters of `start`.
    Lines(std::vector<Range> vary, Model start);

    [[nodiscard]] const std::vector<Line>& all() const { return lines_; }
    void add(const Line& line) { lines_.push_back(line); }

    /// The model at which the line's own parameter has `value`.
    [[nodiscard]] Model at(const Line& line, double value) const;
    /// Whether orbits are scanned for along `free` through this place. Through the start they are followed in
    /// full.
    [[nodiscard]] bool scan_orbits(const Range& free, const Model& place) const;
    /// Where the other lines cross those along `free`.
    [[nodiscard]] std::vector<NamedValue> crossings(const Range& free, bool of_orbits) const;
    [[nodiscard]] const Range& across(const Range& free) const {
        return vary_[free.name == vary_[0].name ? 1 : 0];
    }

private:
    std::vector<Range> vary_;
    Model start_;
    std::vector<Line> lines_;
};

}  // namespace tarry
