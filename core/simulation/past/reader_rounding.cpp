// A running analysis of rounding error, which tells what no step size and no root finder can resolve.
#include <tarry/core/simulation/past/reader.hpp>

#include <cmath>

namespace tarry::simulation {

double Reader::slope_of(const Instruction& read) {
    const int place = read.args[1];
    return is_given(place) ? 0 : past_->read(places[place].spot, read.index, read.order + 1);
}

void Reader::estimate_rounding(std::vector<double>& errors) {
    const auto slots = evaluator_.slots();
    errors.assign(slots.size(), 0);
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
        const Instruction& instruction = tape_->instructions[slot];
        const auto [a, b, c] = instruction.args;
        const double value = slots[slot];
        const auto size = [&](int of) { return std::abs(slots[of]); };
        double passed_on = 0;
        switch (instruction.op) {
            case Op::at: passed_on = errors[a] * std::abs(slope_of(instruction)); break;
            case Op::hold:
            case Op::negate: passed_on = errors[a]; break;
            case Op::add:
            case Op::subtract: passed_on = errors[a] + errors[b]; break;
            case Op::multiply: passed_on = errors[a] * size(b) + errors[b] * size(a); break;
            case Op::divide: passed_on = (errors[a] + errors[b] * std::abs(value)) / size(b); break;
            case Op::power: passed_on = std::abs(power(slots[a] + errors[a], slots[b]) - value); break;
            case Op::function:
                passed_on = std::abs(apply_function(instruction.index, slots[a] + errors[a]) - value);
                break;
            case Op::select: passed_on = errors[slots[a] != 0 ? b : c]; break;
            case Op::root: passed_on = errors[a] / size(c); break;
            case Op::integral: passed_on = errors[a] * std::abs(slots[c] - slots[b]); break;
            default: break;
        }
        const double error = passed_on + epsilon * std::abs(value);
        errors[slot] = std::isfinite(error) ? error : 0;
    }
}

}  // namespace tarry::simulation
