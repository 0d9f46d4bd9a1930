// Where an orbit of long period lingers.
#pragma once

#include <tarry/continuation/connections/saddle.hpp>

#include <vector>

namespace tarry {

/// A stretch of an orbit that lies within `radius` of each variable's range from a saddle.
struct Passage {
    static constexpr double radius = 0.03;

    Saddle saddle;
    double phase = 0;     ///< at which it is nearest
    double duration = 0;  ///< as a part of the period
};

/// What each variable gains in a period, as an angle that goes round does.
Vector gains_of(const Orbit& orbit);

/// How much each variable of an orbit varies, or a little if it does not.
Vector ranges_of(const Point& orbit);

/// In order of phase. Empty in a moving frame, and unless they take a tenth of the period. They only suggest
/// a connecting orbit.
std::vector<Passage> passages_of(const Problem& problem, const Point& orbit, double radius = Passage::radius);
/// Those of them whose saddles have as many unstable roots as that of the longest, as one parameter allows.
std::vector<Passage> like_passages_of(const Problem& problem, const Point& orbit,
                                      double radius = Passage::radius);

/// Whether the orbit lingers twice at the saddle, and leaves it in between.
bool has_two_loops(const Point& orbit, const Saddle& saddle);

/// The state in the middle of the longest stretch in which the orbit hardly moves.
Vector slowest_state(const Point& orbit);

}  // namespace tarry
