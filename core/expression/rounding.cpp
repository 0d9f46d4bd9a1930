#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/rounding.hpp>

#include <cmath>
#include <limits>

namespace tarry {
namespace {

/// How far f moves when x is off by `error`. The difference is taken over a longer step, so that its own
/// rounding does not swamp it, and backwards at the end of f's domain.
template <class Function>
double passed_through(Function f, double x, double error, double value) {
    constexpr double stretch = 64;
    if (error == 0) return 0;
    const double ahead = f(x + stretch * error);
    return std::abs((std::isfinite(ahead) ? ahead : f(x - stretch * error)) - value) / stretch;
}

}  // namespace

std::vector<double> rounding_errors(const Tape& tape, std::span<const double> slots) {
    constexpr double one_rounding = std::numeric_limits<double>::epsilon() / 2;
    std::vector<double> errors(slots.size());
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
        const Instruction& instruction = tape.instructions[slot];
        const auto [a, b, c] = instruction.args;
        const double value = slots[slot];
        const auto size = [&](int of) { return std::abs(slots[of]); };
        double inherited = 0;
        switch (instruction.op) {
            case Op::hold:
            case Op::negate: inherited = errors[a]; break;
            case Op::add:
            case Op::subtract: inherited = errors[a] + errors[b]; break;
            case Op::multiply: inherited = errors[a] * size(b) + errors[b] * size(a); break;
            case Op::divide: inherited = errors[a] / size(b) + errors[b] / size(b) * size(slot); break;
            case Op::power:
                inherited = slots[a] == 0 ? std::pow(errors[a], slots[b]) * (slots[b] > 0 ? 1 : 0)
                                          : size(slot) * size(b) * (errors[a] / size(a) + one_rounding);
                if (slots[a] > 0 && slots[b] != std::round(slots[b]))
                    inherited += std::abs(value * std::log(slots[a])) * errors[b];
                break;
            case Op::atan2: {
                const double radius = std::hypot(slots[a], slots[b]);
                inherited = (size(b) / radius * errors[a] + size(a) / radius * errors[b]) / radius;
                break;
            }
            case Op::function:
                inherited = passed_through(functions()[instruction.index].value, slots[a], errors[a], value);
                break;
            case Op::select: inherited = errors[slots[a] != 0 ? b : c]; break;
            case Op::root: inherited = errors[a] / size(c); break;
            default: break;
        }
        const double own = std::isfinite(value) ? one_rounding * std::abs(value) : 0;
        errors[slot] = own + (std::isfinite(inherited) ? inherited : 0);
    }
    return errors;
}

}  // namespace tarry
