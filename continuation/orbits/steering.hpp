// The condition on a curve of folds or doublings whose orbits follow something unstable for long, as canards
// do.
//
// If perturbations grow by a factor E on the way and then shrink again, the mode's equations miss by only 1 /
// E of what the multiplier does, which is soon lost in their errors. The multiplier itself is a product over
// pieces of the period, and stays accurate. So its logarithm takes their place.
#pragma once

#include <tarry/collocation/floquet.hpp>
#include <tarry/continuation/orbits/periodic_system.hpp>

namespace tarry {

class Steering {
public:
    /// The critical multiplier is 1 or -1.
    Steering(PeriodicSystem& system, double critical) : system_(system), critical_(critical) {}

    [[nodiscard]] bool is_on() const { return is_on_; }
    /// The curve has advanced to the orbit x.
    void accept(const Vector& x);
    void note_stall() { has_stalled_ = true; }
    [[nodiscard]] bool has_stalled() const { return has_stalled_; }
    /// Either way has its noise, so the other is tried when the steps stay short or fail. The period is also
    /// cut into pieces anew. True if the condition changes. These throw Failure.
    bool reconsider(const Vector& x);
    /// The mesh has changed.
    void forget_cuts() { cuts_.clear(); }

    /// The logarithm of the critical multiplier's modulus, and how that changes in a direction.
    double miss(const Vector& x);
    double slope(const Vector& x, const Vector& direction);
    /// The same over the whole of a correction. Off the orbit the multiplier is far too sensitive to be
    /// linear.
    double change_over(const Vector& x, const Vector& correction);

private:
    void measure(const Vector& x);

    PeriodicSystem& system_;
    Multipliers multipliers_;
    std::vector<int> cuts_;  ///< held through a step, so that the condition is smooth
    double critical_;
    bool is_on_ = false;
    bool has_stalled_ = false;
    Vector measured_at_;
    double miss_ = 0;
    Vector last_parameters_;
    int short_steps_ = 0;  ///< in a row
};

}  // namespace tarry
