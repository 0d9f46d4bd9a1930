#include <tarry/collocation/tori/grid.hpp>

#include <cmath>
#include <numbers>

namespace tarry {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;

/// At the points from `first` on, of which `points` make a turn.
Matrix waves_at(int extent, int points, int first, int count) {
    ComplexVector roots(points);
    for (int j = 0; j < points; ++j) roots[j] = std::polar(1.0, full_turn * j / points);
    Matrix waves = Matrix::Ones(count, 2 * extent + 1);
    for (Eigen::Index k = 1; k <= extent; ++k) {
        for (int j = 0; j < count; ++j) {
            const Complex root = roots[k * (points + first + j) % points];
            waves(j, 2 * k - 1) = root.real();
            waves(j, 2 * k) = root.imag();
        }
    }
    return waves;
}

/// The columns of cos(k x) and sin(|k| x), and the sign of k.
struct WavePair {
    explicit WavePair(int k)
        : cosine(std::max(0, 2 * std::abs(k) - 1)),
          sine(2 * std::abs(k)),
          sign(k == 0 ? 0 : k / std::abs(k)) {}

    int cosine, sine;
    double sign;
};

Harmonic spline_points(Harmonic extent, double tolerance) {
    // With these the shortest mode is read to 2e-4 of its size, and the first three to 1e-10.
    constexpr int per_mode = 4;
    constexpr int least = 56;
    constexpr double usual_tolerance = 1e-8;
    const double finer = std::max(1.0, std::pow(usual_tolerance / tolerance, 1.0 / AngleSplines::order));
    const auto along = [&](int k) { return static_cast<int>(finer * std::max(per_mode * k, least)); };
    return {along(extent[0]), along(extent[1])};
}

/// The polynomial pieces of the B-spline: for each (row), the coefficients of rising powers.
Eigen::Matrix<double, AngleSplines::order, AngleSplines::order> spline_pieces() {
    constexpr int order = AngleSplines::order;
    Eigen::Matrix<double, order, order> pieces = Eigen::Matrix<double, order, order>::Zero();
    pieces(0, 0) = 1;
    for (int degree = 1; degree < order; ++degree) {
        const auto lower = pieces;
        for (int j = 0; j <= degree; ++j) {
            for (int power = 0; power <= degree; ++power) {
                const auto of = [&](int piece, int k) { return piece < 0 || k < 0 ? 0 : lower(piece, k); };
                pieces(j, power) = ((degree - j) * of(j - 1, power) + of(j - 1, power - 1) +
                                    (j + 1) * of(j, power) - of(j, power - 1)) /
                                   degree;
            }
        }
    }
    return pieces;
}

}  // namespace

AngleGrid::AngleGrid(Harmonic extent, Harmonic points)
    : extent_(extent),
      points_(points),
      waves_{waves_at(extent[0], points[0], 0, points[0]), waves_at(extent[1], points[1], 0, points[1])} {}

AngleGrid AngleGrid::of_splines(Harmonic extent, Harmonic points, int order) {
    AngleGrid grid({0, 0}, points);
    grid.extent_ = extent;
    for (const int angle : {0, 1}) {
        Matrix& waves = grid.waves_[angle];
        waves = waves_at(extent[angle], points[angle], 1 - order / 2, points[angle] + order - 1);
        for (Eigen::Index k = 1; k <= extent[angle]; ++k) {
            const double x = std::numbers::pi * static_cast<double>(k) / points[angle];
            waves.middleCols(2 * k - 1, 2) *= std::pow(x / std::sin(x), order);
        }
    }
    return grid;
}

Vector AngleGrid::angles(int which) const {
    Vector all(size());
    for (int point = 0; point < all.size(); ++point) {
        const int step = which == 0 ? point % points_[0] : point / points_[0];
        all[point] = full_turn * step / points_[which];
    }
    return all;
}

Matrix AngleGrid::values(const Harmonics& modes, const ComplexVector& coefficients) const {
    Matrix products = Matrix::Zero(waves_[0].cols(), waves_[1].cols());
    for (Eigen::Index row = 0; const Harmonic k : modes) {
        const WavePair a(k[0]);
        const WavePair b(k[1]);
        const Complex c = coefficients[row++];
        products(a.cosine, b.cosine) += c.real();
        products(a.sine, b.sine) -= a.sign * b.sign * c.real();
        products(a.sine, b.cosine) -= a.sign * c.imag();
        products(a.cosine, b.sine) -= b.sign * c.imag();
    }
    const Matrix half = waves_[0] * products;
    return half * waves_[1].transpose();
}

ComplexVector AngleGrid::coefficients(const Harmonics& modes, const ConstVectorView& values) const {
    const Matrix half = Eigen::Map<const Matrix>(values.data(), points_[0], points_[1]) * waves_[1];
    const Matrix products = waves_[0].transpose() * half;
    ComplexVector all(std::ssize(modes));
    for (Eigen::Index row = 0; const Harmonic k : modes) {
        const WavePair a(k[0]);
        const WavePair b(k[1]);
        const double share = (k == Harmonic{} ? 1.0 : 2.0) / static_cast<double>(size());
        all[row++] =
            share * Complex(products(a.cosine, b.cosine) - a.sign * b.sign * products(a.sine, b.sine),
                            -a.sign * products(a.sine, b.cosine) - b.sign * products(a.cosine, b.sine));
    }
    return all;
}

AngleSplines::AngleSplines(Harmonic extent, double tolerance)
    : grid_(AngleGrid::of_splines(extent, spline_points(extent, tolerance), order)) {}

AngleSplines::Stencil AngleSplines::stencil(double first, double second) const {
    static const auto pieces = spline_pieces();
    Stencil found;
    for (const int angle : {0, 1}) {
        const int points = grid_.points()[angle];
        const double turns = (angle == 0 ? first : second) / full_turn;
        const double place = (turns - std::floor(turns)) * points;
        found.first[angle] = std::isnan(place) ? 0 : std::min(static_cast<int>(place), points - 1);
        const double x = place - found.first[angle];
        Weights weights = pieces.col(order - 1);
        for (int power = order - 2; power >= 0; --power) weights = x * weights + pieces.col(power);
        found.weights[angle] = weights;
    }
    return found;
}

TorusSampler::TorusSampler(TorusSeries series, int variables, double tolerance)
    : series_(std::move(series)), variables_(variables), splines_(extent_of(series_.modes), tolerance) {}

const Matrix& TorusSampler::table(int channel, int order) {
    Matrix& found = tables_[{channel, order}];
    if (found.size() > 0) return found;
    const int derivatives = channel < variables_ ? order : order - 1;
    ComplexVector coefficients = series_.coefficients.col(channel);
    for (Eigen::Index row = 0; const Harmonic k : series_.modes) {
        if (derivatives < 0) coefficients[row] *= integrating_factor(series_, k);
        for (int done = 0; done < derivatives; ++done)
            coefficients[row] *= Complex(0, series_.frequency_of(k));
        ++row;
    }
    return found = splines_.table(series_.modes, coefficients);
}

Complex integrating_factor(const TorusSeries& series, Harmonic k) {
    constexpr double slowest = 1e-9;
    const double frequency = series.frequency_of(k);
    return std::abs(frequency) <= slowest * series.frequencies[0] ? 0 : Complex(0, -1 / frequency);
}

}  // namespace tarry
