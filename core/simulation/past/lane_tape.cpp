#include <tarry/core/simulation/past/lane_tape.hpp>

#include <algorithm>

namespace tarry::simulation {
namespace {

/// The slots among an instruction's arguments.
std::span<const int> slots_read_by(const Instruction& instruction) {
    const auto& args = instruction.args;
    return {args.begin(), instruction.op == Op::at ? args.begin() + 1 : std::ranges::find(args, -1)};
}

/// With the same products as `power` takes.
template <class Lanes>
bool raise_by_squaring(Lanes& result, Lanes base, const Lanes& exponents) {
    constexpr double most_squared = 16;
    const double shared = exponents[0];
    auto exponent = shared > 0 && shared <= most_squared ? static_cast<unsigned>(shared) : 0U;
    if ((exponents != exponent).any()) return false;
    for (result.setOnes(); exponent != 0; exponent /= 2, base *= base) {
        if (exponent % 2 == 1) result *= base;
    }
    return true;
}

}  // namespace

template <int Width>
LaneTape<Width>::LaneTape(Reader& reader, int channels, bool is_whole)
    : reader_(&reader),
      time_(is_whole ? channels : 0),
      is_early_(reader.tape().instructions.size(), true),
      lane_of_(is_early_.size(), -1),
      lanes_(time_ + 1, Lanes::Zero()),
      spots_(reader.places.size()) {
    const Tape& tape = reader.tape();
    for (int slot = tape.fixed; slot < std::ssize(is_early_); ++slot) add(slot, is_whole);
    if (!is_whole) hand_over_operands();
    for (std::size_t k = 0; is_whole && k < tape.outputs.size(); ++k)
        outputs_.push_back(lanes_for(tape.outputs[k]));
    fuse_products(early_);
    fuse_products(late_);
}

/// A product that only one sum or difference uses becomes part of that.
template <int Width>
void LaneTape<Width>::fuse_products(std::vector<Operation>& operations) const {
    const Tape& tape = reader_->tape();
    std::vector<int> uses(tape.instructions.size());
    for (const int slot : tape.outputs) ++uses[slot];
    for (const Instruction& instruction : tape.instructions) {
        for (const int operand : slots_read_by(instruction)) ++uses[operand];
    }
    std::vector<Operation*> product_in(lanes_.size());
    for (Operation& operation : operations) {
        if (operation.op == Op::multiply && uses[operation.slot] == 1)
            product_in[operation.result] = &operation;
        if (operation.op == Op::add && product_in[operation.b] == nullptr)
            std::swap(operation.a, operation.b);
        if ((operation.op != Op::add && operation.op != Op::subtract) || product_in[operation.b] == nullptr)
            continue;
        Operation& product = *product_in[operation.b];
        operation.b = product.a;
        operation.c = product.b;
        operation.has_product = true;
        product.result = -1;
    }
    std::erase_if(operations, [](const Operation& operation) { return operation.result < 0; });
}

/// A slot that depends on the parameters alone gets its lanes when it is first used.
template <int Width>
int LaneTape<Width>::lanes_for(int slot) {
    if (lane_of_[slot] < 0) {
        lane_of_[slot] = static_cast<int>(lanes_.size());
        lanes_.push_back(Lanes::Constant(reader_->evaluator().slots()[slot]));
    }
    return lane_of_[slot];
}

template <int Width>
void LaneTape<Width>::add(int slot, bool is_whole) {
    const Instruction& instruction = reader_->tape().instructions[slot];
    const auto operands = slots_read_by(instruction);
    if (instruction.op == Op::time) {
        lane_of_[slot] = time_;
        return;
    }
    if (instruction.op == Op::at && reader_->is_present(instruction.args[1])) {
        is_early_[slot] = false;
        lane_of_[slot] = instruction.index;
        return;
    }
    is_early_[slot] = std::ranges::all_of(operands, [&](int operand) -> bool { return is_early_[operand]; });
    if (!is_early_[slot] && !is_whole) return;
    std::array args = instruction.args;
    std::ranges::transform(operands, args.begin(), [&](int operand) { return lanes_for(operand); });
    Operation operation{instruction.op, lanes_for(slot), args[0], args[1], args[2], slot};
    const int exponent = instruction.args[1];
    if (instruction.op == Op::power && exponent < reader_->tape().fixed &&
        reader_->evaluator().slots()[exponent] == 2) {
        operation.op = Op::multiply;
        operation.b = operation.a;
    }
    if (instruction.op == Op::at && !is_early_[slot]) {
        operation.kept = static_cast<int>(kept_.size());
        kept_.emplace_back();
    }
    (is_early_[slot] ? early_ : late_).push_back(operation);
}

template <int Width>
void LaneTape<Width>::hand_over_operands() {
    const Tape& tape = reader_->tape();
    std::vector<bool> is_wanted(is_early_.size());
    for (const int slot : tape.outputs) is_wanted[slot] = true;
    for (std::size_t slot = 0; slot < is_early_.size(); ++slot) {
        for (const int operand : slots_read_by(tape.instructions[slot]))
            is_wanted[operand] = is_wanted[operand] || !is_early_[slot];
    }
    for (const Operation& operation : early_) {
        if (is_wanted[operation.slot])
            handed_.emplace_back(&reader_->evaluator_.writable_slots()[operation.slot], operation.result);
        if (operation.op == Op::at && operation.c != 0)
            handed_.emplace_back(&reader_->places[operation.b].value, operation.a);
    }
}

template <int Width>
void LaneTape<Width>::find_pieces(Reader::Place& place, Spots& spots, const Lanes& times) {
    const Spot& spot = place.spot;
    spots.is_known = true;
    spots.is_in_history = false;
    for (int lane = 0; lane < Width;) {
        reader_->move_to(place, times[lane]);
        if (spot.channels == nullptr) spots.is_in_history |= !reader_->past_->pin_to_history(place.spot);
        const double from = std::max(spot.start, place.low);
        const double to = std::min(spot.end, place.high);
        const auto [channels, start, pace] = std::tuple(spot.channels, spot.start, spot.pace);
        do {
            spots.channels[lane] = channels;
            spots.starts[lane] = start;
            spots.paces[lane] = pace;
            spots.from[lane] = from;
            spots.to[lane] = to;
        } while (++lane < Width && times[lane] >= from && times[lane] < to);
    }
}

/// From one pass of an iteration to the next, a delay mostly stays on its pieces.
template <int Width>
[[gnu::always_inline]] inline void LaneTape<Width>::locate(int index, const Lanes& times) {
    Reader::Place& place = reader_->places[index];
    Spots& spots = spots_[index];
    spots.has_moved = !spots.is_known || !((times - spots.from).min(spots.to - times).minCoeff() > 0);
    if (spots.has_moved) find_pieces(place, spots, times);
    fill_lanes(spots.fractions,
               [&](int lane) { return (times[lane] - spots.starts[lane]) * spots.paces[lane]; });
}

template <int Width>
void LaneTape<Width>::note_places() {
    for (int k = 0; k < std::ssize(spots_); ++k) {
        if (!spots_[k].is_known) continue;
        Reader::Place& place = reader_->places[k];
        const Lanes lags = lanes_[time_] - times_of(k);
        place.lags.include(lags.minCoeff());
        place.lags.include(lags.maxCoeff());
        place.value = times_of(k)[Width - 1];
    }
}

template <int Width>
TARRY_WIDE_LANES void LaneTape<Width>::read(const Operation& operation) {
    const Instruction& instruction = reader_->tape().instructions[operation.slot];
    if (operation.c != 0) locate(operation.b, lanes_[operation.a]);
    const Spots& spots = spots_[operation.b];
    Lanes& result = lanes_[operation.result];
    if (spots.is_in_history || instruction.order > 0) {
        for (int lane = 0; lane < Width; ++lane) {
            reader_->move_to(reader_->places[operation.b], lanes_[operation.a][lane]);
            result[lane] = reader_->read(operation.b, instruction.index, instruction.order);
        }
        return;
    }
    using Pair = Eigen::Array2d;
    // With copies, which no store can change.
    const auto pair_at = [channel = instruction.index, channels = spots.channels](int lane, int power) {
        return Pair(channels[lane][channel][power], channels[lane + 1][channel][power]);
    };
    if (operation.kept < 0) {
        for (int lane = 0; lane < Width; lane += 2) {
            const auto p = [&](int power) { return pair_at(lane, power); };
            result.template segment<2>(lane) = estrin<Pair>(p, spots.fractions.template segment<2>(lane));
        }
        return;
    }
    Polynomials& kept = kept_[operation.kept];
    for (int lane = 0; spots.has_moved && lane < Width; lane += 2) {
        for (int power = 0; power <= degree; ++power)
            kept[power].template segment<2>(lane) = pair_at(lane, power);
    }
    fill_lanes(result, [&](int lane) {
        return estrin([&](int power) { return kept[power][lane]; }, spots.fractions[lane]);
    });
}

template <int Width>
void LaneTape<Width>::run_by_lane(const Operation& operation) {
    const Instruction& instruction = reader_->tape().instructions[operation.slot];
    const auto value = [&](int lane) {
        const double a = lanes_[operation.a][lane];
        const double b = operation.b < 0 ? 0 : lanes_[operation.b][lane];
        switch (operation.op) {
            case Op::power: return power(a, b);
            case Op::atan2: return angle(a, b);
            case Op::less: return reader_->compare(operation.slot, a, b);
            case Op::equal: return equal(a, b);
            case Op::select: return select(a, b, lanes_[operation.c][lane]);
            case Op::function: return apply_function(instruction.index, a);
            case Op::lookup:
                return instruction.finds_piece ? reader_->find_piece(operation.slot, a)
                                               : (*reader_->tape().step_functions[instruction.index])(a);
            default: return a;
        }
    };
    for (int lane = 0; lane < Width; ++lane) lanes_[operation.result][lane] = value(lane);
}

template <int Width>
TARRY_WIDE_LANES void LaneTape<Width>::run(const std::vector<Operation>& operations) {
    Lanes* const lanes = lanes_.data();
    for (const Operation& operation : operations) {
        Lanes& result = lanes[operation.result];
        const auto a = [&](int lane) { return lanes[operation.a][lane]; };
        const auto b = [&](int lane) { return lanes[operation.b][lane]; };
        const auto c = [&](int lane) { return lanes[operation.c][lane]; };
        if (operation.has_product && operation.op == Op::add) {
            fill_lanes(result, [&](int k) { return a(k) + b(k) * c(k); });
            continue;
        }
        if (operation.has_product) {
            fill_lanes(result, [&](int k) { return a(k) - b(k) * c(k); });
            continue;
        }
        switch (operation.op) {
            case Op::add: fill_lanes(result, [&](int k) { return a(k) + b(k); }); break;
            case Op::subtract: fill_lanes(result, [&](int k) { return a(k) - b(k); }); break;
            case Op::multiply: fill_lanes(result, [&](int k) { return a(k) * b(k); }); break;
            case Op::divide: fill_lanes(result, [&](int k) { return a(k) / b(k); }); break;
            case Op::negate: fill_lanes(result, [&](int k) { return -a(k); }); break;
            case Op::at: read(operation); break;
            default:
                if (operation.op != Op::power ||
                    !raise_by_squaring(result, lanes[operation.a], lanes[operation.b]))
                    run_by_lane(operation);
        }
    }
}

template <int Width>
void LaneTape<Width>::run_early(const Lanes& times) {
    lanes_[time_] = times;
    reader_->time_ = times[Width - 1];
    for (Spots& spots : spots_) spots.is_known = false;
    run(early_);
}

// For the methods of Radau, of Lobatto, and of Dormand and Prince.
template class LaneTape<6>;
template class LaneTape<8>;
template class LaneTape<16>;

}  // namespace tarry::simulation
