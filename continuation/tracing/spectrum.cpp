#include <tarry/continuation/tracing/spectrum.hpp>

#include <algorithm>

namespace tarry {

Eigenvalue Eigenvalue::root(Complex value, double error, double rate) {
    const double unit = std::abs(value.real()) + rate;
    return {value, error, {value.real() / unit, error / unit}};
}

Eigenvalue Eigenvalue::multiplier(Complex value, double error) {
    const double modulus = std::abs(value);
    return {value, error, {(modulus - 1) / (modulus + 1), error / (modulus + 1)}};
}

int Spectrum::nearest(Complex value) const {
    const auto distance = [&](const Eigenvalue& each) { return std::abs(each.value - value); };
    return static_cast<int>(std::ranges::min_element(watched, {}, distance) - watched.begin());
}

int Spectrum::computed_count() const {
    return static_cast<int>(
        std::ranges::count_if(watched, [](const Eigenvalue& each) { return each.margin.value > 0; }));
}

Count Spectrum::count() const {
    Count count;
    for (const Eigenvalue& each : watched) {
        count.least += each.side() > 0 ? 1 : 0;
        count.most += each.side() >= 0 ? 1 : 0;
    }
    return count;
}

std::vector<Complex> Spectrum::values() const {
    std::vector<Complex> all;
    for (const Eigenvalue& each : watched) all.push_back(each.value);
    all.insert(all.end(), aside.begin(), aside.end());
    return all;
}

void Spectrum::set_aside(Complex critical) {
    if (watched.empty()) return;
    const auto found = watched.begin() + nearest(critical);
    // Its distance from the exact value shows the error of the solution, which any copy of it shares.
    const double miss = 2 * std::abs(found->value - critical);
    aside.push_back(found->value);
    watched.erase(found);
    for (Eigenvalue& other : watched) {
        const double distance = std::abs(other.value - critical);
        if (distance <= miss && other.side() != 0) other.margin.error += std::abs(other.margin.value);
    }
}

void Spectrum::count_into(Point& point) const {
    const auto [least, most] = count();
    point.unstable = tells_stability ? least + unwatched : 0;
    point.uncertain = tells_stability ? most - least : 0;
}

}  // namespace tarry
