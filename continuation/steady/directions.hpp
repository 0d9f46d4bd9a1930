// Where to look for the branches that leave a multiple Hopf point or branch point.
//
// In a symmetric model each branch keeps some symmetry, such as a mirror that holds one cell at rest or makes
// two cells equal. So the critical modes that do that are tried first. Others are random, and lead to
// rotating waves.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <vector>

namespace tarry {

class CriticalModes {
public:
    struct Trial {
        ComplexVector mode;
        bool is_random;

        /// Beside the point, a ring's patterns may be told from their turned copies only by terms that are
        /// lost in the errors. Any orientation then solves the equations, but only the symmetric ones go on.
        [[nodiscard]] bool may_be_spurious(const Point& found) const {
            return is_random && found.uncertain > 0;
        }
    };

    /// `field` has units, and so many modes of the root i omega.
    CriticalModes(const SteadyField& field, double omega, int multiplicity);

    /// Each has the largest entry 1 in those units. They are real if omega is 0.
    [[nodiscard]] std::vector<Trial> trials() const;
    /// How much a change moves each variable against what the modes can, in rising order and up to 1. It is
    /// the same for changes that a symmetry maps onto each other.
    [[nodiscard]] Vector shape_of(const Vector& change) const;

private:
    /// The combination `weights` of the modes, less its part along each of the `conditions`.
    [[nodiscard]] ComplexVector meeting(const std::vector<ComplexVector>& conditions,
                                        ComplexVector weights) const;

    Vector units_;
    bool is_real_;
    RowMatrix<Complex> basis_;  ///< orthonormal in those units
    std::vector<Eigen::Index> moved_;
};

bool is_same_shape(const Vector& one, const Vector& other);

}  // namespace tarry
