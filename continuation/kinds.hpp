// The table of the kinds of branch, point and end. Everything else that depends on a kind reads it here.
#pragma once

#include <tarry/continuation/explore.hpp>

#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

// An enumerator without a row does not compile.
#pragma GCC diagnostic push
#pragma GCC diagnostic error "-Wswitch"

namespace tarry {

enum class SolutionKind { steady_state, orbit, torus };

struct BranchRow {
    std::string_view name;
    SolutionKind solution = SolutionKind::steady_state;
    std::optional<PointType> curve_of;  ///< for a curve, the type of its ordinary points
};

constexpr BranchRow row_of(BranchKind kind) {
    using enum SolutionKind;
    switch (kind) {
        case BranchKind::steady: return {"steady", steady_state};
        case BranchKind::periodic: return {"periodic", orbit};
        case BranchKind::fold: return {"fold", steady_state, PointType::fold};
        case BranchKind::hopf: return {"hopf", steady_state, PointType::hopf};
        case BranchKind::fold_of_cycles: return {"fold_of_cycles", orbit, PointType::fold_of_cycles};
        case BranchKind::period_doubling: return {"period_doubling", orbit, PointType::period_doubling};
        case BranchKind::torus: return {"torus", orbit, PointType::torus};
        case BranchKind::homoclinic: return {"homoclinic", orbit, PointType::homoclinic};
        case BranchKind::heteroclinic: return {"heteroclinic", orbit, PointType::heteroclinic};
        case BranchKind::branch_point: return {"branch_point", steady_state, PointType::branch_point};
        case BranchKind::branch_point_of_cycles: return {"branch_point", orbit, PointType::branch_point};
        case BranchKind::quasiperiodic: return {"quasiperiodic", torus};
    }
    return {};
}

class BranchKindSet {
public:
    constexpr BranchKindSet(std::initializer_list<BranchKind> kinds = {}) {
        for (const BranchKind kind : kinds) bits_ |= bit(kind);
    }
    static constexpr BranchKindSet all() {
        BranchKindSet set;
        set.bits_ = ~0U;
        return set;
    }

    [[nodiscard]] constexpr bool contains(BranchKind kind) const { return (bits_ & bit(kind)) != 0; }
    [[nodiscard]] constexpr bool empty() const { return bits_ == 0; }

private:
    static constexpr unsigned bit(BranchKind kind) { return 1U << static_cast<unsigned>(kind); }

