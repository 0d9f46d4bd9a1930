#include <tarry/core/algebra/arnoldi.hpp>
#include <tarry/core/algebra/krylov_space.hpp>
#include <tarry/core/algebra/restarted_arnoldi.hpp>
#include <tarry/core/model/errors.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry {
namespace {

/// A problem that needs more vectors than this goes to the restarted iteration.
constexpr Eigen::Index max_small_dimension = 300;
constexpr Eigen::Index max_dimension = 1200;
/// A Ritz value counts as lying below a modulus if it does so by this many times its residual.
constexpr double clear_of_floor = 1e3;
/// Unit vectors that differ by less than this count as dependent, and eigenvalues as copies of one.
constexpr double indistinct = 1e-7;

std::pair<double, double> rank_of(Complex z) {
    return {std::abs(z), z.imag()};
}

/// Collects the dominant eigenpairs from one start after another. Each start works on the operator with the
/// eigenvectors found so far projected out, and so finds one more copy of each multiple eigenvalue.
class Search {
public:
    Search(const Operator& apply, Eigen::Index size, const ArnoldiRequest& request, bool with_vectors)
        : size_(size),
          request_(request),
          with_vectors_(with_vectors),
          deflated_([this, &apply](const ConstVectorView& in, VectorView out) {
              apply(in, out);
              for (const Vector& known : locked_) out -= known.dot(out) * known;
          }),
          floor_(request.ignored_below) {}
    Search(const Search&) = delete;
    Search& operator=(const Search&) = delete;

    std::vector<Eigenpair> run() {
        std::vector<Eigenpair> pairs;
        for (bool last = false; !last;) {
            auto more = from_one_start();
            const std::size_t locked_before = locked_.size();
            const double least = std::max(floor_, request_.repeats_above);
            last = complete_ || more.empty() || !(std::abs(more.front().value) > least);
            for (Eigenpair& pair : more) {
                const double modulus = std::abs(pair.value);
                const bool is_locked = !last && modulus > least && lock(pair);
                if (last ? floor_ > 0 && modulus <= floor_ : !is_locked) continue;
                if (pair.value.imag() != 0)
                    pairs.push_back(
                        {std::conj(pair.value), pair.vector.conjugate(), pair.residual, pair.condition});
                pairs.push_back(std::move(pair));
            }
            if (!last && locked_.size() == locked_before)
                throw Failure("Arnoldi's iteration could not separate the copies of a multiple eigenvalue");
            std::ranges::sort(pairs, std::greater(),
                              [](const Eigenpair& pair) { return rank_of(pair.value); });
            if (std::ssize(pairs) >= request_.count)
                floor_ = (1 - indistinct) * std::abs(pairs[request_.count - 1].value);
            std::erase_if(pairs, [&](const Eigenpair& pair) { return std::abs(pair.value) < floor_; });
        }
        return pairs;
    }

private:
    /// By falling modulus, with only one of each conjugate pair.
    std::vector<Eigenpair> from_one_start() {
        const Vector start = warmed_start();
        KrylovSpace space(deflated_, start);
        const Eigen::Index before = request_.space != nullptr ? *request_.space : 0;
        bool restarted = false;
        for (auto wanted = std::max<Eigen::Index>({request_.count * 3 / 2 + 4, before, request_.least_space});
             ; wanted += wanted / 4) {
            const Eigen::Index dimension = std::min(wanted, size_);
            needed_ = dimension * 9 / 10;
            std::vector<Eigenpair> pairs;
            if (dimension > max_small_dimension && dimension < size_ && request_.ignored_below == 0 &&
                !std::exchange(restarted, true))
                pairs = with_restarts(start, dimension);
            // Spectra judges each residual relative to its own eigenvalue, which the tiny eigenvalues of a
            // compact operator may never satisfy. Where it gives up, the unrestarted space grows further.
            if (pairs.empty()) {
                if (dimension > max_dimension) {
                    throw Failure(
                        fmt::format("Arnoldi's iteration did not find {} eigenvalues with {} vectors",
                                    request_.count, max_dimension));
                }
                space.enlarge(dimension);
                complete_ = dimension == size_;
                pairs = converged_pairs(space);
            }
            if (pairs.empty() && !complete_) continue;
            if (request_.space != nullptr && locked_.empty()) *request_.space = needed_ + needed_ / 16 + 1;
            return pairs;
        }
    }

    [[nodiscard]] Vector warmed_start() const {
        Vector start = generic_vector(size_, static_cast<unsigned>(locked_.size()) + 1);
        Vector image(size_);
        // At least one pass, which puts the start in the operator's range.
        for (int pass = 0; pass <= request_.warm_up; ++pass) {
            deflated_(start, image);
            if (!std::isnormal(image.norm())) break;
            start = image / image.norm();
        }
        return start;
    }

    [[nodiscard]] std::vector<Eigenpair> with_restarts(const Vector& start, Eigen::Index dimension) const {
        auto pairs = restarted_arnoldi(deflated_, start, request_.count, dimension, request_.tolerance);
        // The list may end with either half of a conjugate pair.
        for (Eigenpair& pair : pairs) {
            const auto is_partner = [&](const Eigenpair& other) {
                return other.value == std::conj(pair.value);
            };
            if (pair.value.imag() >= 0 || std::ranges::any_of(pairs, is_partner)) continue;
            pair.value = std::conj(pair.value);
            pair.vector = pair.vector.conjugate();
        }
        std::erase_if(pairs, [](const Eigenpair& pair) { return pair.value.imag() < 0; });
        return pairs;
    }

