#include <tarry/continuation/tori/spectral_lines.hpp>

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

constexpr int most_lines = 16;
/// Lines below this part of the strongest may be side lobes of the window.
constexpr double faintest_line = 5e-4;
/// In units of 2 pi over the signal's length: a line is known to the first, and two are told apart beyond the
/// second.
constexpr double line_accuracy = 0.15;
constexpr double line_width = 4;
/// The modes that are tried, and what a line costs that none of them explains.
constexpr Harmonic tried_extent{24, 10};
constexpr int unexplained_cost = 60;
/// A basic frequency may be this fraction of a line's.
constexpr int most_subharmonic = 4;
/// A first guess may lack this part of the signal.
constexpr double guess_tail = 1e-3;

struct SpectralLine {
    double frequency;
    double size;
};

/// Its side lobes are below 2e-4, and fall as the ninth power.
Vector window_of(Eigen::Index size) {
    Vector weights(size);
    for (Eigen::Index row = 0; row < size; ++row)
        weights[row] = std::pow(
            std::sin(std::numbers::pi * (static_cast<double>(row) + 0.5) / static_cast<double>(size)), 8);
    return weights / weights.sum();
}

/// From the strongest.
std::vector<SpectralLine> lines_of(const Signal& signal) {
    const Eigen::Index size = signal.values.rows();
    const Vector weights = window_of(size);
    Vector power = Vector::Zero(size);
    Eigen::FFT<double> transform;
    for (Eigen::Index i = 0; i < signal.values.cols(); ++i) {
        const Vector swing =
            (signal.values.col(i).array() - weights.dot(signal.values.col(i))) / signal.units[i];
        std::vector<double> padded = to_std(swing.cwiseProduct(weights));
        padded.resize(2 * size);
        std::vector<Complex> spectrum;
        transform.fwd(spectrum, padded);
        power += Eigen::Map<const ComplexVector>(spectrum.data(), size).cwiseAbs2();
    }
    std::vector<SpectralLine> lines;
    const double least = faintest_line * faintest_line * power.maxCoeff();
    for (auto bin = static_cast<Eigen::Index>(2 * line_width); bin + 1 < size; ++bin) {
        if (power[bin] <= std::max({power[bin - 1], power[bin + 1], least})) continue;
        // The window's transform is nearly a Gaussian.
        const Eigen::Vector3d logs = power.segment<3>(bin - 1).array().log();
        const double offset = (logs[0] - logs[2]) / (2 * (logs[0] - 2 * logs[1] + logs[2]));
        lines.push_back(
            {std::numbers::pi * (static_cast<double>(bin) + offset) / signal.length, std::sqrt(power[bin])});
    }
    std::ranges::sort(lines, std::greater(), &SpectralLine::size);
    lines.resize(std::min<std::size_t>(lines.size(), most_lines));
    return lines;
}

/// The least |k1| + |k2| of a mode with this frequency.
int order_of(double frequency, double first, double second, double accuracy) {
    int least = unexplained_cost;
    for (int k2 = -tried_extent[1]; k2 <= tried_extent[1]; ++k2) {
        const double k1 = std::round((frequency - k2 * second) / first);
        if (std::abs(k1) < least && std::abs(frequency - k1 * first - k2 * second) <= accuracy)
            least = std::min(least, static_cast<int>(std::abs(k1)) + std::abs(k2));
    }
    return least;
}

}  // namespace

std::optional<Eigen::Vector2d> basic_frequencies(const Signal& signal, std::optional<double> forcing) {
    const std::vector<SpectralLine> lines = lines_of(signal);
    const double accuracy = line_accuracy * 2 * std::numbers::pi / signal.length;
    const auto cost_of = [&](double first, double second) {
        double cost = 0;
        for (const auto [frequency, size] : lines)
            cost += std::sqrt(size) * order_of(frequency, first, second, accuracy);
        return cost;
    };
    const auto is_multiple = [&](double frequency, double of) {
        return std::abs(std::remainder(frequency, of)) <= accuracy;
    };
    std::optional<Eigen::Vector2d> best;
    double least = std::numeric_limits<double>::infinity();
    for (int part = 1; part <= most_subharmonic && !lines.empty(); ++part) {
        const double first = forcing.value_or(lines.front().frequency) / part;
        if (std::ranges::all_of(lines, [&](SpectralLine line) { return is_multiple(line.frequency, first); }))
            return std::nullopt;
        for (const SpectralLine& line : lines) {
            for (const double second : {line.frequency, line.frequency / 2, (line.frequency + first) / 2}) {
                // A later choice, which may describe the torus twice over, has to be clearly better.
                const double cost = is_multiple(second, first) ? least : cost_of(first, second);
                if (cost < 0.95 * least)
                    std::tie(least, best) = std::pair(cost, Eigen::Vector2d(first, second));
            }
        }
    }
    return best;
}

TorusSeries series_along(const Signal& signal, const Eigen::Vector2d& frequencies) {
    Harmonics candidates = modes_within(tried_extent);
    std::ranges::stable_sort(candidates, {}, [](Harmonic k) { return std::abs(k[0]) + k[1]; });
    // Of modes that the signal is too short to tell apart, or too coarse, that of the lowest order gets all.
    const double resolution = 2 * std::numbers::pi / signal.length;
    TorusSeries series{frequencies};
    for (const Harmonic k : candidates) {
        const double own = std::abs(series.frequency_of(k));
        const auto is_close = [&](Harmonic other) {
            return std::abs(std::abs(series.frequency_of(other)) - own) < line_width * resolution;
        };
        if (2 * own < resolution * static_cast<double>(signal.values.rows()) &&
            std::ranges::none_of(series.modes, is_close))
            series.modes.push_back(k);
    }
    const Matrix weighted = window_of(signal.values.rows()).asDiagonal() * signal.values;
    series.coefficients.resize(series.size(), weighted.cols());
    ComplexVector wave(weighted.rows());
    for (Eigen::Index row = 0; const Harmonic k : series.modes) {
        const double frequency = series.frequency_of(k);
        const Complex turn = std::polar(1.0, -frequency * (signal.time_of(1) - signal.time_of(0)));
        wave[0] = std::polar(row == 0 ? 1.0 : 2.0,
                             k[1] * frequencies[1] * signal.middle() - frequency * signal.time_of(0));
        for (Eigen::Index next = 1; next < wave.size(); ++next) wave[next] = wave[next - 1] * turn;
        for (Eigen::Index i = 0; i < weighted.cols(); ++i)
            series.coefficients(row, i) = {wave.real().dot(weighted.col(i)),
                                           wave.imag().dot(weighted.col(i))};
        ++row;
    }
    return on_modes(series, without_tail(series.modes, series.sizes(signal.units), guess_tail));
}

}  // namespace tarry
