// Runs a tape over any trajectory and any kind of number.
#pragma once

#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/quotient.hpp>
#include <tarry/core/expression/root_finder.hpp>
#include <tarry/core/expression/tape.hpp>
#include <tarry/core/numbers/batch.hpp>
#include <tarry/core/numbers/taylor.hpp>
#include <tarry/core/numbers/taylor_batch.hpp>

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <vector>

namespace tarry {

/// Gives the channels at any time. `locate` is called once for each place before `read` is. A trajectory may
/// also decide comparisons, by `compare(slot, a, b)`, and the pieces of tables, by `find_piece(slot, x)`. For
/// a tape with integrals it needs `integrate(low, high, body)`.
template <class T, class Number>
concept Trajectory = requires(T trajectory, int place, int channel, int order, const Number& time) {
    trajectory.locate(place, time);
    { trajectory.read(place, channel, order) } -> std::convertible_to<Number>;
};

/// The derivatives of an elementary function, which follow from its one rule for a derivative.
struct FunctionDerivatives {
    static constexpr int max_order = 6;
    /// Those up to `order` at x.
    FunctionDerivatives(int function, double x, int order);

    /// Derivative k times `unit`^k. The unit is |x| for functions like log, whose derivatives go as x^-k.
    std::array<double, max_order + 1> values{};
    double unit = 1;
};

inline double apply_function(int function, double x) {
    return functions()[function].value(x);
}

inline Batch apply_function(int function, const Batch& x) {
    return functions()[function].batch(x);
}

TaylorBatch apply_function(int function, const TaylorBatch& x);

template <int Order>
Taylor<Order> apply_function(int function, const Taylor<Order>& x) {
    static_assert(Order <= FunctionDerivatives::max_order);
    if (x.is_constant()) return Taylor<Order>::constant(apply_function(function, x.base()));
    const FunctionDerivatives all(function, x.base(), Order);
    Derivatives<Order> derivatives;
    std::copy_n(all.values.begin(), derivatives.size(), derivatives.begin());
    return compose<Order>(derivatives, x, all.unit);
}

template <class Number>
class Evaluator {
    using Traits = NumberTraits<Number>;

public:
    /// The tape must outlive the evaluator.
    explicit Evaluator(const Tape& tape)
        : tape_(&tape), slots_(tape.instructions.size(), Traits::filled(0)) {}

    /// Sets the parameters, and computes all that depends on them alone.
    void bind(std::span<const double> values) {
        bind([&](int index) { return Traits::filled(values[index]); });
    }

    template <std::invocable<int> Parameter>
    void bind(Parameter parameter) {
        NoTrajectory none;
        bind_with(parameter, none);
    }

    /// For a tape with integrals of the parameters alone, which the trajectory computes.
    template <Trajectory<Number> Path>
    void bind(std::span<const double> values, Path& trajectory) {
        bind_with([&](int index) { return Traits::filled(values[index]); }, trajectory);
    }

    /// `memory` has an entry for each of the tape's loops, or none. Threshold delays are sought from its
    /// positive entries, and left in it.
    template <Trajectory<Number> Path>
    void run(Path& trajectory, const Number& time = Traits::filled(0), std::span<Number> memory = {}) {
        time_ = time;
        memory_ = memory;
        execute(tape_->fixed, static_cast<int>(slots_.size()), trajectory);
    }

    /// For a tape that reads no channel.
    void run(const Number& time) {
        NoTrajectory none;
        run(none, time);
    }

    /// Runs some of the instructions, with whole loops, for a caller that fills the other slots itself.
    template <Trajectory<Number> Path>
    void run_part(int begin, int end, Path& trajectory, std::span<Number> memory = {}) {
        memory_ = memory;
        execute(begin, end, trajectory);
    }
    [[nodiscard]] std::span<Number> writable_slots() { return slots_; }

    const Number& operator[](int output) const { return slots_[tape_->outputs[output]]; }
    [[nodiscard]] std::span<const Number> slots() const { return slots_; }
    [[nodiscard]] const Number& time_of(int place) const { return slots_[tape_->places[place]]; }

