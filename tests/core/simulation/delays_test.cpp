#include "runs.hpp"

using namespace tarry;
using namespace tarry::testing;

namespace {

const Definitions maturation{{{"V(x)", "(0.1 + 2*x^2)/(1 + x^2)"}}, {{"tau", "V(u)", "1"}}};

std::vector<double> exponents(const Model& model, const std::string& history, double end, int count) {
    auto options = from(history, 0, end);
    options.lyapunov = count;
    const auto run = finished(model, options, 1e-8);
    REQUIRE(std::ssize(run.lyapunov) == count);
    return run.lyapunov;
}

}  // namespace

TEST_CASE("a delay may be zero or far below the step") {
    for (const double delay : {0.0, 1e-16, 1e-12}) {
        const auto run = finished(Model::parse({{"u", "-u(t - tau)"}}, {{"tau", delay}}), from("1", 0, 5));
        CHECK_THAT(last(run), WithinRel(std::exp(-5), 1e-9));
        CHECK(run.statistics.steps < 200);
    }
}

TEST_CASE("a delay may vanish at the start") {
    double sum = 0;
    for (int k = 0; k < 30; ++k)
        sum += std::pow(3, k) * std::pow(0.5, k * (k - 1) / 2.0) / std::tgamma(k + 1);
    CHECK_THAT(last(finished(scalar("u(t/2)"), from("1", 0, 3))), WithinRel(sum, 1e-10));
}

TEST_CASE("a threshold delay is right over a history with jumps and a short pulse") {
    auto options = from("if(t < -1, 4, 1) + if(abs(t + 0.5) < 5e-5, 1e4, 0)", 0, 4);
    options.at = {0, 0.5, 1.25, 4};
    const auto run = finished(scalar("0", {.thresholds = {{"tau", "u", "3"}}}), options);
    const std::array expected{1.25, 1.625, 2.0, 3.0};
    for (std::size_t k = 0; k < expected.size(); ++k)
        CHECK_THAT(run.values[1][k], WithinAbs(expected[k], 1e-9));
    CHECK(run.threshold_residual.value() < 1e-9);
}

TEST_CASE("a threshold delay agrees with its differentiated form, and does not drift") {
    const std::string rate = "1.4*exp(-0.2*tau)*V(u)/V(u(t - tau)) - 2*u";
    const auto differentiated =
        Model::parse({{"u", rate}, {"tau", "1 - V(u)/V(u(t - tau))"}}, {}, {maturation.define});
    const auto expected =
        finished(differentiated, {.history = Formulas{{"u", "1"}, {"tau", "1/V(1)"}}, .end = 30});
    const auto run = finished(scalar(rate, maturation), from("1", 0, 30));
    CHECK_THAT(last(run), WithinRel(last(expected), 1e-7));
    CHECK_THAT(last(run, 1), WithinRel(last(expected, 1), 1e-7));
    CHECK(finished(scalar(rate, maturation), from("1", 0, 5000), 1e-8).threshold_residual.value() < 1e-7);
}

TEST_CASE("a threshold delay is found however slow its speed has become, and however late it is") {
    auto options = from("1", 0, 100);
    options.at = {100};
    CHECK_THAT(last(finished(scalar("-u", {.thresholds = {{"tau", "u", "1.5"}}}), options), 1),
               WithinAbs(100.5, 1e-9));
    const auto late = finished(scalar("-u(t - tau)", {.thresholds = {{"tau", "1 + u^2", "0.01"}}}),
                               from("1", 1e7, 1e7 + 1));
    const auto early =
        finished(scalar("-u(t - tau)", {.thresholds = {{"tau", "1 + u^2", "0.01"}}}), from("1", 0, 1));
    CHECK_THAT(last(late), WithinRel(last(early), 1e-6));
}

TEST_CASE("a threshold delay is found from a start at almost no speed") {
    auto options = from("1 + sin(5*t)/2", 0, 5);
    options.initial = {{"u", GENERATE(1e-6, 1e-12)}};
    options.at = {0, 5};
    const auto run = finished(scalar("1 - u", {.thresholds = {{"tau", "u", "1"}}}), options, 1e-9);
    const double first = run.values[1][0];
    CHECK_THAT(first + (std::cos(5 * first) - 1) / 10, WithinAbs(1, 1e-9));
    CHECK_THAT(last(run, 1) - std::exp(-5) * std::expm1(last(run, 1)), WithinAbs(1, 1e-7));
}

