#include <tarry/problems/running/workers.hpp>

#include <sched.h>

#include <algorithm>
#include <thread>

namespace tarry {

int available_cores() {
#ifdef __linux__
    if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
    return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

}  // namespace tarry
