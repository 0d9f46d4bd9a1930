#include <tarry/collocation/tori/truncation.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// A shift of an angle lies mostly in so many modes.
constexpr int modes_of_shift = 2;
/// A divisor counts as no smaller than this part of the first frequency. So a resonance is ignored if it
/// would take a thousand radians to shift the phase by the tolerance.
constexpr double least_divisor = 1e-3;
/// From this part of the first frequency on, the mean operator tells the response.
constexpr double resonant_divisor = 0.1;

/// A defect at one of these frequencies pushes an angle the same way for ever.
std::vector<double> neutral_frequencies(const TorusSeries& series, const Vector& units, bool is_forced) {
    std::vector<double> frequencies;
    for (int angle = is_forced ? 1 : 0; angle < 2; ++angle) {
        for (const int row : greatest(derivative(series, angle).sizes(units), modes_of_shift))
            frequencies.push_back(std::abs(series.frequency_of(series.modes[row])));
    }
    return frequencies;
}

}  // namespace

Truncation truncation_of(const TorusField& field, const TorusSeries& series,
                         const std::vector<double>& parameters, const TorusSolver& solver,
                         const Vector& units) {
    constexpr int further_modes = 4;
    const auto [wide, high] = extent_of(series.modes);
    const Harmonic extent{wide + wide / 2 + further_modes, high + high / 2 + further_modes};
    const AngleGrid grid(extent, {2 * extent[0] + 2, 2 * extent[1] + 2});
    Truncation found{united(series.modes, modes_within(extent))};
    const Eigen::MatrixXcd defect = torus_residual(field, grid, series, parameters, found.modes);
    const Eigen::MatrixXcd own = defect.topRows(series.size());
    const Vector changes = as_coefficients(solver.roughly(as_real(own)), series).cwiseAbs().colwise().sum();
    found.aliased = changes.cwiseQuotient(units).maxCoeff();

    const int variables = field.field().variables;
    const std::vector<double> neutral =
        neutral_frequencies(series, units.head(variables), field.field().is_forced);
    const double rate = series.frequencies[0];
    found.sizes.resize(defect.rows());
    found.sizes.head(series.size()) = series.sizes(units);
    Vector sums = Vector::Zero(units.size());
    for (Eigen::Index row = series.size(); row < defect.rows(); ++row) {
        const double frequency = std::abs(series.frequency_of(found.modes[row]));
        const auto distance = [&](double other) { return std::abs(frequency - other); };
        const double divisor =
            std::max(distance(std::ranges::min(neutral, {}, distance)), least_divisor * rate);
        const ComplexVector response = solver.response(found.modes[row], defect.row(row).transpose());
        found.sizes[row] = 0;
        for (Eigen::Index channel = 0; channel < units.size(); ++channel) {
            double size = std::abs(response[channel]) * std::max(1.0, resonant_divisor * rate / divisor);
            if (!std::isfinite(size)) size = std::abs(defect(row, channel)) / (least_divisor * rate);
            found.sizes[row] = std::max(found.sizes[row], size / units[channel]);
            sums[channel] += size / units[channel];
        }
    }
    found.missing = sums.maxCoeff();
    return found;
}

}  // namespace tarry
