#include "testing.hpp"
#include <tarry/problems/bundled.hpp>
#include <tarry/problems/run.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

using namespace tarry;

TEST_CASE("Every bundled problem names its source, and runs to proper ends") {
    REQUIRE_FALSE(bundled_problems().empty());
    for (const auto& [name, text] : bundled_problems()) {
        const Spec spec = parse_spec(text, name);
        CAPTURE(spec.title);
        CHECK_FALSE((spec.title.empty() || spec.description.empty() || spec.source.empty()));
        for (const StepResult& step : run(spec).steps) {
            CAPTURE(step.name, step.message, step.warnings);
            CHECK(step.status == Status::ok);
            for (const Branch& branch : step.branches)
                CHECK(std::ranges::count(branch.ends, End::no_convergence) == 0);
        }
    }
}

TEST_CASE("Schild's circles make Fokker's action stationary, for equal and unequal masses") {
    const auto problems = bundled_problems();
    const Spec spec =
        parse_spec(std::ranges::find(problems, "schild", &BundledProblem::name)->text, "schild");
    for (const StepResult& step : run(spec).steps) {
        REQUIRE(step.branches.at(0).points.size() > 5);
        for (const Point& point : step.branches[0].points) {
            const Model& model = point.model;
            const double w = model.parameter("w");
            const auto speed = [&](const std::string& z) {
                const auto part = [&](const std::string& which) {
                    return point.steady()->state[model.variable_index(fmt::format("{}({})", which, z))];
                };
                return w * std::hypot(part("real"), part("imag"));
            };
            // The action per unit of time. The charges turn by the angle while light passes between them.
            const auto action = [&](double v1, double v2) {
                double angle = 1;
                for (int i = 0; i < 100; ++i)
                    angle = std::sqrt(v1 * v1 + v2 * v2 + 2 * v1 * v2 * std::cos(angle));
                return w * (1 + v1 * v2 * std::cos(angle)) / (angle + v1 * v2 * std::sin(angle)) -
                       model.parameter("m1") * std::sqrt(1 - v1 * v1) -
                       model.parameter("m2") * std::sqrt(1 - v2 * v2);
            };
            const double v1 = speed("z1");
            const double v2 = speed("z2");
            const double h = 1e-6;
            CHECK_THAT((action(v1 + h, v2) - action(v1 - h, v2)) / (2 * h), WithinAbs(0, 1e-8));
            CHECK_THAT((action(v1, v2 + h) - action(v1, v2 - h)) / (2 * h), WithinAbs(0, 1e-8));
        }
    }
}
