#include <tarry/collocation/tori/invariance_equation.hpp>

namespace tarry {
namespace {

/// The derivatives in time of channels with these coefficients, less the `rates` on the grid.
Eigen::MatrixXcd imbalance(const TorusSeries& series, Eigen::MatrixXcd coefficients, int variables,
                           const AngleGrid& grid, const Matrix& rates) {
    for (Eigen::Index row = 0; const Harmonic k : series.modes)
        coefficients.row(row++).head(variables) *= Complex(0, series.frequency_of(k));
    for (Eigen::Index channel = 0; channel < rates.cols(); ++channel)
        coefficients.col(channel) -= grid.coefficients(series.modes, rates.col(channel));
    return coefficients;
}

}  // namespace

Eigen::MatrixXcd torus_residual(const TorusField& field, const AngleGrid& grid, const TorusSeries& series,
                                const std::vector<double>& parameters, const Harmonics& modes) {
    TorusSampler torus = field.sampler(series);
    const TorusSeries wider = modes == series.modes ? series : on_modes(series, modes);
    return imbalance(wider, wider.coefficients, field.field().variables, grid,
                     field.rates(torus, parameters, grid.angles(0), grid.angles(1)));
}

LinearisedTorus::LinearisedTorus(const TorusField& field, const AngleGrid& grid, TorusSeries series,
                                 const std::vector<double>& parameters)
    : field_(field.field()),
      grid_(grid),
      series_(std::move(series)),
      tolerance_(field.tolerance()),
      integrating_(series_.size()) {
    TorusSampler torus = field.sampler(series_);
    samples_ = field.linearised(torus, parameters, grid.angles(0), grid.angles(1));
    residual_ = imbalance(series_, series_.coefficients, field_.variables, grid, samples_.rates);
    for (const Field::Term& term : field_.terms) {
        if (!places_.contains(term.place)) places_[term.place] = place_at(samples_.times.col(term.place));
    }
    for (Eigen::Index row = 0; const Harmonic k : series_.modes)
        integrating_[row++] = integrating_factor(series_, k);
}

LinearisedTorus::Place LinearisedTorus::place_at(const ConstVectorView& times) {
    Place place;
    if (times.minCoeff() == times.maxCoeff()) {
        place.turns.resize(series_.size());
        for (Eigen::Index row = 0; const Harmonic k : series_.modes)
            place.turns[row++] = std::polar(1.0, series_.frequency_of(k) * times[0]);
        return place;
    }
    if (!splines_) splines_.emplace(extent_of(series_.modes), tolerance_);
    const Vector first = grid_.angles(0) + series_.frequencies[0] * times;
    const Vector second = grid_.angles(1) + series_.frequencies[1] * times;
    place.stencils.reserve(times.size());
    for (Eigen::Index point = 0; point < times.size(); ++point)
        place.stencils.push_back(splines_->stencil(first[point], second[point]));
    return place;
}

Eigen::MatrixXcd LinearisedTorus::times(const Eigen::MatrixXcd& change) const {
    Eigen::MatrixXcd values = change;
    for (int channel = field_.variables; channel < field_.channels; ++channel)
        values.col(channel).array() *= integrating_.array();
    std::vector<Matrix> tables(field_.channels);
    Vector read(grid_.size());
    const auto read_for = [&](const Field::Term& term) {
        const auto& [turns, stencils] = places_.at(term.place);
        Matrix& table = tables[term.channel];
        if (stencils.empty()) {
            read = grid_.values(series_.modes, values.col(term.channel).cwiseProduct(turns)).reshaped();
        } else if (table.size() == 0) {
            table = splines_.value().table(series_.modes, values.col(term.channel));
        }
        for (Eigen::Index point = 0; const auto& stencil : stencils) read[point++] = stencil.read(table);
        if (term.channel >= field_.variables)
            read += change(0, term.channel).real() * samples_.times.col(term.place);
    };

    Matrix rates = Matrix::Zero(grid_.size(), field_.channels);
    const Field::Term* last = nullptr;
    for (Eigen::Index index = 0; const Field::Term& term : field_.terms) {
        if (last == nullptr || last->place != term.place || last->channel != term.channel) read_for(term);
        rates.col(term.row) += samples_.coefficients.col(index++).cwiseProduct(read);
        last = &term;
    }
    Eigen::MatrixXcd result = imbalance(series_, change, field_.variables, grid_, rates);
    result.row(0).imag() = change.row(0).imag();
    return result;
}

}  // namespace tarry
