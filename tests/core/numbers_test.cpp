// Reading numbers, and computing with batches of them.
#include "testing.hpp"
#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/expression/tokens.hpp>

#include <limits>
#include <random>

using namespace tarry;

namespace {

using Limits = std::numeric_limits<double>;

}  // namespace

TEST_CASE("A number is read to the nearest double, and ends where its digits do") {
    const auto [text, read, value] = GENERATE(table<std::string, std::string, double>({
        {"0.1+", "0.1", 0.1},
        {".5u", ".5", 0.5},
        {"2.", "2.", 2},
        {"2.e3", "2.e3", 2000},
        {"1.5.2", "1.5", 1.5},
        {"1E-3", "1E-3", 1e-3},
        {"1e+2e3", "1e+2", 100},
        {"2e", "2", 2},
        {"2e-u", "2", 2},
        {"2exp(1)", "2", 2},
        {"0x10", "0", 0},
        {"1,5", "1", 1},
        {"0e-999", "0e-999", 0},
        {"9007199254740993", "9007199254740993", 9007199254740992.0},
        {"9007199254740993.0000000001", "9007199254740993.0000000001", 9007199254740994.0},
        {"1.7976931348623157e308", "1.7976931348623157e308", Limits::max()},
        {"5e-324", "5e-324", Limits::denorm_min()},
    }));
    const Token first = tokenise(text).front();
    CHECK(first.text == read);
    CHECK(first.value == value);
}

TEST_CASE("A number that overflows or underflows to zero is refused") {
    const std::string text = GENERATE("1.8e308", "1e-400", "1e99999999999999999999");
    CHECK_THROWS_AS(tokenise(text), SyntaxError);
}

TEST_CASE("Batches agree with scalars over the whole range of doubles") {
    const double size =
        GENERATE(0.0, Limits::denorm_min(), 1e-310, 1e-300, 1e-9, 0.7, 30.0, 707.9, 708.5, 709.7, 720.0,
                 745.0, 746.0, 1e6, 1e300, Limits::infinity(), Limits::quiet_NaN());
    const double x = GENERATE(1, -1) * size;
    // The other lanes must not matter.
    Batch batch = Batch::Constant(GENERATE(0.5, Limits::quiet_NaN()));
    batch[3] = x;
    for (const Function& function : functions()) {
        const double expected = function.value(x);
        const double found = function.batch(batch)[3];
        CAPTURE(function.name, x, expected, found);
        if (std::isnan(expected)) {
            CHECK(std::isnan(found));
        } else {
            CHECK((found == expected || std::abs(found / expected - 1) < 1e-14));
        }
    }
}

TEST_CASE("A batch of Taylor series agrees with single ones") {
    using Series = Taylor<TaylorBatch::order>;
    // The infinitesimals that are in use, and whether the coefficients are real.
    const unsigned sets = GENERATE(2U, 4U, 8U);
    const bool is_real = GENERATE(true, false);
    std::mt19937 random(sets);
    std::uniform_real_distribution<double> draw(0.2, 1.8);
    const auto any_series = [&] {
        TaylorBatch series;
        for (unsigned set = 0; set < sets; ++set) {
            series.add(set, ComplexBatch::NullaryExpr([&] {
                           return std::complex{draw(random), is_real ? 0 : draw(random) - 1};
                       }));
        }
        return series;
    };
    const TaylorBatch a = any_series();
    const TaylorBatch b = any_series();
    const auto check = [&](const auto& operation) {
        const TaylorBatch all = operation(a, b, NumberTraits<TaylorBatch>::filled);
        for (int lane = 0; lane < batch_width; ++lane) {
            const Series one = operation(a.lane(lane), b.lane(lane), Series::constant);
            double miss = 0;
            for (unsigned set = 0; set < Series::size; ++set) {
                const auto expected = one.coefficients[set];
                miss += std::abs(all.coefficient(set)[lane] - expected) / (1 + std::abs(expected));
            }
            REQUIRE(miss < 1e-10);
        }
    };
    check([](const auto& x, const auto& y, auto /*number*/) { return -x * y + (x - y) / (x + y); });
    check([](const auto& x, const auto& y, auto /*number*/) { return power(x, y) + angle(y, x); });
    check([](const auto& x, const auto& y, auto /*number*/) { return select(less(x, y), x * x, y); });
    for (const double exponent : {2.0, 3.0, -1.5, 10.0})
        check([&](const auto& x, const auto& /*y*/, auto number) { return power(x, number(exponent)); });
    for (int function = 0; function < std::ssize(functions()); ++function) {
        CAPTURE(functions()[function].name);
        if (!std::isfinite(apply_function(function, 0.1))) continue;
        check([&](const auto& x, const auto& /*y*/, auto number) {
            return apply_function(function, number(0.4) * x);
        });
    }
}
