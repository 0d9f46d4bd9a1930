// How figures draw and abbreviate each type of special point.
#pragma once

#include <tarry/problems/results.hpp>
#include <tarry/tools/figures/drawing/style.hpp>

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
    Notation{PointType::period_doubling, "PD", "period doubling", {Shape::triangle_down}},
    Notation{PointType::torus, "T", "torus point", {Shape::triangle_up}},
    Notation{PointType::fold_of_cycles, "FC", "fold of cycles", {Shape::square, black, white}},
    Notation{PointType::mark, "M", "marked value", {Shape::circle, black, white, 2.6}}};

inline bool has_type(const Point& point, PointType type) {
    return point.special && point.special->type == type;
}

/// "H2" for "rest.hopf.2"
inline std::string short_label(const LabelledPoint& special) {
    const std::string number = special.label.substr(special.label.rfind('.') + 1);
    for (const Notation& notation : notations) {
        if (has_type(special.point, notation.type)) return std::string(notation.letters) + number;
    }
    return special.label;
}

}  // namespace tarry::drawing
