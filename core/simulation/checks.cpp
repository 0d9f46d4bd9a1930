// What can be found wrong with a run's options before it is made.
#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/model/beside.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace tarry {
namespace {

constexpr double least_tolerance = 1e-14;
constexpr double greatest_tolerance = 1e-1;
constexpr double max_fixed_steps = 1e10;
constexpr double max_outputs = 1e8;
constexpr int max_exponents = 200;
/// The run must be at least this part of its times, for them to resolve its steps.
constexpr double least_duration = 1e-10;

using Path = std::vector<std::string>;

class Checker {
public:
    Checker(const Model& model, const SimulationOptions& options) : model_(model), options_(options) {}

    void run() {
        require(
            !model_.has_advances(), {"history"},
            R"(equations with "advances" read the future, so no history fixes a solution. Compute steady states or orbits.)");
        std::visit([this](const auto& history) { check_history(history); }, options_.history);
        std::set<std::string> seen;
        for (const auto& [name, value] : options_.initial) {
            check_variable({"initial", name}, seen);
            require(std::isfinite(value), {"initial", name}, "the value must be a finite number.");
        }
        check_method();
        if (model_.equations().has_algebraic()) check_method_for_algebraic();
        if (check_time()) {
            check_outputs();
            check_spacing(options_.step, "step", max_fixed_steps);
            check_jump_times();
        }
        check_jump_values();
        if (options_.section) check_section(*options_.section);
        check_exponents();
        if (!mistakes_.empty()) throw ModelError(mistakes_);
    }

private:
    void report(const Path& path, std::size_t offset, const std::string& cause) {
        mistakes_.push_back({path, offset, fmt::format("{}: {}", fmt::join(path, "."), cause)});
    }

    bool require(bool holds, const Path& path, const std::string& cause) {
        if (!holds) report(path, 0, cause);
        return holds;
    }

    [[nodiscard]] bool is_within_run(double time) const {
        return time >= options_.start && time <= options_.end;
    }
    [[nodiscard]] std::string outside_run(double time) const {
        return fmt::format("{} lies outside the run, which is from {} to {}.", time, options_.start,
                           options_.end);
    }

    /// The path ends with the name.
    void check_variable(const Path& path, std::set<std::string>& seen) {
        const std::string& name = path.back();
        if (!model_.equations().variable_indices.contains(name)) {
            report(path, Mistake::in_name,
                   fmt::format("unknown variable \"{}\".{}", name, did_you_mean(name, model_.variables())));
        } else if (!seen.insert(name).second) {
            report(path, Mistake::in_name, name + " is given twice.");
        }
    }

    /// What the expression depends on.
    Dependence check_expression(const Path& path, const std::string& text) {
        try {
            Graph graph;
            return graph.dependence(Beside(model_, graph).parse(text));
        } catch (const ModelError& error) {
            for (const Mistake& mistake : error.mistakes()) report(path, mistake.offset, mistake.message);
            return {};
        }
    }

    /// Reports the mistakes of `work` under `path`, followed by the key that each lies in.
    void check_under(const Path& path, const std::function<void(Beside&)>& work) {
        try {
            Graph graph;
            Beside beside(model_, graph);
            work(beside);
        } catch (const ModelError& error) {
            for (const Mistake& mistake : error.mistakes()) {
                Path whole = path;
                if (mistake.path.size() == 1) whole.push_back(mistake.path.front());
                report(whole, mistake.path.size() > 1 ? 0 : mistake.offset, mistake.message);
            }
        }
    }

    void check_history(const std::vector<Formula>& formulas) {
        check_under({"history"}, [&](Beside& beside) { beside.functions_of_time(formulas, "history"); });
    }

    void check_history(const HistoryFunction& function) {
        require(static_cast<bool>(function), {"history"}, "the function is empty.");
    }

    void check_history(const DenseSolution& earlier) {
        const auto& mesh = earlier.mesh;
        const bool whole =
            mesh.size() > 1 && earlier.degree >= 0 && earlier.variables == std::ssize(model_.variables()) &&
            std::ranges::adjacent_find(mesh, std::not_fn(std::less())) == mesh.end() &&
            earlier.coefficients.size() == (mesh.size() - 1) * earlier.variables * (earlier.degree + 1);
        require(whole, {"history"}, "the earlier run is empty, or is not one of this model.");
    }

    void check_method() {
        const auto methods = simulation_methods();
        require(options_.method.empty() || std::ranges::count(methods, options_.method) > 0, {"method"},
                fmt::format("unknown method \"{}\". The methods are {}.", options_.method,
                            fmt::join(methods, ", ")));
        require(options_.tolerance >= least_tolerance && options_.tolerance <= greatest_tolerance,
                {"tolerance"},
                fmt::format("it must lie between {} and {}.", least_tolerance, greatest_tolerance));
        require(
            options_.locating == Locating::exact || options_.step, {"breaking_points"},
            R"(an approximate breaking point would escape the control of error. Give a fixed "step", or write true.)");
    }

