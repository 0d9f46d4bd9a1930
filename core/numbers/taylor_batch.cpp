#include <tarry/core/algebra/wide.hpp>
#include <tarry/core/numbers/taylor_batch.hpp>

#include <bit>
#include <limits>

namespace tarry {
namespace {

using Series = Taylor<TaylorBatch::order>;

/// Calls `work` with the number of each bit that is set.
template <class Work>
void for_each_bit(unsigned bits, const Work& work) {
    for (; bits != 0; bits &= bits - 1) work(static_cast<unsigned>(std::countr_zero(bits)));
}

TARRY_WIDE_LANES void multiply_lanes(const double* __restrict a, const double* __restrict b, double sign,
                                     bool adds, double* __restrict out) {
    if (adds) {
        for (int lane = 0; lane < batch_width; ++lane) out[lane] += sign * a[lane] * b[lane];
    } else {
        for (int lane = 0; lane < batch_width; ++lane) out[lane] = sign * a[lane] * b[lane];
    }
}

/// For what is too rare to need more.
template <class Operation>
TaylorBatch lane_by_lane(const TaylorBatch& a, const TaylorBatch& b, const Operation& operation) {
    std::array<ComplexBatch, Series::size> coefficients;
    for (int lane = 0; lane < batch_width; ++lane) {
        const Series one = operation(a.lane(lane), b.lane(lane));
        for (unsigned set = 0; set < Series::size; ++set) coefficients[set][lane] = one.coefficients[set];
    }
    TaylorBatch all;
    for (unsigned set = 0; set < Series::size; ++set) all.add(set, coefficients[set]);
    return all;
}

bool are_normal(const Batch& values) {
    return (values.abs() >= std::numeric_limits<double>::min()).all() && values.allFinite();
}

}  // namespace

TaylorBatch& TaylorBatch::operator=(const TaylorBatch& other) {
    if (this == &other) return *this;
    stored_ = other.stored_;
    for_each_bit(stored_, [&](unsigned part) { parts_[part] = other.parts_[part]; });
    return *this;
}

template <class Values>
void TaylorBatch::add_part(unsigned part, const Values& values) {
    if (has(part)) {
        parts_[part] += values;
    } else {
        parts_[part] = values;
        stored_ |= 1U << part;
    }
}

void TaylorBatch::add_product(double sign, const TaylorBatch& a, unsigned one, const TaylorBatch& b,
                              unsigned other) {
    const unsigned part = one ^ other;
    multiply_lanes(a.parts_[one].data(), b.parts_[other].data(), (one & other) == 0 ? sign : -sign, has(part),
                   parts_[part].data());
    stored_ |= 1U << part;
}

ComplexBatch TaylorBatch::coefficient(unsigned set) const {
    ComplexBatch values;
    values.real() = part_or_zero(set);
    values.imag() = part_or_zero(set | imaginary);
    return values;
}

void TaylorBatch::add(unsigned set, const ComplexBatch& values) {
    if ((values.real() != 0).any()) add_part(set, values.real());
    if (set != 0 && (values.imag() != 0).any()) add_part(set | imaginary, values.imag());
}

TaylorBatch TaylorBatch::change(const Batch& factor) const {
    TaylorBatch scaled;
    for_each_bit(stored_ - 1, [&](unsigned part) { scaled.add_part(part, factor * parts_[part]); });
    return scaled;
}

Taylor<TaylorBatch::order> TaylorBatch::lane(int lane) const {
    Series one;
    for_each_bit(stored_, [&](unsigned part) {
        auto& coefficient = one.coefficients[part % imaginary];
        part < imaginary ? coefficient.real(parts_[part][lane]) : coefficient.imag(parts_[part][lane]);
    });
    return one;
}

TaylorBatch TaylorBatch::sum(const TaylorBatch& a, double sign, const TaylorBatch& b) {
    TaylorBatch both = a;
    for_each_bit(b.stored_, [&](unsigned part) { both.add_part(part, sign * b.parts_[part]); });
    return both;
}

TaylorBatch operator*(const TaylorBatch& a, const TaylorBatch& b) {
    TaylorBatch product;
    // Skipping a base that is 0 throughout keeps the powers of a change short.
    const auto parts_of = [](const TaylorBatch& x) { return x.stored_ - ((x.base() == 0).all() ? 1U : 0U); };
    const unsigned others = parts_of(b);
    for_each_bit(parts_of(a), [&](unsigned one) {
        for_each_bit(others, [&](unsigned other) {
            if ((one & other) % TaylorBatch::imaginary == 0) product.add_product(1, a, one, b, other);
        });
    });
    return product;
}

/// Solves quotient * (b / b0) = a / b0 term by term. No power of b0 is formed, which could overflow.
TaylorBatch operator/(const TaylorBatch& a, const TaylorBatch& b) {
    if (!are_normal(b.base())) return lane_by_lane(a, b, std::divides());
    constexpr unsigned imaginary = TaylorBatch::imaginary;
    const Batch inverse = b.base().inverse();
    const TaylorBatch relative = b.change(inverse);
    TaylorBatch quotient = a.change(inverse);
    quotient.parts_[0] = a.base() / b.base();
    for (unsigned set = 0; set < imaginary; ++set) {
        for (const unsigned known : {set, set | imaginary}) {
            for_each_bit(quotient.has(known) ? relative.stored_ - 1 : 0, [&](unsigned part) {
                if ((part & set) == 0) quotient.add_product(-1, quotient, known, relative, part);
            });
        }
    }
    return quotient;
}

TaylorBatch select(const TaylorBatch& condition, const TaylorBatch& then, const TaylorBatch& otherwise) {
    TaylorBatch chosen;
    for_each_bit(then.stored_ | otherwise.stored_, [&](unsigned part) {
        const Batch values = select(condition.base(), then.part_or_zero(part), otherwise.part_or_zero(part));
        if ((values != 0).any()) chosen.add_part(part, values);
    });
    return chosen;
}

TaylorBatch compose(const std::array<Batch, TaylorBatch::order + 1>& derivatives, const TaylorBatch& x,
                    const Batch& unit) {
    TaylorBatch sum(derivatives[0]);
    const TaylorBatch change = x.change(unit.inverse());
    TaylorBatch power = change;
    double factorial = 1;
    for (int k = 1; k <= TaylorBatch::order && !power.is_constant(); ++k) {
        factorial *= k;
        sum = sum + power.change(derivatives[k] / factorial);
        if (k < TaylorBatch::order) power = power * change;
    }
    return sum;
}

TaylorBatch power(const TaylorBatch& base, const TaylorBatch& exponent) {
    if (exponent.is_constant() && (exponent.base() == 2).all()) return base * base;
    if (exponent.is_constant() && (exponent.base() == 3).all()) return base * base * base;
    std::array<Batch, TaylorBatch::order + 1> derivatives{power(base.base(), exponent.base())};
    if (base.is_constant() && exponent.is_constant()) return TaylorBatch(derivatives[0]);
    if (!exponent.is_constant() || !are_normal(base.base()) || !are_normal(derivatives[0]))
        return lane_by_lane(base, exponent, [](const Series& a, const Series& b) { return power(a, b); });
    for (int k = 1; k <= TaylorBatch::order; ++k)
        derivatives[k] = (exponent.base() - (k - 1)) * derivatives[k - 1];
    return compose(derivatives, base, base.base());
}

TaylorBatch angle(const TaylorBatch& y, const TaylorBatch& x) {
    return lane_by_lane(y, x, [](const Series& a, const Series& b) { return angle(a, b); });
}

TaylorBatch less(const TaylorBatch& a, const TaylorBatch& b) {
    return TaylorBatch(less(a.base(), b.base()));
}

TaylorBatch equal(const TaylorBatch& a, const TaylorBatch& b) {
    return TaylorBatch(equal(a.base(), b.base()));
}

}  // namespace tarry
