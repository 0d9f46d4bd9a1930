// An approximate eigenvalue and eigenvector of an operator.
#pragma once

#include <tarry/core/algebra/types.hpp>

namespace tarry {

struct Eigenpair {
    Complex value;
    ComplexVector vector;  ///< of length 1
    double residual = 0;   ///< the norm of A vector - value vector, with an allowance for rounding
    /// To first order, a perturbation E of the operator moves the value by at most condition |E vector|. This
    /// is measured within the subspace that was searched, and is infinite for a defective eigenvalue.
    double condition = 1;
};

}  // namespace tarry
