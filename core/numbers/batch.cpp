#include <tarry/core/numbers/batch.hpp>

namespace tarry {

Batch power(const Batch& base, const Batch& exponent) {
    // Repeated squaring loses about one rounding for each unit of the exponent.
    constexpr double max_squared = 64;
    const double shared = exponent[0];
    if (shared != std::floor(shared) || std::abs(shared) > max_squared || (exponent != shared).any()) {
        return base.binaryExpr(exponent, [](double a, double b) { return power(a, b); });
    }
    Batch product = Batch::Ones();
    Batch square = base;
    for (auto bits = static_cast<unsigned>(std::abs(shared)); bits != 0; bits /= 2) {
        if (bits % 2 == 1) product *= square;
        square *= square;
    }
    return shared < 0 ? product.inverse() : product;
}

Batch angle(const Batch& y, const Batch& x) {
    return y.binaryExpr(x, [](double a, double b) { return angle(a, b); });
}

Batch less(const Batch& a, const Batch& b) {
    return a.binaryExpr(b, [](double x, double y) { return less(x, y); });
}

Batch equal(const Batch& a, const Batch& b) {
    return a.binaryExpr(b, [](double x, double y) { return equal(x, y); });
}

Batch select(const Batch& condition, const Batch& then, const Batch& otherwise) {
    return Batch::NullaryExpr([&](Eigen::Index i) { return select(condition[i], then[i], otherwise[i]); });
}

}  // namespace tarry
