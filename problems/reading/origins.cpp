#include <tarry/problems/reading/origins.hpp>
#include <tarry/problems/reading/variables.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry::reading {
namespace {

using Objection = std::optional<std::string>;

/// The kinds of branch on which the points that `from` names may lie.
BranchKinds hosts_of(const Reference& from, const Draft& source) {
    BranchKinds kinds = source.kinds;
    std::erase_if(kinds, [&](BranchKind kind) {
        return from.type && std::ranges::count(point_types_on(kind), *from.type) == 0;
    });
    return kinds;
}

BranchKinds curves_at(const Reference& from, const Draft& source) {
    BranchKinds kinds;
    for (const BranchKind host : hosts_of(from, source)) {
        for (const BranchKind kind : curves_through(from.type.value_or(PointType::mark), host))
            kinds.push_back(kind);
    }
    return kinds;
}

Objection against_curves(const CurveTask& task, const Reference& from, const Draft& source) {
    const BranchKinds kinds = curves_at(from, source);
    if (source.kinds.empty()) {
        return R"(a simulation is no bifurcation, so it has no curve. Follow its end with a steady or a )"
               R"(periodic step, and start from a special point of that.)";
    }
    if (source.step.options.linearisation == Linearisation::frozen) {
        return fmt::format(
            R"(curves are those of the model itself, but "{}" freezes its delays. Start from a step )"
            R"(without "linearisation".)",
            from.step);
    }
    if (source.kinds == BranchKinds{BranchKind::quasiperiodic})
        return R"(bifurcations of tori have no curves. A quasiperiodic step with two parameters in "vary" holds the rotation number.)";
    if (kinds.empty()) {
        const auto what = from.type ? fmt::format("a {} of \"{}\"", name_of(*from.type), from.step)
                                    : fmt::format("an ordinary point of \"{}\"", from.step);
        return fmt::format(R"({} has no curve to follow. Start from a bifurcation, as in "{}.{}".)", what,
                           from.step, has_orbits(source.kinds.front()) ? "fold_of_cycles" : "hopf");
    }
    if (!task.of || std::ranges::count(kinds, *task.of) > 0) return std::nullopt;
    return fmt::format(R"(no {} curve meets "{}". Let "of" be {}, or remove it.)", name_of(*task.of),
                       text_of(from), listed(keywords_for(kinds), "or"));
}

Objection against_orbits(const Reference& from, const Draft& source) {
    const BranchKinds hosts = hosts_of(from, source);
    if (hosts.empty() || std::ranges::any_of(hosts, has_orbits)) return std::nullopt;
    const bool on_hopf_curve = std::ranges::count(hosts, BranchKind::hopf) > 0;
    const PointType type = from.type.value_or(PointType::mark);
    if (type == PointType::mark ? on_hopf_curve : is_simple_hopf(type)) return std::nullopt;
    if (is_curve(hosts.front())) {
        return fmt::format(
            R"(no single family of orbits is born at "{}". Start from a mark on a Hopf curve.)",
            text_of(from));
    }
    return fmt::format(R"(of the steady states in "{0}", only Hopf points give orbits. Write "{0}.hopf".)",
                       from.step);
}

Objection against_tori(const Step& step, const Reference& from, const Draft& source) {
    const BranchKinds hosts = hosts_of(from, source);
    if (hosts.empty() || std::ranges::count(hosts, BranchKind::quasiperiodic) > 0) return std::nullopt;
    const bool on_torus_curve = from.type.value_or(PointType::mark) == PointType::mark &&
                                std::ranges::count(hosts, BranchKind::torus) > 0;
    if (from.type != PointType::torus && !on_torus_curve) {
        return fmt::format(
            R"(no tori are born at "{}". Start from a torus point, as in "cycles.torus.1", from a mark on a )"
            R"(torus curve, or from a simulation.)",
            text_of(from));
    }
    if (!step.options.vary.empty()) return std::nullopt;
    return R"(the torus at a torus point has no thickness. Add "vary" to follow the tori born there, and "mark" to get one of them.)";
}

Objection against_steady_states(const Step& step, const Reference& from, const Draft& source) {
    const BranchKinds hosts = hosts_of(from, source);
    if (hosts.empty() || !std::ranges::all_of(hosts, has_orbits)) return std::nullopt;
    return fmt::format(
        R"({} step cannot start from the orbits of "{}". Start from a steady step, or give "guess".)",
        kind_of(step) ? "a steady" : "an explore", from.step);
}

Objection against_crossing(const Step& step, const Reference& from, const Draft& source) {
    const auto& old_vary = source.step.options.vary;
    const auto& new_vary = step.options.vary;
    if (from.type != PointType::branch_point || old_vary.size() != 1 || new_vary.size() != 1 ||
        old_vary.front().name == new_vary.front().name)
        return std::nullopt;
    return fmt::format("the branches at this point cross as {} varies. Vary that parameter here too.",
                       old_vary.front().name);
}

Objection against_carrying(const Step& each, const Reference& from, const Draft& source) {
    const BranchKinds hosts = hosts_of(from, source);
    const bool from_hopf =
        kind_of(each) == BranchKind::periodic && !hosts.empty() && std::ranges::none_of(hosts, has_orbits);
    const bool switches = !each.options.vary.empty() &&
                          (from.type == PointType::branch_point || from.type == PointType::period_doubling);
    if (!from_hopf && !switches) return std::nullopt;
    return fmt::format(
        R"("{}" is no bifurcation at the parameters of other cells. Follow the branch that is born )"
        R"(there in a step of its own, and sweep from a mark on that.)",
        text_of(from));
}

Objection against_kind(const Step& step, const Reference& from, const Draft& source, bool is_forced) {
    if (is_forced && std::holds_alternative<ExploreTask>(step.task)) return std::nullopt;
    if (const auto* curve = std::get_if<CurveTask>(&step.task)) return against_curves(*curve, from, source);
    if (kind_of(step) == BranchKind::quasiperiodic) return against_tori(step, from, source);
    if (hosts_of(from, source) == BranchKinds{BranchKind::quasiperiodic} && simulation_of(step) == nullptr)
        return fmt::format(
            R"("{}" has tori, and only a quasiperiodic step or a simulation can start from one.)", from.step);
    if (kind_of(step) == BranchKind::periodic) return against_orbits(from, source);
    if (gives_branches(step)) return against_steady_states(step, from, source);
    if (std::holds_alternative<ManifoldTask>(step.task) && source.kinds.empty())
        return "a simulation does not end on a saddle. Start from a steady or a periodic step.";
    return std::nullopt;
}

/// Why `draft` cannot start from these points of `source`, if it cannot.
Objection against_origin(const Draft& draft, const Reference& from, const Draft& source, bool is_forced) {
    if (!gives_branches(source.step) && simulation_of(source.step) == nullptr) {
        return fmt::format(
            R"("{}" is a {}, and no step can start from one. Name the step that it starts from, )"
            R"(or give a start of its own.)",
            from.step, action_of(source.step));
    }
    const Step& step = repeated_by(draft.step);
    if (auto reason = against_kind(step, from, source, is_forced)) return reason;
    if (auto reason = against_crossing(step, from, source)) return reason;
    if (auto reason = against_carrying(step, from, source);
        reason && std::holds_alternative<SweepTask>(draft.step.task))
        return reason;
    if (!from.type && member(*source.node, "vary") != nullptr && origin_key(draft, "near") == nullptr) {
        return fmt::format(R"("{0}" is a whole branch, so the start is ambiguous. )"
                           R"(Add "near", or name special points, as in "{0}.mark.1".)",
                           from.step);
    }
    return std::nullopt;
}

std::vector<NamedValue> read_near(const Reader& reader, const Node* near, const Draft& source) {
    if (near != nullptr && simulation_of(source.step) != nullptr) {
        reader.refuse_key(*near,
                          R"(a simulation has one end, so "near" has nothing to choose from. Remove it.)");
        return {};
    }
    if (near != nullptr && near->type == Node::Type::object && near->children.empty()) {
        reader.refuse(*near, R"("near" is empty. Give a value to be near, or remove it.)");
    }
    const bool orbits = std::ranges::any_of(source.kinds, has_orbits);
    const bool states = std::ranges::any_of(source.kinds, has_steady_states);
    const bool tori = std::ranges::count(source.kinds, BranchKind::quasiperiodic) > 0;
    Words names = reader.scope().parameters;
    Words nouns{"parameter"};
    if (states) {
        std::ranges::copy(observables_of(reader.scope(), false), std::back_inserter(names));
        nouns.emplace_back("variable");
    }
    if (orbits) nouns.emplace_back("the period");
    if (tori) {
        names.emplace_back("rotation_number");
        nouns.emplace_back("the rotation_number");
    }
    if (orbits || tori) {
        std::ranges::copy_if(observables_of(reader.scope(), true), std::back_inserter(names),
                             [&](const std::string& name) { return orbits || name != "period"; });
        nouns.emplace_back("an extreme");
    }
    return reader.values(near, names, listed(nouns, "or"));
}

}  // namespace

