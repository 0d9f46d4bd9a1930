// Looks for what is stable, though no bifurcation leads to it.
#pragma once

#include <tarry/continuation/exploring/agenda.hpp>
#include <tarry/continuation/exploring/trial_run.hpp>

namespace tarry {

class AttractorSearch {
public:
    AttractorSearch(Agenda& agenda, const Options& options, const ExploreLimits& limits)
        : agenda_(agenda), options_(options), limits_(limits) {}

    /// Simulates from beside the unstable states and from afar. Follows in `along` what settles and is new.
    void run_at(const Model& place, const std::vector<Range>& along, bool scans);
    /// Follows the tori that runs have settled on, and drops from the attractors those that a branch holds.
    void follow_tori();

    [[nodiscard]] const std::vector<Attractor>& attractors() const { return attractors_; }
    [[nodiscard]] int runs() const { return runs_; }
    [[nodiscard]] int places() const { return places_; }
    [[nodiscard]] int undecided() const { return undecided_; }

private:
    struct Beginning {
        History history;
        bool is_invented = false;  ///< far from all that the user or a branch has named
    };

    std::vector<Beginning> beginnings(const std::vector<Sketch>& sketches, const Point& typical);
    [[nodiscard]] bool is_known(const Extremes& extremes, const Model& place) const;
    void take_up(const Point& point, const std::vector<Range>& along, bool scans);
    [[nodiscard]] bool is_on_branch_of_tori(const Attractor& attractor) const;
    void note(Attractor attractor);

    Agenda& agenda_;
    const Options& options_;
    const ExploreLimits& limits_;
    std::vector<Attractor> attractors_;
    /// With the parameters in which to follow them.
    std::vector<std::pair<RunOnTorus, std::vector<Range>>> runs_on_tori_;
    unsigned draws_ = 0;
    int runs_ = 0;
    int places_ = 0;
    int undecided_ = 0;
};

}  // namespace tarry
