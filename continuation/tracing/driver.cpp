#include <tarry/continuation/tracing/driver.hpp>
#include <tarry/continuation/tracing/step_size.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace tarry {
namespace {

constexpr std::size_t max_doubts = 3;
/// A curve is given up once so many more of its last steps have crept than not. Such a step is this short,
/// and moves the parameters by so little of their ranges.
constexpr int most_creeping = 60;
constexpr double creeping_step = 1e-3;
constexpr double creeping_headway = 3e-6;
/// A turn within this part of a step from one of its ends is as good as there.
constexpr double clear_of_ends = 1e-3;

/// The first bound on the straight way from one point to another.
struct Landing {
    const Bound* bound;
    double value;
    double share;  ///< of the way
};

/// For each of the `watched` parameter values that the step passes near, a level that it crosses there.
std::vector<Level> levels_near(const Segment& segment, const std::vector<Vector>& watched) {
    const int free = segment.system().free_parameters();
    const Vector units = segment.system().scales().unknowns.tail(free);
    const Vector from = segment.from().x.tail(free);
    const Vector chord = (segment.to().x.tail(free) - from).cwiseQuotient(units);
    Eigen::Index along = 0;
    chord.cwiseAbs().maxCoeff(&along);
    std::vector<Level> levels;
    for (const Vector& values : watched) {
        const double distance = ((values - from).cwiseQuotient(units) - chord / 2).norm();
        const bool is_new = std::ranges::count(levels, values[along], &Level::value) == 0;
        if (is_new && (free == 1 || distance < chord.norm() + 0.1 * segment.length()))
            levels.push_back({free - 1 - static_cast<int>(along), values[along]});
    }
    return levels;
}

class Driver {
public:
    Driver(System& system, const Station& start, double first_step, const Course& course)
        : system_(system),
          corrector_(system),
          course_(course),
          start_(start),
          last_(start),
          curvature_(Vector::Zero(start.x.size())),
          step_(first_step) {}

    Leg run() {
        std::optional<End> end;
        while (!end) {
            try {
                end = advance();
            } catch (const Setback& setback) {
                end = retreat(setback);
            } catch (const LimitReached& limit) {
                end = give_up(Setback(limit.what()));
            } catch (const Failure& failure) {
                end = retreat(Setback(failure.what()));
            }
        }
        leg_.end = *end;
        return std::move(leg_);
    }

private:
    /// Takes one step, or throws Failure.
    std::optional<End> advance() {
        if (auto ending = system_.ending(last_)) return finish(*ending);
        const Vector guess = predict();
        if (!guess.allFinite()) throw LimitReached("the branch has no direction here");
        std::optional<Landing> landing = landing_before(guess);
        if (landing && landing->share == 0) return landing->bound->end;

        Station next = correct(guess, landing);
        const Segment segment(corrector_, last_, next);
        if (!step_.is_finest() && !is_explained(segment, past_))
            throw Setback("the spectrum changes too fast");
        if (add(segment)) return End::closed;
        move_to(std::move(next), segment.length());

        if (course_.progress && !course_.progress(last_.point)) return End::interrupted;
        if (landing) return landing->bound->end;
        if (std::ssize(leg_.points) >= course_.max_points) return End::max_points;
        if (creeping_ > most_creeping) throw LimitReached("the curve makes no headway");
        return std::nullopt;
    }

    Vector predict() {
        const double speed = system_.norm(last_.tangent);
        last_.tangent /= speed;
        curvature_ /= speed * speed;
        step_.limit(system_.step_limit(last_));
        for (const Bound& bound : course_.bounds) {
            // Just under the limit, so that the corrector seldom carries the step over it.
            const double rate = std::abs(entry(last_.tangent, bound.from_end));
            const double bend = std::abs(entry(curvature_, bound.from_end));
            step_.limit(0.99 * bound.max_step /
                        (rate + bend * std::min(step_.size(), bound.max_step / rate) / 2));
        }
        const double h = step_.size();
        return last_.x + h * last_.tangent + h * h / 2 * curvature_;
    }

    [[nodiscard]] std::optional<Landing> landing_before(const Vector& x) const {
        std::optional<Landing> first;
        for (const Bound& bound : course_.bounds) {
            const double from = entry(last_.x, bound.from_end);
            const double to = entry(x, bound.from_end);
            const double limit = std::clamp(to, bound.low, bound.high);
            if (to > bound.low && to < bound.high) continue;
            const double unit = entry(system_.scales().unknowns, bound.from_end);
            const double still = system_.free_parameters() > 1 ? along_level * unit : 0;
            if (std::abs(to - from) <= still && std::abs(to - limit) <= still) continue;
            const double share = std::max(0.0, (limit - from) / (to - from));
            if (!first || share < first->share) first = {&bound, limit, share};
        }
        return first;
    }

