#include "testing.hpp"
#include <tarry/tools/figures/drawing/axis.hpp>

#include <cmath>
#include <limits>
#include <random>

using namespace tarry::drawing;

namespace {

std::vector<std::string> labels_of(const Ticks& ticks) {
    std::vector<std::string> labels;
    for (const Tick& tick : ticks.ticks) labels.push_back(utf8(tick.label));
    return labels;
}

double read_back(const Text& label) {
    const std::string_view minus = "−";
    const std::string digits = utf8(label);
    return digits.starts_with(minus) ? -std::stod(digits.substr(minus.size())) : std::stod(digits);
}

}  // namespace

TEST_CASE("ticks are round, and include the ends of a round range") {
    using Labels = std::vector<std::string>;
    CHECK(labels_of(ticks_for({0.5, 3}, 8)) == Labels{"0.5", "1.0", "1.5", "2.0", "2.5", "3.0"});
    CHECK(labels_of(ticks_for({-0.3, 0.1}, 5)) == Labels{"−0.3", "−0.2", "−0.1", "0.0", "0.1"});
    CHECK(labels_of(ticks_for({-10, 950}, 5)) == Labels{"0", "200", "400", "600", "800"});
}

TEST_CASE("the axis's title takes up a power of ten or an offset") {
    const auto title = [](Extent extent) { return utf8(axis_title(symbol("u"), ticks_for(extent, 8))); };
    CHECK(title({0, 5}) == "u");
    CHECK(title({0, 4e9}) == "u / 109");
    CHECK(title({1e-12, 5e-12}) == "u / 10−12");
    CHECK(title({1e6, 1e6 + 3}) == "u − 1000000");
    CHECK(title({-1000.000005, -1000}) == "(u + 1000) / 10−6");
}

TEST_CASE("any range gets a few short labels that read back as their values") {
    std::mt19937 random(1);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution(low, high)(random);
    };
    for (int trial = 0; trial < 5000; ++trial) {
        const double low = between(-1, 1) * std::pow(10, between(-30, 30));
        const Extent extent = padded({low, low + std::abs(low) * std::pow(10, between(-17, 3))}, 0);
        const int max_intervals = 5 + trial % 4;
        const Ticks ticks = ticks_for(extent, max_intervals);
        CAPTURE(trial, extent.low, extent.span(), labels_of(ticks));
        REQUIRE(ticks.ticks.size() >= 2);
        REQUIRE(std::ssize(ticks.ticks) <= max_intervals + 1);
        const double error = 1e-4 * extent.span();
        for (const Tick& tick : ticks.ticks) {
            REQUIRE(Extent{extent.low - error, extent.high + error}.holds(tick.value));
            REQUIRE(tick.label.runs.front().characters.size() <= 8);
            REQUIRE_THAT(ticks.offset + read_back(tick.label) * std::pow(10, ticks.exponent),
                         WithinAbs(tick.value, error));
        }
    }
}

TEST_CASE("a constant gets room around it") {
    CHECK_THAT(padded({2, 2 + 1e-15}, 0).span(), WithinRel(0.4, 1e-9));
    CHECK(padded({0, 0}, 0).span() == 2);
    CHECK(padded({-1e-17, 3e-18}, 0, 1).span() == 2);
    CHECK(padded({0, 1e-17}, 0, 1e-17).span() == 1e-17);
}

TEST_CASE("extreme values leave an axis that can be drawn") {
    constexpr double largest = std::numeric_limits<double>::max();
    Extent unknown;
    unknown.include(std::nan(""));
    unknown.include(HUGE_VAL);
    for (const Extent extent :
         {unknown, Extent{-largest, largest}, Extent{largest, largest}, Extent{0, 1e-320}}) {
        CHECK(ticks_for(padded(extent, usual_margin), 8).ticks.size() >= 2);
    }
}
