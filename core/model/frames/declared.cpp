#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/expression/spelling.hpp>
#include <tarry/core/model/frames/declared.hpp>
#include <tarry/core/model/frames/probe.hpp>
#include <tarry/core/model/names/resolver.hpp>
#include <tarry/core/model/violation.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

/// No simple part of a turn, under which the model might be symmetric by chance. It is wide enough to change
/// the sign of every variable that rotates.
constexpr double tested_angle = 2.71;
constexpr double whole_turn = 2 * std::numbers::pi;
/// A symmetry is sought among so many names at most.
constexpr std::size_t most_sought_names = 12;

/// The variables under one name.
struct Family {
    std::string name;
    const Symbol* symbol = nullptr;
    std::vector<const Member*> members;
};

Family whole_family(const Symbol& symbol) {
    Family family{symbol.key().name, &symbol};
    for (const auto& each : symbol.members) family.members.push_back(&each.second);
    return family;
}

/// "u" and "u[k]" stand for all members, and "u[3]" for one. Throws std::invalid_argument.
Family family_named(const Equations& equations, const std::string& name) {
    const auto key = parse_key(name);
    const Symbol* symbol = key && key->primes == 0 ? equations.names->find(key->name) : nullptr;
    if (symbol == nullptr || symbol->kind != Symbol::Kind::variable)
        throw std::invalid_argument(
            fmt::format("\"{}\" is not a variable.{}", name, did_you_mean(name, equations.variables)));
    Family family = whole_family(*symbol);
    const auto one = std::ranges::find(family.members, name, &Member::name);
    if (one != family.members.end()) return {name, symbol, {*one}};
    const auto is_index = [&](const std::vector<Token>& subscript) {
        const Symbol* index = equations.names->find(subscript.front().text);
        return index != nullptr && index->kind == Symbol::Kind::index;
    };
    if (!std::ranges::all_of(key->subscripts, is_index))
        throw std::invalid_argument(fmt::format("there is no variable \"{}\".", name));
    return family;
}

/// One complex family, or two real ones. Throws std::invalid_argument.
void add_rotation(Frame& frame, const std::vector<Family>& families) {
    const auto is_complex = [](const Family& family) { return family.symbol->is_complex; };
    const bool is_one = families.size() == 1 && is_complex(families.front());
    if (!is_one && (families.size() != 2 || std::ranges::any_of(families, is_complex)))
        throw std::invalid_argument(
            R"(what rotates is a complex variable or a pair of real ones, as in ["E"] or [["x", "y"]].)");
    const auto& reals = families.front().members;
    const auto& imags = families.back().members;
    if (!std::ranges::equal(reals, imags, {}, &Member::order, &Member::order))
        throw std::invalid_argument(fmt::format("{} and {} must have the same order and the same indices.",
                                                families.front().name, families.back().name));
    for (std::size_t k = 0; k < reals.size(); ++k) {
        for (int primes = 0; primes < reals[k]->order(); ++primes) {
            const int offset = is_one ? 2 * primes : primes;
            frame.pairs.push_back(
                {reals[k]->channel + offset, imags[k]->channel + offset + (is_one ? 1 : 0)});
        }
    }
}

void add_real(std::vector<int>& variables, const Family& family) {
    if (family.symbol->is_complex)
        throw std::invalid_argument(
            fmt::format("{} is complex, and only a real variable can be a phase.", family.name));
    for (const Member* member : family.members) variables.push_back(member->channel);
}

void require_distinct(const Frame& frame, const Equations& equations) {
    std::vector<int> all = frame.shifted;
    for (const auto& pair : frame.pairs) all.insert(all.end(), pair.begin(), pair.end());
    std::ranges::sort(all);
    if (const auto again = std::ranges::adjacent_find(all); again != all.end())
        throw std::invalid_argument(equations.variables[*again] + " is named twice.");
}

double defect_under(const Frame& frame, double angle, const Equations& equations,
                    std::span<const double> parameters) {
    return SymmetryProbe(equations, equations.rates, parameters, true).defect(frame, angle);
}