    /// Why an output is not finite.
    [[nodiscard]] std::string explain(const Graph& graph, int output, int lane = 0) const {
        return tape_->explain(graph, tape_->outputs[output],
                              [&](int slot) { return Traits::lane(slots_[slot], lane); });
    }

private:
    struct NoTrajectory {
        void locate(int /*place*/, const Number& /*time*/) {}
        Number read(int /*place*/, int /*channel*/, int /*order*/) { return Traits::filled(0); }
    };

    template <class Parameter, class Path>
    void bind_with(Parameter parameter, Path& trajectory) {
        for (int i = 0; i < static_cast<int>(slots_.size()); ++i) {
            const Instruction& instruction = tape_->instructions[i];
            if (instruction.op == Op::parameter) slots_[i] = parameter(instruction.index);
            if (instruction.op == Op::constant) slots_[i] = Traits::filled(instruction.value);
        }
        memory_ = {};
        execute(0, tape_->fixed, trajectory);
    }

    template <class Path>
    void execute(int begin, int end, Path& trajectory) {
        for (int i = begin; i < end; ++i) {
            const Instruction& instruction = tape_->instructions[i];
            const auto [a, b, c] = instruction.args;
            Number& result = slots_[i];
            switch (instruction.op) {
                case Op::time: result = time_; break;
                case Op::bound:
                    i = instruction.index;
                    if (tape_->instructions[i].op == Op::root) {
                        solve(i, trajectory);
                    } else {
                        integrate(i, trajectory);
                    }
                    break;
                case Op::at:
                    if (c != 0) trajectory.locate(b, slots_[a]);
                    result = trajectory.read(b, instruction.index, instruction.order);
                    break;
                case Op::hold: result = slots_[a]; break;
                case Op::negate: result = -slots_[a]; break;
                case Op::add: result = slots_[a] + slots_[b]; break;
                case Op::subtract: result = slots_[a] - slots_[b]; break;
                case Op::multiply: result = slots_[a] * slots_[b]; break;
                case Op::divide:
                    if constexpr (Traits::order > 0 && Traits::lanes == 1) {
                        result = series_quotient(a, b);
                    } else {
                        result = slots_[a] / slots_[b];
                    }
                    break;
                case Op::power: result = power(slots_[a], slots_[b]); break;
                case Op::atan2: result = angle(slots_[a], slots_[b]); break;
                case Op::less:
                    if constexpr (requires { trajectory.compare(i, result, result); }) {
                        result = trajectory.compare(i, slots_[a], slots_[b]);
                    } else {
                        result = less(slots_[a], slots_[b]);
                    }
                    break;
                case Op::equal: result = equal(slots_[a], slots_[b]); break;
                case Op::select: result = select(slots_[a], slots_[b], slots_[c]); break;
                case Op::function: result = apply_function(instruction.index, slots_[a]); break;
                case Op::lookup: look_up(i, trajectory); break;
                default: break;
            }
        }
    }

    template <class Path>
    void look_up(int slot, Path& trajectory) {
        const Instruction& instruction = tape_->instructions[slot];
        const Number& x = slots_[instruction.args[0]];
        if constexpr (requires { trajectory.find_piece(slot, x); }) {
            if (instruction.finds_piece) {
                slots_[slot] = trajectory.find_piece(slot, x);
                return;
            }
        }
        const StepFunction& function = *tape_->step_functions[instruction.index];
        for (int lane = 0; lane < Traits::lanes; ++lane)
            Traits::set_lane(slots_[slot], lane, function(Traits::lane(x, lane)));
    }

    /// The product of those factors of `product` that `other` does not share.
    [[nodiscard]] Number product_without(const Product& product, const Product& other = {}) const {
        Number result = Traits::filled(product.sign);
        for (std::size_t i = 0; i < product.factors.size(); ++i) {
            if (!product.shares(i, other)) result = result * slots_[product.factors[i]];
        }
        return result;
    }

