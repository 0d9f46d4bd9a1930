// Follows single eigenvalues through one step.
#pragma once

#include <tarry/continuation/tracing/segment.hpp>

#include <functional>
#include <vector>

namespace tarry {

/// An eigenvalue that is proposed to cross the boundary of stability within a step.
struct Track {
    int direction = 1;                         ///< 1 if it becomes unstable, and -1 if stable
    std::function<int(const Solution&)> rank;  ///< where it stands in the spectrum of a solution of the step
    /// It lies on the boundary all along one part of the step, as in a model without damping.
    bool leaves_boundary = false;

    [[nodiscard]] Eigenvalue at(const Solution& solution) const {
        return solution.spectrum.at(rank(solution));
    }
};

/// Whichever eigenvalue has this rank. Its margin is continuous even where eigenvalues collide.
Track track_by_rank(int rank, int direction);

/// The eigenvalues that can be recognised at both ends of the step, and lie on different sides there. This
/// sees one pair enter as another leaves, which no count does. The step must outlive the tracks.
std::vector<Track> tracks_by_identity(const Segment& step);

}  // namespace tarry
