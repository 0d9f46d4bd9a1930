// Runs a tape over the past.
#pragma once

#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/quadrature/adaptive.hpp>
#include <tarry/core/simulation/past/fused_tape.hpp>
#include <tarry/core/simulation/past/past.hpp>

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace tarry::simulation {

/// The least and the greatest of some numbers.
struct Extent {
    double least = infinity;
    double most = -infinity;

    void include(double value) {
        least = std::min(least, value);
        most = std::max(most, value);
    }
};

/// A quantity on which the equations depend smoothly as long as it stays within [low, high]: the time of a
/// place, between two breaking points; a - b in the comparison a < b, on one side of zero; or the argument of
/// a table, between two knots.
struct Gauge {
    double value = 0;
    double low = -infinity;
    double high = infinity;
};

class Reader {
public:
    struct Place : Gauge {
        Spot spot;
        Extent lags;           ///< since it was last cleared
        bool in_root = false;  ///< it is read at each of Newton's trials
        bool in_integral = false;
    };

    struct Switch : Gauge {
        int slot = 0;
        bool in_integral = false;
        const StepFunction* pieces = nullptr;  ///< of a table; none for a comparison
        double piece = 0;                      ///< the one that is held

        /// Bounds it to the side of zero, or to the piece, in which `where` lies.
        void hold(double where);
    };

    /// The tape and the past must outlive the reader. `tolerance` is that of the tape's integrals.
    Reader(const Tape& tape, std::span<const double> parameters, Past& past, double tolerance);

    /// If `state` is given, it stands for the channels at `time` itself.
    void run(double time, const double* state = nullptr) {
        begin_run(time);
        state_ = state;
        evaluator_.run(*this, time, memory_);
        if (!implicit_roots_.empty()) settle_roots(0, static_cast<int>(tape_->instructions.size()));
    }
    /// The tape as it would run with this state, which like the reader must not move. It leaves out the slots
    /// that are marked as filled by the caller.
    [[nodiscard]] FusedTape fused(const double* state, const std::vector<bool>& filled = {}) {
        return {*tape_, {evaluator_.writable_slots(), &time_, state, filled}};
    }
    /// Gives the same outputs and gauges faster, but leaves other slots stale.
    void run(const FusedTape& fused, double time);
    const double& operator[](int output) const { return evaluator_[output]; }

    [[nodiscard]] const Tape& tape() const { return *tape_; }
    [[nodiscard]] const Evaluator<double>& evaluator() const { return evaluator_; }
    [[nodiscard]] double time() const { return time_; }
    [[nodiscard]] bool is_present(int place) const { return place == present_; }

    /// Whether the last run read a time later than its own, by more than the tolerance allows.
    [[nodiscard]] bool has_read_ahead() const;

    /// Bounds the rounding error of each slot in the last run.
    void estimate_rounding(std::vector<double>& errors);

    /// A held gauge that has left its bounds is treated as if it had not: a place reads the extension of the
    /// last piece within them, and a comparison or a table keeps its answer.
    bool holding = false;
    /// Set when the step being tried is read at another time than the present.
    bool overlapped = false;
    /// Set when an integral misses its tolerance.
    bool inexact = false;
    std::vector<Place> places;
    std::vector<Switch> switches;

    // What the evaluator asks of a trajectory.
    void locate(int index, double time) {
        if (!is_given(index)) locate_delayed(places[index], time);
    }
    double read(int index, int channel, int order) {
        if (is_given(index)) return state_[channel];
        return past_->read(places[index].spot, channel, order);
    }
    double compare(int slot, double a, double b);
    double find_piece(int slot, double x);
    template <class Body>
    double integrate(double low, double high, const Body& body) {
        return quadrature(low, high, std::cref(body));
    }

private:
    template <int Width>
    friend class LaneTape;

    using Integrand = std::function<double(double)>;

    void begin_run(double time) {
        time_ = time;
        if (!memory_.empty()) start_roots_from_below();
    }
    void locate_delayed(Place& place, double time) {
        place.lags.include(time_ - time);
        move_to(place, time);
    }
    void move_to(Place& place, double time) {
        place.value = time;
        if (time < place.low || time > place.high || !past_->slide(place.spot, time)) locate_anew(place);
    }
    void locate_anew(Place& place);
    void run_unfused(int begin, int end);
    /// Solves the implicit delays among those slots to rounding error. That also moves the gauges within each
    /// from Newton's last trial to the solution, which may lie across a bound.
    void settle_roots(int begin, int end);
    /// Whether it has changed.
    bool refine_root(int slot);
    [[nodiscard]] bool is_given(int place) const { return place == present_ && state_ != nullptr; }
    void start_roots_from_below();
    double held_side(Place& place);
    double quadrature(double low, double high, const Integrand& body);
    /// Adds to the cuts the fractions of the way from `low` to `high` at which the integrand has kinks, and
    /// both ends.
    void cut_at_kinks(double low, double high, const Integrand& body);
    [[nodiscard]] double slope_of(const Instruction& read);

    const Tape* tape_;
    Past* past_;
    Evaluator<double> evaluator_;
    std::vector<double> memory_;
    std::vector<int> implicit_roots_;  ///< their slots, but for those within other loops
    std::vector<int> switch_in_slot_;
    int present_ = -1;  ///< the place whose time is t
    double time_ = 0;
    const double* state_ = nullptr;

    double tolerance_;
    std::optional<AdaptiveGauss> gauss_;  ///< made when it is first needed
    std::vector<double> cuts_;            ///< a stack, since integrals may be nested
};

}  // namespace tarry::simulation