    /// None unless all that matter have converged.
    [[nodiscard]] std::vector<Eigenpair> converged_pairs(const KrylovSpace& space) {
        auto values = space.ritz_values();
        sort_by_modulus(values);
        if (!complete_) values.resize(request_.count);
        std::erase_if(values, [](Complex z) { return z.imag() < 0; });
        // Of the first value below the floor it is enough to know that it is. Later ones do not matter.
        const auto above = std::ranges::count_if(values, [&](Complex z) { return std::abs(z) >= floor_; });
        if (above < std::ssize(values)) values.resize(above + 1);
        const bool is_tested = !complete_ && std::isfinite(request_.tolerance);
        const auto needs_vector = [&](Complex z) {
            return std::abs(z) >= floor_ && (with_vectors_ || std::abs(z) > request_.repeats_above);
        };
        std::vector<KrylovSpace::RitzVector> found(values.size());
        Eigen::Index needed = 0;
        // The smallest converge last, so they are tested first.
        for (auto k = static_cast<unsigned>(values.size()); k-- > 0;) {
            const double modulus = std::abs(values[k]);
            const bool must_converge = is_tested && modulus >= request_.ignored_below;
            if (must_converge || needs_vector(values[k])) found[k] = space.ritz_vector(values[k], k + 1);
            if (!must_converge) continue;
            const double allowed = std::max(request_.tolerance * std::max(modulus, request_.unit),
                                            (floor_ - modulus) / clear_of_floor);
            if (!(found[k].residual <= allowed)) return {};
            needed = std::max(needed, space.dimension_for(found[k], allowed));
        }
        if (needed > 0) needed_ = needed;
        std::vector<Eigenpair> pairs;
        for (std::size_t k = 0; k < values.size(); ++k)
            pairs.push_back(needs_vector(values[k]) ? space.eigenpair(found[k]) : Eigenpair{values[k]});
        return pairs;
    }

    /// Projects the pair's eigenvector, and its conjugate, out of the operator. The copies of a defective
    /// eigenvalue share one vector. Only one of them is then kept, and the next start finds the others.
    bool lock(Eigenpair& pair) {
        if (pair.value.imag() == 0) return lock(pair.vector.real());
        // This phase makes the real part as long as it can be.
        pair.vector *= std::polar(1.0, -std::arg(pair.vector.cwiseProduct(pair.vector).sum()) / 2);
        if (!lock(pair.vector.real())) return false;
        if (!lock(pair.vector.imag())) pair.value.imag(0);
        return true;
    }

    bool lock(Vector vector) {
        for (int pass = 0; pass < 2; ++pass) {
            for (const Vector& known : locked_) vector -= known.dot(vector) * known;
        }
        if (!(vector.norm() > indistinct)) return false;
        locked_.push_back(vector.normalized());
        return true;
    }

    Eigen::Index size_;
    const ArnoldiRequest& request_;
    bool with_vectors_;
    std::vector<Vector> locked_;  ///< orthonormal
    Operator deflated_;
    double floor_;             ///< as many eigenvalues as were requested are known to lie above this modulus
    Eigen::Index needed_ = 0;  ///< about the least dimension that would have served the last start
    bool complete_ = false;    ///< the last Krylov space was the whole space
};

}  // namespace

void sort_by_modulus(std::vector<Complex>& values) {
    std::ranges::sort(values, std::greater(), rank_of);
}

std::vector<Complex> dominant_eigenvalues(const Operator& apply, Eigen::Index size,
                                          const ArnoldiRequest& request) {
    std::vector<Complex> values;
    for (const Eigenpair& pair : Search(apply, size, request, false).run()) values.push_back(pair.value);
    return values;
}

std::vector<Eigenpair> dominant_eigenpairs(const Operator& apply, Eigen::Index size,
                                           const ArnoldiRequest& request) {
    auto pairs = Search(apply, size, request, true).run();
    // A copy of a defective eigenvalue looks well conditioned once the others are projected out.
    for (Eigenpair& pair : pairs) {
        for (const Eigenpair& other : pairs) {
            if (std::abs(other.value - pair.value) <= indistinct * std::abs(pair.value))
                pair.condition = std::max(pair.condition, other.condition);
        }
    }
    return pairs;
}

std::vector<Eigenpair> dominant_eigenpairs_of_power(const Operator& apply, int power, Eigen::Index size,
                                                    ArnoldiRequest request) {
    Vector image(size);
    const Operator repeated = [&](const ConstVectorView& in, const VectorView& out) {
        apply(in, out);
        for (int k = 1; k < power; ++k) {
            image = out;
            apply(image, out);
        }
    };
    const double tolerance = request.tolerance;
    // Makes it a pair of the operator itself, and says whether it is a good one.
    const auto take_root = [&](Eigenpair& pair) {
        pair.vector.normalize();
        ComplexVector mapped(size);
        apply(pair.vector.real(), image);
        mapped.real() = image;
        apply(pair.vector.imag(), image);
        mapped.imag() = image;
        pair.value = pair.vector.dot(mapped);
        pair.residual = (mapped - pair.value * pair.vector).norm();
        return pair.residual <= tolerance * std::max(std::abs(pair.value), request.unit);
    };
    request.repeats_above = std::pow(request.repeats_above, power);
    request.warm_up /= power;
    // Eigenvalues whose powers lie close together need the second margin.
    for (const double margin : {1e2, 1e4}) {
        request.tolerance = tolerance / margin;
        auto pairs = dominant_eigenpairs(repeated, size, request);
        if (!std::ranges::all_of(pairs, take_root)) continue;
        std::ranges::sort(pairs, std::greater(), [](const Eigenpair& pair) { return rank_of(pair.value); });
        return pairs;
    }
    return {};
}

}  // namespace tarry
