#include "specs.hpp"
#include "testing.hpp"
#include <tarry/problems/running/workers.hpp>

#include <sched.h>

#include <future>
#include <set>
#include <thread>

using namespace tarry;

#ifdef __linux__
TEST_CASE("By default a run has one thread for each core of its CPU affinity") {
    cpu_set_t allowed;
    REQUIRE(sched_getaffinity(0, sizeof allowed, &allowed) == 0);
    CHECK(available_cores() == CPU_COUNT(&allowed));

    const std::string sweep =
        R"({"name": "map", "do": "sweep", "over": {"r": [1, 2, 200]}, "each": {"do": "steady", "guess": {"x": 0}}})";
    const Spec spec = parse_spec(wright_with(sweep), "spec");
    std::set<std::thread::id> threads;
    const auto run_on_one_core = [&] {
        cpu_set_t one{};
        CPU_SET(sched_getcpu(), &one);
        if (sched_setaffinity(0, sizeof one, &one) != 0) return 0;
        run(spec, {.cell_ended = [&](const Step& /*step*/, std::size_t /*ended*/, std::size_t /*cells*/) {
                threads.insert(std::this_thread::get_id());
            }});
        return available_cores();
    };
    // A thread of its own leaves the affinity of the other tests alone.
    CHECK(std::async(std::launch::async, run_on_one_core).get() == 1);
    CHECK(threads.size() == 1);
}
#endif
