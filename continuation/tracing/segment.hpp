// One step of a branch, within which points are located.
#pragma once

#include <tarry/continuation/tracing/corrector.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

#include <functional>

namespace tarry {

class Segment {
public:
    Segment(Corrector& corrector, Monitor& monitor, const Solution& from, const Solution& to);

    [[nodiscard]] System& system() const { return corrector_.system(); }
    [[nodiscard]] Monitor& monitor() const { return monitor_; }
    [[nodiscard]] const Solution& from() const { return from_; }
    [[nodiscard]] const Solution& to() const { return to_; }
    [[nodiscard]] double length() const { return length_; }
    /// From 0 at the start to 1 at the end.
    [[nodiscard]] double position(const Solution& solution) const;
    /// Puts solutions of the step in their order along it.
    void sort(std::vector<Solution>& solutions) const;
    /// The direction of the branch there, from the two ends alone.
    [[nodiscard]] Vector direction(double position) const;

    /// How far a solution lies from the cubic through the two ends.
    [[nodiscard]] double offset_of(const Solution& solution) const;

    /// Where an unknown turns back, from the two ends alone.
    [[nodiscard]] std::optional<double> turn_of(Slot unknown) const;

    /// How far the errors of the equations can move a solution of this step off the branch.
    [[nodiscard]] const Vector& uncertainty() const;
    /// The same for one at which an unknown is held.
    [[nodiscard]] Vector uncertainty(const Solution& solution, Slot held) const;
    /// What Newton's method has left undone at a solution. Unlike rounding errors, this adds up along an
    /// orbit.
    [[nodiscard]] Vector remainder(const Solution& solution) const;

    /// The solution at a position.
    [[nodiscard]] Solution at(double position) const;
    /// The solution between a and b at which `test` is zero. Every trial is a corrected solution with its
    /// own spectrum. If the test has one sign at both, gives the one where it is smaller.
    Solution locate(const Solution& a, const Solution& b,
                    const std::function<double(const Solution&)>& test) const;
    /// The same for a test that reads only the unknowns, which spares the spectra.
    Vector locate_unknowns(const Solution& a, const Solution& b,
                           const std::function<double(const Solution&)>& test) const;
    /// The same over the whole step, where the branch crosses another and so cannot be computed near the
    /// zero. It is interpolated between solutions that lie the part `apart` of the step to each side.
    Solution locate_from_afar(const std::function<double(const Solution&)>& test, double apart) const;

private:
    using Solve = std::function<Solution(const Vector& guess, const Solution& nearby)>;

    Solution search(const Solution& a, const Solution& b, const std::function<double(const Solution&)>& test,
                    const Solve& solve) const;
    [[nodiscard]] Vector cubic(double position) const;
    [[nodiscard]] double relative_error() const;
    [[nodiscard]] Solution corrected(const Vector& guess, const Solution& nearby) const;

    Corrector& corrector_;
    Monitor& monitor_;
    const Solution& from_;
    const Solution& to_;
    Vector chord_;
    double length_;
    Vector normal_;
    Vector from_slope_;
    Vector to_slope_;
    mutable Vector uncertainty_;  ///< empty until it is asked for
};

}  // namespace tarry
