// Systems with known diagrams, disguised by their units, coordinates, order and start, and by further
// variables whose rates span twelve orders. Each must give exactly the known points, within their errors.
#include "curves.hpp"
#include "disguise.hpp"

using namespace tarry;
using namespace tarry::testing;
using enum PointType;

namespace {

/// Equations in y0, y1, ... and the parameter p, which runs from -1 to 1.
struct Known {
    std::vector<std::string> rates;
    std::vector<Formula> define;
    double start = 0;
    std::vector<double> state;  ///< at the start; zero unless given
    double fast_decades = 6;    ///< the further variables are up to so much faster, or slower
};

class Disguised {
public:
    Disguised(Random& random, Known known) : unit_(random.decades(-12, 12)) {
        const auto own = static_cast<int>(known.rates.size());
        const int size = own + random.below(3);
        known.state.resize(own);
        Vector y = Vector::Constant(size, known.state[0]);
        y.head(own) = to_eigen(known.state);
        while (std::ssize(known.rates) < size) {
            known.rates.push_back(fmt::format("{}*(y0 - y{})",
                                              random.decades(-known.fast_decades, known.fast_decades),
                                              known.rates.size()));
        }
        const Disguise disguise(random, size, random.below(4), random.below(2) == 0);
        rate_ = disguise.rate;
        known.define.push_back({"p", fmt::format("P/{}", unit_)});
        const Model model = disguise.model(known.rates, {{"P", known.start * unit_}}, known.define);
        std::vector<NamedValue> guess;
        for (const double value : disguise.state(y))
            guess.push_back({model.variables()[guess.size()], value});
        options_ = between(model, -unit_, unit_);
        rest_ = follow(find_steady_state(model, guess), options_);
    }

    [[nodiscard]] const Branch& rest() const { return rest_; }
    [[nodiscard]] Branch from(const Start& start) const { return follow(start, options_); }
    [[nodiscard]] double p_of(const Point& point) const { return value_of(point) / unit_; }
    [[nodiscard]] double omega_of(const Point& point) const { return point.special->omega.value() / rate_; }

    /// The branch has points of this type at these values of p, and no others.
    void check(const Branch& branch, PointType type, const std::vector<double>& values) const {
        CAPTURE(branch.warnings);
        CHECK(branch.special.size() == values.size());
        const auto points = rising(branch, type);
        REQUIRE(points.size() == values.size());
        for (std::size_t i = 0; i < values.size(); ++i) {
            const double error = points[i].special->parameter_error.value() / unit_;
            CHECK_THAT(p_of(points[i]), WithinAbs(values[i], error + 1e-15));
            CHECK(error < 1e-4);
        }
        CHECK(branch.ends.back() == End::bound);
        // A multiple Hopf point has no l1, and a warning says so.
        const auto is_multiple = [](const Point& point) { return point.special->multiplicity > 1; };
        CHECK(std::ssize(branch.warnings) == std::ranges::count_if(points, is_multiple));
    }

private:
    double unit_;
    double rate_ = 1;
    Options options_;
    Branch rest_;
};

double any_start(Random& random) {
    return random.below(3) == 0 ? random.sign() : random.between(-1, 1);
}

/// A delayed term that leaves the steady states and their stability as they are.
std::string delayed_pull(Random& random) {
    return fmt::format("{}*(y0(t - {}/rate) - y0)", random.between(0, 1), random.between(0.1, 2));
}

/// z = y0 + i y1 has z' = (growth + i omega) z + cubic z |z(t - 0.2)|^2, and likewise for a later pair.
void add_oscillator(Known& known, const std::string& growth, double omega, double cubic) {
    const std::size_t k = known.rates.size();
    const std::string pull =
        fmt::format("({} + ({})*(y{}(t - 0.2/rate)^2 + y{}(t - 0.2/rate)^2))", growth, cubic, k, k + 1);
    known.rates.push_back(fmt::format("{}*y{} - {}*y{}", pull, k, omega, k + 1));
    known.rates.push_back(fmt::format("{}*y{} + {}*y{}", pull, k + 1, omega, k));
}

Criticality criticality_for(double coefficient) {
    return coefficient < 0 ? Criticality::supercritical : Criticality::subcritical;
}

/// Each test takes a fifth of the trials.
void for_seeds(unsigned first, const std::function<void(Random&)>& test) {
    for (unsigned seed = first; std::cmp_less(seed - first, trials(100) / 5); ++seed) {
        DYNAMIC_SECTION("seed " << seed) {
            Random random(seed);
            test(random);
        }
    }
}

}  // namespace

