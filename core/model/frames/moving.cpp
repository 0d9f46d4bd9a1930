#include <tarry/core/expression/functions.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/frames/moving.hpp>
#include <tarry/core/model/names/names.hpp>

#include <complex>
#include <numbers>
#include <unordered_map>

namespace tarry {
namespace {

/// In units of the frame's rate. No round multiples, which a root of the model might be too.
constexpr std::array following_rates{0.31 * std::numbers::sqrt2, 0.43 * std::numbers::sqrt3};

/// The slice is where the weighted sum of the pairs is real. With weights that no symmetry relates, a branch
/// meets a zero of that sum only where all pairs vanish.
std::vector<std::complex<double>> slice_weights(const Equations& equations) {
    std::vector<std::complex<double>> weights;
    for (double k = 0; const auto& pair : equations.frame->pairs) {
        const bool is_derivative = equations.names->channels[pair[0]].primes > 0;
        weights.push_back(is_derivative ? 0 : std::polar(1 / (1 + 0.7 * k), 0.9 * std::sin(2.3 * k)));
        k += is_derivative ? 0 : 1;
    }
    return weights;
}

std::complex<double> slice_sum(const Equations& equations, std::span<const double> state) {
    const auto weights = slice_weights(equations);
    std::complex<double> sum;
    for (std::size_t k = 0; const auto [x, y] : equations.frame->pairs)
        sum += weights[k++] * std::complex(state[x], state[y]);
    return sum;
}

/// The tangent of a rotation's phase, so that the frame follows a solution of either sign.
Expr slice_phase(Equations& equations) {
    Graph& graph = equations.graph;
    const Frame& frame = *equations.frame;
    if (!frame.shifted.empty()) return at(frame.shifted.front(), graph.time());
    const auto weights = slice_weights(equations);
    Expr real = graph.constant(0);
    Expr imag = real;
    for (std::size_t k = 0; const auto [x, y] : frame.pairs) {
        const std::complex<double> weight = weights[k++];
        real = real + weight.real() * at(x, graph.time()) - weight.imag() * at(y, graph.time());
        imag = imag + weight.imag() * at(x, graph.time()) + weight.real() * at(y, graph.time());
    }
    return imag / real;
}

/// Rewrites expressions in u as expressions in v, as they are seen from the frame at the time t.
class FrameChange {
public:
    /// `speed` is theta' at the time t.
    FrameChange(Equations& equations, Expr speed)
        : equations_(equations), graph_(equations.graph), frame_(*equations.frame), speed_(speed) {
        for (const auto [x, y] : frame_.pairs) {
            partners_[x] = {y, -1};
            partners_[y] = {x, 1};
        }
    }

    void apply() {
        Equations& all = equations_;
        for (auto* roots : {&all.rates, &all.held_rates, &all.delays, &all.speeds, &all.output_values}) {
            for (NodeId& root : *roots) root = seen_from(graph_.time(), root).id;
        }
        for (auto* rates : {&all.rates, &all.held_rates}) {
            for (int row = 0; row < std::ssize(*rates); ++row) {
                if (!all.algebraic[row])
                    (*rates)[row] = (graph_.expr((*rates)[row]) - speed_ * direction(row, graph_.time())).id;
            }
        }
    }

private:
    struct Partner {
        int variable;
        double sign;
    };

    Expr direction(int variable, Expr time) {
        if (const auto partner = partners_.find(variable); partner != partners_.end())
            return partner->second.sign * at(partner->second.variable, time);
        return graph_.constant(frame_.moves(variable) ? 1 : 0);
    }

    /// theta(time) - theta(origin).
    Expr angle_between(Expr origin, Expr time) {
        if (time.id == origin.id) return graph_.constant(0);
        if (!graph_.dependence(speed_.id).state)
            return speed_ * (graph_[origin.id].op == Op::time ? -lag_of(time) : time - origin);
        auto [known, is_new] = angles_.try_emplace({origin.id, time.id});
        if (is_new) {
            const Expr s = graph_.new_bound("s");
            known->second = integral(delayed(speed_, s), s, origin, time);
        }
        return known->second;
    }

    Expr read(const Node& node, Expr origin) {
        const Expr time = graph_.expr(node.args[0]);
        if (!frame_.moves(node.index)) return graph_.add(node);
        const auto unturned = [&](int variable) {
            return node.order == 0
                       ? at(variable, time)
                       : at(variable, time, 1) + delayed(speed_, time) * direction(variable, time);
        };
        const Expr angle = angle_between(origin, time);
        const auto partner = partners_.find(node.index);
        if (partner == partners_.end())
            return node.order == 0 ? unturned(node.index) + angle : unturned(node.index);
        const auto [other, sign] = partner->second;
        return call("cos", angle) * unturned(node.index) + sign * call("sin", angle) * unturned(other);
    }

