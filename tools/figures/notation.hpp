// How figures draw and abbreviate each type of special point.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/style.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace tarry::drawing {

struct Notation {
    PointType type = PointType::mark;
    std::string_view letters;
    std::string_view name;
    Glyph glyph;
};

/// In order of importance: where room is short, those listed first get their labels.
inline constexpr std::array notations{
    Notation{PointType::fold, "F", "fold", {Shape::square}},
    Notation{PointType::branch_point, "BP", "branch point", {Shape::diamond}},
    Notation{PointType::hopf, "H", "Hopf point", {Shape::circle}},
    Notation{PointType::homoclinic, "HC", "homoclinic orbit", {Shape::star}},
    Notation{PointType::heteroclinic, "HE", "heteroclinic cycle", {Shape::star, black, grey}},
    Notation{PointType::saddle_node_on_cycle, "SNC", "saddle-node on a cycle", {Shape::star, black, white}},
    Notation{PointType::period_doubling, "PD", "period doubling", {Shape::triangle_down}},
    Notation{PointType::torus, "T", "torus point", {Shape::triangle_up}},
    Notation{PointType::fold_of_cycles, "FC", "fold of cycles", {Shape::square, black, white}},
    Notation{PointType::fold_of_tori, "FQ", "fold of tori", {Shape::square, black, grey}},
    Notation{PointType::branch_point_of_tori, "BQ", "branch point of tori", {Shape::diamond, black, white}},
    Notation{PointType::torus_doubling, "DQ", "torus doubling", {Shape::triangle_down, black, grey}},
    Notation{PointType::quasiperiodic_hopf, "HQ", "quasi-periodic Hopf", {Shape::triangle_up, black, grey}},
    Notation{PointType::hopf_hopf, "HH", "Hopf-Hopf", {Shape::circle}},
    Notation{PointType::bogdanov_takens, "BT", "Bogdanov-Takens", {Shape::square}},
    Notation{PointType::cusp, "CP", "cusp", {Shape::triangle_up}},
    Notation{PointType::fold_hopf, "ZH", "fold-Hopf", {Shape::diamond}},
    Notation{PointType::bautin, "GH", "Bautin", {Shape::diamond, black, white}},
    Notation{PointType::cusp_of_cycles, "CC", "cusp of cycles", {Shape::triangle_up, black, grey}},
    Notation{PointType::fold_flip, "FF", "fold-flip", {Shape::triangle_down, black, white}},
    Notation{PointType::fold_torus, "FT", "fold-torus", {Shape::triangle_up, black, white}},
    Notation{PointType::flip_torus, "PT", "flip-torus", {Shape::triangle_down, black, grey}},
    Notation{PointType::double_torus, "TT", "double torus", {Shape::square, black, grey}},
    Notation{PointType::generalised_flip, "GP", "generalised flip", {Shape::triangle_down}},
    Notation{PointType::chenciner, "CH", "Chenciner", {Shape::circle, black, grey}},
    Notation{PointType::unconfirmed, "U", "unconfirmed change of stability", {Shape::diamond, black, grey}},
    Notation{PointType::resonance, "p:q", "resonance", {Shape::circle, black, black, 1.9}},
    Notation{PointType::mark, "M", "marked value", {Shape::circle, black, white, 2.6}}};

inline bool has_type(const Point& point, PointType type) {
    return point.special && point.special->type == type;
}

inline const Notation& notation_of(PointType type) {
    const auto* const found = std::ranges::find(notations, type, &Notation::type);
    return found == notations.end() ? notations.back() : *found;
}

/// "2" for "rest.hopf.2"
inline std::string number_in_label(const LabelledPoint& special) {
    return special.label.substr(special.label.rfind('.') + 1);
}

/// "H2" for "rest.hopf.2", and "1:4" for that resonance.
inline std::string short_label(const LabelledPoint& special) {
    if (!special.point.special) return special.label;
    const PointType type = special.point.special->type;
    if (type != PointType::resonance)
        return std::string(notation_of(type).letters) + number_in_label(special);
    const auto& ratio = special.point.special->resonance;
    return ratio ? fmt::format("{}:{}", (*ratio)[0], (*ratio)[1])
                 : fmt::format("R{}", number_in_label(special));
}

}  // namespace tarry::drawing