const Node* origin_key(const Draft& draft, std::string_view key) {
    if (const Node* own = member(*draft.node, key)) return own;
    const Node* each = member(*draft.node, "each");
    return each == nullptr ? nullptr : member(*each, key);
}

BranchKinds kinds_given_by(const Step& step) {
    if (const auto kind = kind_of(step)) return {*kind};
    if (const auto* curve = std::get_if<CurveTask>(&step.task))
        return curve->of ? BranchKinds{*curve->of} : curve_kinds();
    if (!gives_branches(step)) return {};
    BranchKinds kinds = step.options.vary.size() == 1 ? BranchKinds{} : curve_kinds();
    kinds.insert(kinds.begin(), {BranchKind::steady, BranchKind::periodic});
    if (std::get<ExploreTask>(step.task).limits.tori) kinds.push_back(BranchKind::quasiperiodic);
    return kinds;
}

void read_origin(const Reader& reader, Draft& draft, const Drafts& drafts) {
    const Node* from = origin_key(draft, "from");
    const Node* near = origin_key(draft, "near");
    if (from == nullptr && near != nullptr) {
        reader.refuse_key(*near,
                          R"("near" chooses among the starts that "from" names. Add "from", or remove it.)");
    }
    const auto reference = read_reference(reader, from, drafts);
    if (!reference) return;
    const Draft& source = *find_draft(drafts, reference->step);
    const auto* curve = std::get_if<CurveTask>(&draft.step.task);
    const auto& model = reader.scope().model;
    if (const auto reason = against_origin(draft, *reference, source, model && model->forcing_period())) {
        reader.refuse(*from, *reason);
    } else if (curve != nullptr && !curve->of) {
        draft.kinds = curves_at(*reference, source);
    }
    draft.step.from = reference;
    draft.step.near = read_near(reader.with(draft.step.set), near, source);
}

}  // namespace tarry::reading
