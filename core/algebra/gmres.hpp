// GMRES without restarts, for operators that differ from the identity by a compact part.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <functional>

namespace tarry {

using Operator = std::function<void(const ConstVectorView& in, VectorView out)>;

/// Keeps its work space from one solve to the next.
class Gmres {
public:
    static constexpr int max_iterations = 150;

    /// False if the residual has not fallen to `tolerance` times that of x = 0.
    bool solve(const Operator& apply, const Vector& b, Vector& x, double tolerance);

private:
    Matrix basis_;
    Matrix triangle_{max_iterations + 1, max_iterations};
    Vector rotated_{max_iterations + 1};
    Vector cosines_{max_iterations};
    Vector sines_{max_iterations};
};

}  // namespace tarry
