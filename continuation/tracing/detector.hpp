// Finds the bifurcations within each step of a branch.
//
// A change of side of an eigenvalue, or a turn of the parameter, only proposes a point. The monitor names it
// if it passes the test of some kind. A value within its error of zero proposes nothing for certain: the
// detector remembers what it last knew, and compares that with the next value that is clear.
#pragma once

#include <tarry/continuation/tracing/foresight.hpp>

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace tarry {

/// What is known at the end of a step, from that solution and from those before it.
struct Knowledge {
    Count unstable;
    int heading = 0;  ///< the sign of the parameter's change; 0 until that has been clear
    /// The count rests on the normal form at the branch's birth, and on the folds since.
    bool is_inferred = false;
    /// The part of the count that is due to a provisional point.
    int provisional = 0;
    /// Eigenvalues that have crossed at `unconfirmed` points while the parameter has stood still. If that is
    /// one, and the parameter then goes back, it was a fold: in a canard the turn shows only afterwards.
    int unexplained = 0;
    std::vector<double> clear_tests;  ///< the last value of each test function that had a sure sign
};

struct Findings {
    /// In order. On a curve each crossing is there twice, first as an ordinary point.
    std::vector<Solution> solutions;
    /// One of them that was located while its eigenvalue was within its error of the boundary. It is to be
    /// withdrawn unless the eigenvalue goes on to the other side.
    std::optional<Point> provisional;
    bool confirms_fold = false;       ///< the last `unconfirmed` point is one
    bool withdraws = false;           ///< the earlier provisional point
    std::vector<std::string> doubts;  ///< for the user
    bool is_tangled = false;          ///< shorter steps might explain what this one does not
    Knowledge after;
};

class Detector {
public:
    explicit Detector(const Solution& start, std::span<const Estimate<double>> tests_behind = {});

    /// False if the step may hide events that cancel, or holds some that are better taken one by one.
    [[nodiscard]] bool can_explain(const Segment& step) const;
    [[nodiscard]] Findings search(const Segment& step) const;
    /// Counts an uncertain multiplier of a solution of that step, if its side can be inferred.
    void infer_stability(const Segment& step, const Findings& findings, Solution& solution) const;
    /// The step has been taken.
    void advance(const Segment& step, const Findings& findings);

    [[nodiscard]] bool has_provisional_point() const { return known_.provisional != 0; }

private:
    Knowledge known_;
    PreviousStep previous_;
};

}  // namespace tarry