/// `claim` says what the equations should do.
void require_symmetry(const Frame& frame, double angle, const Path& path, const std::string& claim,
                      const Equations& equations, std::span<const double> parameters, Resolver& resolver) {
    const auto defect = [&](const Equations& tested, std::span<const double> values) {
        return defect_under(frame, angle, tested, values);
    };
    const auto violation =
        violation_of(defect, SymmetryProbe::allowed, equations, parameters, resolver, frame.pairs);
    if (!violation) return;
    resolver.mistakes().add(
        path, Mistake::in_name,
        std::isnan(violation->defect)
            ? "this cannot be tested, since the equations are undefined where the variables are positive."
            : fmt::format("the equations do not {}{}.{}", claim, violation->condition, violation->culprit));
}

std::set<NodeId> invariant_integrals(Equations& equations, std::span<const double> parameters) {
    Graph& graph = equations.graph;
    std::vector<NodeId> roots = equations.rates;
    roots.insert(roots.end(), equations.delays.begin(), equations.delays.end());
    roots.insert(roots.end(), equations.excesses.begin(), equations.excesses.end());
    std::set<NodeId> found;
    for (const NodeId id : graph.reachable(roots)) {
        const Node node = graph[id];
        if (node.op != Op::integral) continue;
        const Dependence body = graph.dependence(node.args[0]);
        if (body.time || body.bound != std::vector{node.index}) continue;
        const NodeId now = substitute(graph.expr(node.args[0]),
                                      graph.add({.op = Op::bound, .index = node.index}), graph.time())
                               .id;
        if (SymmetryProbe(equations, {&now, 1}, parameters, false).defect(*equations.frame, tested_angle) <=
            SymmetryProbe::allowed)
            found.insert(id);
    }
    return found;
}

/// A part of a symmetry: one family that shifts, or those of one rotation.
struct Motion {
    std::vector<Family> families;
    bool shifts = false;

    void add_to(Frame& frame) const {
        shifts ? add_real(frame.shifted, families.front()) : add_rotation(frame, families);
    }
    [[nodiscard]] std::string text() const {
        return families.size() == 1 ? fmt::format("\"{}\"", families[0].name)
                                    : fmt::format(R"(["{}", "{}"])", families[0].name, families[1].name);
    }
};

std::vector<Motion> possible_motions(const Names& names) {
    std::vector<Family> families;
    for (const Symbol* symbol : names.in_order) {
        if (symbol->kind == Symbol::Kind::variable) families.push_back(whole_family(*symbol));
    }
    std::vector<Motion> motions;
    for (std::size_t i = 0; i < families.size() && families.size() <= most_sought_names; ++i) {
        const Family& one = families[i];
        motions.push_back({{one}, !one.symbol->is_complex});
        for (const Family& other : std::span(families).subspan(i + 1)) {
            if (!one.symbol->is_complex && !other.symbol->is_complex &&
                std::ranges::equal(one.members, other.members, {}, &Member::order, &Member::order))
                motions.push_back({{one, other}});
        }
    }
    return motions;
}

/// For each motion (column), how fast it changes each rate on a few pasts, against the size of that rate.
Matrix sensitivities_to(const std::vector<Motion>& motions, const Model& model) {
    constexpr double step = 1e-5;
    const SymmetryProbe probe(model.equations(), model.equations().rates, model.parameter_values(), true);
    const auto rates = [&](const Frame& frame, double angle) {
        std::vector<double> all;
        for (const double level : {0.1, 0.3, 0.6, 1.0}) {
            for (const auto& series : probe.values(frame, angle, level))
                all.insert(all.end(), series.begin(), series.end());
        }
        return Vector(to_eigen(all));
    };
    const Vector own = rates({}, 0);
    Matrix slopes(own.size(), std::ssize(motions));
    for (Eigen::Index k = 0; const Motion& motion : motions) {
        Frame frame;
        motion.add_to(frame);
        slopes.col(k++) = (rates(frame, step) - rates(frame, -step)) / (2 * step);
    }
    for (Eigen::Index row = 0; row < own.size(); ++row) {
        slopes.row(row) /= std::abs(own[row]) + slopes.row(row).norm();
        if (!slopes.row(row).allFinite()) slopes.row(row).setZero();
    }
    return slopes;
}

}  // namespace

