// The branches and curves of an exploration: those that are still to be followed, and those that have been.
#pragma once

#include <tarry/continuation/exploring/errands.hpp>
#include <tarry/continuation/exploring/lines.hpp>
#include <tarry/continuation/exploring/populations.hpp>

#include <deque>

namespace tarry {

/// In this order. Branches come before their curves, so that a curve knows the points that it may pass
/// through. Steady states come before orbits, which cost far more, and stable orbits before others. The
/// orbits of one forcing period count as steady states.
enum class Stage {
    steady_branches,
    steady_curves,
    stable_orbits,
    scanned_orbits,
    other_orbits,
    stable_curves,
    deferred_curves,
    other_curves,
    tongues,
    tori
};

struct Candidate {
    Start start;
    std::vector<Range> vary;
    int depth = 0;
    bool scans = false;  ///< it lies on one of the Lines, and is not listed in the result

    [[nodiscard]] Stage stage() const;
};

class Agenda {
public:
    Agenda(const Options& options, const ExploreLimits& limits, const Model& start, const Couriers& couriers);

    void add(Candidate candidate);
    /// Follows all candidates up to this stage, and those that they lead to.
    void work_through(Stage last);

    /// What the branches in one parameter, scans among them, have there within the limits.
    [[nodiscard]] std::vector<Sketch> sketches_at(const Model& place) const;
    [[nodiscard]] std::vector<const Branch*> listed() const;
    [[nodiscard]] bool is_interrupted() const { return interrupted_; }
    void interrupt() { interrupted_ = true; }
    [[nodiscard]] bool can_go_on() const { return !interrupted_ && spent_ < limits_.budget; }
    [[nodiscard]] bool can_scan_orbits() const;
    [[nodiscard]] double torus_tolerance() const;
    [[nodiscard]] const VariableLimits& variable_limits() const { return variable_limits_; }
    [[nodiscard]] Lines& lines() { return lines_; }
    [[nodiscard]] const Lines& lines() const { return lines_; }
    /// How many scans stopped before their natural ends.
    [[nodiscard]] int broken_scans() const { return broken_scans_; }

    /// Moves out the branches, and the starts that gave none.
    void hand_over(Exploration& exploration);

private:
    struct Entry : Candidate {
        bool is_deferred = false;   ///< a curve of unstable states, for which the budget is too short
        std::size_t unwatched = 0;  ///< so many branches were followed before it was known
    };
    struct Done {
        Traced traced;
        bool scans;
    };

    [[nodiscard]] bool is_known(const Entry& entry) const;
    [[nodiscard]] bool repeats_another(const Branch& branch) const;
    [[nodiscard]] std::optional<std::string> reason_to_leave(const Candidate& candidate) const;
    [[nodiscard]] Options options_for(const Candidate& candidate) const;
    std::vector<Entry> next_entries();
    void follow_together(const std::vector<Entry>& entries);
    void keep(Traced traced, const Candidate& candidate, const Options& options);
    void leave(const Entry& entry, std::string reason);
    void add_leads(const Point& point, const Branch& branch, const Candidate& parent);

    const Options& options_;
    const ExploreLimits& limits_;
    const Couriers& couriers_;
    VariableLimits variable_limits_;
    Lines lines_;
    std::vector<Entry> entries_;
    std::vector<std::pair<Entry, std::string>> left_;
    std::deque<Done> done_;  ///< sketches point into these
    int spent_ = 0;
    int scanned_ = 0;  ///< orbits
    int broken_scans_ = 0;
    bool interrupted_ = false;
};

}  // namespace tarry
