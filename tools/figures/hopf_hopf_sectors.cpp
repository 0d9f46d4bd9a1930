#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/tools/figures/hopf_hopf_sectors.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tarry::drawing {
namespace {

/// The squares s of the amplitudes obey s1' = 2 s1 (mu1 + a11 s1 + a12 s2), s2' = 2 s2 (mu2 + a21 s1 + a22
/// s2).
struct Amplitudes {
    double a11 = 0;
    double a12 = 0;
    double a21 = 0;
    double a22 = 0;

    [[nodiscard]] double determinant() const { return a11 * a22 - a12 * a21; }

    /// The direction in which the amplitudes rest at these squares.
    [[nodiscard]] Xy ray_for(double s1, double s2) const {
        const Xy mu{-a11 * s1 - a12 * s2, -a21 * s1 - a22 * s2};
        return (1 / length(mu)) * mu;
    }

    [[nodiscard]] Sector::Stable stable_at(Xy mu) const {
        using enum Sector::Stable;
        if (mu.x < 0 && mu.y < 0) return steady_state;
        const bool first = a11 < 0 && mu.x > 0 && mu.y < a21 / a11 * mu.x;
        const bool second = a22 < 0 && mu.y > 0 && mu.x < a12 / a22 * mu.y;
        if (first && second) return both_orbits;
        if (first || second) return first ? orbit_1 : orbit_2;
        const double s1 = (a12 * mu.y - a22 * mu.x) / determinant();
        const double s2 = (a21 * mu.x - a11 * mu.y) / determinant();
        return s1 > 0 && s2 > 0 && determinant() > 0 && a11 * s1 + a22 * s2 < 0 ? torus : nothing;
    }
};

double angle_from_first_axis(const Sector& sector) {
    const double angle = std::atan2(sector.ray.y, sector.ray.x);
    return angle < 0 ? angle + 2 * std::numbers::pi : angle;
}

}  // namespace

std::vector<Sector> sectors_of(const Special& hopf_hopf) {
    using enum Sector::Edge;
    const Amplitudes form{coefficient(hopf_hopf, "g2100"), coefficient(hopf_hopf, "g1011"),
                          coefficient(hopf_hopf, "g1110"), coefficient(hopf_hopf, "g0021")};
    if (!std::isfinite(form.determinant()) || form.determinant() == 0 || form.a11 == 0 || form.a22 == 0)
        return {};
    std::vector<Sector> sectors{{hopf_2, {1, 0}},
                                {hopf_1, {0, 1}},
                                {hopf_2, {-1, 0}},
                                {hopf_1, {0, -1}},
                                {torus_1, form.ray_for(1, 0)},
                                {torus_2, form.ray_for(0, 1)}};
    if ((form.a11 < 0) != (form.a22 < 0) && form.determinant() > 0)
        sectors.push_back({three_torus, form.ray_for(std::abs(form.a22), std::abs(form.a11))});
    std::ranges::stable_sort(sectors, {}, angle_from_first_axis);
    for (std::size_t i = 0; i < sectors.size(); ++i)
        sectors[i].stable = form.stable_at(sectors[i].ray + sectors[(i + 1) % sectors.size()].ray);
    return sectors;
}

}  // namespace tarry::drawing
