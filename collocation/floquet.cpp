#include <tarry/collocation/floquet.hpp>
#include <tarry/collocation/pieces.hpp>
#include <tarry/core/algebra/arnoldi.hpp>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// A piece magnifies the error of the orbit's own slope by its growth, and so must not grow by much.
constexpr double max_growth = 100;
/// Rounding lets one Arnoldi iteration find multipliers that differ by this factor. Greater ones are found
/// first, and taken out of the operator.
constexpr double widest_ratio = 1e4;
/// Multipliers above this modulus are checked for twins.
constexpr double twins_above = 0.02;
constexpr double converged_direction = 1e-11;
constexpr int max_passes = 200;

/// Carries a history round the period, and at each cut drops its part along the flow and along the modes that
/// have been taken out. Its eigenvalues are the other multipliers.
class Monodromy {
public:
    Monodromy(ForwardSolver& forward, const Matrix& rates, const Vector& scales)
        : pieces_(forward, scales, max_growth), dropped_(pieces_.count()) {
        const Vector flow = pieces_.state_of(rates);
        Vector image(flow.size());
        pieces_.carry(flow, image);
        for (int k = 0; k < pieces_.count(); ++k) {
            const auto own = pieces_.part(flow, k);
            trivial_ *= own.isZero(0) ? 0 : pieces_.part(image, k).dot(own) / own.squaredNorm();
            dropped_[k].emplace_back(own.normalized());
        }
    }

    [[nodiscard]] double trivial_multiplier() const { return trivial_; }
    [[nodiscard]] bool grows_much() const { return pieces_.count() > 1; }
    [[nodiscard]] Eigen::Index size() const { return dropped_[0][0].size(); }

    /// Leaves `history` of length 1, and gives the logarithm of the length that it would have.
    double carry(Vector& history) {
        double growth = 0;
        for (int k = 0; k < pieces_.count(); ++k) {
            history = next_cut(k, history, {});
            growth += std::log(history.norm());
            history.normalize();
        }
        return growth;
    }

    /// The operator divided by exp(`shift`).
    Operator scaled(double shift) {
        return [this, shift](const ConstVectorView& in, VectorView out) {
            Vector history = in;
            const double growth = carry(history);
            out = std::exp(growth - shift) * history;
        };
    }

    /// Takes out the modes to which `histories` tend in so many periods.
    void take_out(std::vector<Vector> histories, int passes) {
        std::vector<std::vector<Vector>> found(pieces_.count());
        found[0] = std::move(histories);
        for (int step = 0; step < passes * pieces_.count(); ++step) {
            const int k = step % pieces_.count();
            std::vector<Vector> images;
            for (const Vector& history : found[k])
                images.emplace_back(next_cut(k, history, images).normalized());
            found[(k + 1) % pieces_.count()] = std::move(images);
        }
        for (int k = 0; k < pieces_.count(); ++k)
            dropped_[k].insert(dropped_[k].end(), found[k].begin(), found[k].end());
    }

private:
    Vector next_cut(int cut, const Vector& history, const std::vector<Vector>& also_dropped) {
        Vector next = pieces_.carry_one(cut, history);
        for (int pass = 0; pass < (grows_much() ? 2 : 1); ++pass) {
            for (const auto* modes : {&std::as_const(dropped_[(cut + 1) % pieces_.count()]), &also_dropped}) {
                for (const Vector& mode : *modes) next -= mode.dot(next) * mode;
            }
        }
        return next;
    }

    Pieces pieces_;
    std::vector<std::vector<Vector>> dropped_;  ///< at each cut, orthonormal
    double trivial_ = 1;
};

int count_above(std::span<const Complex> values, double modulus) {
    return static_cast<int>(std::ranges::count_if(values, [&](Complex z) { return std::abs(z) > modulus; }));
}

/// All eigenvalues above `modulus`, and some more. The search begins with as many as the request has.
std::vector<Complex> all_above(double modulus, const Operator& apply, Eigen::Index size,
                               ArnoldiRequest request) {
    for (;;) {
        auto values = dominant_eigenvalues(apply, size, request);
        const int above = count_above(values, modulus);
        if (above + 2 <= request.count) return values;
        request.count = above + std::max(above, 3);
    }
}

