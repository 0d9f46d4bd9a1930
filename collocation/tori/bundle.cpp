#include <tarry/collocation/tori/bundle.hpp>

#include <Eigen/LU>

#include <numbers>
#include <utility>

namespace tarry {
namespace {

constexpr int stages = 6;

/// The Lagrange polynomials of 0 and the Radau points on (0, 1].
struct RadauBasis {
    using PerStage = Eigen::Matrix<double, stages + 1, 1>;

    RadauBasis() {
        for (int j = 1; j < stages; ++j) nodes[j] = radau_point(j);
        nodes[stages] = 1;
        for (int j = 0; j <= stages; ++j) {
            for (int k = 0; k <= stages; ++k) scales[j] /= j == k ? 1 : nodes[j] - nodes[k];
        }
        for (int at = 0; at <= stages; ++at) {
            for (int j = 0; j <= stages; ++j)
                slopes(at, j) = j == at ? 0 : scales[j] / scales[at] / (nodes[at] - nodes[j]);
            slopes(at, at) = -slopes.row(at).sum();
        }
    }

    /// A zero of the difference of two Legendre polynomials, which lies between those of a cosine.
    static double radau_point(int j) {
        const auto difference = [](double x) {
            double lower = 1;
            double value = x;
            for (int k = 1; k < stages; ++k)
                lower = std::exchange(value, ((2 * k + 1) * x * value - k * lower) / (k + 1));
            return value - lower;
        };
        double low = -std::cos(std::numbers::pi * (j - 0.75) / stages);
        double high = -std::cos(std::numbers::pi * (j + 0.25) / stages);
        for (int bit = 0; bit < std::numeric_limits<double>::digits; ++bit) {
            const double middle = (low + high) / 2;
            (difference(middle) * difference(low) > 0 ? low : high) = middle;
        }
        return (low + 1) / 2;
    }

    [[nodiscard]] PerStage at(double x) const {
        PerStage values = scales;
        double before = 1;
        double after = 1;
        for (int j = 0; j <= stages; ++j) {
            values[j] *= before;
            values[stages - j] *= after;
            before *= x - nodes[j];
            after *= x - nodes[stages - j];
        }
        return values;
    }

