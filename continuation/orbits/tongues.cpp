// The orbits of a tongue p:q are q turns of the orbit at its tip, plus the critical mode with some amplitude
// and phase. With both of those held and both parameters free they are regular, however thin the tongue is.
// As the phase goes round, the parameters cross the tongue and come back, and its edges are where they turn.
#include <tarry/continuation/orbits/collapse.hpp>
#include <tarry/continuation/orbits/orbit_curve_monitor.hpp>
#include <tarry/continuation/orbits/orbit_ends.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/orbits/tongues.hpp>
#include <tarry/continuation/start.hpp>

#include <fmt/format.h>

#include <numbers>

namespace tarry {
namespace {

/// Amplitudes are in the metric. Each is larger than the last by a factor, but at most by an amount.
constexpr double first_tongue_amplitude = 0.004;
constexpr double amplitude_factor = 1.4;
constexpr double most_amplitude_step = 0.03;
constexpr double largest_tongue_amplitude = 2;
constexpr int most_amplitude_failures = 4;
/// The edges are begun where they are so many tolerances apart, in parts of the ranges.
constexpr double least_tongue_width = 3;
/// The folds of a thinner tongue are nearly singular. Its edges are begun at the first of these parts of its
/// greatest width, or else nearer the tip, where sections are better guesses. Their tolerance is the last
/// part.
constexpr std::array thin_starts{0.7, 0.03};
constexpr double thin_tolerance = 0.01;
/// A width counts if it is so many times its error.
constexpr double least_clearance = 5;
constexpr int phase_samples = 4;
/// Near the tip a section is an ellipse. A wide one that departs from that by more than this part shows that
/// the first amplitude must be smaller by the factor, as it must beside a fold of the tip's orbit.
constexpr double most_section_warp = 0.02;
constexpr double amplitude_cut = 4;
constexpr double least_tongue_amplitude = 1e-5;

double cross(const Eigen::Vector2d& a, const Eigen::Vector2d& b) {
    return a[0] * b[1] - a[1] * b[0];
}

/// The parameters, in parts of their ranges, as the phase goes round at one amplitude.
struct TongueSection {
    Eigen::Vector2d centre = Eigen::Vector2d::Zero();
    Eigen::Vector2d cosine = centre;
    Eigen::Vector2d sine = centre;
    Eigen::Vector2d warp = centre;  ///< the second harmonic
    Eigen::Vector2d miss = centre;  ///< by which they fail to come back, which shows their error

    /// A whole `turn` is 1/q of a turn of the phase.
    [[nodiscard]] Eigen::Vector2d at(double turn) const {
        return centre + std::cos(turn) * cosine + std::sin(turn) * sine;
    }
    [[nodiscard]] Eigen::Vector2d slope(double turn) const {
        return std::cos(turn) * sine - std::sin(turn) * cosine;
    }
    [[nodiscard]] double size() const { return std::hypot(cosine.norm(), sine.norm()); }
};

/// At a resonance 1:4 the normal form is z' = b z + A z |z|^2 + conj(z)^3 (Kuznetsov, Elements of Applied
/// Bifurcation Theory). Its orbits have b = -|z|^2 (A + exp(i turn)), so the centre of a section moves |A|
/// times as fast as its radius grows. Gives |A|.
double drift_between(const TongueSection& inner, const TongueSection& outer) {
    const Eigen::Vector2d way = outer.centre - inner.centre;
    const Eigen::Vector2d cosine = outer.cosine - inner.cosine;
    const Eigen::Vector2d sine = outer.sine - inner.sine;
    return std::hypot(cross(way, cosine), cross(way, sine)) / std::abs(cross(cosine, sine));
}

/// The turn at which the way out from the `inner` section runs along the `outer` one, on one side.
std::optional<double> edge_between(const TongueSection& inner, const TongueSection& outer, bool on_right) {
    constexpr int samples = 360;
    const auto leftward = [&](double turn) {
        return cross(outer.at(turn) - inner.at(turn), outer.slope(turn) + inner.slope(turn));
    };
    const double side = on_right ? -1 : 1;
    for (int k = 0; k < samples; ++k) {
        const double turn = 2 * std::numbers::pi * k / samples;
        if (side * leftward(turn) > 0 && side * leftward(turn + 2 * std::numbers::pi / samples) <= 0)
            return turn;
    }
    return std::nullopt;
}

/// Walks out along the tongue.
class TongueSurvey {
public:
    TongueSurvey(const Problem& problem, const Point& tip, double first)
        : problem_(problem),
          first_amplitude_(first),
          turns_(tip.special.value().resonance.value().back()),
          start_(orbit_system(problem, repeated(tip, turns_))) {
        const auto [once, single] = orbit_system(problem, tip);
        const TurningMode mode(*once, single, tip.special->angle.value());
        auto& [system, x] = start_;
        system->keep_variables();
        Eigen::MatrixXcd wave(system->mesh().size(), system->sizes().size());
        for (Eigen::Index node = 0; node < wave.rows(); ++node)
            wave.row(node) = mode(turns_ * system->mesh().nodes()[node]);
        for (const int part : {0, 1}) {
            parts_[part] = Vector::Zero(x.size());
            parts_[part].head(wave.size()) =
                (part == 0 ? Matrix(wave.real()) : Matrix(wave.imag())).reshaped();
        }
        const double length = system->norm(parts_[0]);
        for (Vector& part : parts_) part /= length;
        stride_ = parts_[0];
        section_.centre = place_of(x);
    }

