#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/hessenberg.hpp>
#include <tarry/core/algebra/wide.hpp>

#include <array>
#include <cmath>
#include <limits>

namespace tarry {
namespace {

using Eigen::Index;

constexpr int max_sweeps = 40;  ///< for one eigenvalue
constexpr int sweeps_before_odd_shift = 10;

/// The first row of the block that ends at row `last` and has no negligible entry below its diagonal.
Index start_of_block(const Matrix& h, Index last) {
    constexpr double epsilon = std::numeric_limits<double>::epsilon();
    Index first = last;
    while (first > 0 &&
           std::abs(h(first, first - 1)) >
               epsilon * (std::abs(h(first, first)) + std::abs(h(first - 1, first - 1)) + epsilon))
        --first;
    return first;
}

/// Of the 2 by 2 block that ends at row `last`.
std::array<Complex, 2> pair_at(const Matrix& h, Index last) {
    const double corner = h(last, last);
    const double half = (h(last - 1, last - 1) - corner) / 2;
    const double product = h(last, last - 1) * h(last - 1, last);
    const double discriminant = half * half + product;
    const double root = std::sqrt(std::abs(discriminant));
    if (discriminant < 0) return {Complex(corner + half, root), Complex(corner + half, -root)};
    const double far = half + std::copysign(root, half);
    return {corner + far, far == 0 ? corner : corner - product / far};
}

/// Applies, from both sides, the reflection that turns `bulge` onto its first axis, in `Rows` rows from k.
template <int Rows>
void reflect(Matrix& h, Index first, Index last, Index k, const std::array<double, 3>& bulge) {
    const double length =
        std::copysign(std::sqrt(bulge[0] * bulge[0] + bulge[1] * bulge[1] + bulge[2] * bulge[2]), bulge[0]);
    if (length == 0) return;
    const double head = bulge[0] + length;
    const std::array normal{1.0, bulge[1] / head, bulge[2] / head};
    const std::array scaled{head / length, bulge[1] / length, bulge[2] / length};
    const auto apply = [&](double* entries, Index stride) {
        double part = entries[0];
        for (int i = 1; i < Rows; ++i) part += normal[i] * entries[i * stride];
        for (int i = 0; i < Rows; ++i) entries[i * stride] -= part * scaled[i];
    };
    if (k > first) {
        h(k, k - 1) = -length;
        for (int i = 1; i < Rows; ++i) h(k + i, k - 1) = 0;
    }
    const Index size = h.rows();
    double* const rows = &h(k, 0);
    for (Index column = k; column <= last; ++column) apply(rows + column * size, 1);
    double* const columns = &h(0, k);
    for (Index row = first, end = std::min(last, k + 3); row <= end; ++row) apply(columns + row, size);
}

/// Francis's step with two shifts, on a block of at least three rows.
TARRY_WIDE void sweep(Matrix& h, Index first, Index last, const std::array<Complex, 2>& shifts) {
    const double top = h(first, first);
    const double below = h(first + 1, first);
    const std::array<double, 3> start{
        ((top - shifts[0]) * (top - shifts[1])).real() / below + h(first, first + 1),
        (top - shifts[0].real()) + (h(first + 1, first + 1) - shifts[1].real()), h(first + 2, first + 1)};
    reflect<3>(h, first, last, first, start);
    for (Index k = first + 1; k + 2 <= last; ++k)
        reflect<3>(h, first, last, k, {h(k, k - 1), h(k + 1, k - 1), h(k + 2, k - 1)});
    reflect<2>(h, first, last, last - 1, {h(last - 1, last - 2), h(last, last - 2), 0});
}

}  // namespace

std::vector<Complex> hessenberg_eigenvalues(const Matrix& hessenberg) {
    const double scale = hessenberg.size() == 0 ? 0 : hessenberg.cwiseAbs().maxCoeff();
    if (!std::isnormal(scale) || !hessenberg.allFinite()) return eigenvalues_without_balancing(hessenberg);
    Matrix h = hessenberg / scale;
    std::vector<Complex> values;
    int sweeps = 0;
    for (Index last = h.rows() - 1; last >= 0;) {
        const Index first = start_of_block(h, last);
        if (first > 0) h(first, first - 1) = 0;
        if (last - first < 2) {
            if (first == last) {
                values.emplace_back(scale * h(last, last));
            } else {
                for (const Complex value : pair_at(h, last)) values.push_back(scale * value);
            }
            last = first - 1;
            sweeps = 0;
            continue;
        }
        if (++sweeps > max_sweeps) return eigenvalues_without_balancing(hessenberg);
        std::array shifts = pair_at(h, last);
        if (sweeps % sweeps_before_odd_shift == 0) {
            const double size = std::abs(h(last, last - 1)) + std::abs(h(last - 1, last - 2));
            shifts[0] = h(last, last) + std::polar(size, 0.7);
            shifts[1] = std::conj(shifts[0]);
        }
        sweep(h, first, last, shifts);
    }
    return values;
}

}  // namespace tarry
