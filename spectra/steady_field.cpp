#include <tarry/core/expression/rounding.hpp>
#include <tarry/core/model/frames/moving.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <algorithm>
#include <map>
#include <tuple>

namespace tarry {
namespace {

/// Terms that cancel to this fraction of their size are rounding error, and would bring false roots.
constexpr double cancelled = 1e-14;

/// The variables stand still, and each accumulator grows at its rate.
class ConstantTrajectory {
public:
    ConstantTrajectory(const Vector& levels, int variables) : levels_(levels), variables_(variables) {}

    void locate(int place, double time) {
        if (place >= std::ssize(times_)) times_.resize(place + 1);
        times_[place] = time;
    }

    [[nodiscard]] double read(int place, int channel, int order) const {
        const int order_of_level = channel < variables_ ? 0 : 1;
        if (order > order_of_level) return 0;
        return order == order_of_level ? levels_[channel] : levels_[channel] * times_[place];
    }

private:
    const Vector& levels_;
    int variables_;
    std::vector<double> times_;
};

/// Gives a characteristic matrix its lags.
class LagList {
public:
    LagList(Characteristic& characteristic, bool is_neutral)
        : characteristic_(characteristic), is_neutral_(is_neutral) {}

    int of(double lag) {
        const auto& lags = characteristic_.lags;
        for (int index = 0; index < std::ssize(lags); ++index) {
            if (std::abs(lags[index] - lag) <= cancelled * std::abs(lag) &&
                characteristic_.order_at(index) == 0)
                return index;
        }
        return add(lag, 0);
    }

    /// The first of the two lags of a place. Places without a lag are all one.
    int of_leading(double lag, int place) {
        const auto [found, is_new] = by_place_.try_emplace(lag == 0 ? -1 : place);
        if (is_new) found->second = add(lag, 0);
        if (is_new && is_neutral_) add(lag, 1);
        return found->second;
    }

private:
    int add(double lag, int order) {
        characteristic_.lags.push_back(lag);
        if (is_neutral_) characteristic_.orders.push_back(order);
        return static_cast<int>(characteristic_.lags.size()) - 1;
    }

