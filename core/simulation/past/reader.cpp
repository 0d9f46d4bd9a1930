#include <tarry/core/simulation/past/reader.hpp>

#include <algorithm>
#include <cmath>

namespace tarry::simulation {
namespace {

/// Newton's trials can stray to where an extension means nothing. They get it for so many widths of the
/// step, or of the piece if that is less.
constexpr double extension_in_roots = 4;
/// A threshold delay that is not yet known is sought from this part of the run so far.
constexpr double first_trial = 1e-9;
/// An implicit delay is solved to so many rounding errors of the time that it reads.
constexpr double root_roundings = 2;

}  // namespace

Reader::Reader(const Tape& tape, std::span<const double> parameters, Past& past, double tolerance)
    : places(tape.places.size()),
      tape_(&tape),
      past_(&past),
      evaluator_(tape),
      memory_(tape.loops),
      switch_in_slot_(tape.instructions.size()),
      tolerance_(tolerance) {
    evaluator_.bind(parameters);
    int roots = 0;
    int integrals = 0;
    const auto depth = [&](Op op) -> int& { return op == Op::root ? roots : integrals; };
    for (int slot = tape.fixed; slot < std::ssize(tape.instructions); ++slot) {
        const Instruction& instruction = tape.instructions[slot];
        if (instruction.op == Op::bound) ++depth(tape.instructions[instruction.index].op);
        if (instruction.op == Op::root || instruction.op == Op::integral) --depth(instruction.op);
        if (instruction.op == Op::root && !instruction.threshold && roots + integrals == 0)
            implicit_roots_.push_back(slot);
        if (instruction.op == Op::less || instruction.finds_piece) {
            switch_in_slot_[slot] = static_cast<int>(switches.size());
            switches.push_back(
                {{},
                 slot,
                 integrals > 0,
                 instruction.finds_piece ? tape.step_functions[instruction.index].get() : nullptr});
        }
        if (instruction.op == Op::at && instruction.args[2] != 0) {
            places[instruction.args[1]].in_root = roots > 0;
            places[instruction.args[1]].in_integral = integrals > 0;
            if (tape.instructions[instruction.args[0]].op == Op::time) present_ = instruction.args[1];
        }
    }
}

/// The distance over the present speed can lie far beyond a threshold delay, where the past is forgotten.
void Reader::start_roots_from_below() {
    for (double& delay : memory_) {
        if (!(delay > 0)) delay = first_trial * (time_ - past_->start());
    }
}

bool Reader::has_read_ahead() const {
    const double latest = time_ + tolerance_ * (std::abs(time_) + past_->step.width);
    return std::ranges::any_of(places, [&](const Place& place) { return place.value > latest; });
}

void Reader::run_unfused(int begin, int end) {
    evaluator_.run_part(begin, end, *this, memory_);
    if (!implicit_roots_.empty()) settle_roots(begin, end);
}

void Reader::settle_roots(int begin, int end) {
    for (const int slot : implicit_roots_) {
        if (slot >= begin && slot < end && refine_root(slot))
            evaluator_.run_part(slot + 1, end, *this, memory_);
    }
}

/// Newton's method stops at a step that is short beside the delay, but a layer in the past can be shorter
/// still. So it goes on here, with the change of the delay as its unknown.
bool Reader::refine_root(int slot) {
    const Instruction& root = tape_->instructions[slot];
    const auto slots = evaluator_.writable_slots();
    const double first = slots[slot];
    if (!std::isfinite(first)) return false;
    const double resolution = root_roundings * epsilon * (std::abs(first) + std::abs(time_));
    const auto is_solved_by = [&](double delay) {
        slots[slot] = slots[root.index] = delay;
        evaluator_.run_part(root.index + 1, slot, *this, memory_);
        return !(std::abs(slots[root.args[0]]) > resolution * std::abs(slots[root.args[2]]));
    };
    if (is_solved_by(first)) return false;
    RootFinder change(0, false);
    for (int pass = 0; pass < RootFinder::max_iterations && !change.done(); ++pass) {
        const double before = change.x();
        change.update(slots[root.args[0]], slots[root.args[2]]);
        if (is_solved_by(first + change.x()) || std::abs(change.x() - before) <= resolution) break;
    }
    return true;
}

void Reader::locate_anew(Place& place) {
    const double time = place.value;
    const double side = holding && (time < place.low || time > place.high) ? held_side(place) : time;
    overlapped |= side >= past_->now();
    past_->locate(place.spot, time, side);
}

double Reader::held_side(Place& place) {
    const double side = std::clamp(place.value, place.low, place.high);
    if (!place.in_root) return side;
    past_->locate(place.spot, place.value, side);
    const double width =
        place.spot.channels != nullptr ? std::min(past_->step.width, 1 / place.spot.pace) : past_->step.width;
    return std::abs(place.value - side) > extension_in_roots * width ? place.value : side;
}

void Reader::Switch::hold(double where) {
    if (pieces == nullptr) {
        low = where < 0 ? -infinity : 0;
        high = where < 0 ? 0 : infinity;
        return;
    }
    const std::size_t number = pieces->piece_at(where);
    low = number > 0 ? pieces->breaks[number - 1] : -infinity;
    high = number < pieces->breaks.size() ? pieces->breaks[number] : infinity;
    piece = pieces->values[number];
}

double Reader::find_piece(int slot, double x) {
    Switch& table = switches[switch_in_slot_[slot]];
    table.value = x;
    return holding && !table.in_integral && !std::isnan(x) ? table.piece : (*table.pieces)(x);
}

double Reader::compare(int slot, double a, double b) {
    Switch& comparison = switches[switch_in_slot_[slot]];
    comparison.value = a - b;
    const bool held = holding && !comparison.in_integral && !std::isnan(comparison.value);
    return held ? static_cast<double>(comparison.high == 0) : less(a, b);
}

}  // namespace tarry::simulation
