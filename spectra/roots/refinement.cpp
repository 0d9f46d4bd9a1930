#include <tarry/spectra/roots/refinement.hpp>
#include <tarry/spectra/roots/sensitivity.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
/// The first-order estimate is trusted while it is below this share of the distance to the next root.
constexpr double isolated = 0.05;
/// More roots than this are left as a cluster, with an error that covers it.
constexpr std::size_t max_separated = 32;

struct Refined {
    Complex value;
    double error = 0;
    /// The error comes from where the root was placed, and is far above what rounding explains.
    bool separable = false;
};

class Refinement {
public:
    Refinement(const Characteristic& characteristic, std::vector<Complex> roots)
        : sensitivity_(characteristic),
          longest_lag_(characteristic.longest_lag()),
          roots_(std::move(roots)) {}

    std::vector<Estimate<Complex>> run(std::size_t count) {
        std::vector<Refined> all = refine(count);
        std::vector<std::size_t> crowded;
        for (std::size_t i = 0; i < count; ++i) {
            if (all[i].separable) crowded.push_back(i);
        }
        if (!crowded.empty() && crowded.size() <= max_separated && separate(all, crowded))
            all = refine(count);
        std::vector<Estimate<Complex>> estimates;
        for (const Refined& root : all) estimates.push_back({root.value, root.error});
        return estimates;
    }

private:
    /// A conjugate or a repeat shares the work of the first.
    std::vector<Refined> refine(std::size_t count) {
        const auto upper = [](Complex root) { return Complex(root.real(), std::abs(root.imag())); };
        std::vector<Refined> all;
        for (std::size_t i = 0; i < count; ++i) {
            std::size_t first = 0;
            while (first < i && upper(roots_[first]) != upper(roots_[i])) ++first;
            Refined root = first < i ? all[first] : refine_one(i);
            if (roots_[first].imag() != roots_[i].imag()) root.value = std::conj(root.value);
            all.push_back(root);
        }
        return all;
    }

    Refined refine_one(std::size_t index) {
        constexpr int max_steps = 6;
        // Over one unit of 1 / lag the matrix itself changes by its own size.
        double gap = longest_lag_ > 0 ? 1 / longest_lag_ : infinity;
        for (std::size_t j = 0; j < roots_.size(); ++j) {
            if (j != index) gap = std::min(gap, std::sqrt(std::norm(roots_[j] - roots_[index])));
        }
        Complex lambda = roots_[index];
        double least = 0;
        for (int step = 1; step <= max_steps; ++step) {
            const auto simple = sensitivity_.of_simple(lambda);
            if (!simple) break;
            least = simple->least;
            const double error = simple->rounding + std::abs(simple->step);
            if (!(error < isolated * gap)) break;
            if (std::abs(simple->step) <= simple->rounding || step == max_steps) return {lambda, error};
            lambda -= lambda.imag() == 0 ? simple->step.real() : simple->step;
        }
        return kept_left(enclose(roots_[index], least));
    }

    /// A delayed term that is mostly rounding error has roots far to the left, which no circle encloses. They
    /// still cannot come far to the right, since that term fades on the way.
    Refined kept_left(Refined root) {
        const double half = root.value.real() / 2;
        if (-half * longest_lag_ > 1 && root.error > -half &&
            sensitivity_.nearness({half, root.value.imag()}) < isolated)
            return {root.value, -half};
        return root;
    }

    /// For a multiple root, or one of a cluster. Widens a circle until rounding cannot put a root on it, and
    /// it holds as many roots as are listed near its centre. For a Jordan block of size m, that radius is
    /// the m-th root of the rounding.
    Refined enclose(Complex centre, double least) {
        constexpr int max_circles = 150;
        // Off the real axis, where a real root's neighbours are most likely to lie.
        const Complex direction = std::polar(1.0, centre.imag() < 0 ? -0.3 : 0.3);
        const double rounding = std::numeric_limits<double>::epsilon() * std::abs(centre);
        double radius = 4 * std::max({least, rounding, 1e-40});
        bool separable = false;
        for (int circle = 0; circle < max_circles; ++circle) {
            const Complex offset = radius * direction;
            const double nearness = sensitivity_.nearness(centre + offset);
            const auto listed = static_cast<double>(std::ranges::count_if(
                roots_, [&](Complex root) { return std::norm(root - centre) <= radius * radius / 4; }));
            if (!(nearness <= 1)) {
                radius *=
                    nearness < infinity ? std::clamp(std::pow(nearness, 1 / (listed + 2)), 2.0, 1e2) : 1e2;
                continue;
            }
            // Each root well inside the circle adds about 1 to this product, and each far outside about 0.
            const auto slope = sensitivity_.log_slope_at(centre + offset);
            if (slope && (*slope * offset).real() > listed - 0.25) break;
            separable |= nearness < 1e-2;
            radius *= 4;
        }
        return {centre, 2 * radius, separable};
    }

    /// The Ehrlich-Aberth iteration on the roots `crowded`. It leaves them as they are unless it converges.
    bool separate(const std::vector<Refined>& all, const std::vector<std::size_t>& crowded) {
        constexpr int max_sweeps = 100;
        constexpr double golden_angle = 2.39996;
        std::vector<Complex> roots = roots_;
        for (std::size_t i = 0; i < all.size(); ++i) roots[i] = all[i].value;
        for (double angle = 0; const std::size_t i : crowded)
            roots[i] += std::polar(all[i].error / 8, angle += golden_angle);
        std::vector<std::size_t> moving = crowded;
        for (int sweep = 0; sweep < max_sweeps && !moving.empty(); ++sweep)
            std::erase_if(moving, [&](std::size_t i) { return !aberth_step(roots, i); });
        const auto stayed = [&](std::size_t i) {
            return std::abs(roots[i] - all[i].value) <= 2 * all[i].error;
        };
        if (!moving.empty() || !std::ranges::all_of(crowded, stayed)) return false;

        // Each is paired with the nearest conjugate. One that is its own partner is real.
        for (std::vector<std::size_t> open = crowded; !open.empty();) {
            const std::size_t i = open.back();
            const std::size_t j = *std::ranges::min_element(
                open, {}, [&](std::size_t k) { return std::norm(roots[k] - std::conj(roots[i])); });
            roots[i] = (roots[i] + std::conj(roots[j])) / 2.0;
            roots[j] = j == i ? roots[i].real() : std::conj(roots[i]);
            std::erase_if(open, [&](std::size_t k) { return k == i || k == j; });
        }
        roots_ = std::move(roots);
        return true;
    }

    /// Newton's step with the other roots divided out. False once rounding hides the rest of the way.
    bool aberth_step(std::vector<Complex>& roots, std::size_t index) {
        Complex& root = roots[index];
        auto slope = sensitivity_.log_slope_at(root);
        if (!slope || !(sensitivity_.nearness(root) < 1)) return false;
        for (const Complex other : roots) {
            if (other != root) *slope -= 1.0 / (root - other);
        }
        root -= 1.0 / *slope;
        return true;
    }

    Sensitivity sensitivity_;
    double longest_lag_;
    std::vector<Complex> roots_;
};

}  // namespace

std::vector<Estimate<Complex>> refined_roots(const Characteristic& characteristic, std::vector<Complex> roots,
                                             std::size_t count) {
    return Refinement(characteristic, std::move(roots)).run(count);
}

}  // namespace tarry
