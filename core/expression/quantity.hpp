// What an expression stands for: a real node, or a complex pair of them.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <optional>
#include <string_view>

namespace tarry {

struct Quantity {
    Quantity(Expr value) : real(value), imag(value.graph->constant(0)) {}  // NOLINT(*explicit*)
    Quantity(Expr real_part, Expr imaginary_part) : real(real_part), imag(imaginary_part) {}

    Expr real;
    Expr imag;

    [[nodiscard]] bool is_real() const { return imag.graph->is_constant(imag.id, 0); }
    /// With a linear `change` made to each part.
    template <class Change>
    [[nodiscard]] Quantity mapped(Change change) const {
        return is_real() ? Quantity(change(real)) : Quantity(change(real), change(imag));
    }
};

Quantity operator-(const Quantity& a);
Quantity operator+(const Quantity& a, const Quantity& b);
Quantity operator-(const Quantity& a, const Quantity& b);
Quantity operator*(const Quantity& a, const Quantity& b);
Quantity operator/(const Quantity& a, const Quantity& b);
/// The principal value. A power of a modulus is taken of its square, and so is smooth at 0 where it can be.
Quantity power(const Quantity& base, const Quantity& exponent);

Quantity conjugate(const Quantity& z);
Expr modulus_of(const Quantity& z);
Expr argument_of(const Quantity& z);

/// The elementary function of that name, if it is one that takes complex arguments.
std::optional<Quantity> call_complex(std::string_view name, const Quantity& z);

}  // namespace tarry
