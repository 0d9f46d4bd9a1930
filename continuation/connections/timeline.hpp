// How long a connecting orbit is followed towards its saddles, and on which mesh.
#pragma once

#include <tarry/continuation/connections/projection.hpp>

#include <optional>
#include <vector>

namespace tarry {

/// A timeline, and when it begins on the clock of another.
struct PlacedTimeline {
    Timeline timeline;
    double begin = 0;
};

/// Has these `times` as its mesh points from the opening on, and before them a history that suits the saddle.
PlacedTimeline with_history(const std::vector<double>& times, int degree, const Saddle& from);

/// Takes values, or changes of them, to another timeline. Beyond their ends they are continued at rest.
Vector carried(const ConstVectorView& values, const Timeline& old, const PlacedTimeline& placed,
               int variables);

/// An orbit that a neglected spiral keeps further than this from its saddle is no connecting orbit.
constexpr double farthest_spiral = 0.1;

/// How near a connecting orbit comes to a saddle at one of its ends.
class Tail {
public:
    enum class Side { departure, approach };

    /// `ranges` are those of the variables on the orbit.
    Tail(Side side, const Timeline& timeline, const ConstVectorView& values, const Saddle& saddle,
         const Vector& ranges);

    /// At the end, and over one delay. A variable counts against its range, or its value at the saddle if
    /// that is less, since the equations may be far from linear on that scale.
    [[nodiscard]] double distance() const { return distances_.front(); }
    /// By how much time this end should move outwards, if it should move, for the conditions to be met to the
    /// tolerance.
    [[nodiscard]] double extension(double tolerance) const;
    /// The rate at which the distance falls.
    [[nodiscard]] double rate() const { return std::abs(own_.real()); }

    /// Of the modes that the mesh must resolve there.
    [[nodiscard]] double fastest_rate() const { return fastest_rate_; }

private:
    Complex own_;
    double opposite_rate_;
    double fastest_rate_;
    bool is_approach_;
    /// From the end inwards.
    std::vector<double> times_;
    std::vector<double> distances_;
};

/// The times of the mesh points from the opening on, after the ends have moved as the tails ask. Nothing if
/// they stay, and the history still suits the saddle.
std::optional<std::vector<double>> refitted_times(const Timeline& timeline, const Saddle& from,
                                                  const Tail& head, const Tail& tail, double tolerance);

}  // namespace tarry