    Expr seen_from(Expr origin, NodeId top) {
        std::unordered_map<NodeId, NodeId>& done = seen_[origin.id];
        const auto is_open = [&](NodeId id) { return graph_.dependence(id).state && !done.contains(id); };
        const auto result = [&](NodeId id) { return id >= 0 && done.contains(id) ? done.at(id) : id; };
        for (const NodeId id : graph_.reachable({&top, 1}, is_open)) {
            if (!is_open(id)) continue;
            Node node = graph_[id];
            const NodeId body = node.args[0];
            for (NodeId& argument : node.args) argument = result(argument);
            // Seen from its own time, such a body stays free of t, and so needs no quadrature.
            if (frame_.invariant_integrals.contains(id))
                node.args[0] = seen_from(graph_.add({.op = Op::bound, .index = node.index}), body).id;
            done[id] = (node.op == Op::at ? read(node, origin) : graph_.add(node)).id;
        }
        return graph_.expr(result(top));
    }

    Equations& equations_;
    Graph& graph_;
    const Frame& frame_;
    Expr speed_;
    std::unordered_map<int, Partner> partners_;
    std::map<std::pair<NodeId, NodeId>, Expr> angles_;
    std::map<NodeId, std::unordered_map<NodeId, NodeId>> seen_;  ///< by origin
};

Expr new_variable(Equations& equations, const std::string& name) {
    equations.variables.push_back(name);
    equations.algebraic.push_back(false);
    equations.graph.channel_names.push_back(name);
    return at(static_cast<int>(equations.variables.size()) - 1, equations.graph.time());
}

void append_rate(Equations& equations, Expr rate) {
    equations.rates.push_back(rate.id);
    if (!equations.held_rates.empty()) equations.held_rates.push_back(rate.id);
}

}  // namespace

Equations in_uniform_frame(const Equations& equations) {
    Equations moving = equations;
    FrameChange(moving, moving.graph.parameter(static_cast<int>(equations.parameters.size()))).apply();
    return moving;
}

Equations in_following_frame(const Equations& equations) {
    Equations moving = equations;
    const double first = following_rates[0] * equations.frame->rate;
    const double second = following_rates[1] * equations.frame->rate;
    const Expr phase = slice_phase(moving);
    FrameChange(moving, new_variable(moving, "frequency") + (first + second) * phase).apply();
    append_rate(moving, first * second * phase);
    moving.decays.insert(moving.decays.end(), {first, second});
    return moving;
}

/// A gain on the highest derivatives changes the momentum that such a model conserves.
Equations in_held_frame(const Equations& equations, int frequency) {
    Equations moving = equations;
    Graph& graph = moving.graph;
    const Frame& frame = *equations.frame;
    FrameChange(moving, graph.parameter(frequency)).apply();
    const Expr torque = new_variable(moving, "torque");
    for (int row = 0; row < equations.written; ++row) {
        const Channel& channel = equations.names->channels[row];
        if (channel.has_successor() || equations.algebraic[row] || !frame.moves(channel.member->channel))
            continue;
        const bool shifts = std::ranges::count(frame.shifted, channel.member->channel) > 0;
        const Expr push = shifts ? torque : torque * at(row, graph.time());
        for (auto* rates : {&moving.rates, &moving.held_rates}) {
            if (!rates->empty()) (*rates)[row] = (graph.expr((*rates)[row]) + push).id;
        }
    }
    append_rate(moving, frame.rate * frame.rate * slice_phase(moving));
    return moving;
}

std::optional<Equations> in_frame(const Equations& equations, const Lowering& how) {
    if (!equations.frame || !how.moves) return std::nullopt;
    if (how.for_orbits || !how.follows) return in_uniform_frame(equations);
    return how.held_frequency ? in_held_frame(equations, *how.held_frequency) : in_following_frame(equations);
}

bool needs_gauss_rules(const Model& model) {
    const auto moving = in_frame(model.equations(), {.follows = false});
    return lower(moving ? *moving : model.equations(), model.values_in_frame(), {.kernel_panels = 1})
        .has_kernels;
}

double phase_on_slice(const Equations& equations, std::span<const double> state) {
    const Frame& frame = *equations.frame;
    return frame.shifted.empty() ? std::arg(slice_sum(equations, state)) : state[frame.shifted.front()];
}

std::vector<double> steering_at(const Equations& equations, std::span<const double> state) {
    const Frame& frame = *equations.frame;
    const double gain = (following_rates[0] + following_rates[1]) * frame.rate;
    std::vector<double> factors(state.size());
    if (!frame.shifted.empty()) {
        factors[frame.shifted.front()] = gain;
        return factors;
    }
    const auto weights = slice_weights(equations);
    const double sum = slice_sum(equations, state).real();
    for (std::size_t k = 0; const auto [x, y] : frame.pairs) {
        factors[x] = gain * weights[k].imag() / sum;
        factors[y] = gain * weights[k++].real() / sum;
    }
    return factors;
}

}  // namespace tarry
