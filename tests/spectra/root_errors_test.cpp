#include "disguise.hpp"
#include "testing.hpp"
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/roots/same_root.hpp>

#include <numbers>

using namespace tarry;
using namespace tarry::testing;

namespace {

Roots roots_of(const Disguise& disguise, const std::vector<std::string>& rates) {
    Roots roots = find_roots(disguise.field(rates).characteristic(), static_cast<int>(rates.size()));
    REQUIRE(roots.errors.size() == roots.values.size());
    for (std::size_t k = 0; k < roots.values.size(); ++k) {
        CHECK((roots.values[k].real() > roots.errors[k]) == (static_cast<int>(k) < roots.unstable));
        if (k > 0) CHECK(roots.values[k].real() <= roots.values[k - 1].real());
        roots.errors[k] /= disguise.rate;
    }
    for (Complex& root : roots.values) root /= disguise.rate;
    return roots;
}

/// `exact` is among the roots so many times, within errors that are at most `most`.
void check_root(const Roots& roots, Complex exact, double most, int times = 1) {
    int found = 0;
    std::string listed;
    for (std::size_t k = 0; k < roots.values.size(); ++k) {
        found += std::abs(roots.values[k] - exact) <= roots.errors[k] && roots.errors[k] <= most ? 1 : 0;
        listed += fmt::format("{} {:+}i, error {:.2g}\n", roots.values[k].real(), roots.values[k].imag(),
                              roots.errors[k]);
    }
    CAPTURE(exact, most, listed);
    CHECK(found == times);
}

}  // namespace

TEST_CASE("slow roots keep their own accuracy beside rates twelve orders faster") {
    const bool delayed = GENERATE(false, true);
    for (int seed = 0; seed < trials(60); ++seed) {
        CAPTURE(delayed, seed);
        Random random(seed);
        const double fast = random.decades(3, 12);
        const double lag = random.decades(-10, 0);
        const Complex pair(random.sign() * random.decades(-9, -1), random.between(0.5, 1.5));
        const double real = random.sign() * random.between(0.1, 0.4);
        // The chain is triangular in y, so its roots are known. The variable y3 + y0 closes a loop through
        // the fast equation.
        const auto first = fmt::format("{0}*y0 - {1}*y1", pair.real(), pair.imag());
        const std::string input = delayed ? fmt::format("y2(t - {}/rate)", lag) : "y2";
        const std::vector<std::string> rates{
            fmt::format("{} + 0.3*{}", first, input),
            fmt::format("{1}*y0 + {0}*y1 + 0.7*(y3 - y0)", pair.real(), pair.imag()),
            fmt::format("{}*y2 + 0.4*(y3 - y0)", real),
            fmt::format("{}*(y0 - y3) + {} + 0.3*{}", fast, first, input)};
        const Roots roots = roots_of(Disguise(random, 4, 0, false), rates);
        check_root(roots, pair, 1e-13);
        check_root(roots, real, 1e-13);
        CHECK(roots.unstable == (pair.real() > 0 ? 2 : 0) + (real > 0 ? 1 : 0));
        CHECK(roots.uncertain == 0);
    }
}

TEST_CASE("slow roots of many sizes are told apart under a fast delayed loop") {
    for (int seed = 0; seed < trials(40); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        // The determinant is the product of (lambda - slow[i]), times lambda + 1 + exp(-lambda) / 2.
        std::array<double, 3> slow{};
        for (int i = 0; i < 3; ++i) slow[i] = random.sign() * random.decades(-12 + 3 * i, -9.3 + 3 * i);
        std::vector<std::string> rates;
        for (int i = 0; i < 3; ++i)
            rates.push_back(fmt::format("{}*(y{} + (y3 - y0 - y1 - y2)/3)", slow[i], i));
        rates.push_back(
            fmt::format("-(y3 - y0 - y1 - y2) - (y3(t - 1/rate) - y0(t - 1/rate) - y1(t - 1/rate) - y2(t - "
                        "1/rate))/2 + {} + {} + {}",
                        rates[0], rates[1], rates[2]));
        const Roots roots = roots_of(Disguise(random, 4, 0, false), rates);
        for (const double root : slow) check_root(roots, root, 1e-12 * std::abs(root));
        CHECK(roots.unstable == std::ranges::count_if(slow, [](double root) { return root > 0; }));
    }
}