    PerStage nodes = PerStage::Zero();
    PerStage scales = PerStage::Ones();
    Eigen::Matrix<double, stages + 1, stages + 1> slopes;
};

const RadauBasis& radau() {
    static const RadauBasis basis;
    return basis;
}

}  // namespace

Bundle::Bundle(const TorusField& field, const TorusSeries& series, std::vector<double> parameters,
               Vector units, const Pace& pace, int count)
    : field_(field),
      torus_(field.sampler(series)),
      parameters_(std::move(parameters)),
      units_(std::move(units)),
      leg_steps_(pace.leg_steps),
      step_(pace.step),
      history_steps_(static_cast<int>(std::ceil(pace.longest_delay / step_))) {
    for (int angle = field.field().is_forced ? 1 : 0; angle < 2; ++angle)
        tangents_.push_back(field.sampler(derivative(series, angle)));
    const Eigen::Index dimension = history_rows() - (units_.size() - field.field().variables);
    values_.resize(history_rows() + units_.size() * leg_steps_ * stages,
                   std::min<Eigen::Index>(tangents() + count, dimension));
    values_.reshaped() = generic_vector(values_.size());
    orthonormalise();
}

Eigen::Index Bundle::history_rows() const {
    return units_.size() * (history_steps_ * stages + 1);
}

Matrix Bundle::normal_histories() const {
    return values_.topRightCorner(history_rows(), normals());
}

double Bundle::time_of(int node) const {
    const int steps = node / stages - history_steps_;
    return now_ + step_ * (steps + radau().nodes[node % stages]);
}

void Bundle::take_step(int step, const FieldSamples& samples) {
    const Eigen::Index channels = units_.size();
    const Eigen::Index size = channels * stages;
    const int own = history_steps_ + step;
    Matrix block = Matrix::Zero(size, size);
    RowMatrix<double> sides(size, values_.cols());
    for (int stage = 0; stage < stages; ++stage) {
        for (int j = 0; j < stages; ++j)
            block.block(stage * channels, j * channels, channels, channels)
                .diagonal()
                .fill(radau().slopes(stage + 1, j + 1));
        sides.middleRows(stage * channels, channels) =
            -radau().slopes(stage + 1, 0) * values_.middleRows(own * size, channels);
        const int point = step * stages + stage;
        int place = -1;
        int read = 0;
        RadauBasis::PerStage weights;
        for (int index = 0; const Field::Term& term : field_.field().terms) {
            if (std::exchange(place, term.place) != term.place) {
                const double x = own + radau().nodes[stage + 1] + samples.times(point, place) / step_;
                read = std::clamp(static_cast<int>(x), 0, own);
                weights = radau().at(x - read);
            }
            const double factor =
                step_ * samples.coefficients(point, index++) * units_[term.channel] / units_[term.row];
            const Eigen::Index row = stage * channels + term.row;
            for (int j = 0; j <= stages; ++j) {
                if (read == own && j > 0) {
                    block(row, (j - 1) * channels + term.channel) -= factor * weights[j];
                } else {
                    sides.row(row) +=
                        factor * weights[j] * values_.row(read * size + j * channels + term.channel);
                }
            }
        }
    }
    const Matrix solution = Eigen::PartialPivLU<Matrix>(block).solve(Matrix(sides));
    values_.middleRows(own * size + channels, size) = solution;
}

Vector Bundle::exact_tangent(int which) {
    TorusSampler& tangent = tangents_[which];
    Matrix values(units_.size(), history_steps_ * stages + 1);
    for (int node = 0; node < values.cols(); ++node) {
        const auto stencil = tangent.stencil(0, 0, time_of(node));
        for (int channel = 0; channel < values.rows(); ++channel)
            values(channel, node) = stencil.read(tangent.table(channel)) / units_[channel];
    }
    return values.reshaped();
}

Vector Bundle::orthonormalise() {
    Matrix histories = values_.topRows(history_rows());
    // Only an accumulator's differences mean anything.
    const auto without_levels = [&](Vector history) {
        const Eigen::Index variables = field_.field().variables;
        Eigen::Map<Matrix> nodes(history.data(), units_.size(), history.size() / units_.size());
        for (Eigen::Index channel = variables; channel < nodes.rows(); ++channel)
            nodes.row(channel).array() -= nodes.row(channel).mean();
        return history;
    };
    Vector growth(histories.cols());
    for (int k = 0; k < histories.cols(); ++k) {
        Vector history = without_levels(k < tangents() ? exact_tangent(k) : Vector(histories.col(k)));
        if (k < tangents()) {
            growth[k] = history.dot(histories.col(k)) / history.squaredNorm() - 1;
            values_.col(k).head(history_rows()) = history;
        }
        for (int pass = 0; pass < 2; ++pass) {
            for (int earlier = 0; earlier < k; ++earlier)
                history -= histories.col(earlier).dot(history) * histories.col(earlier);
        }
        const double length = std::max(history.norm(), std::numeric_limits<double>::min());
        histories.col(k) = history / length;
        if (k < tangents()) continue;
        growth[k] = std::log(length);
        values_.col(k).head(history_rows()) = histories.col(k);
    }
    return growth;
}

Vector Bundle::advance() {
    Vector times(leg_steps_ * stages);
    for (int point = 0; point < times.size(); ++point)
        times[point] = time_of(history_steps_ * stages + 1 + point);
    const Eigen::Vector2d& frequencies = torus_.series().frequencies;
    const FieldSamples samples =
        field_.linearised(torus_, parameters_, frequencies[0] * times, frequencies[1] * times);
    for (int step = 0; step < leg_steps_; ++step) take_step(step, samples);
    values_.topRows(history_rows()) = values_.bottomRows(history_rows()).eval();
    now_ += duration();
    return orthonormalise();
}

}  // namespace tarry
