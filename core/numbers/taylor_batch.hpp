// A batch of Taylor series in up to three infinitesimals, for the normal forms of orbits.
//
// The real and the imaginary part of each coefficient are batches of their own. Those that are 0 throughout
// are neither stored nor worked on, so a series of lower order or with real coefficients costs less.
#pragma once

#include <tarry/core/numbers/batch.hpp>
#include <tarry/core/numbers/taylor.hpp>

#include <array>
#include <complex>

namespace tarry {

using ComplexBatch = Eigen::Array<std::complex<double>, batch_width, 1>;

class TaylorBatch {
public:
    static constexpr int order = 3;

    explicit TaylorBatch(const Batch& base = Batch::Zero()) { parts_[0] = base; }
    TaylorBatch(const TaylorBatch& other) { *this = other; }
    TaylorBatch& operator=(const TaylorBatch& other);
    ~TaylorBatch() = default;

    [[nodiscard]] const Batch& base() const { return parts_[0]; }
    [[nodiscard]] bool is_constant() const { return stored_ == 1; }
    /// The bits of `set` say which infinitesimals it multiplies.
    [[nodiscard]] ComplexBatch coefficient(unsigned set) const;
    void add(unsigned set, const ComplexBatch& values);
    /// The infinitesimal part, times `factor`.
    [[nodiscard]] TaylorBatch change(const Batch& factor) const;

    [[nodiscard]] Taylor<order> lane(int lane) const;
    /// Drops the infinitesimal parts of all lanes.
    void set_constant_lane(int lane, double value) {
        stored_ = 1;
        parts_[0][lane] = value;
    }

    friend TaylorBatch operator+(const TaylorBatch& a, const TaylorBatch& b) { return sum(a, 1, b); }
    friend TaylorBatch operator-(const TaylorBatch& a, const TaylorBatch& b) { return sum(a, -1, b); }
    friend TaylorBatch operator-(const TaylorBatch& a) { return sum(TaylorBatch(), -1, a); }
    friend TaylorBatch operator*(const TaylorBatch& a, const TaylorBatch& b);
    friend TaylorBatch operator/(const TaylorBatch& a, const TaylorBatch& b);
    friend TaylorBatch select(const TaylorBatch& condition, const TaylorBatch& then,
                              const TaylorBatch& otherwise);

private:
    /// A part's number is that of its set of infinitesimals, with this bit if it is imaginary.
    static constexpr unsigned imaginary = 1U << static_cast<unsigned>(order);

    static TaylorBatch sum(const TaylorBatch& a, double sign, const TaylorBatch& b);

    [[nodiscard]] bool has(unsigned part) const { return (stored_ >> part & 1U) != 0; }
    [[nodiscard]] Batch part_or_zero(unsigned part) const { return has(part) ? parts_[part] : Batch::Zero(); }
    template <class Values>
    void add_part(unsigned part, const Values& values);
    /// Adds the product of part `one` of a and part `other` of b, which share no infinitesimal.
    void add_product(double sign, const TaylorBatch& a, unsigned one, const TaylorBatch& b, unsigned other);

    unsigned stored_ = 1;  ///< a bit for each part
    std::array<Batch, std::size_t{2} * imaginary> parts_;
};

template <>
struct NumberTraits<TaylorBatch> {
    static constexpr int lanes = batch_width;
    static constexpr int order = TaylorBatch::order;
    static TaylorBatch filled(double value) { return TaylorBatch(Batch::Constant(value)); }
    static double lane(const TaylorBatch& number, int lane) { return number.base()[lane]; }
    static void set_lane(TaylorBatch& number, int lane, double value) {
        number.set_constant_lane(lane, value);
    }
};

/// f(x), from the derivatives of f at the base of x. Derivative k is given times `unit`^k.
TaylorBatch compose(const std::array<Batch, TaylorBatch::order + 1>& derivatives, const TaylorBatch& x,
                    const Batch& unit);

TaylorBatch power(const TaylorBatch& base, const TaylorBatch& exponent);
TaylorBatch angle(const TaylorBatch& y, const TaylorBatch& x);
TaylorBatch less(const TaylorBatch& a, const TaylorBatch& b);
TaylorBatch equal(const TaylorBatch& a, const TaylorBatch& b);

}  // namespace tarry