    /// The next solution. One beyond a bound is never computed if that can be foreseen, since the model may
    /// make no sense there.
    Station correct(Vector guess, std::optional<Landing>& landing) {
        const auto along = [&](const Vector& tangent) -> Vector {
            return tangent.cwiseProduct(system_.scales().weights);
        };
        const auto solve = [&](Vector from, const Vector& tangent) {
            if (!landing) return corrector_.correct(from, along(tangent));
            const int pinned = landing->bound->from_end;
            entry(from, pinned) = landing->value;
            Vector x = corrector_.correct(from, pinning(from, pinned));
            entry(x, pinned) = landing->value;
            return x;
        };
        Vector x = landing ? guess : solve(guess, last_.tangent);
        if (!landing && (landing = landing_before(x)) && last_.singular)
            throw Setback("the branch leaves its bounds at once", End::bound);
        if (landing) {
            guess = last_.x + landing->share * (x - last_.x);
            x = solve(guess, last_.tangent);
        }
        iterations_ = corrector_.iterations();
        Vector tangent = corrector_.tangent(x, along(last_.tangent));
        require_smooth(guess, x, tangent);

        const std::array carried{&tangent, &last_.x, &last_.tangent, &curvature_};
        int round = 0;
        for (; system_.remesh(x, carried, round); ++round) x = solve(x, tangent);
        if (round > 0) tangent = corrector_.tangent(x, along(tangent));
        Station next = system_.analyse(x, &last_);
        next.tangent = std::move(tangent);
        return next;
    }

    void require_smooth(const Vector& guess, const Vector& x, const Vector& tangent) const {
        for (const Bound& bound : course_.bounds) {
            if (std::abs(entry(x, bound.from_end) - entry(last_.x, bound.from_end)) > bound.max_step) {
                throw Setback(bound.name + " changes by more than the largest step");
            }
        }
        // A discretised branch may leave a singular point a little to one side of where it should.
        if (last_.singular && leg_.points.empty() && step_.is_finest()) return;
        const double slack = 10 * (last_.error + system_.resolution());
        if (system_.norm(x - guess) > StepSize::max_correction * step_.size() + slack) {
            throw Setback(
                "the branch breaks off, as where the equations are not smooth or other solutions lie close");
        }
        if (system_.norm(tangent - last_.tangent) > StepSize::max_turn && !step_.is_finest()) {
            throw Setback("the branch turns too sharply");
        }
    }

    /// Adds all that lies within the step, and its end. True if the branch closes on the way.
    bool add(const Segment& segment) {
        const auto [bifurcations, doubts, is_tangled] = locate_bifurcations(segment);
        if (is_tangled && !step_.is_finest()) throw Setback("the spectrum changes too fast");
        const std::vector<Station> stations = with_turns(segment, bifurcations);
        for (const Station& station : stations) {
            if (const auto landing = landing_before(station.x); landing && !step_.is_finest()) {
                throw Setback("the branch turns beyond its bounds");
            }
        }

        std::vector<Station> found = bifurcations;
        for (const Level& level : course_.marks) {
            for (Station& station : locate_level(segment, stations, level)) {
                station.point = marked(std::move(station.point), level);
                found.push_back(std::move(station));
            }
        }
        for (const Level& level : levels_near(segment, course_.watched)) {
            for (Station& station : locate_level(segment, stations, level)) {
                if (!is_ordinary(station.point)) station.point.special.reset();
                found.push_back(std::move(station));
            }
        }
        // The mesh was fitted to the ends of the step, and a steep front may have moved on between them.
        const double fit = std::max({segment.from().error, segment.to().error, 10 * system_.resolution()});
        const auto is_coarse = [&](const Station& station) { return station.error > 2 * fit; };
        if (!step_.is_finest() && std::ranges::any_of(found, is_coarse))
            throw Setback("the mesh fits only the ends of the step");
        sort_along(segment, found);
        for (const auto& doubt : doubts) {
            const auto says_it = [&](const std::string& warning) { return warning.ends_with(doubt + "."); };
            if (leg_.warnings.size() < max_doubts && std::ranges::none_of(leg_.warnings, says_it))
                leg_.warnings.push_back("Near " + where() + " " + doubt + ".");
        }
        return record(segment, found);
    }

