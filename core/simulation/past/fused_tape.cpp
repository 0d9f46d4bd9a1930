#include <tarry/core/simulation/past/fused_tape.hpp>

#include <algorithm>
#include <utility>

namespace tarry::simulation {
namespace {

class Fuser {
    using Kind = FusedTape::Kind;
    using Term = FusedTape::Term;
    using Sum = std::vector<Term>;

public:
    Fuser(const Tape& tape, const FusedTape::Storage& storage, FusedTape& fused)
        : tape_(tape), storage_(storage), fused_(fused), uses_(size()), waiting_(size()), given_(size()) {}

    void run() {
        for (int slot = tape_.fixed; slot < size(); ++slot) {
            if (is_filled(slot)) continue;
            for (const int operand : operands_of(slot)) ++uses_[operand];
        }
        for (const int output : tape_.outputs) ++uses_[output];
        for (int slot = tape_.fixed; slot < size(); slot = end_of(slot)) {
            if (!is_filled(slot)) fuse(slot);
        }
        for (const int output : tape_.outputs) store(output);
    }

private:
    [[nodiscard]] int size() const { return static_cast<int>(tape_.instructions.size()); }
    [[nodiscard]] bool is_fixed(int slot) const { return slot < tape_.fixed; }

    [[nodiscard]] bool is_filled(int slot) const {
        return !storage_.filled.empty() && storage_.filled[slot] && tape_.instructions[slot].op != Op::time;
    }

    /// The slot after an instruction, or after the loop that it opens.
    [[nodiscard]] int end_of(int slot) const {
        const Instruction& instruction = tape_.instructions[slot];
        return 1 + (instruction.op == Op::bound ? instruction.index : slot);
    }

    [[nodiscard]] std::vector<int> operands_of(int slot) const {
        const Instruction& instruction = tape_.instructions[slot];
        const auto [a, b, c] = instruction.args;
        if (instruction.op == Op::at) return c != 0 ? std::vector{a} : std::vector<int>{};
        std::vector operands{a, b, c};
        std::erase(operands, -1);
        return operands;
    }

    void fuse(int slot) {
        const Instruction& instruction = tape_.instructions[slot];
        const auto [a, b, c] = instruction.args;
        switch (instruction.op) {
            case Op::time: given_[slot] = storage_.time; return;
            case Op::at: return fuse_read(slot);
            case Op::hold: return offer(slot, take(a));
            case Op::negate: return offer(slot, {negated(take_term(a))});
            case Op::add: return is_long(b) ? extend(slot, b, take_term(a)) : extend(slot, a, take_term(b));
            case Op::subtract: return extend(slot, a, negated(take_term(b)));
            case Op::multiply:
                if (is_fixed(a)) return offer(slot, {{storage_.slots[a], address(b)}});
                if (is_fixed(b)) return offer(slot, {{storage_.slots[b], address(a)}});
                return emit(Kind::multiply, slot, take(a), take(b));
            case Op::divide: return emit(Kind::divide, slot, take(a), take(b));
            case Op::power: store(b); return emit(Kind::power, slot, take(a));
            case Op::function: return emit(Kind::function, slot, take(a));
            default: return leave_unfused(slot, end_of(slot));
        }
    }

    void fuse_read(int slot) {
        const Instruction& read = tape_.instructions[slot];
        const auto [time, place, is_first] = read.args;
        if (tape_.instructions[time].op == Op::time) {
            given_[slot] = storage_.state + read.index;
        } else if (is_first != 0) {
            emit(Kind::locate, slot, take(time));
        } else {
            emit(Kind::read, slot);
        }
    }

    void leave_unfused(int begin, int end) {
        for (int slot = begin; slot < end; ++slot) {
            for (const int operand : operands_of(slot)) store(operand);
        }
        auto& operations = fused_.operations;
        if (operations.empty() || operations.back().end != begin) emit(Kind::unfused, begin);
        operations.back().end = end;
    }

    static Term negated(Term term) { return {-term.factor, term.value}; }

    void extend(int slot, int shorter, Term term) {
        Sum sum = take(shorter);
        sum.back().is_last = false;
        sum.push_back(term);
        offer(slot, std::move(sum));
    }

    /// A sum that is used once waits to become part of its user.
    void offer(int slot, Sum sum) {
        waiting_[slot] = std::move(sum);
        if (uses_[slot] > 1) store(slot);
    }

    [[nodiscard]] bool is_long(int slot) const { return waiting_[slot].size() > 1; }

    Sum take(int slot) {
        return waiting_[slot].empty() ? Sum{{1, address(slot)}} : std::exchange(waiting_[slot], {});
    }
    Term take_term(int slot) { return is_long(slot) ? Term{1, address(slot)} : take(slot).front(); }

    const double* address(int slot) {
        if (given_[slot] != nullptr) return given_[slot];
        store(slot);
        return &storage_.slots[slot];
    }

    /// Sees that the slot itself holds its value.
    void store(int slot) {
        if (given_[slot] != nullptr) waiting_[slot] = {{1, std::exchange(given_[slot], nullptr)}};
        if (!waiting_[slot].empty()) emit(Kind::sum, slot, std::exchange(waiting_[slot], {}));
    }

    void emit(Kind kind, int slot, const Sum& first = {}, const Sum& second = {}) {
        fused_.operations.push_back({kind, slot, tape_.instructions[slot]});
        for (const Sum* sum : {&first, &second}) std::ranges::copy(*sum, std::back_inserter(fused_.terms));
    }

    const Tape& tape_;
    const FusedTape::Storage& storage_;
    FusedTape& fused_;
    std::vector<int> uses_;
    std::vector<Sum> waiting_;
    std::vector<const double*> given_;  ///< the time and the state are used where they lie
};

}  // namespace

FusedTape::FusedTape(const Tape& tape, const Storage& storage) {
    Fuser(tape, storage, *this).run();
}

}  // namespace tarry::simulation
