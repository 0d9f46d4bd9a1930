// Runs a fused tape. A simulation spends most of its time here.
#include <tarry/core/simulation/past/reader.hpp>

namespace tarry::simulation {

void Reader::run(const FusedTape& fused, double time) {
    begin_run(time);
    double* const slots = evaluator_.writable_slots().data();
    const FusedTape::Term* term = fused.terms.data();
    const auto next_sum = [&] {
        double sum = term->factor * *term->value;
        while (!term++->is_last) sum += term->factor * *term->value;
        return sum;
    };
    using Kind = FusedTape::Kind;
    for (const auto& [kind, slot, instruction, end] : fused.operations) {
        // The commonest kinds come first, since tests are foreseen better than a jump through a table.
        if (kind == Kind::sum) {
            slots[slot] = next_sum();
        } else if (kind <= Kind::read) {
            Place& place = places[instruction.args[1]];
            if (kind == Kind::locate) locate_delayed(place, next_sum());
            slots[slot] = past_->read(place.spot, instruction.index, instruction.order);
        } else if (kind <= Kind::divide) {
            const double first = next_sum();
            const double second = next_sum();
            slots[slot] = kind == Kind::multiply ? first * second : first / second;
        } else if (kind == Kind::power) {
            slots[slot] = power(next_sum(), slots[instruction.args[1]]);
        } else if (kind == Kind::function) {
            slots[slot] = apply_function(instruction.index, next_sum());
        } else {
            run_unfused(slot, end);
        }
    }
}

}  // namespace tarry::simulation