    [[nodiscard]] const TongueSection& section() const { return section_; }

    /// False if the tongue cannot be followed further in this way, or has left the bounds.
    bool advance() {
        double step = amplitude_ == 0 ? first_amplitude_
                                      : std::min((amplitude_factor - 1) * amplitude_, most_amplitude_step);
        for (; failures_ < most_amplitude_failures && amplitude_ < largest_tongue_amplitude;
             ++failures_, step /= 2) {
            try {
                go_out(step);
                return problem_.is_within_bounds(start_.x);
            } catch (const StepFailure&) {
                continue;
            }
        }
        return false;
    }

    /// The orbit at a turn of the present section.
    Point orbit_at(double turn) {
        return start_.system->point_at(turned(start_.x, 0, std::remainder(turn, 2 * std::numbers::pi)));
    }

private:
    [[nodiscard]] Eigen::Vector2d place_of(const Vector& x) const {
        return x.tail(2).cwiseQuotient(problem_.free_ranges());
    }

    Vector corrected(Vector x) {
        constexpr int most_steps = 8;
        PeriodicSystem& system = *start_.system;
        Matrix borders(x.size(), 2);
        borders << parts_[0].cwiseProduct(system.scales().weights),
            parts_[1].cwiseProduct(system.scales().weights);
        for (int step = 0; step < most_steps; ++step) {
            const Vector next = nearer_orbit(system, x, borders, 1);
            const double change = system.norm(next - x);
            x = next;
            if (!(change < 1)) break;
            // The error that is left is about the square of the last change, over the amplitude.
            if (change * change < 1e-3 * problem_.options.tolerance * std::max(amplitude_, first_amplitude_))
                return x;
        }
        throw StepFailure("Newton's method does not converge on the orbits of the tongue");
    }

    Vector turned(const Vector& x, double from, double to) {
        const auto at = [&](double turn) -> Vector {
            return std::cos(turn / turns_) * parts_[0] + std::sin(turn / turns_) * parts_[1];
        };
        return corrected(x + amplitude_ * (at(to) - at(from)));
    }

    void go_out(double step) {
        auto& [system, x] = start_;
        Vector next = corrected(x + step * stride_);
        const Carried carried{{&x}, {parts_.data(), &parts_[1], &stride_}};
        for (int round = 0; system->remesh(next, carried, round); ++round) next = corrected(next);
        stride_ = (next - x) / step;
        x = next;
        amplitude_ += step;
        section_ = {};
        for (int k = 0; k < phase_samples; ++k) {
            const double turn = 2 * std::numbers::pi * k / phase_samples;
            next = k == 0 ? x : turned(next, turn - 2 * std::numbers::pi / phase_samples, turn);
            section_.centre += place_of(next) / phase_samples;
            section_.cosine += 2 * std::cos(turn) * place_of(next) / phase_samples;
            section_.sine += 2 * std::sin(turn) * place_of(next) / phase_samples;
            section_.warp += std::cos(2 * turn) * place_of(next) / phase_samples;
        }
        const double last = 2 * std::numbers::pi * (phase_samples - 1) / phase_samples;
        section_.miss = place_of(turned(next, last, 2 * std::numbers::pi)) - place_of(x);
    }

