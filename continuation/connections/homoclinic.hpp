// Orbits whose period grows without bound, because they linger at a saddle or where one is about to be born.
#pragma once

#include <tarry/continuation/orbits/periodic_system.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

#include <optional>
#include <vector>

namespace tarry {

/// The stretch of an orbit that lies within `radius` of its range from a saddle.
struct SaddlePassage {
    static constexpr double radius = 0.03;

    Point saddle;
    double entry = 0;  ///< as parts of the period
    double duration = 0;
    /// The rates of the slowest ways to the saddle and from it, and the frequency of any root about as slow.
    double approach = 0;
    double departure = 0;
    double frequency = 0;

    /// The parameter's distance from the homoclinic orbit falls as exp(-decay * period).
    [[nodiscard]] double decay() const { return std::min(approach, departure); }
    /// The half of the stretch that is nearest to the saddle begins here.
    [[nodiscard]] double core() const { return entry + duration / 2 * departure / (approach + departure); }
    /// What makes the orbit a homoclinic one, with no error estimate.
    [[nodiscard]] Special special() const;
};

/// Nothing unless the orbit lingers at a saddle for a tenth of its period.
std::optional<SaddlePassage> saddle_passage_of(const Problem& problem, const Point& orbit);

/// Makes the part of the period from `from` that is `length` long take `factor` times as much time.
void stretch(PeriodicSystem& system, double from, double length, double factor, Vector& x,
             std::span<Vector* const> others);

/// Watches a branch or a curve of orbits for an infinite period.
class InfinitePeriodDetector final : public EndDetector {
public:
    explicit InfinitePeriodDetector(Problem problem) : problem_(std::move(problem)) {}

    void accept(const Solution& solution) override;
    std::optional<Ending> ending(const Solution& /*last*/) override { return ending_; }
    [[nodiscard]] std::optional<StepFailure> obstacle(const Solution& last) const override;
    [[nodiscard]] std::optional<std::string> unlisted() const override;

private:
    struct Passed {
        double period;
        Vector parameters;
    };

    /// How far the parameters have been from their last values while the period grew by `growth`.
    [[nodiscard]] double spread(double growth) const;
    void watch_saddle(const Point& orbit, const SaddlePassage& passage);
    void watch_fold(const Point& orbit);

    Problem problem_;
    std::vector<Passed> passed_;
    Vector scales_;
    double shortest_ = std::numeric_limits<double>::infinity();
    /// The period from which the passage by a fold has accounted for it.
    double fitting_since_ = std::numeric_limits<double>::infinity();
    int turns_ = 0;            ///< of the first parameter, since the orbit has lingered
    bool is_winding_ = false;  ///< through folds that have become too small to list
    double next_leap_ = 0;     ///< the period from which leaps are tried again
    std::optional<Ending> ending_;
};

}  // namespace tarry
