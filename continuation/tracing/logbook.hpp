// What is written down of one direction of a branch while it is followed.
#pragma once

#include <tarry/continuation/tracing/driver.hpp>
#include <tarry/continuation/tracing/segment.hpp>

#include <utility>

namespace tarry {

class Logbook {
public:
    explicit Logbook(const Point& start) : start_(start) {}

    [[nodiscard]] const std::vector<Point>& points() const { return half_.points; }

    /// Adds what was `found` within a step, in order, and its end. True if the branch closes on the way.
    bool record(const Segment& segment, const std::vector<Solution>& found, Point end);
    /// Whether the start lies on the short way round a corner. If so, the branch is closed there.
    bool closes_between(const Point& from, const Point& to);
    /// Adds what lies beyond the last step.
    void record(const Ending& ending);
    void append(Point point) { half_.points.push_back(std::move(point)); }
    void list(Point special) { half_.special.push_back(std::move(special)); }

    void warn(std::string warning) { half_.warnings.push_back(std::move(warning)); }
    /// Only the first few become warnings, and each only once.
    void add_doubt(const std::string& place, const std::string& doubt);

    void set_provisional_point(const Point& point) { provisional_ = point; }
    void withdraw_provisional_point();
    /// The last `unconfirmed` point is a fold.
    void confirm_fold();

    /// `range` is that of the first parameter.
    HalfBranch closed(End end, double range) &&;

private:
    [[nodiscard]] bool closes_at(const Point& point) const;
    void drop_folds_at_branch_points();

    const Point& start_;
    HalfBranch half_;
    std::optional<Point> provisional_;
    bool has_left_start_ = false;
};

}  // namespace tarry
