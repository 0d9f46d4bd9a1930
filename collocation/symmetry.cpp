#include <tarry/collocation/symmetry.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int samples = 12 * highest_shift_order;
/// A variable that swings by less than this part of its size stands still.
constexpr double least_swing = 1e-7;

}  // namespace

int shift_order(const PiecewisePolynomial& profile, double misfit) {
    std::vector<Vector> shapes;
    for (int variable = 0; variable < profile.components(); ++variable) {
        Vector shape = Vector::NullaryExpr(
            samples, [&](Eigen::Index k) { return profile(variable, static_cast<double>(k) / samples); });
        const double size = shape.norm();
        shape.array() -= shape.mean();
        if (shape.norm() > least_swing * size) shapes.emplace_back(shape.normalized());
    }
    const auto has_order = [&](int order) {
        return std::ranges::all_of(shapes, [&](Vector later) {
            std::rotate(later.begin(), later.begin() + samples / order, later.end());
            return std::ranges::any_of(shapes, [&](const Vector& other) {
                return 1 - std::abs(later.dot(other)) < misfit * misfit / 2;
            });
        });
    };
    int order = 1;
    while (order < highest_shift_order && !shapes.empty() && has_order(2 * order)) order *= 2;
    return order;
}

bool repeats(const Mesh& mesh, int order) {
    constexpr double rounding = 1e-9;
    const int rest = mesh.intervals() - mesh.intervals() / order;
    return mesh.intervals() % order == 0 &&
           (mesh.widths().head(rest) - mesh.widths().tail(rest)).isZero(rounding);
}

Mesh repeating(const Mesh& mesh, int order, std::optional<int> intervals) {
    const double part = 1.0 / order;
    std::vector<double> cuts{part};
    for (const double point : mesh.points()) cuts.push_back(std::fmod(point, part));
    std::ranges::sort(cuts);
    // How many intervals are needed up to each cut.
    std::vector<double> needed{0};
    for (std::size_t k = 1; k < cuts.size(); ++k) {
        double narrowest = 1;
        for (int copy = 0; copy < order; ++copy)
            narrowest = std::min(narrowest,
                                 mesh.width(mesh.interval_of(copy * part + (cuts[k - 1] + cuts[k]) / 2, 0)));
        needed.push_back(needed.back() + (cuts[k] - cuts[k - 1]) / narrowest);
    }
    const int count = intervals ? *intervals / order : static_cast<int>(std::ceil(needed.back() - 0.25));
    Vector widths(count);
    double last = 0;
    for (int i = 1; i <= count; ++i) {
        const double share = std::min(needed.back(), needed.back() * i / count);
        const auto k = std::ranges::lower_bound(needed, share) - needed.begin();
        const double point = i == count ? part
                                        : std::lerp(cuts[k - 1], cuts[k],
                                                    (share - needed[k - 1]) / (needed[k] - needed[k - 1]));
        widths[i - 1] = point - last;
        last = point;
    }
    return Mesh::of_widths(widths.replicate(order, 1), mesh.degree());
}

}  // namespace tarry
