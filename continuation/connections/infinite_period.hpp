// Orbits whose period grows without bound, because they linger at saddles or where one is about to be born.
#pragma once

#include <tarry/continuation/connections/passages.hpp>
#include <tarry/continuation/tracing/monitor.hpp>

#include <optional>
#include <vector>

namespace tarry {

/// Watches a branch or a curve of orbits for an infinite period. Lingering only suggests an end at a
/// connecting orbit, which is then solved for.
class InfinitePeriodDetector final : public EndDetector {
public:
    explicit InfinitePeriodDetector(Problem problem) : problem_(std::move(problem)) {}

    void accept(const Solution& solution) override;
    std::optional<Ending> ending(const Solution& /*last*/) override { return ending_; }
    std::optional<Ending> ending_ahead(const Solution& last) override;
    [[nodiscard]] std::optional<std::string> unlisted() const override;

private:
    static constexpr std::size_t crawling_steps = 80;

    struct Passed {
        double period;
        Vector parameters;
        int peaks;
        Vector swings;
    };

    /// How far the parameters have been from their last values while the period grew by `growth`.
    [[nodiscard]] double spread(double growth) const;
    [[nodiscard]] bool has_mark_within(double distance) const;
    /// The end at a connecting orbit, if there is one within `reach` of the parameters' scales.
    std::optional<Ending> connection_within(double reach, const Point& orbit);
    /// The same from passages that are less close.
    std::optional<Ending> loose_connection_within(double reach, const Point& orbit);
    std::optional<Ending> too_near_connection(const Point& orbit);

    void watch_crawl(const Solution& last);
    void watch_saddles(const Point& orbit);
    void watch_fold(const Point& orbit);
    void watch_oscillations(const Solution& last);
    [[nodiscard]] std::optional<Ending> swelling() const;

    Problem problem_;
    std::vector<Passed> passed_;
    Vector scales_;
    double shortest_ = std::numeric_limits<double>::infinity();
    std::vector<Passage> passages_;  ///< of the last orbit
    int turns_ = 0;                  ///< of the first parameter, since the orbit has lingered
    bool is_winding_ = false;        ///< through folds that have become too small to list
    bool has_connection_ = false;    ///< at the last attempt, however far away
    double next_attempt_ = 0;        ///< the period from which a connecting orbit is sought again
    /// The first orbit beside a fold: its period, and the time of its passage.
    std::optional<std::pair<double, double>> first_at_fold_;
    std::size_t next_look_ = crawling_steps;  ///< at the oscillations, in steps
    int vain_looks_ = 0;                      ///< that found no connecting orbit
    std::optional<Ending> ending_;
};

}  // namespace tarry