TEST_CASE("critical roots are uncertain, in any coordinates") {
    for (int seed = 0; seed < trials(40); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        const Disguise disguise(random, 3, 5, seed % 2 == 0);
        const auto check = [&](const std::vector<std::string>& rates, int critical) {
            CAPTURE(rates);
            Roots roots = roots_of(disguise, rates);
            CHECK(roots.unstable == 0);
            CHECK(roots.uncertain == critical);
            return roots;
        };
        check_root(check({"y1", "-y0 - y0^2", "-y2"}, 2), {0, 1}, 1e-11);
        check_root(check({"-pi/2*y0(t - 1/rate)", "-y1", "y0 - 2*y2"}, 2), {0, std::numbers::pi / 2}, 1e-11);
        check_root(check({"y1 - 0.3*y0", "0.3*y0 - y1 + 0.7*y2", "-0.7*y2"}, 1), 0, 1e-11);
        check_root(check({"y1(t - 1/rate) - 0.3*y0", "0.3*y0 - y1", "-y2"}, 1), 0, 1e-11);
        check_root(check({"y1", "0", "-y2"}, 2), 0, 1e-5, 2);
        check_root(check({"y1", "y2", "0"}, 3), 0, 1e-3, 3);
        check_root(check({"y0 - y0(t - 1/rate)", "-y1", "-2*y2"}, 2), 0, 1e-5, 2);
    }
}

TEST_CASE("a multiple root with a full set of modes is as accurate as a simple one") {
    for (int seed = 0; seed < trials(40); ++seed) {
        CAPTURE(seed);
        Random random(seed);
        const std::string delayed = seed % 2 == 0 ? " - y2(t - 1/rate)/8" : "";
        const Roots roots = roots_of(Disguise(random, 3, 6, false), {"1e-8*y0", "1e-8*y1", "-y2" + delayed});
        check_root(roots, 1e-8, 1e-10, 2);
        CHECK(roots.unstable == 2);
    }
}

TEST_CASE("the error of a root covers terms that cancel within a derivative") {
    for (int seed = 0; seed < 40; ++seed) {
        const double c = Random(seed).decades(-12, 12);
        const Model model = Model::parse({{"x", "c^3 - 3*c^2*x + 3*c*x^2 - x^3"}}, {{"c", c}});
        SteadyField field(model, {});
        field.evaluate(Vector::Constant(1, c), model.parameter_values());
        check_root(find_roots(field.characteristic()), 0, 1e-13 * c * c);
    }
}

TEST_CASE("a slow unstable root precedes a fast uncertain one") {
    const Roots roots =
        find_roots({3, 3, {0}, {{0, 0, 0, 1e-5}, {0, 1, 0, 1e12}, {1, 0, 0, -1e12}, {2, 2, 0, 1e-9}}});
    CHECK(roots.unstable == 1);
    CHECK(roots.uncertain == 2);
    CHECK(roots.values.at(0) == 1e-9);
}

TEST_CASE("roots are the same within their errors or the resolution") {
    CHECK(same_root(0, 1e-20, 1e-19));
    CHECK_FALSE(same_root(0, 1e-20, 1e-21));
    CHECK(same_root({0, 1e12}, {1, 1e12}, 0));
    CHECK_FALSE(same_root({0, 1e-12}, {1e-19, 1e-12}, 0));
}

TEST_CASE("a fast exchange between variables does not hide the slow roots") {
    // The sum s of two variables has s' = -(pi / 2) s(t - 1), and their difference decays at the rate 2e7.
    constexpr double omega = std::numbers::pi / 2;
    constexpr double k = 1e7;
    const Roots roots = find_roots(
        {2,
         2,
         {0, 1},
         {{0, 0, 0, -k}, {0, 1, 0, k}, {1, 0, 0, k}, {1, 1, 0, -k}, {0, 0, 1, -omega}, {0, 1, 1, -omega}}});
    CHECK(roots.unstable == 0);
    CHECK(std::abs(roots.values.at(0) - Complex(0, omega)) <= roots.errors.at(0));
    CHECK(roots.errors.at(0) < 1e-6);
}