void declare_symmetries(Equations& equations, Resolver& resolver) {
    const Definitions& definitions = resolver.names().definitions;
    const auto under = [&](Path path, std::size_t index, const std::function<void()>& read) {
        try {
            read();
        } catch (const std::invalid_argument& error) {
            path.push_back(std::to_string(index));
            resolver.mistakes().add(path, 0, error.what());
        }
    };
    Frame frame;
    for (std::size_t k = 0; k < definitions.rotate.size(); ++k) {
        under({"symmetry", "rotate"}, k, [&] {
            std::vector<Family> families;
            for (const std::string& name : definitions.rotate[k])
                families.push_back(family_named(equations, name));
            add_rotation(frame, families);
            require_distinct(frame, equations);
        });
    }
    for (std::size_t k = 0; k < definitions.shift.size(); ++k) {
        under({"symmetry", "shift"}, k, [&] {
            add_real(frame.shifted, family_named(equations, definitions.shift[k]));
            require_distinct(frame, equations);
        });
    }
    for (std::size_t k = 0; k < definitions.angles.size(); ++k)
        under({"angles"}, k,
              [&] { add_real(equations.angles, family_named(equations, definitions.angles[k])); });
    std::ranges::sort(equations.angles);
    equations.angles.erase(std::ranges::unique(equations.angles).begin(), equations.angles.end());
    if (frame.pairs.empty() && frame.shifted.empty()) return;
    equations.frame = std::make_shared<const Frame>(frame);
    equations.graph.parameter_names.emplace_back("frequency");
}

void test_symmetries(Equations& equations, std::span<const double> parameters, Resolver& resolver) {
    for (const int angle : equations.angles) {
        require_symmetry({.shifted = {angle}}, whole_turn, {"angles"},
                         "repeat after a whole turn of " + equations.variables[angle], equations, parameters,
                         resolver);
        if (!resolver.mistakes().empty()) return;
    }
    if (!equations.frame) return;
    Frame frame = *equations.frame;
    require_symmetry(frame, tested_angle, {"symmetry"}, "have this symmetry", equations, parameters,
                     resolver);
    if (SymmetryProbe(equations, equations.excesses, parameters, false).defect(frame, tested_angle) >
        SymmetryProbe::allowed)
        resolver.mistakes().add({"symmetry"}, Mistake::in_name,
                                R"(this changes a quantity under "conserve".)");
    frame.rate = SymmetryProbe(equations, equations.rates, parameters, true).slow_rate();
    frame.invariant_integrals = invariant_integrals(equations, parameters);
    equations.frame = std::make_shared<const Frame>(std::move(frame));
}

/// A symmetry is a sum of motions that changes no rate.
std::string advice_on_symmetry(const Model& model) {
    std::vector<Motion> motions = possible_motions(*model.equations().names);
    if (frame_of(model) != nullptr || motions.empty()) return "";
    const Matrix sums = null_space(sensitivities_to(motions, model), 1e-6);
    if (sums.cols() == 0) return "";
    Eigen::Index leader = 0;
    sums.rowwise().norm().maxCoeff(&leader);
    const Vector sum = sums * sums.row(leader).transpose() / sums.row(leader).squaredNorm();
    Frame frame;
    std::map<std::string, std::vector<std::string>> lists;
    for (Eigen::Index k = 0; Motion & motion : motions) {
        const double weight = sum[k++];
        if (std::abs(weight) < 0.5) continue;
        if (weight < 0) std::ranges::reverse(motion.families);
        motion.add_to(frame);
        lists[motion.shifts ? "shift" : "rotate"].push_back(motion.text());
    }
    if (!(defect_under(frame, tested_angle, model.equations(), model.parameter_values()) <=
          SymmetryProbe::allowed))
        return "";
    std::vector<std::string> entries;
    for (const auto& [key, list] : lists)
        entries.push_back(fmt::format(R"("{}": [{}])", key, fmt::join(list, ", ")));
    return fmt::format(
        R"( The model has a symmetry, so its solutions may rotate or drift: declare "symmetry": {{{}}})",
        fmt::join(entries, ", "));
}

std::string advice_on_angles(const Model& model, std::span<const double> gains) {
    const Equations& equations = model.equations();
    std::vector<std::string> names;
    for (int i = 0; i < equations.written; ++i) {
        if (std::abs(gains[i]) > 0.9 * whole_turn && std::ranges::count(equations.angles, i) == 0 &&
            defect_under({.shifted = {i}}, whole_turn, equations, model.parameter_values()) <=
                SymmetryProbe::allowed)
            names.push_back(equations.variables[i]);
    }
    if (names.empty()) return "";
    return fmt::format(R"( To let an orbit close after whole turns, declare "angles": ["{}"])",
                       fmt::join(names, R"(", ")"));
}

}  // namespace tarry
