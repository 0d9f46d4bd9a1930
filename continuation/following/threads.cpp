#include <tarry/continuation/following/threads.hpp>

#include <future>
#include <system_error>
#include <vector>

namespace tarry {

void on_threads(int threads, const std::function<void()>& work) {
    std::vector<std::future<void>> others;
    try {
        while (std::ssize(others) + 1 < threads) others.push_back(std::async(std::launch::async, work));
    } catch (const std::system_error&) {
        // Those that did start share all the work.
    }
    work();
    for (auto& other : others) other.get();
}

}  // namespace tarry