    void check_method_for_algebraic() {
        const std::string& method = options_.method;
        require(
            !method.starts_with("fcrk") && method != "dop853", {"method"},
            R"(an explicit method cannot solve for algebraic variables. Remove "method", or make it "radau".)");
        require(options_.breaking_points && options_.locating == Locating::exact, {"breaking_points"},
                "algebraic variables may jump at breaking points, which must therefore be located exactly. "
                "Remove "
                "this key.");
    }

    /// An algebraic variable would at once jump back to the value of its equation.
    void check_targets(const Path& path, const std::vector<Assignment>& assignments) {
        for (const Assignment& assignment : assignments) {
            Path whole = path;
            whole.push_back(assignment.key);
            if (!model_.is_algebraic(assignment.variable)) continue;
            report(
                whole, Mistake::in_name,
                fmt::format("{} is algebraic, so its equation gives its value. Set a variable that it reads.",
                            model_.variables()[assignment.variable]));
        }
    }

    bool check_time() {
        const double duration = options_.end - options_.start;
        return require(std::isfinite(duration) && duration > 0, {"time"},
                       fmt::format("the run must end after it starts, and is from {} to {}.", options_.start,
                                   options_.end)) &&
               require(duration > least_duration * std::abs(options_.start), {"time"},
                       "the run is too short for times of this size. Start it nearer to 0.");
    }

    void check_spacing(const std::optional<double>& spacing, const std::string& key, double most) {
        if (!spacing ||
            !require(std::isfinite(*spacing) && *spacing > 0, {key}, "it must be a positive number."))
            return;
        const double count =
            std::max({options_.end - options_.start, 1e-4 * std::abs(options_.end)}) / *spacing;
        require(count <= most, {key},
                fmt::format("{} is too short: it fits more than {:g} times into the run.", *spacing, most));
    }

    void check_outputs() {
        const auto& at = options_.at;
        require(at.empty() || !options_.every, {"every"}, R"(give "at" or "every", and not both.)");
        check_spacing(options_.every, "every", max_outputs);
        const auto outside = std::ranges::find_if(at, [&](double time) { return !is_within_run(time); });
        if (outside != at.end()) report({"at"}, 0, outside_run(*outside));
        require(std::ranges::is_sorted(at), {"at"}, "the times must rise.");
    }

    void check_jump_times() {
        for (int index = 0; const Jump& jump : options_.jumps) {
            require(!jump.when.empty() || is_within_run(jump.at), {"jumps", std::to_string(index++), "at"},
                    outside_run(jump.at));
        }
    }

    void check_jump_values() {
        for (int index = 0; const Jump& jump : options_.jumps) {
            const std::string number = std::to_string(index++);
            const Path path{"jumps", number, "set"};
            check_under(path, [&](Beside& beside) { check_targets(path, beside.assignments(jump.set)); });
            if (jump.when.empty()) continue;
            check_condition({"jumps", number, "when"}, jump.when);
            check_direction({"jumps", number, "direction"}, jump.direction);
            require(options_.lyapunov == 0, {"lyapunov"},
                    "exponents are not computed across jumps that the state triggers.");
        }
    }

    [[nodiscard]] bool is_comparison(const std::string& text) const {
        Graph graph;
        const NodeId id = Beside(model_, graph).parse(text);
        const bool is_negated = graph[id].op == Op::subtract && graph.is_constant(graph[id].args[0], 1);
        const Op op = graph[is_negated ? graph[id].args[1] : id].op;
        return op == Op::less || op == Op::equal;
    }

    void check_condition(const Path& path, const std::string& when) {
        const std::size_t before = mistakes_.size();
        const bool constant = check_expression(path, when).none();
        require(!constant || mistakes_.size() > before, path,
                "this is constant, and never passes through zero.");
        require(
            mistakes_.size() > before || !is_comparison(when), path,
            R"(a comparison is 0 or 1, and never passes through zero. Write a difference, such as "u - 1".)");
    }

    void check_direction(const Path& path, int direction) {
        require(std::abs(direction) <= 1, path, "it is 1 for rising, -1 for falling, or 0 for both.");
    }

    void check_section(const Section& section) {
        if (section.when != Section::stroboscopic || !model_.forcing_period())
            check_condition({"section", "when"}, section.when);
        for (int index = 0; const auto& text : section.record) {
            const Path path{"section", "record", std::to_string(index++)};
            if (model_.equations().variable_indices.contains(text) && !text.starts_with('[')) continue;
            check_expression(path, text);
        }
        check_direction({"section", "direction"}, section.direction);
    }

    void check_exponents() {
        const int most =
            model_.delays().empty() ? static_cast<int>(model_.variables().size()) : max_exponents;
        require(options_.lyapunov >= 0 && options_.lyapunov <= most, {"lyapunov"},
                fmt::format("for this model the number of exponents lies between 0 and {}.", most));
        require(
            options_.lyapunov == 0 || has_exponents(model_), {"lyapunov"},
            "exponents are not computed with neutral terms or algebraic variables, whose perturbations never "
            "smooth out.");
    }

    const Model& model_;
    const SimulationOptions& options_;
    std::vector<Mistake> mistakes_;
};

}  // namespace

bool has_exponents(const Model& model) {
    return !model.is_neutral() && !model.equations().has_algebraic();
}

void check_simulation(const Model& model, const SimulationOptions& options) {
    Checker(model, options).run();
}

}  // namespace tarry
