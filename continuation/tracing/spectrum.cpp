#include <tarry/continuation/tracing/spectrum.hpp>

#include <algorithm>

namespace tarry {

void Spectrum::set_aside(Complex critical) {
    if (margins.empty()) return;
    const auto watched = std::span(values).first(margins.size());
    const auto rank =
        std::ranges::min_element(watched, {}, [&](Complex value) { return std::abs(value - critical); }) -
        watched.begin();
    std::rotate(values.begin() + rank, values.begin() + rank + 1, values.end());
    margins.erase(margins.begin() + rank);
    if (rank < unstable) --unstable;
}

}  // namespace tarry
