#include "testing.hpp"
#include <tarry/problems/bundled.hpp>
#include <tarry/problems/run.hpp>

#include <algorithm>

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