    /// On a curve, adds where it turns in a quantity that has bounds or marks.
    [[nodiscard]] std::vector<Station> with_turns(const Segment& segment,
                                                  std::vector<Station> stations) const {
        if (system_.free_parameters() == 1 || segment.from().singular || segment.to().singular)
            return stations;
        for (const Bound& bound : course_.bounds) {
            const auto turn = segment.turn_of(bound.from_end);
            if (turn && *turn > clear_of_ends && *turn < 1 - clear_of_ends)
                stations.push_back(segment.at(*turn));
        }
        sort_along(segment, stations);
        return stations;
    }

    /// Two curves of one kind cross at some points, and to pass there on the other is not to close.
    [[nodiscard]] bool closes_at(const Point& point) const {
        return leg_.points.size() > 2 && has_left_start_ && !is_on_two_like_curves(point) &&
               same_solution(point, start_.point);
    }

    bool record(const Segment& segment, const std::vector<Station>& found) {
        Point end = segment.to().point;
        for (const Station& station : found) {
            const Point& point = station.point;
            if (closes_at(point)) {
                if (!is_ordinary(point) && point.special->type != PointType::mark)
                    leg_.special.push_back(point);
                leg_.points.push_back(start_.point);
                return true;
            }
            if (is_ordinary(point)) {
                leg_.visits.push_back(point);
                continue;
            }
            leg_.special.push_back(point);
            if (station.x == segment.to().x) {
                if (is_ordinary(end)) end = point;
            } else if (station.x != segment.from().x) {
                leg_.points.push_back(point);
            }
        }
        if (!is_ordinary(segment.to().point)) leg_.special.push_back(segment.to().point);
        has_left_start_ = has_left_start_ || !same_solution(end, start_.point);
        leg_.points.push_back(std::move(end));
        return false;
    }

    void move_to(Station next, double length) {
        const Vector turn = next.tangent - last_.tangent / system_.norm(last_.tangent);
        const double angle = system_.norm(turn);
        // A corner says nothing about the bend that follows it.
        curvature_ =
            angle > StepSize::max_turn || length == 0 ? Vector::Zero(turn.size()) : Vector(turn / length);
        step_.adapt(angle, iterations_);
        const auto is_still = [&](int from_end) {
            const double change = entry(next.x, from_end) - entry(last_.x, from_end);
            return std::abs(change) < creeping_headway * entry(system_.scales().unknowns, from_end);
        };
        const bool creeps =
            system_.free_parameters() == 2 && length < creeping_step && is_still(0) && is_still(1);
        creeping_ = std::max(0, creeping_ + (creeps ? 1 : -1));
        past_ = last_.singular ? Past{} : Past{std::move(last_.spectrum), length, last_.test};
        last_ = std::move(next);
        system_.accept(last_);
    }

    End finish(const Ending& ending) {
        if (ending.station) add(Segment(corrector_, last_, *ending.station));
        leg_.points.insert(leg_.points.end(), ending.beyond.begin(), ending.beyond.end());
        if (ending.special && !leg_.points.empty()) {
            leg_.points.back().special = ending.special;
            leg_.special.push_back(leg_.points.back());
        }
        if (ending.meets) leg_.visits.push_back(*ending.meets);
        return ending.end;
    }

    std::optional<End> retreat(const Setback& setback) {
        return step_.shrink() ? std::nullopt : std::optional(give_up(setback));
    }

    End give_up(const Setback& last_setback) {
        const Setback setback = last_setback.end == End::no_convergence
                                    ? system_.obstacle(last_).value_or(last_setback)
                                    : last_setback;
        if (setback.end != End::bound)
            leg_.warnings.push_back("Stopped at " + where() + ": " + setback.what() + ".");
        return setback.end;
    }

    [[nodiscard]] std::string where() const {
        std::vector<std::string> parts;
        for (const Bound& bound : course_.bounds) {
            parts.push_back(fmt::format("{} = {:.8g}", bound.name, entry(last_.x, bound.from_end)));
        }
        return fmt::format("{}", fmt::join(parts, ", "));
    }

    System& system_;
    Corrector corrector_;
    const Course& course_;
    const Station& start_;
    Station last_;
    Vector curvature_;
    Past past_;
    StepSize step_;
    int iterations_ = 0;
    int creeping_ = 0;
    bool has_left_start_ = false;
    Leg leg_;
};

}  // namespace

Point marked(Point point, const Level& level) {
    if (!is_ordinary(point) || !point.special)
        point.special = Special{.curve = point.special ? point.special->curve : std::nullopt};
    point.special->type = level.resonance ? PointType::resonance : PointType::mark;
    point.special->resonance = level.resonance;
    return point;
}

Leg trace(System& system, const Station& start, double first_step, const Course& course) {
    return Driver(system, start, first_step, course).run();
}

}  // namespace tarry
