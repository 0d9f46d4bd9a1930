// GMRES without restarts, for operators that differ from the identity by a compact part.
#pragma once

#include <tarry/core/algebra/types.hpp>

#include <functional>
#include <map>

namespace tarry {

using Operator = std::function<void(const ConstVectorView& in, VectorView out)>;

/// Keeps its work space from one solve to the next.
class Gmres {
public:
    static constexpr int max_iterations = 150;

    /// False if the residual has not fallen to `tolerance` times that of x = 0.
    bool solve(const Operator& apply, const Vector& b, Vector& x, double tolerance);

    /// Of the last solve.
    [[nodiscard]] int iterations() const { return iterations_; }

    /// I + basis * core * basis' undoes the operator of the last solve on its Krylov space, and leaves the
    /// rest alone.
    struct PartialInverse {
        Matrix basis;
        Matrix core;
    };
    [[nodiscard]] PartialInverse partial_inverse(Eigen::Index size) const;

private:
    int iterations_ = 0;
    Matrix basis_;
    Matrix triangle_{max_iterations + 1, max_iterations};
    Vector rotated_{max_iterations + 1};
    Vector cosines_{max_iterations};
    Vector sines_{max_iterations};
};

/// For a series of like operators. The Krylov space of one solve preconditions those that follow, for as long
/// as that saves iterations.
class RecyclingGmres {
public:
    /// As Gmres::solve. Operators are alike if they have the same `kind` and size.
    bool solve(const Operator& apply, const Vector& b, Vector& x, double tolerance, int kind);

private:
    struct Memory {
        Gmres::PartialInverse inverse;
        double iterations_per_digit = 0;  ///< without it
    };

    void precondition(const Gmres::PartialInverse& inverse, const ConstVectorView& in);

    Gmres gmres_;
    std::map<int, Memory> memories_;
    Vector parts_, weights_, preconditioned_;
};

}  // namespace tarry
