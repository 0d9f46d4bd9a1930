// A model evaluated on a constant trajectory.
#pragma once

#include <tarry/core/expression/evaluator.hpp>
#include <tarry/core/model/field.hpp>
#include <tarry/spectra/characteristic.hpp>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace tarry {

class SteadyField {
public:
    SteadyField(const Model& model, std::vector<int> free_parameters, const Lowering& how = {});

    /// All that follows describes the last point evaluated. False if a rate is not finite there.
    bool evaluate(const ConstVectorView& state, const std::vector<double>& parameters);

    /// Gives the typical sizes of the variables, in which null vectors are then judged.
    void set_units(Vector units) { units_ = std::move(units); }

    [[nodiscard]] Vector rates() const;
    [[nodiscard]] std::vector<double> delays() const;
    /// With respect to the variables and then the free parameters.
    [[nodiscard]] Sparse<double> jacobian() const;
    /// The same with no cancellation between the terms: the size of what each entry is made of.
    [[nodiscard]] Sparse<double> jacobian_sizes() const;
    [[nodiscard]] Characteristic characteristic() const;
    /// Of each term of the linearisation, in an order that is the same at every point.
    [[nodiscard]] Vector coefficients() const;
    [[nodiscard]] Vector times() const;

    /// A mode of this root as the model has it, if the field is in a frame that follows the solution: in the
    /// uniform frame, at the phase of results. Its last entry is then the change of the frequency at the root
    /// 0, and otherwise 0.
    [[nodiscard]] ComplexVector in_uniform_frame(const ComplexVector& mode, Complex root) const;

    /// For each of the field's comparisons, a continuous function that changes its sign where that switches.
    [[nodiscard]] Vector gauges() const;

    /// Why a rate or a derivative is not finite, if one is not.
    [[nodiscard]] std::optional<std::string> undefined() const;
    /// Which delay is negative, if one is.
    [[nodiscard]] std::optional<std::string> advance() const;

    [[nodiscard]] const Field& field() const { return *field_; }
    [[nodiscard]] const std::vector<int>& free_parameters() const { return free_parameters_; }
    [[nodiscard]] const std::vector<double>& parameters() const { return parameters_; }
    /// Empty unless they were set.
    [[nodiscard]] const Vector& units() const { return units_; }
    /// The variables, and then the accumulators' rates.
    [[nodiscard]] const Vector& levels() const { return levels_; }

private:
    [[nodiscard]] Sparse<double> eliminated(bool absolute) const;

    Model model_;
    std::shared_ptr<const Field> field_;
    std::vector<int> free_parameters_;
    Evaluator<double> linear_;
    std::vector<Evaluator<double>> accumulators_;
    std::vector<double> parameters_;
    Vector levels_;
    Vector units_;
};

/// Those of a Jacobian, which follow its square part.
Matrix parameter_columns(const Sparse<double>& jacobian);

}  // namespace tarry
