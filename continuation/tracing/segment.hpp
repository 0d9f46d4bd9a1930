// One step of a branch, within which points are located.
#pragma once

#include <tarry/continuation/tracing/corrector.hpp>

#include <functional>

namespace tarry {

class Segment {
public:
    Segment(Corrector& corrector, const Station& from, const Station& to);

    [[nodiscard]] System& system() const { return corrector_.system(); }
    [[nodiscard]] const Station& from() const { return from_; }
    [[nodiscard]] const Station& to() const { return to_; }
    [[nodiscard]] double length() const { return length_; }
    /// From 0 at the start to 1 at the end.
    [[nodiscard]] double position(const Station& station) const;
    /// The direction of the branch there, from the two ends alone.
    [[nodiscard]] Vector direction(double position) const;

    /// Where the unknown that is `from_end` places before the last turns back, from the two ends alone.
    [[nodiscard]] std::optional<double> turn_of(int from_end) const;

    /// The solution at a position.
    [[nodiscard]] Station at(double position) const;
    /// The solution between a and b at which `test` is zero. Every trial is a corrected solution with its
    /// own spectrum. If the test has one sign at both, gives the one where it is smaller.
    Station locate(const Station& a, const Station& b,
                   const std::function<double(const Station&)>& test) const;
    /// The same over the whole step, where the branch crosses another and so cannot be computed near the
    /// zero. It is interpolated between solutions that lie `clearance` of the step to each side.
    Station locate_from_afar(const std::function<double(const Station&)>& test, double clearance) const;

private:
    [[nodiscard]] Vector cubic(double position) const;
    [[nodiscard]] Station corrected(const Vector& guess, const Station& nearby) const;

    Corrector& corrector_;
    const Station& from_;
    const Station& to_;
    Vector chord_;
    double length_;
    Vector normal_;
    Vector from_slope_;
    Vector to_slope_;
};

}  // namespace tarry
