// Reading numbers, and computing with batches of them.
#include "testing.hpp"
#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/tokens.hpp>

#include <limits>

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