    Characteristic& characteristic_;
    bool is_neutral_;
    std::map<int, int> by_place_;
};

}  // namespace

SteadyField::SteadyField(const Model& model, std::vector<int> free_parameters, const Lowering& how)
    : model_(model),
      field_(std::make_shared<const Field>(model, free_parameters, how)),
      free_parameters_(std::move(free_parameters)),
      linear_(field_->linear),
      levels_(field_->channels) {
    for (const Tape& tape : field_->accumulators) accumulators_.emplace_back(tape);
}

bool SteadyField::evaluate(const ConstVectorView& state, const std::vector<double>& parameters) {
    parameters_ = parameters;
    levels_.head(field_->variables) = state;
    ConstantTrajectory trajectory(levels_, field_->variables);
    for (int channel = field_->variables; auto& accumulator : accumulators_) {
        accumulator.bind(parameters);
        accumulator.run(trajectory);
        levels_[channel++] = accumulator[0];
    }
    linear_.bind(parameters);
    linear_.run(trajectory);
    return rates().allFinite();
}

Vector SteadyField::rates() const {
    return Vector::NullaryExpr(field_->variables,
                               [&](Eigen::Index row) { return linear_[static_cast<int>(row)]; });
}

std::vector<double> SteadyField::delays() const {
    std::vector<double> values(field_->delays);
    for (int i = 0; i < field_->delays; ++i) values[i] = linear_[field_->delay(i)];
    return values;
}

/// An accumulator reads only earlier ones, so their rows can be put in from the first.
Sparse<double> SteadyField::eliminated(bool absolute) const {
    const int n = field_->variables;
    const int columns = n + static_cast<int>(free_parameters_.size());
    const auto entry = [&](double value) { return absolute ? std::abs(value) : value; };
    Sparse<double> direct{n, columns};
    direct.entries.reserve(field_->terms.size() + n * free_parameters_.size());
    Matrix rates = Matrix::Zero(field_->channels - n, columns);
    const auto add = [&](int row, int column, double value) {
        if (row >= n) rates(row - n, column) += value;
        if (row < n && value != 0) direct.add(row, column, value);
    };
    for (const auto& [row, channel, place, coefficient, order, stencil] : field_->terms) {
        if (channel < n && order == 0) add(row, channel, entry(linear_[coefficient]));
    }
    for (int row = 0; row < field_->channels; ++row) {
        for (int k = n; k < columns; ++k) add(row, k, entry(linear_[field_->sensitivity(row, k - n)]));
    }
    for (int accumulator = n; accumulator < field_->channels; ++accumulator) {
        for (const auto& [row, channel, place, coefficient, order, stencil] : field_->terms) {
            if (channel != accumulator) continue;
            const double weight = entry(linear_[coefficient] * linear_.time_of(place));
            for (int k = 0; k < columns; ++k) add(row, k, weight * rates(channel - n, k));
        }
    }
    return direct;
}

Sparse<double> SteadyField::jacobian() const {
    return eliminated(false);
}

Sparse<double> SteadyField::jacobian_sizes() const {
    return eliminated(true);
}

Characteristic SteadyField::characteristic() const {
    Characteristic result{.variables = field_->variables,
                          .size = field_->channels,
                          .units = units_,
                          .decays = field_->decays,
                          .algebraic = field_->algebraic};
    LagList lags(result, field_->is_neutral);
    struct Sum {
        double value = 0;
        double size = 0;
        double error = 0;
    };
    std::map<std::tuple<int, int, int>, Sum> sums;
    const std::vector<double> errors = rounding_errors(field_->linear, linear_.slots());
    for (const auto& [row, channel, place, coefficient, order, stencil] : field_->terms) {
        const double lag = std::max(field_->advances ? -HUGE_VAL : 0.0, -linear_.time_of(place));
        const int index =
            order > 0 || field_->is_algebraic(channel) ? lags.of_leading(lag, place) + order : lags.of(lag);
        auto& [sum, size, error] = sums[{index, row, channel}];
        sum += linear_[coefficient];
        size += std::abs(linear_[coefficient]);
        error += errors[field_->linear.outputs[coefficient]];
    }
    for (const auto& [key, total] : sums) {
        const auto [lag, row, column] = key;
        if (std::abs(total.value) > cancelled * total.size) {
            result.terms.push_back({row, column, lag, total.value});
            result.term_errors.push_back(total.error);
        } else if (total.error > 0) {
            result.cancelled.push_back({row, column, lag, std::abs(total.value) + total.error});
        }
    }
    return result;
}

Vector SteadyField::coefficients() const {
    return Vector::NullaryExpr(std::ssize(field_->terms),
                               [&](Eigen::Index k) { return linear_[field_->terms[k].coefficient]; });
}

Vector SteadyField::times() const {
    return Vector::NullaryExpr(std::ssize(field_->terms),
                               [&](Eigen::Index k) { return linear_.time_of(field_->terms[k].place); });
}

/// The frame itself swings with the mode. At the root 0 it drifts, and the mode is taken across that drift.
ComplexVector SteadyField::in_uniform_frame(const ComplexVector& mode, Complex root) const {
    if (!field_->moves) return mode;
    const Frame& frame = *frame_of(model_);
    const int frequency = field_->variables - 1;
    const std::vector<double> state = to_std(levels_.head(field_->variables));
    const Vector direction = to_eigen(frame.direction_at(state));
    const Complex speed = mode[frequency] + to_eigen(steering_at(model_.equations(), state)).dot(mode);
    const Complex angle = root == 0.0 ? -direction.dot(mode) / direction.squaredNorm() : speed / root;
    std::vector<double> real = to_std((mode + angle * direction).real());
    std::vector<double> imag = to_std((mode + angle * direction).imag());
    for (auto* part : {&real, &imag}) frame.rotate(*part, -frame.phase_of(state));
    ComplexVector seen = to_eigen(real) + Complex(0, 1) * to_eigen(imag);
    seen[frequency] = root == 0.0 ? speed : 0;
    return seen;
}

Vector SteadyField::gauges() const {
    return Vector::NullaryExpr(std::ssize(field_->comparisons), [&](Eigen::Index k) {
        const Instruction& instruction = field_->linear.instructions[field_->comparisons[k]];
        const double first = linear_.slots()[instruction.args[0]];
        if (!instruction.finds_piece) return first - linear_.slots()[instruction.args[1]];
        const StepFunction& pieces = *field_->linear.step_functions[instruction.index];
        const std::size_t piece = pieces.piece_at(first);
        const double below = piece > 0 ? first - pieces.breaks[piece - 1] : HUGE_VAL;
        const double above = piece < pieces.breaks.size() ? pieces.breaks[piece] - first : HUGE_VAL;
        return (piece % 2 == 0 ? 1 : -1) * std::min(below, above);
    });
}

std::optional<std::string> SteadyField::undefined() const {
    const auto explained = [&](int output) { return linear_.explain(field_->graph, output); };
    // A threshold's speed comes first, since the rates know it only through its accumulator.
    for (int i = 0; i < field_->thresholds; ++i) {
        if (!std::isfinite(linear_[field_->speed(i)])) return explained(field_->speed(i));
        if (linear_[field_->speed(i)] <= 0) return field_->stalled(i, linear_[field_->speed(i)]);
    }
    for (int row = field_->channels - 1; row >= 0; --row) {
        if (!std::isfinite(linear_[row])) return explained(row);
    }
    for (const auto& term : field_->terms) {
        if (!std::isfinite(linear_[term.coefficient])) {
            return "the equations have no derivative: " + explained(term.coefficient);
        }
    }
    return std::nullopt;
}

std::optional<std::string> SteadyField::advance() const {
    if (field_->advances) return std::nullopt;
    double earliest = 0;
    for (const auto& term : field_->terms) earliest = std::min(earliest, linear_.time_of(term.place));
    for (const auto& term : field_->terms) {
        const double time = linear_.time_of(term.place);
        if (time > -cancelled * earliest) return field_->advanced(term.place, time);
    }
    return std::nullopt;
}

Matrix parameter_columns(const Sparse<double>& jacobian) {
    Matrix columns = Matrix::Zero(jacobian.rows, jacobian.columns - jacobian.rows);
    for (const auto& [row, column, value] : jacobian.entries) {
        if (column >= jacobian.rows) columns(row, column - jacobian.rows) += value;
    }
    return columns;
}

}  // namespace tarry
