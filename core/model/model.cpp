#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/expression/text.hpp>
#include <tarry/core/expression/time_shift.hpp>
#include <tarry/core/model/beside.hpp>
#include <tarry/core/model/equations.hpp>
#include <tarry/core/model/explicit.hpp>
#include <tarry/core/model/forcing.hpp>
#include <tarry/core/model/kernels/infinite_past.hpp>
#include <tarry/core/model/model.hpp>
#include <tarry/core/model/observer.hpp>

#include <algorithm>
#include <set>
#include <utility>

namespace tarry {
namespace {

int index_of(std::string_view name, const std::vector<std::string>& names, const std::string& kind) {
    const auto place = std::find(names.begin(), names.end(), name);
    if (place != names.end()) return static_cast<int>(place - names.begin());
    throw std::invalid_argument("unknown " + kind + " \"" + std::string(name) + "\"." +
                                did_you_mean(name, names));
}

void require_explicit(const Graph& graph, NodeId id, const std::vector<std::string>& path) {
    if (graph.dependence(id).state)
        throw ModelError({{path, 0, "this expression cannot depend on the variables."}});
}

/// `path_of` tells where each node is written.
template <class PathOf>
std::vector<double> constants_of(Graph& graph, const std::vector<NodeId>& nodes,
                                 std::span<const double> parameters, PathOf path_of) {
    for (int k = 0; k < std::ssize(nodes); ++k) {
        require_explicit(graph, nodes[k], path_of(k));
        if (graph.dependence(nodes[k]).time)
            throw ModelError({{path_of(k), 0, "a constant is needed here, and this depends on t."}});
    }
    const Explicit function(graph, nodes, parameters);
    const auto evaluator = function.evaluated(0);
    std::vector<double> values;
    for (int k = 0; k < std::ssize(nodes); ++k) {
        if (!std::isfinite(evaluator[k]))
            throw ModelError({{path_of(k), 0, evaluator.explain(graph, k) + "."}});
        values.push_back(evaluator[k]);
    }
    return values;
}

double constant_of(Graph& graph, NodeId id, std::span<const double> parameters) {
    return constants_of(graph, {id}, parameters, [](int /*which*/) { return std::vector<std::string>(); })
        .front();
}

/// The delay to `time`, unless it is zero or has a name.
std::optional<Delay> discrete_delay(Expr time, const std::vector<double>& parameters) {
    Graph& graph = *time.graph;
    const NodeId lag = lag_of(time).id;
    const Dependence dependence = graph.dependence(lag);
    const NodeId size = graph[lag].op == Op::negate ? graph[lag].args[0] : lag;
    if (graph.is_constant(lag, 0) || graph[size].op == Op::root || !dependence.bound.empty())
        return std::nullopt;
    Delay delay{dependence.state ? "state-dependent" : "time-dependent", to_text(graph, lag)};
    if (!dependence.state && is_autonomous(graph, lag)) {
        delay.kind = "constant";
        delay.value = Explicit(graph, {lag}, parameters)(0).front();
    }
    return delay;
}

/// A memory has no equation of its own, and belongs to the first kernel.
Mistake place_of_equation(const Equations& equations, std::size_t row) {
    return row < equations.equation_keys.size() ? Mistake{equations.path_of_equation(row)}
                                                : equations.kernels.front().place;
}

}  // namespace

Model::Model(std::shared_ptr<const Equations> equations, std::vector<double> values)
    : equations_(std::move(equations)), values_(std::move(values)) {}

Model Model::parse(const std::vector<Formula>& equations, const std::vector<NamedValue>& parameters,
                   const Definitions& definitions) {
    std::vector<double> values;
    for (const NamedValue& parameter : parameters) values.push_back(parameter.value);
    return {std::make_shared<const Equations>(parse_equations(equations, parameters, definitions)), values};
}

int Model::written_variables() const {
    return equations_->written;
}

const std::vector<std::string>& Model::outputs() const {
    return equations_->outputs;
}

const std::vector<std::string>& Model::variables() const {
    return equations_->variables;
}

const std::vector<std::string>& Model::parameters() const {
    return equations_->parameters;
}

const std::vector<std::string>& Model::named_delays() const {
    return equations_->named_delays;
}

int Model::variable_index(std::string_view name) const {
    const auto found = equations_->variable_indices.find(std::string(name));
    return found != equations_->variable_indices.end() ? found->second
                                                       : index_of(name, variables(), "variable");
}

int Model::parameter_index(std::string_view name) const {
    return index_of(name, parameters(), "parameter");
}

double Model::parameter(std::string_view name) const {
    return values_[parameter_index(name)];
}

Model Model::with(const std::vector<NamedValue>& changes) const {
    Model changed = *this;
    for (const auto& [name, value] : changes) {
        const int index = parameter_index(name);
        if (equations_->fixed.contains(index) && value != values_[index])
            throw std::invalid_argument(
                name +
                " shapes the equations, and cannot change. Parse the model again with its other value.");
        changed.values_[index] = value;
    }
    return changed;
}

bool Model::is_fixed(std::string_view parameter) const {
    return equations_->fixed.contains(parameter_index(parameter));
}

bool Model::is_algebraic(int variable) const {
    return variable < std::ssize(equations_->algebraic) && equations_->algebraic[variable];
}

bool Model::is_neutral() const {
    return equations_->is_neutral;
}

bool Model::has_advances() const {
    return equations_->advances;
}

std::vector<Delay> Model::delays() const {
    static_cast<void>(abscissas_of(*equations_, values_));
    std::vector<Delay> found;
    for (const auto& name : named_delays()) {
        const bool threshold = found.size() < equations_->speeds.size();
        found.push_back({threshold ? "threshold" : "implicit",
                         name,
                         {},
                         {{"delays", equations_->delay_keys[found.size()]}, Mistake::in_name}});
    }
    Graph graph = equations_->graph;
    std::set<std::string> seen;
    std::vector<bool> is_visited;
    const auto is_new = [&](NodeId id) { return id >= std::ssize(is_visited) || !is_visited[id]; };
    for (std::size_t row = 0; row < equations_->rates.size(); ++row) {
        const auto list = [&](std::optional<Delay> delay, NodeId written) {
            if (!delay || !seen.insert(delay->text).second) return;
            const auto place = equations_->places.find(written);
            delay->place =
                place != equations_->places.end() ? place->second : place_of_equation(*equations_, row);
            found.push_back(*delay);
        };
        for (const NodeId id : graph.reachable({&equations_->rates[row], 1}, is_new)) {
            is_visited.resize(std::max<std::size_t>(is_visited.size(), id + 1));
            is_visited[id] = true;
            const Node node = graph[id];
            if (node.op == Op::at) list(discrete_delay(graph.expr(node.args[0]), values_), node.args[0]);
            if (node.op != Op::integral || node.threshold || !graph.dependence(id).state) continue;
            list(Delay{"distributed", "from " + (node.cut_off < 0 ? "-inf" : to_text(graph, node.args[1])) +
                                          " to " + (node.cut_off > 0 ? "inf" : to_text(graph, node.args[2]))},
                 id);
        }
    }
    return found;
}

std::optional<Mistake> Model::time_dependence() const {
    const auto first_in = [&](const std::vector<NodeId>& nodes) {
        const auto autonomous = [&](NodeId id) { return is_autonomous(equations_->graph, id); };
        return static_cast<std::size_t>(std::find_if_not(nodes.begin(), nodes.end(), autonomous) -
                                        nodes.begin());
    };
    const std::string cause =
        " depends on time itself, or reads a variable at a time that is not t minus a delay";
    if (const auto i = first_in(equations_->delays); i < named_delays().size()) {
        return Mistake{{"delays", equations_->delay_keys[i]},
                       Mistake::in_name,
                       "the delay " + named_delays()[i] + cause};
    }
    if (const auto i = first_in(equations_->rates); i < equations_->rates.size()) {
        return Mistake{place_of_equation(*equations_, i).path, 0,
                       "the equation for " + variables()[i] + cause};
    }
    if (const auto i = first_in(equations_->output_values); i < outputs().size()) {
        return Mistake{{"outputs", outputs()[i]}, 0, "the output " + outputs()[i] + cause};
    }
    return std::nullopt;
}

std::optional<double> Model::forcing_period() const {
    if (!equations_->forcing_period) return std::nullopt;
    return forcing_period_at(*equations_, values_);
}

std::optional<double> Model::frequency() const {
    return equations_->frame ? std::optional(frequency_) : std::nullopt;
}

Model Model::moving_at(double frequency) const {
    if (!equations_->frame) throw std::invalid_argument("only a model with a symmetry has a frequency");
    Model moving = *this;
    moving.frequency_ = frequency;
    return moving;
}

std::vector<double> Model::values_in_frame() const {
    std::vector<double> values = values_;
    if (equations_->frame) values.push_back(frequency_);
    return values;
}

std::function<double(double)> Model::function_of_time(const std::string& text) const {
    Graph graph;
    const NodeId id = Beside(*this, graph).parse(text);
    require_explicit(graph, id, {});
    return [function = Explicit(graph, {id}, values_)](double time) { return function(time).front(); };
}

double Model::constant(const std::string& text) const {
    Graph graph;
    return constant_of(graph, Beside(*this, graph).parse(text), values_);
}

std::vector<NamedValue> Model::values_of(const std::vector<Formula>& constants) const {
    Graph graph;
    const std::vector<Assignment> assignments = Beside(*this, graph).assignments(constants);
    std::vector<NodeId> nodes;
    for (const Assignment& assignment : assignments) nodes.push_back(assignment.value);
    std::vector<NamedValue> found;
    for (const double value :
         constants_of(graph, nodes, values_, [&](int k) { return std::vector{assignments[k].key}; }))
        found.push_back({variables()[assignments[found.size()].variable], value});
    return found;
}

std::function<std::vector<double>(double)> Model::functions_of_time(
    const std::vector<Formula>& formulas) const {
    Graph graph;
    return Explicit(graph, Beside(*this, graph).functions_of_time(formulas, "guess"), values_);
}

std::vector<NamedValue> Model::completed(std::vector<NamedValue> values) const {
    std::vector<double> state(variables().size());
    std::vector<bool> is_given(state.size());
    for (const auto& [name, value] : values) {
        state[variable_index(name)] = value;
        is_given[variable_index(name)] = true;
    }
    std::vector<NodeId> drives;
    for (const Memory& memory : equations_->memories) drives.push_back(memory.drive);
    if (!drives.empty())
        std::ranges::copy(Observer(*equations_, drives).at_rest(values_, state),
                          state.begin() + equations_->written);
    for (int i = 0; i < std::ssize(state); ++i) {
        if (!is_given[i] && !equations_->needs_start(i))
            values.push_back({variables()[i], std::isfinite(state[i]) ? state[i] : 0});
    }
    return values;
}

Model Model::with_outputs_as_variables() const {
    Equations listing = *equations_;
    for (const std::string& name : std::exchange(listing.outputs, {})) {
        listing.variable_indices[name] = static_cast<int>(listing.variables.size());
        listing.variables.push_back(name);
    }
    listing.output_values.clear();
    return {std::make_shared<const Equations>(std::move(listing)), values_};
}

Model Model::drawn_to_totals() const {
    if (equations_->held_rates.empty()) return *this;
    Equations drawn = *equations_;
    drawn.rates = drawn.held_rates;
    return {std::make_shared<const Equations>(std::move(drawn)), values_};
}

double evaluate_constant(const std::string& text) {
    Graph graph;
    return constant_of(graph, Beside(graph).parse(text), {});
}

}  // namespace tarry