TEST_CASE("a disguised fold is the only point of its branch", "[disguised]") {
    for_seeds(100'000, [](Random& random) {
        const double at = random.between(-0.5, 0.5);
        const double a = random.decades(-6, 0);
        const double start = random.between(0.6, 1);
        const Disguised system(
            random, {.rates = {fmt::format("p - ({}) - {}*y0^2 + {}", at, a, delayed_pull(random))},
                     .start = start,
                     .state = {random.sign() * std::sqrt((start - at) / a)}});
        system.check(system.rest(), fold, {at});
        CHECK(system.rest().points.front().unstable + system.rest().points.back().unstable == 1);
    });
}

TEST_CASE("a disguised pitchfork is a branch point, and its side branch has no fold", "[disguised]") {
    for_seeds(200'000, [](Random& random) {
        const double at = random.between(-0.5, 0.5);
        const double cubic = random.sign() * random.decades(-6, 0);
        const Disguised system(
            random,
            {.rates = {fmt::format("(p - ({}))*y0 + ({})*y0^3 + {}", at, cubic, delayed_pull(random))},
             .start = any_start(random)});
        system.check(system.rest(), branch_point, {at});
        const Branch side = system.from(crossing_branch(system.rest().special.at(0)));
        system.check(side, branch_point, {at});
        for (const Point* end : {&side.points.front(), &side.points.back()}) {
            CHECK_THAT(system.p_of(*end), WithinAbs(cubic < 0 ? 1 : -1, 1e-14));
            CHECK(end->unstable == (cubic < 0 ? 0 : 1));
        }
    });
}

TEST_CASE("a disguised Hopf point has its criticality, and orbits of that stability", "[disguised]") {
    for_seeds(300'000, [](Random& random) {
        const double at = random.between(-0.5, 0.5);
        const double omega = random.between(2, 6);
        const double cubic = random.sign() * random.decades(-6, 0);
        const bool with_orbits = random.below(2) == 0;
        Known known{.start = any_start(random), .fast_decades = with_orbits ? 1.0 : 6.0};
        add_oscillator(known, fmt::format("p - ({})", at), omega, cubic);
        const Disguised system(random, known);
        system.check(system.rest(), hopf, {at});
        const Point& point = system.rest().special.at(0);
        CHECK_THAT(system.omega_of(point), WithinRel(omega, 1e-8));
        CHECK(point.special->criticality == criticality_for(cubic));
        if (!with_orbits) return;
        const Branch orbits = system.from(orbit_from(point));
        system.check(orbits, fold_of_cycles, {});
        CHECK(std::all_of(orbits.points.begin() + 1, orbits.points.end(),
                          [&](const Point& orbit) { return orbit.unstable == (cubic < 0 ? 0 : 1); }));
    });
}

TEST_CASE("two like oscillators have two Hopf points, or one double one", "[disguised]") {
    for_seeds(400'000, [](Random& random) {
        const double at = random.between(-0.5, 0.3);
        const double omega = random.between(2, 6);
        const double gap = random.below(4) == 0 ? 0 : random.decades(-6, -1);
        // The second pair may leave as the first enters.
        const double way = gap == 0 ? 1 : random.sign();
        Known known{.start = any_start(random)};
        add_oscillator(known, fmt::format("p - ({})", at), omega, -1);
        add_oscillator(known, fmt::format("({})*(p - ({}))", way, at + gap), way > 0 ? omega : 1.3 * omega,
                       -1);
        const Disguised system(random, known);
        system.check(system.rest(), hopf, gap == 0 ? std::vector{at} : std::vector{at, at + gap});
        CHECK(system.rest().special.at(0).special->multiplicity == (gap == 0 ? 2 : 1));
    });
}

TEST_CASE("a disguised Hill function of any steepness has its Hopf point and criticality", "[disguised]") {
    for_seeds(500'000, [](Random& random) {
        // x' = f(x(t - tau)) - x, where f = 2 / (1 + x^n) has these derivatives at x = 1.
        const double n = random.between(3, 100);
        const double first = -n / 2;
        const double second = n / 2;
        const double third = n * n * n / 4 - n;
        const double omega = std::sqrt(first * first - 1);
        const double tau = std::acos(1 / first) / omega;
        const Complex turn = std::polar(1.0, -omega * tau);
        const Complex h20 = second * turn * turn / (Complex(1, 2 * omega) - first * turn * turn);
        const Complex c1 =
            (third + second * h20 + 2 * second * second / (1 - first)) * turn / (1.0 + tau * first * turn);

        const double at = random.between(-0.5, 0.5);
        const double level = random.decades(-2, 2);
        const Disguised system(
            random, {.rates = {fmt::format("2*{0}^{1}/({0}^{1} + (y0(t - tau)*{0})^{1}) - y0", level, n)},
                     .define = {{"tau", fmt::format("{}*(1 + (p - ({}))/2)/rate", tau, at)}},
                     .start = any_start(random),
                     .state = {1}});
        system.check(system.rest(), hopf, {at});
        CHECK(system.rest().special.at(0).special->criticality == criticality_for(c1.real()));
    });
}