/// Where the delay spans several periods, the multipliers fall off as many times more slowly. The passes must
/// leave enough of the least that is wanted.
int warm_up_for(const ForwardSolver& forward, const Multipliers& last) {
    constexpr double passes_per_period = 10;
    if (last.values.empty()) return 0;
    const double periods = -static_cast<double>(forward.earliest()) / forward.orbit().mesh->size();
    const double spread = std::log(std::abs(last.values.front()) / std::abs(last.values.back()));
    return spread > 0
               ? static_cast<int>(std::min(passes_per_period * periods, std::log(widest_ratio) / spread))
               : 0;
}

Complex unscaled(Complex value, double shift) {
    return value / std::abs(value) *
           std::min(Multipliers::largest, std::exp(shift + std::log(std::abs(value))));
}

/// Takes the greatest multipliers out of the operator, if they are huge, and gives them.
std::vector<Complex> take_huge(Monodromy& monodromy, bool may_repeat, unsigned seed) {
    Vector history = generic_vector(monodromy.size(), seed);
    monodromy.carry(history);
    monodromy.carry(history);
    const Vector before = history;
    const double shift = monodromy.carry(history);
    if (!(shift > std::log(widest_ratio))) return {};
    const double sign = history.dot(before) > 0 ? 1 : -1;
    if ((history - sign * before).norm() < converged_direction) {
        monodromy.take_out({history}, 1);
        return {unscaled(sign, shift)};
    }

    // Their modes are found by powers of the operator, which converge best across the widest gap.
    ArnoldiRequest request{.count = 4, .tolerance = 1e-12, .unit = 1};
    if (may_repeat) request.repeats_above = 1 / widest_ratio;
    auto values = all_above(1 / widest_ratio, monodromy.scaled(shift), monodromy.size(), request);
    const auto ratio_after = [&](std::size_t count) {
        return count < values.size() ? std::abs(values[count] / values[count - 1]) : 0;
    };
    std::size_t taken = 1;
    for (std::size_t count = 2;
         count <= values.size() && widest_ratio * std::abs(values[count - 1]) > std::abs(values[0]);
         ++count) {
        if (ratio_after(count) < ratio_after(taken)) taken = count;
    }
    std::vector<Vector> histories;
    while (histories.size() < taken)
        histories.push_back(generic_vector(monodromy.size(), seed + histories.size()));
    const double passes = std::log(converged_direction) / std::log(std::min(0.9, ratio_after(taken)));
    monodromy.take_out(std::move(histories), std::min(static_cast<int>(passes) + 2, max_passes));
    values.resize(taken);
    for (Complex& value : values) value = unscaled(value, shift);
    return values;
}

}  // namespace

int count_unstable(std::span<const Complex> multipliers, double trivial) {
    return count_above(multipliers, 1 + std::clamp(10 * std::abs(trivial - 1), 1e-8, 1e-4));
}

Multipliers floquet_multipliers(ForwardSolver& forward, const Matrix& rates, const Vector& scales,
                                const Multipliers& last) {
    const int variables = forward.orbit().field->variables;
    // Only a symmetry makes multipliers repeat, and it takes three variables to have one that does.
    const bool may_repeat = variables >= 3;
    Monodromy monodromy(forward, rates, scales);
    Multipliers found{.trivial = monodromy.trivial_multiplier(), .krylov_size = last.krylov_size};
    auto& values = found.values;
    while (monodromy.grows_much() && std::ssize(values) + 1 < monodromy.size()) {
        const auto huge = take_huge(monodromy, may_repeat, values.size() + 1);
        if (huge.empty()) break;
        values.insert(values.end(), huge.begin(), huge.end());
    }

    ArnoldiRequest request{
        .count = std::max(0, last.unstable - static_cast<int>(values.size())) + Multipliers::stable_sought,
        .tolerance = 1e-10,
        .unit = 1,
        .space = &found.krylov_size,
        .warm_up = values.empty() ? warm_up_for(forward, last) : 0};
    if (may_repeat) request.repeats_above = twins_above;
    const auto others = all_above(1, monodromy.scaled(0), monodromy.size(), request);
    values.insert(values.end(), others.begin(), others.end());
    sort_by_modulus(values);
    found.unstable = count_unstable(values, found.trivial);

    // With no delay there are only so many multipliers, and the rest of the list is what was removed.
    std::size_t kept = found.unstable + Multipliers::stable_sought;
    if (forward.earliest() == 0) kept = std::min<std::size_t>(kept, variables - 1);
    if (kept > 0 && kept < values.size() && values[kept - 1].imag() > 0) ++kept;
    if (kept < values.size()) values.resize(kept);
    return found;
}

}  // namespace tarry
