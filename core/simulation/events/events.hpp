// Watches a step for the first time at which the equations stop being smooth, or stop making sense.
//
// This is the explicit treatment of breaking points by Humphries, Eremin and Wang. A step is taken with every
// gauge held, so that the problem which it solves is smooth. It is then cut where a gauge leaves its bounds,
// and that gauge is moved to the other side.
#pragma once

#include <tarry/core/simulation/events/scanner.hpp>
#include <tarry/core/simulation/past/dynamics.hpp>

#include <optional>
#include <vector>

namespace tarry::simulation {

struct Crossing {
    int order = 0;     ///< of the new breaking point
    NodeId gauge = 0;  ///< the time of the place that crossed, or the comparison
    double gauge_rate = 0;
    std::vector<double> rate_jumps;  ///< empty if the rates are continuous
    /// The points that were passed would never smooth out, but have shrunk below the tolerance.
    bool has_faded = false;
};

class Events {
public:
    /// Breaking points are followed as far as a method of this order needs.
    Events(const Program& program, Past& past, Dynamics& dynamics, const SimulationOptions& options,
           int order);

    /// Holds each gauge where it is at present: at the start, and after a jump.
    void hold_all();
    /// Renews the bounds of the places, after a run at the present, when there are new breaking points.
    void renew_bounds();
    [[nodiscard]] bool bounds_are_stale() const { return known_points_ != past_->breaking_points().size(); }

    /// Called before each attempt, and after each that is kept.
    void begin_attempt();
    void end_step();

    /// The first event within the step, up to `end`.
    std::optional<double> find(double end);
    /// The time that one of the cheaper formulas gives for that event, in a step that ends at `end`.
    double approximate(double time, double end, Locating how);
    /// Whether that event ends the run.
    std::optional<Stop> stop_at(double time);
    /// The same at the start and after a jump.
    std::optional<Stop> stop_at_present();
    /// Moves the gauges that cross at an event which does not end the run.
    Crossing cross(double time);
    /// Moves the gauges that have jumped since then, and tells whether there were any.
    bool settle(double time);
    /// Has the delays meet this point later on, if it is sharp enough to matter then.
    void propagate(const BreakingPoint& point);

    [[nodiscard]] double shortest_delay() const { return shortest_delay_; }
    [[nodiscard]] double longest_delay() const { return longest_delay_; }
    /// When an implicit delay first went over to another solution of its condition.
    [[nodiscard]] std::optional<double> first_leap() const { return first_leap_; }
    /// Events closer together than this are one.
    [[nodiscard]] double simultaneous() const;

private:
    struct Watched {
        Gauge* gauge = nullptr;
        Reader::Place* place = nullptr;  ///< none for a comparison
        int slot = 0;
        int smoothing = 1;  ///< as in Program
        double slack = 0;   ///< how far it may stray by rounding
        double below = 0;   ///< how far it was beyond its bounds at the step's start
        double above = 0;
        double future = 0;     ///< how far a place may lie ahead
        double settled = 0;    ///< its value when it was last looked at
        double pace = 0;       ///< how fast it moved then
        double lag = unknown;  ///< of a place at the last step's end, unless an event has come since
    };

    [[nodiscard]] bool is_quiet() const;
    void measure_slack();
    void begin_search();
    void margins(double time, std::span<double> values);
    /// Bounds the gauge to where `value` lies, and gives the order of the breaking point which that makes.
    int move(Watched& watched, double value);
    Crossing move_crossed(double time);
    /// A gauge that is beyond its bounds at that time, if any is.
    const Watched* first_out(double time);
    double without_drift(double time);
    [[nodiscard]] bool rate_has_jumped(int channel, double before) const;

    const Program* program_;
    Past* past_;
    Dynamics* dynamics_;
    bool tracking_;
    int last_order_;
    double tolerance_;

    std::vector<Watched> watched_;
    Scanner scanner_;
    std::size_t known_points_ = 0;
    double shortest_delay_ = infinity;
    double longest_delay_ = 0;
    std::optional<double> first_leap_;
    bool has_passed_roughness_ = false;  ///< in this crossing
    std::vector<double> rates_;
    std::vector<double> rates_before_;
    std::vector<double> rounding_;
    std::vector<bool> used_;
};

}  // namespace tarry::simulation
