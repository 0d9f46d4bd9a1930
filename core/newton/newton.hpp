// Newton's method, by KINSOL.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <functional>
#include <memory>

namespace tarry {

struct NewtonProblem {
    /// False where the residual is not defined. The step is then halved: up to four times, or with a line
    /// search down to the step tolerance.
    std::function<bool(const ConstVectorView& x, VectorView residual)> residual;
    /// Solves with the Jacobian at x. False if that is singular.
    std::function<bool(const ConstVectorView& x, const ConstVectorView& right, VectorView step)> solve;
};

/// Newton stops when either tolerance is met, in the largest scaled entry.
struct NewtonOptions {
    double residual_tolerance = 1e-15;
    double step_tolerance = 1e-10;
    int max_iterations = 8;
    bool line_search = false;
};

struct NewtonSummary {
    bool converged = false;
    int iterations = 0;
    double residual = 0;  ///< scaled; not a number if it is undefined at the guess
};

/// Keeps KINSOL's work space for as long as the size stays the same.
class Newton {
public:
    Newton();
    ~Newton();
    Newton(Newton&&) noexcept;
    Newton& operator=(Newton&&) noexcept;
    Newton(const Newton&) = delete;
    Newton& operator=(const Newton&) = delete;

    /// The scales are the typical sizes of the unknowns and of the residuals.
    NewtonSummary solve(const NewtonProblem& problem, Vector& x, const Vector& x_scales,
                        const Vector& residual_scales, const NewtonOptions& options);

private:
    class Kinsol;
    std::unique_ptr<Kinsol> kinsol_;
};

}  // namespace tarry
