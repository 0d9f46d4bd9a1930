#include <tarry/continuation/tracing/system.hpp>
#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/sparse_lu.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int max_full_border = 50;

}  // namespace

Vector solve_scaled(Sparse<double> jacobian, const Scales& scales, const Vector& border,
                    const ConstVectorView& right) {
    const int equations = jacobian.rows;
    Vector scaled = right;
    scaled.head(equations).array() /= scales.residuals.array();
    if (border.size() > 0) {
        const Vector row = border.cwiseProduct(scales.unknowns);
        // A small weight keeps this dense row from being an early pivot, which would fill the factors in.
        const double weight = (equations > max_full_border ? 1e-4 : 1) / row.norm();
        for (int k = 0; k < row.size(); ++k) jacobian.add(equations, k, weight * row[k]);
        ++jacobian.rows;
        scaled[equations] *= weight;
    }
    SparseLu<double> factors;
    Vector step = scaled;
    const bool regular = factors.factor(jacobian);
    if (regular) factors.solve(step.data());
    // With a singular Jacobian, the minimum-norm step leads to the nearest of the solutions.
    if (!regular || step.norm() > 1e13 * scaled.norm()) step = least_squares(jacobian.dense(), scaled);
    return step.cwiseProduct(scales.unknowns);
}

}  // namespace tarry
