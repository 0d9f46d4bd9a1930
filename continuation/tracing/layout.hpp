// Names for the single numbers among a system's unknowns.
#pragma once

#include <tarry/core/algebra/types.hpp>

namespace tarry {

/// One scalar unknown, such as a parameter or the period. It stays valid when the mesh changes.
class Slot {
public:
    /// Its entry in the unknowns, or in a vector of their shape such as a tangent.
    template <class Unknowns>
    [[nodiscard]] auto& of(Unknowns& x) const {
        return x.data()[x.size() - 1 - from_end_];
    }
    /// The unit vector of the shape of x. As a border it holds this unknown fixed.
    [[nodiscard]] Vector unit(const Vector& x) const {
        return Vector::Unit(x.size(), x.size() - 1 - from_end_);
    }

    bool operator==(const Slot&) const = default;

private:
    friend class Layout;
    explicit Slot(int from_end) : from_end_(from_end) {}

    int from_end_;
};

/// The unknowns are the values of a solution, then the scalars of its system, then the free parameters.
class Layout {
public:
    explicit Layout(int parameters) : parameters_(parameters), scalars_(parameters) {}

    /// A new scalar, which stands before all the others.
    Slot add() { return Slot(scalars_++); }

    [[nodiscard]] Slot parameter(int index) const { return Slot(parameters_ - 1 - index); }
    [[nodiscard]] int parameters() const { return parameters_; }
    /// The parameters included.
    [[nodiscard]] int scalars() const { return scalars_; }

private:
    int parameters_;
    int scalars_;
};

}  // namespace tarry