TEST_CASE("an integral agrees with its differentiated form over a history with a jump") {
    const std::string integral =
        GENERATE("integral(exp(s - t)*u(s), s, t - 1, t)", "integral(exp(-s)*u(t - s), s, 0, 1)",
                 "integral(if(t - s < 1, exp(s - t), 0)*u(s), s, t - 1.7, t)",
                 "exp(-t)*integral(exp(s)*u(s), s, t - 1, t)");
    CAPTURE(integral);
    const std::string history = "if(t < -0.3, 0, 1)";
    const auto differentiated = Model::parse({{"u", "-3*w"}, {"w", "u - exp(-1)*u(t - 1) - w"}});
    const auto expected =
        finished(differentiated, {.history = Formulas{{"u", history}, {"w", "1 - exp(-0.3)"}}, .end = 5});
    CHECK_THAT(last(finished(scalar("-3*" + integral), from(history, 0, 5))),
               WithinAbs(last(expected), 1e-9));
}

TEST_CASE("an integral keeps its digits while the solution decays") {
    const auto run = [&](double end) {
        return last(finished(scalar("-u + 0.5*integral(u(s), s, t - 1, t)"), from("1", 0, end)));
    };
    const double root = std::log(run(401) / run(400));
    CHECK(run(400) < 1e-50);
    CHECK_THAT(root + 1, WithinAbs(0.5 * -std::expm1(-root) / root, 1e-8));
}

TEST_CASE("an integral may be a constant, have a fixed limit, or have limits that depend on the state") {
    CHECK_THAT(last(finished(scalar("integral(exp(s), s, 0, 1)"), from("0", 0, 1))),
               WithinRel(std::expm1(1), 1e-12));
    CHECK_THAT(last(finished(scalar("-integral(u(s), s, 0, t)"), from("1", 0, 10))),
               WithinAbs(std::cos(10), 1e-9));
    const auto run = finished(scalar("integral(exp(t - s)*u(s), s, t - u, t)/u"), from("exp(t)", 0, 1));
    CHECK_THAT(last(run), WithinRel(std::numbers::e, 1e-10));
}

TEST_CASE("implicit and nested delays are solved for") {
    const auto implicit = scalar("u(t - tau)*exp(tau)", {.implicit = {{"tau", "1 + 0.2*u(t - tau) - tau"}}});
    const auto run = finished(implicit, from("exp(t)", 0, 2));
    CHECK_THAT(last(run), WithinRel(std::exp(2), 1e-10));
    CHECK_THAT(last(run, 1), WithinAbs(1 + 0.2 * std::exp(2 - last(run, 1)), 1e-10));
    CHECK_THAT(last(finished(scalar("u(t - u(t - 1))*exp(u(t - 1))"), from("exp(t)", 0, 2))),
               WithinRel(std::exp(2), 1e-9));
}

TEST_CASE("the exponents of a linear equation are the real parts of its roots") {
    const auto found = exponents(scalar("-u(t - 1)"), GENERATE("1", "0"), 1000, 5);
    const std::array expected{-0.31813, -0.31813, -2.06228, -2.06228, -2.65319};
    for (std::size_t k = 0; k < expected.size(); ++k) CHECK_THAT(found[k], WithinAbs(expected[k], 5e-3));
}

TEST_CASE("a stable orbit has one exponent zero, whatever its delay") {
    const std::vector models{
        scalar("-4.75*u - 5.5*u(t - 1.3 - u)"),
        scalar("1.4*exp(-0.2*tau)*V(u)/V(u(t - tau)) - 2*u", maturation),
        scalar("-2*tanh(u(t - tau))", {.implicit = {{"tau", "1 + 0.15*u(t - tau) - tau"}}}),
        scalar("-u - sign(u(t - 1))")};
    const int which = GENERATE(0, 1, 2, 3);
    CAPTURE(which);
    const auto found = exponents(models[which], "0.5", 2000, which == 3 ? 1 : 2);
    CHECK_THAT(found[0], WithinAbs(0, 3e-3));
    if (found.size() > 1) CHECK(found[1] < -0.01);
}

TEST_CASE("the exponents count how a threshold delay moves, and have no false zero") {
    // About u = 1 the delay changes by minus the integral of the change of u, so this is the linearisation.
    const auto expected = exponents(scalar("-u - integral(u(s), s, t - 1, t)"), "1", 500, 2);
    const auto threshold = exponents(scalar("tau - u", {.thresholds = {{"tau", "u", "1"}}}), "1.1", 500, 2);
    const auto kernel = exponents(scalar("-u - integral(u(t - s), s, 0, 1)"), "1", 100, 2);
    CHECK(expected[0] < -1);
    CHECK_THAT(threshold[0], WithinAbs(expected[0], 0.01));
    CHECK_THAT(kernel[0] + kernel[1], WithinAbs(expected[0] + expected[1], 0.05));
}

TEST_CASE("jumps act on the exponents") {
    auto options = from("1", 0, 200);
    options.lyapunov = 1;
    for (int k = 0; k < 200; ++k) options.jumps.push_back({k + 0.5, {{"u", "2*u"}}});
    CHECK_THAT(finished(scalar("-u"), options).lyapunov.at(0), WithinAbs(std::numbers::ln2 - 1, 5e-3));
}
