// Work shared among threads.
#pragma once

#include <functional>

namespace tarry {

/// Calls `work` on so many threads, this one included, or on as many as the system grants.
void on_threads(int threads, const std::function<void()>& work);

}  // namespace tarry
