#include <tarry/core/polynomial/basis.hpp>
#include <tarry/core/polynomial/piecewise.hpp>

#include <algorithm>
#include <stdexcept>

namespace tarry {

PiecewisePolynomial::PiecewisePolynomial(std::vector<double> mesh, int degree, std::vector<double> values)
    : mesh_(std::move(mesh)), degree_(degree), values_(std::move(values)) {
    const auto does_not_rise = [](double a, double b) { return !(a < b); };
    if (mesh_.size() < 2 || std::adjacent_find(mesh_.begin(), mesh_.end(), does_not_rise) != mesh_.end()) {
        throw std::invalid_argument("a mesh needs two or more rising points");
    }
    if (degree < 1 || degree > max_degree || values_.size() % nodes() != 0) {
        throw std::invalid_argument("the values of a piecewise polynomial do not fit its mesh and degree");
    }
}

std::span<const double> PiecewisePolynomial::values(int component) const {
    const auto count = static_cast<std::size_t>(nodes());
    return std::span(values_).subspan(component * count, count);
}

double PiecewisePolynomial::operator()(int component, double x) const {
    const auto interval = std::upper_bound(mesh_.begin() + 1, mesh_.end() - 1, x) - mesh_.begin() - 1;
    const double local = (x - mesh_[interval]) / (mesh_[interval + 1] - mesh_[interval]);
    return LobattoBasis::of_degree(degree_).interpolate(&values(component)[interval * degree_], local);
}

}  // namespace tarry