    const Expansion& expansion_of(int slot) {
        return expansions_.try_emplace(slot, tape_->instructions, slot).first->second;
    }

    /// Where one term d makes up most of the denominator d + c, the quotient is (a / d) (1 - c / (d + c)),
    /// with the factors that a and d share cancelled.
    [[nodiscard]] Number series_quotient(int a, int b) {
        const Op op = tape_->instructions[b].op;
        const double whole = slots_[b].base();
        if ((op != Op::add && op != Op::subtract) || !std::isnormal(whole)) return slots_[a] / slots_[b];
        const Expansion& below = expansion_of(b);
        const auto dominant = std::find_if(below.terms.begin(), below.terms.end(), [&](const Product& term) {
            double value = term.sign;
            for (const int factor : term.factors) value *= slots_[factor].base();
            return std::abs(value / whole - 1) < 0.1;
        });
        if (dominant == below.terms.end()) return slots_[a] / slots_[b];
        const Expansion& above = expansion_of(a);
        if (!above.has_factor_of(*dominant)) return slots_[a] / slots_[b];

        Number rest = Traits::filled(0);
        for (const Product& term : below.terms) {
            if (&term != &*dominant) rest = rest + product_without(term);
        }
        Number ratio = Traits::filled(0);
        for (const Product& term : above.terms)
            ratio = ratio + product_without(term, *dominant) / product_without(*dominant, term);
        return ratio * (Traits::filled(1) - rest / slots_[b]);
    }

    template <class Path>
    void integrate(int at, Path& trajectory) {
        if constexpr (requires { trajectory.integrate(time_, time_, std::negate<Number>()); }) {
            const Instruction& loop = tape_->instructions[at];
            slots_[at] =
                trajectory.integrate(slots_[loop.args[1]], slots_[loop.args[2]], [&](const Number& x) {
                    slots_[loop.index] = x;
                    execute(loop.index + 1, at, trajectory);
                    return slots_[loop.args[0]];
                });
        }
    }

    /// Finds the root in slot `at`, or leaves there what is not a number.
    template <class Path>
    void solve(int at, Path& trajectory) {
        const Instruction& loop = tape_->instructions[at];
        const Number& value = slots_[loop.args[0]];
        const Number& slope = slots_[loop.args[2]];
        Number& x = slots_[loop.index];
        Number* const remembered = loop.threshold && !memory_.empty() ? &memory_[loop.order] : nullptr;

        std::array<RootFinder, Traits::lanes> finders;
        for (int lane = 0; lane < Traits::lanes; ++lane) {
            const double last = remembered != nullptr ? Traits::lane(*remembered, lane) : 0;
            finders[lane] = {last > 0 ? last : Traits::lane(slots_[loop.args[1]], lane), loop.threshold};
            Traits::set_lane(x, lane, finders[lane].x());
        }
        const auto is_done = [](const RootFinder& finder) { return finder.done(); };
        for (int pass = 1; !std::all_of(finders.begin(), finders.end(), is_done); ++pass) {
            execute(loop.index + 1, at, trajectory);
            for (int lane = 0; lane < Traits::lanes; ++lane) {
                finders[lane].update(Traits::lane(value, lane), Traits::lane(slope, lane));
                if (pass == RootFinder::max_iterations) finders[lane].give_up();
                Traits::set_lane(x, lane, finders[lane].x());
            }
        }
        // Each Newton step in Taylor arithmetic doubles the number of orders that are right.
        for (int right = 1; right <= Traits::order; right *= 2) {
            execute(loop.index + 1, at, trajectory);
            x = x - value / slope;
        }
        slots_[at] = x;
        if (remembered != nullptr) *remembered = x;
    }

    const Tape* tape_;
    std::vector<Number> slots_;
    Number time_ = Traits::filled(0);
    std::span<Number> memory_;
    std::map<int, Expansion> expansions_;  ///< of the sides of quotients, by their slots
};

}  // namespace tarry
