#include <tarry/continuation/tracing/system.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int max_full_border = 50;

}  // namespace

void Spectrum::set_aside(Complex critical) {
    if (margins.empty()) return;
    const auto watched = std::span(values).first(margins.size());
    const auto rank =
        std::ranges::min_element(watched, {}, [&](Complex value) { return std::abs(value - critical); }) -
        watched.begin();
    std::rotate(values.begin() + rank, values.begin() + rank + 1, values.end());
    margins.erase(margins.begin() + rank);
    if (rank < unstable) --unstable;
}

Station Station::with_unknowns(Vector other) const {
    Station copy = *this;
    copy.x = std::move(other);
    return copy;
}

PointType type_on(BranchKind curve) {
    return point_type_named(name_of(curve)).value();
}

End end_at(PointType type) {
    return end_named(name_of(type)).value();
}

bool is_on_two_like_curves(const Point& point) {
    const auto type = bifurcation_at(point);
    return type == PointType::hopf_hopf || type == PointType::double_torus;
}

bool is_ordinary(const Point& point) {
    const auto& special = point.special;
    return !special || (special->curve && type_on(*special->curve) == special->type);
}

Vector solve_scaled(Sparse<double> jacobian, const Scales& scales, const Vector& border,
                    const ConstVectorView& right) {
    const int equations = jacobian.rows;
    Vector scaled = right;
    scaled.head(equations).array() /= scales.residuals.array();
    if (border.size() > 0) {
        const Vector row = border.cwiseProduct(scales.unknowns);
        // A full row that is this light becomes a pivot late, and so fills little in.
        const double weight = (equations > max_full_border ? 1e-4 : 1) / row.norm();
        for (int k = 0; k < row.size(); ++k) jacobian.add(equations, k, weight * row[k]);
        ++jacobian.rows;
        scaled[equations] *= weight;
    }
    SparseLu<double> factors;
    Vector step = scaled;
    const bool regular = factors.factor(jacobian);
    if (regular) factors.solve(step.data());
    // The shortest step leads to the nearest of many solutions, where an exact one would be rounding error.
    if (!regular || step.norm() > 1e13 * scaled.norm()) step = least_squares(jacobian.dense(), scaled);
    return step.cwiseProduct(scales.unknowns);
}

}  // namespace tarry
