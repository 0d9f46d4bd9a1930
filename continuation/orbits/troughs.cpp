#include <tarry/collocation/mesh.hpp>
#include <tarry/continuation/orbits/troughs.hpp>
#include <tarry/core/model/logarithms.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A trough is deep below this part of the maximum. Above it a variable stays itself, and so can pass through
/// zero at a branch point.
constexpr double deep = 1e-15;
/// A logarithm changes by at most so much over an interval of the exponential's mesh: where that counts
/// against its maximum, and where it only has to keep its own size.
constexpr double rise_at_peak = 0.5;
constexpr double rise_in_trough = 3;
constexpr double peak_depth = 15;

const double least_logarithm = std::log(std::numeric_limits<double>::min());

PiecewisePolynomial mapped(const PiecewisePolynomial& profile, const std::vector<int>& variables,
                           double (*map)(double)) {
    std::vector<double> values;
    for (int i = 0; i < profile.components(); ++i) {
        const bool changes = std::ranges::count(variables, i) > 0;
        for (const double value : profile.values(i)) values.push_back(changes ? map(value) : value);
    }
    return {profile.mesh(), profile.degree(), std::move(values)};
}

}  // namespace

std::vector<int> deep_variables(const Model& model, const Eigen::Ref<const Matrix>& values) {
    std::vector<int> found;
    for (int i = 0; i < values.cols(); ++i) {
        const double least = values.col(i).minCoeff();
        if (least < 0 || least >= deep * values.col(i).maxCoeff()) continue;
        Graph graph = model.equations().graph;
        if (per_capita(graph.expr(model.equations().rates[i]), i)) found.push_back(i);
    }
    return found;
}

std::vector<int> deep_variables(const Model& model, const PiecewisePolynomial& profile) {
    Matrix values(profile.values(0).size(), profile.components());
    for (int i = 0; i < profile.components(); ++i) values.col(i) = to_eigen(profile.values(i));
    return deep_variables(model, values);
}

PiecewisePolynomial with_logarithms(const PiecewisePolynomial& profile, const std::vector<int>& variables) {
    return mapped(profile, variables,
                  [](double value) { return value > 0 ? std::log(value) : least_logarithm; });
}

PiecewisePolynomial without_logarithms(const PiecewisePolynomial& profile,
                                       const std::vector<int>& variables) {
    if (variables.empty()) return profile;
    const int degree = profile.degree();
    std::vector<double> parts(profile.intervals(), 1);
    for (const int variable : variables) {
        const double peak = std::ranges::max(profile.values(variable));
        for (std::size_t i = 0; i < parts.size(); ++i) {
            const auto [low, high] =
                std::ranges::minmax(profile.values(variable).subspan(i * degree, degree + 1));
            if (high < least_logarithm) continue;
            parts[i] = std::max(
                parts[i],
                std::ceil((high - low) / (high > peak - peak_depth ? rise_at_peak : rise_in_trough)));
        }
    }
    std::vector<double> points;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        for (int k = 0; k < parts[i]; ++k)
            points.push_back(std::lerp(profile.mesh()[i], profile.mesh()[i + 1], k / parts[i]));
    }
    points.push_back(1);
    const Mesh mesh(points, degree);
    return mapped(mesh.polynomial(mesh.sample(profile), profile.components(), profile.components()),
                  variables, [](double logarithm) { return std::exp(logarithm); });
}

}  // namespace tarry
