// A model's right-hand side on a torus. A read at another time is a shift of both angles, so the tapes serve
// as they are, for every kind of delay.
#pragma once

#include <tarry/collocation/tori/grid.hpp>
#include <tarry/core/model/field.hpp>

namespace tarry {

/// The equations have no value on a torus, or a delay has become an advance.
struct UndefinedOnTorus : Failure {
    UndefinedOnTorus(const std::string& cause, bool advance) : Failure(cause), is_advance(advance) {}
    bool is_advance;
};

/// Each has a row for each pair of angles.
struct FieldSamples {
    Matrix rates;         ///< for each channel
    Matrix coefficients;  ///< for each term
    Matrix times;         ///< for each place, counted from the present
};

/// Throws Failure for equations whose tori are not computed.
void require_fit_for_tori(const Model& model, const Field& field);

class TorusField {
public:
    /// In a forced model, one turn of the first angle takes so many `forcing_periods`. Throws Failure for
    /// equations whose tori cannot be computed.
    TorusField(const Model& model, Lowering how, int forcing_periods, double tolerance);

    [[nodiscard]] const Field& field() const { return field_; }
    [[nodiscard]] int forcing_periods() const { return forcing_periods_; }
    [[nodiscard]] double tolerance() const { return tolerance_; }
    [[nodiscard]] TorusSampler sampler(const TorusSeries& series) const {
        return {series, field_.variables, tolerance_};
    }

    /// These throw UndefinedOnTorus. The first gives the rates alone.
    [[nodiscard]] Matrix rates(TorusSampler& torus, const std::vector<double>& parameters,
                               const Vector& first, const Vector& second) const;
    [[nodiscard]] FieldSamples linearised(TorusSampler& torus, const std::vector<double>& parameters,
                                          const Vector& first, const Vector& second) const;

    /// The series of all channels, from that of the variables.
    [[nodiscard]] TorusSeries with_accumulators(TorusSeries series,
                                                const std::vector<double>& parameters) const;

private:
    /// Calls `collect(evaluator, first row, rows)` after each batch.
    template <class Collect>
    void run(const Tape& tape, TorusSampler& torus, const std::vector<double>& parameters,
             const Vector& first, const Vector& second, Collect collect) const;

    Field field_;
    int forcing_periods_;
    double tolerance_;
};

}  // namespace tarry
