#include <tarry/core/simulation/events/underflow.hpp>

#include <fmt/format.h>

#include <cmath>

namespace tarry::simulation {
namespace {

/// A variable that decays is seen below the first size before it is lost below the second. One that a jump
/// sets to zero is not.
constexpr double deep_size = 1e-200;
constexpr double lost_size = 1e4 * underflow;
constexpr int steps_between_depths = 16;
/// The steps may grow fast once a variable is lost, so each of the next is checked.
constexpr int steps_after_loss = 64;

}  // namespace

UnderflowWatch::UnderflowWatch(const Program& program, Past& past, Dynamics& dynamics)
    : program_(&program), past_(&past), dynamics_(&dynamics), depths_(program.channels.variables) {}

void UnderflowWatch::check(std::span<const double> peaks) {
    bool any_lost = false;
    for (std::size_t k = 0; k < depths_.size(); ++k) {
        const double size = std::abs(past_->step.channels[k][0]);
        Depth& depth = depths_[k];
        if (size > deep_size || peaks[k] <= deep_size) {
            depth = Depth::normal;
        } else if (depth != Depth::lost && (size > 0 || depth == Depth::deep)) {
            depth = size < lost_size ? Depth::lost : Depth::deep;
            close_checks_ = steps_after_loss;
        }
        any_lost |= depth == Depth::lost;
    }
    close_checks_ = std::max(close_checks_ - 1, 0);
    steps_until_check_ = close_checks_ > 0 ? 1 : steps_between_depths;
    Jacobian* const jacobian = any_lost && !warning_ ? dynamics_->jacobian() : nullptr;
    if (jacobian == nullptr) return;
    jacobian->evaluate(0);
    const std::vector<double> growth = jacobian->self_couplings();
    for (std::size_t k = 0; k < depths_.size() && !warning_; ++k) {
        if (depths_[k] != Depth::lost || growth[k] <= 0) continue;
        warning_ = fmt::format(
            "{0} has fallen below {1:g}, where numbers lose their digits, and by t = {2:.7g} its equation "
            "makes it grow again. Its return cannot be trusted: write the equation for log({0})",
            program_->graph.channel_names[k], lost_size, past_->now());
    }
}

}  // namespace tarry::simulation
