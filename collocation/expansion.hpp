// The equations along an orbit that is perturbed by a few infinitesimals, for its normal forms.
#pragma once

#include <tarry/collocation/trajectory.hpp>
#include <tarry/core/model/field.hpp>
#include <tarry/core/numbers/taylor_batch.hpp>

namespace tarry {

/// A function on an orbit's mesh that is multiplied by a complex number in each period.
class FloquetFunction {
public:
    static constexpr int most_derivatives = 4;

    /// `values` are laid out as those of an orbit. The mesh must outlive it.
    FloquetFunction(const Mesh& mesh, const Field& field, double period, const ComplexVector& values,
                    Complex multiplier);

    /// Derivative number `order`, in unscaled time.
    [[nodiscard]] ComplexBatch at(const PeriodicTrajectory::Place& place, int channel, int order) const;
    /// The mean slope of an accumulator whose multiplier is 1, and otherwise 0.
    [[nodiscard]] Complex drift(int channel) const { return gains_[channel] / period_; }

private:
    void add_derivative() const;

    const Mesh* mesh_;
    int nodes_;  ///< of each interval
    double period_;
    Complex multiplier_;
    ComplexVector gains_;
    /// For each node of each interval (row). Each is computed when it is first read.
    mutable std::vector<Eigen::MatrixXcd> derivatives_;
};

/// `factor` s^`power` f^(`derivative`)(t + s) is part of the solution at the time t + s. The powers of s come
/// from the slow drift of the phase and the amplitude.
struct ExpansionTerm {
    unsigned infinitesimals = 0;  ///< the bits say which of them it is multiplied by
    const FloquetFunction* function = nullptr;
    Complex factor = 1;
    int power = 0;
    int derivative = 0;
};

class OrbitExpansion {
public:
    /// The field and the mesh must outlive it.
    OrbitExpansion(const Field& field, const Mesh& mesh, const ConstVectorView& values, double period,
                   std::vector<double> parameters, int forcing_periods);

    [[nodiscard]] const FloquetFunction& orbit() const { return orbit_; }
    [[nodiscard]] FloquetFunction function(const ComplexVector& values, Complex multiplier) const {
        return {mesh_, field_, period_, values, multiplier};
    }

    /// Of the residual of the collocation equations about the orbit plus the `terms`, the part that has the
    /// product of all `order` infinitesimals. Those are 1, 2 or 3. Throws Failure if the orbit passes a
    /// corner of the equations, whose higher derivatives are then no functions.
    [[nodiscard]] ComplexVector residual(int order, std::vector<ExpansionTerm> terms) const;

private:
    const Field& field_;
    const Mesh& mesh_;
    double period_;
    std::vector<double> parameters_;
    int forcing_periods_;
    FloquetFunction orbit_;
    mutable PeriodicTrajectory locator_;
};

}  // namespace tarry
