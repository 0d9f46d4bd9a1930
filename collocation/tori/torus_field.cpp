#include <tarry/collocation/obstacles.hpp>
#include <tarry/collocation/tori/torus_field.hpp>
#include <tarry/core/expression/evaluator.hpp>

#include <numbers>

namespace tarry {
namespace {

/// A batch of solutions on the torus, as a tape reads them.
class TorusTrajectory {
public:
    TorusTrajectory(TorusSampler& torus, std::size_t places) : torus_(torus), places_(places) {}

    void locate(int place, const Batch& time) {
        auto& [times, stencils] = places_[place];
        times = time;
        for (int lane = 0; lane < batch_width; ++lane)
            stencils[lane] = torus_.stencil(first[lane], second[lane], time[lane]);
    }

    Batch read(int place, int channel, int order) {
        const auto& [times, stencils] = places_[place];
        const Matrix& table = torus_.table(channel, order);
        Batch values;
        for (int lane = 0; lane < batch_width; ++lane) values[lane] = stencils[lane].read(table);
        if (order == 0) values += torus_.drift(channel) * times;
        return values;
    }

    /// The angles at time 0.
    Batch first, second;

private:
    struct Place {
        Batch times;
        std::array<AngleSplines::Stencil, batch_width> stencils;
    };

    TorusSampler& torus_;
    std::vector<Place> places_;
};

Field field_for_tori(const Model& model, Lowering how) {
    how.for_orbits = true;
    Field field(model, {}, how);
    require_fit_for_tori(model, field);
    return field;
}

void require_values(const Field& field, const Evaluator<Batch>& evaluator, int outputs) {
    for (int i = 0; i < field.thresholds; ++i) {
        const double slowest = evaluator[field.speed(i)].minCoeff();
        if (slowest <= 0) throw UndefinedOnTorus(field.stalled(i, slowest), false);
    }
    for (int output = 0; output < outputs; ++output) {
        for (int lane = 0; lane < batch_width; ++lane) {
            if (!std::isfinite(evaluator[output][lane]))
                throw UndefinedOnTorus(evaluator.explain(field.graph, output, lane), false);
        }
    }
}

}  // namespace

void require_fit_for_tori(const Model& model, const Field& field) {
    if (const auto obstacle = obstacle_to(BeyondOrbits::tori, model, &field))
        throw Failure("tori are not computed " + *obstacle + ". Simulate them");
}

TorusField::TorusField(const Model& model, Lowering how, int forcing_periods, double tolerance)
    : field_(field_for_tori(model, std::move(how))),
      forcing_periods_(forcing_periods),
      tolerance_(tolerance) {}

template <class Collect>
void TorusField::run(const Tape& tape, TorusSampler& torus, const std::vector<double>& parameters,
                     const Vector& first, const Vector& second, Collect collect) const {
    Evaluator<Batch> evaluator(tape);
    TorusTrajectory trajectory(torus, tape.places.size());
    std::vector<Batch> thresholds(tape.loops, Batch::Zero());
    for (Eigen::Index row = 0; row < first.size(); row += batch_width) {
        const auto count = std::min<Eigen::Index>(batch_width, first.size() - row);
        trajectory.first.setConstant(first[row]).head(count) = first.segment(row, count);
        trajectory.second.setConstant(second[row]).head(count) = second.segment(row, count);
        if (row == 0 || field_.is_forced) {
            evaluator.bind([&](int index) -> Batch {
                if (index < std::ssize(parameters)) return Batch::Constant(parameters[index]);
                return forcing_periods_ / (2 * std::numbers::pi) * trajectory.first;
            });
        }
        evaluator.run(trajectory, Batch::Zero(), thresholds);
        collect(evaluator, row, count);
    }
}

Matrix TorusField::rates(TorusSampler& torus, const std::vector<double>& parameters, const Vector& first,
                         const Vector& second) const {
    Matrix found(first.size(), field_.channels);
    run(field_.values, torus, parameters, first, second,
        [&](const Evaluator<Batch>& outputs, Eigen::Index row, Eigen::Index count) {
            require_values(field_, outputs, field_.channels);
            for (int k = 0; k < field_.channels; ++k)
                found.col(k).segment(row, count) = outputs[k].head(count);
        });
    return found;
}

FieldSamples TorusField::linearised(TorusSampler& torus, const std::vector<double>& parameters,
                                    const Vector& first, const Vector& second) const {
    constexpr double rounding = 1e-13;
    FieldSamples found{Matrix(first.size(), field_.channels), Matrix(first.size(), std::ssize(field_.terms)),
                       Matrix::Zero(first.size(), std::ssize(field_.linear.places))};
    run(field_.linear, torus, parameters, first, second,
        [&](const Evaluator<Batch>& outputs, Eigen::Index row, Eigen::Index count) {
            require_values(field_, outputs, static_cast<int>(field_.linear.outputs.size()));
            for (int k = 0; k < field_.channels; ++k)
                found.rates.col(k).segment(row, count) = outputs[k].head(count);
            for (int index = 0; const Field::Term& term : field_.terms) {
                const Batch& time = outputs.time_of(term.place);
                if (time.maxCoeff() * torus.series().frequencies[0] > rounding)
                    throw UndefinedOnTorus(field_.advanced(term.place, time.maxCoeff()), true);
                found.times.col(term.place).segment(row, count) = time.head(count);
                found.coefficients.col(index++).segment(row, count) = outputs[term.coefficient].head(count);
            }
        });
    return found;
}

TorusSeries TorusField::with_accumulators(TorusSeries series, const std::vector<double>& parameters) const {
    series.coefficients.conservativeResizeLike(Eigen::MatrixXcd::Zero(series.size(), field_.channels));
    const Harmonic extent = extent_of(series.modes);
    const AngleGrid grid(extent, {3 * extent[0] + 4, 3 * extent[1] + 4});
    Vector rate(grid.size());
    for (int channel = field_.variables; const Tape& tape : field_.accumulators) {
        TorusSampler torus = sampler(series);
        run(tape, torus, parameters, grid.angles(0), grid.angles(1),
            [&](const Evaluator<Batch>& outputs, Eigen::Index row, Eigen::Index count) {
                rate.segment(row, count) = outputs[0].head(count);
            });
        series.coefficients.col(channel++) = grid.coefficients(series.modes, rate);
    }
    return series;
}

}  // namespace tarry