    unsigned bits_ = 0;
};

struct PointRow {
    std::string_view name;
    /// The branches and curves on which it can lie, or which can end at it.
    BranchKindSet on;
    /// How many of each of those curves can be started there.
    int curves = 1;
    /// Whether a further root or multiplier crosses the boundary of stability there.
    bool changes_stability = true;
    /// The end of a branch that stops there.
    std::optional<End> end;
    /// What happens there, where that does not depend on a normal form.
    std::string_view meaning;
};

// NOLINTNEXTLINE(readability-function-size): it is a table, and one switch lets the compiler check it.
constexpr PointRow row_of(PointType type) {
    using enum BranchKind;
    switch (type) {
        case PointType::mark:
            return {.name = "mark", .on = BranchKindSet::all(), .curves = 0, .changes_stability = false};
        case PointType::fold:
            return {.name = "fold", .on = {steady}, .meaning = "Two steady states meet and vanish."};
        case PointType::hopf: return {.name = "hopf", .on = {steady}, .end = End::hopf};
        case PointType::branch_point:
            return {
                .name = "branch_point", .on = {steady, periodic}, .meaning = "Another branch crosses here."};
        case PointType::fold_of_cycles:
            return {.name = "fold_of_cycles", .on = {periodic}, .meaning = "Two orbits meet and vanish."};
        case PointType::period_doubling:
            return {.name = "period_doubling",
                    .on = {periodic},
                    .end = End::period_doubling,
                    .meaning = "A multiplier passes -1, and orbits of twice the period are born."};
        case PointType::torus:
            return {.name = "torus",
                    .on = {periodic},
                    .end = End::torus,
                    .meaning = "A complex pair of multipliers crosses the unit circle."};
        case PointType::homoclinic:
            return {.name = "homoclinic",
                    .on = {periodic},
                    .changes_stability = false,
                    .end = End::homoclinic,
                    .meaning = "This orbit stands for one of infinite period, through a saddle."};
        case PointType::cusp: return {.name = "cusp", .on = {fold, branch_point}, .changes_stability = false};
        case PointType::bogdanov_takens:
            return {.name = "bogdanov_takens",
                    .on = {fold, hopf, homoclinic, heteroclinic, branch_point},
                    .end = End::bogdanov_takens};
        case PointType::bautin:
            return {.name = "bautin",
                    .on = {hopf, fold_of_cycles},
                    .changes_stability = false,
                    .end = End::bautin};
        case PointType::fold_hopf:
            return {.name = "fold_hopf", .on = {fold, hopf, torus, branch_point}, .end = End::fold_hopf};
        case PointType::hopf_hopf:
            return {.name = "hopf_hopf", .on = {hopf, torus}, .curves = 2, .end = End::hopf_hopf};
        case PointType::resonance:
            return {.name = "resonance",
                    .on = {fold_of_cycles, period_doubling, torus, branch_point_of_cycles},
                    .end = End::resonance};
        case PointType::saddle_node_on_cycle:
            return {
                .name = "saddle_node_on_cycle",
                .on = {periodic, homoclinic, heteroclinic},
                .curves = 0,
                .changes_stability = false,
                .end = End::saddle_node_on_cycle,
                .meaning = "This orbit stands for one of infinite period, through a fold of steady states."};
        case PointType::fold_flip:
            return {.name = "fold_flip", .on = {fold_of_cycles, period_doubling, branch_point_of_cycles}};
        case PointType::fold_torus:
            return {.name = "fold_torus", .on = {fold_of_cycles, torus, branch_point_of_cycles}};
        case PointType::flip_torus: return {.name = "flip_torus", .on = {period_doubling, torus}};
        case PointType::double_torus: return {.name = "double_torus", .on = {torus}, .curves = 2};
        case PointType::unconfirmed:
            return {.name = "unconfirmed",
                    .on = BranchKindSet::all(),
                    .curves = 0,
                    .meaning = "The stability changes here, and no known kind of point passes its test."};
        case PointType::cusp_of_cycles:
            return {.name = "cusp_of_cycles",
                    .on = {fold_of_cycles},
                    .changes_stability = false,
                    .meaning = "Two folds of cycles meet, and three orbits exist between their curves."};
        case PointType::heteroclinic:
            return {.name = "heteroclinic",
                    .on = {periodic},
                    .changes_stability = false,
                    .end = End::heteroclinic,
                    .meaning = "The orbit becomes a cycle through several saddles."};
        case PointType::generalised_flip:
            return {.name = "generalised_flip",
                    .on = {period_doubling},
                    .changes_stability = false,
                    .meaning = "The period doubling changes between supercritical and subcritical."};
        case PointType::chenciner:
            return {.name = "chenciner",
                    .on = {torus},
                    .changes_stability = false,
                    .meaning = "The torus bifurcation changes between supercritical and subcritical."};
        case PointType::fold_of_tori:
            return {.name = "fold_of_tori",
                    .on = {quasiperiodic},
                    .curves = 0,
                    .meaning = "Two tori meet and vanish."};
        case PointType::branch_point_of_tori:
            return {.name = "branch_point_of_tori",
                    .on = {quasiperiodic},
                    .curves = 0,
                    .meaning = "Another branch of tori crosses here."};
        case PointType::torus_doubling:
            return {.name = "torus_doubling",
                    .on = {quasiperiodic},
                    .curves = 0,
                    .meaning = "Tori are born that go round twice, and so have half of one frequency."};
        case PointType::quasiperiodic_hopf:
            return {.name = "quasiperiodic_hopf",
                    .on = {quasiperiodic},
                    .curves = 0,
                    .meaning = "A pair of exponents passes 0, and brings a third frequency."};
    }
    return {};
}

struct EndRow {
    std::string_view name;
};

constexpr EndRow row_of(End end) {
    switch (end) {
        case End::bound: return {"bound"};
        case End::closed: return {"closed"};
        case End::hopf: return {"hopf"};
        case End::homoclinic: return {"homoclinic"};
        case End::max_points: return {"max_points"};
        case End::max_period: return {"max_period"};
        case End::unbounded: return {"unbounded"};
        case End::negative_delay: return {"negative_delay"};
        case End::max_delay: return {"max_delay"};
        case End::no_convergence: return {"no_convergence"};
        case End::interrupted: return {"interrupted"};
        case End::bogdanov_takens: return {"bogdanov_takens"};
        case End::bautin: return {"bautin"};
        case End::fold_hopf: return {"fold_hopf"};
        case End::hopf_hopf: return {"hopf_hopf"};
        case End::period_doubling: return {"period_doubling"};
        case End::resonance: return {"resonance"};
        case End::saddle_node_on_cycle: return {"saddle_node_on_cycle"};
        case End::undefined: return {"undefined"};
        case End::heteroclinic: return {"heteroclinic"};
        case End::grazing: return {"grazing"};
        case End::sliding: return {"sliding"};
        case End::torus: return {"torus"};
        case End::locked: return {"locked"};
        case End::breakup: return {"breakup"};
        case End::essential_instability: return {"essential_instability"};
    }
    return {};
}

/// In the order of Criticality.
constexpr std::array<std::string_view, 3> criticality_names{"supercritical", "subcritical", "degenerate"};

/// In the order of Attractor::Kind.
constexpr std::array<std::string_view, 4> attractor_names{"torus", "chaos", "unbounded", "periodic"};

/// What runs did that reached such an attractor.
std::string_view deed_of(Attractor::Kind kind);

/// Every enumerator of BranchKind, PointType or End, in order.
template <class Kind>
constexpr auto all_of_kind = [] {
    constexpr std::size_t count = [] {
        std::size_t rows = 0;
        while (!row_of(static_cast<Kind>(rows)).name.empty()) ++rows;
        return rows;
    }();
    std::array<Kind, count> kinds{};
    for (std::size_t i = 0; i < count; ++i) kinds[i] = static_cast<Kind>(i);
    return kinds;
}();

/// The type of a curve's ordinary points.
constexpr PointType type_on(BranchKind curve) {
    return row_of(curve).curve_of.value();
}

/// The end of a branch that stops at such a point.
constexpr End end_at(PointType type) {
    return row_of(type).end.value();
}

/// The curves that can be started at such a point: its own, or those on which it can lie.
std::vector<BranchKind> curves_at(PointType type);

/// Of the kinds that have the name of `kind`, the one with such solutions as the point is.
BranchKind namesake_for(const Point& point, BranchKind kind);

/// Whether all orbits of such a curve have a second multiplier 1.
constexpr bool has_unit_multiplier(BranchKind kind) {
    return kind == BranchKind::fold_of_cycles || kind == BranchKind::branch_point_of_cycles;
}

/// The meaning of a point of codimension two begins with this if its zero root, or its multiplier 1, is that
/// of a branch point.
constexpr std::string_view crossing_solutions = "Branches cross here and do not fold";
bool is_on_branch_point(const Special& special);
/// That of one at which a critical root is multiple. Its curves are started elsewhere.
constexpr std::string_view multiple_roots =
    "Its critical roots are multiple, as in a symmetric model, so no normal form applies.";

/// Steady, periodic or quasiperiodic: the branch in one parameter that has such solutions.
BranchKind kind_of(const Point& point);

/// `sign` is that of the deciding coefficient, or 0 if it is lost in its error.
constexpr Criticality criticality_by_sign(int sign) {
    if (sign == 0) return Criticality::degenerate;
    return sign < 0 ? Criticality::supercritical : Criticality::subcritical;
}

/// Results of the first release lack it, and then it follows from the sign of l1.
std::optional<Criticality> criticality_of(const Special& special);

/// A fold, or a fold of cycles.
inline PointType fold_type_of(const Point& point) {
    return point.steady() != nullptr ? PointType::fold : PointType::fold_of_cycles;
}

/// Whether the point is a homoclinic orbit or a heteroclinic cycle.
bool is_connection(const Point& point);

/// Whether two curves of one kind cross at the point.
bool is_on_two_like_curves(const Point& point);

/// Whether the point is no more special than any other of its branch or curve.
bool is_ordinary(const Point& point);

}  // namespace tarry

#pragma GCC diagnostic pop