    const Problem& problem_;
    double first_amplitude_;
    int turns_;
    OrbitStart start_;             ///< at the present amplitude, and the phase 0
    std::array<Vector, 2> parts_;  ///< of the mode, real and imaginary
    Vector stride_;                ///< the change of the orbit with the amplitude
    double amplitude_ = 0;
    int failures_ = 0;
    TongueSection section_;
};

/// The fold near `guess` whose departure from so many turns of one orbit is as large, heading outward.
Setup edge_through(const Problem& problem, const Point& guess, int turns) {
    Problem there = problem;
    there.model = guess.model;
    auto [base, orbit] = orbit_system(there, guess);
    const Vector outward = departure(*base, orbit, turns);
    const Vector weights = base->scales().weights;
    auto system = std::make_unique<OrbitCurve>(std::move(base), BranchKind::fold_of_cycles);
    auto monitor = std::make_unique<OrbitCurveMonitor>(*system);
    Corrector corrector(*system);
    const Vector border = system->change_of(outward.cwiseProduct(weights));
    const Vector first = system->start_at(orbit, 0);
    const Vector x = corrector.correct_patiently(first, border);
    if (!problem.is_within_bounds(x) || system->norm(x - first) > system->base().norm(outward))
        throw StepFailure("the fold that was found is another");
    Setup setup{.start = monitor->analyse(x, nullptr)};
    setup.start.tangent = corrector.tangent(x, border);
    setup.system = std::move(system);
    setup.monitor = std::move(monitor);
    return setup;
}

/// At its first section.
std::unique_ptr<TongueSurvey> survey_from(const Problem& problem, const Point& tip) {
    for (double amplitude = first_tongue_amplitude;; amplitude /= amplitude_cut) {
        auto survey = std::make_unique<TongueSurvey>(problem, tip, amplitude);
        const bool is_inside = survey->advance();
        const TongueSection& first = survey->section();
        const bool is_wide = first.size() > least_tongue_width * problem.options.tolerance;
        const bool is_warped = is_wide && first.warp.norm() > most_section_warp * first.size();
        if ((is_inside && !is_warped) || amplitude < amplitude_cut * least_tongue_amplitude) return survey;
    }
}

/// An edge, or else how wide the tongue became.
struct EdgeSearch {
    std::optional<Setup> edge;
    double widest = 0;
    std::string obstacle;  ///< if it was wide enough
};

/// Begun where the tongue is `least` wide.
EdgeSearch edge_at_width(const Problem& problem, const Start& start, double least) {
    const int q = turns_of_tongue(start);
    const auto survey = survey_from(problem, start.point);
    double widest = 0;
    std::optional<double> drift;
    const auto is_surrounded = [&] { return q == 4 && drift && *drift < 1; };
    std::string obstacle = "it has no folds near its tip";
    for (TongueSection inner = survey->section(); survey->advance(); inner = survey->section()) {
        const TongueSection& outer = survey->section();
        const Eigen::Vector2d way = (outer.centre - inner.centre).normalized();
        const double width = 2 * std::hypot(cross(way, outer.cosine), cross(way, outer.sine));
        if (std::abs(cross(way, outer.miss)) > width / least_clearance) continue;
        widest = std::max(widest, width);
        if (width < least) continue;
        if (!drift) drift = drift_between(inner, outer);
        if (is_surrounded() && start.second) break;
        const auto turn = edge_between(inner, outer, start.second);
        if (!turn) continue;
        try {
            Setup setup = edge_through(problem, survey->orbit_at(*turn), q);
            // The two edges are then one curve, which passes the tip at a distance.
            if (q == 3 || is_surrounded()) return {std::move(setup)};
            setup.birth = End::resonance;
            setup.before = repeated(start.point, q);
            return {std::move(setup)};
        } catch (const StepFailure& failure) {
            obstacle = failure.what();
        }
    }
    if (is_surrounded())
        throw NoSuchBranch(fmt::format(
            "no edge of a tongue meets the resonance 1:4{}: its normal form has |A| = {:.2f}, and "
            "below 1 there are orbits of four turns on every side of it",
            at_parameters(problem.model), drift.value()));
    return {.widest = widest, .obstacle = widest >= least ? obstacle : ""};
}

std::optional<Setup> thin_edge(Problem problem, const Start& start, double widest) try {
    problem.options.tolerance =
        std::clamp(thin_tolerance * widest, Options::least_tolerance, problem.options.tolerance);
    for (const double share : thin_starts) {
        if (auto edge = edge_at_width(problem, start, share * widest).edge) return edge;
    }
    return std::nullopt;
} catch (const Failure&) {
    return std::nullopt;
}

}  // namespace

Setup from_tongue_tip(const Problem& problem, const Start& start) {
    const double tolerance = problem.options.tolerance;
    auto [edge, widest, obstacle] = edge_at_width(problem, start, least_tongue_width * tolerance);
    if (!edge && widest > tolerance) edge = thin_edge(problem, start, widest);
    if (edge) return std::move(*edge);
    if (!obstacle.empty()) throw Failure(obstacle);
    const auto [p, q] = start.point.special.value().resonance.value();
    throw Failure(fmt::format(
        "the {}:{} tongue is too thin {} as far as it was followed, at most {:.2g} of the ranges", p, q,
        widest > tolerance ? "for its folds to be solved for" : "for the tolerance", widest));
}

}  // namespace tarry
