#include <tarry/collocation/tori/extremes.hpp>
#include <tarry/continuation/torus_values.hpp>

#include <numeric>

namespace tarry {
namespace {

/// The splines need not be more exact than the torus is, nor than rounding lets them be.
double spline_tolerance(const Torus& torus) {
    return std::clamp(torus.error / 100, 1e-12, 1e-8);
}

}  // namespace

double Torus::at_angles(int variable, double first, double second) const {
    double sum = 0;
    for (std::size_t row = 0; const Complex coefficient : coefficients.at(variable)) {
        const auto [k1, k2] = modes[row++];
        sum += (coefficient * std::polar(1.0, k1 * first + k2 * second)).real();
    }
    return sum;
}

double Torus::at_time(int variable, double time) const {
    return at_angles(variable, frequencies[0] * time, frequencies[1] * time);
}

TorusSeries series_of(const Torus& torus) {
    TorusSeries series{{torus.frequencies[0], torus.frequencies[1]}, torus.modes};
    series.coefficients.resize(series.size(), std::ssize(torus.coefficients));
    for (Eigen::Index variable = 0; const auto& own : torus.coefficients)
        series.coefficients.col(variable++) = Eigen::Map<const ComplexVector>(own.data(), series.size());
    return series;
}

Torus torus_of(const TorusSeries& series, int variables) {
    Torus torus{.frequencies = {series.frequencies[0], series.frequencies[1]}, .modes = series.modes};
    for (int variable = 0; variable < variables; ++variable) {
        const auto own = series.coefficients.col(variable);
        torus.coefficients.emplace_back(own.begin(), own.end());
    }
    return torus;
}

TorusValues::TorusValues(const Torus& torus)
    : frequencies_(torus.frequencies),
      shear_(best_shear(torus.modes)),
      series_(sheared(series_of(torus), shear_)),
      splines_(extent_of(series_.modes), spline_tolerance(torus)) {
    for (Eigen::Index variable = 0; variable < series_.coefficients.cols(); ++variable)
        tables_.push_back(splines_.table(series_.modes, series_.coefficients.col(variable)));
}

AngleGrid TorusValues::grid() const {
    constexpr int further_points = 24;
    const Harmonic extent = extent_of(series_.modes);
    return {extent, {2 * extent[0] + further_points, 2 * extent[1] + further_points}};
}

Matrix TorusValues::samples(const Function& function) const {
    const AngleGrid even = grid();
    const Vector first = even.angles(0);
    const Vector second = even.angles(1) - shear_ * first;
    Matrix values(even.points()[0], even.points()[1]);
    for (Eigen::Index point = 0; point < values.size(); ++point)
        values(point) = function(first[point], second[point]);
    return values;
}

TorusValues::Measures TorusValues::measure(const Function& function) const {
    const Matrix values = samples(function);
    const double l2 = std::sqrt(values.cwiseAbs2().mean());
    if (!std::isfinite(l2)) return {l2, l2, l2};
    const auto [min, max] = extremes_on_torus(
        [&](double first, double second) { return function(first, second - shear_ * first); }, values);
    return {min, max, l2};
}

std::vector<Complex> TorusValues::coefficients_of(const Function& function) const {
    const ComplexVector found = grid().coefficients(series_.modes, samples(function).reshaped());
    return {found.begin(), found.end()};
}

}  // namespace tarry
