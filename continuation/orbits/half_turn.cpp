#include <tarry/continuation/orbits/half_turn.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>

#include <numbers>

namespace tarry {
namespace {

/// The curve goes on from where its angle is so far from pi.
constexpr double clear_of_half_turn = 0.03;

}  // namespace

void HalfTurn::accept(const Vector& orbit, double cosine) {
    const double gap = std::acos(std::clamp(-cosine, -1.0, 1.0));
    if (gap < std::min(clear_of_half_turn, gap_)) return;
    parameters_ = orbit.tail(2);
    gap_ = gap;
}

std::optional<HalfTurn::Beyond> HalfTurn::beyond(PeriodicSystem& base, const Vector& orbit) const {
    base.set_reference(orbit);
    if (gap_ == 0 || !has_two_modes(base, orbit, -1)) return std::nullopt;
    Vector change = Vector::Zero(orbit.size());
    change.tail(2) = (orbit.tail(2) - parameters_) * (clear_of_half_turn / gap_);
    Matrix held(orbit.size(), 2);
    held << base.layout().parameter(0).unit(orbit), base.layout().parameter(1).unit(orbit);
    return Beyond{nearer_orbit(base, orbit + change, held), std::numbers::pi - clear_of_half_turn,
                  change.cwiseProduct(base.scales().weights)};
}

}  // namespace tarry
