#include <tarry/spectra/roots/root_set.hpp>
#include <tarry/spectra/roots/same_root.hpp>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

constexpr int max_iterations = 60;
/// Of a cluster, relative to its scale. Rounding spreads a root of multiplicity m over about 1e-16^(1/m), and
/// this allows for m up to 5.
constexpr double max_radius = 2e-2;
/// A step this far below the typical rate ends the approach to a root that is exactly 0.
constexpr double negligible = 1e-30;
/// A count beyond this comes from a circle that rounding has put on a root.
constexpr double max_multiplicity = 1e5;

/// Shortens a step that would leap over many roots.
Complex limited(Complex step, Complex from) {
    const double most = 2 + std::abs(from) / 2;
    return std::norm(step) > most * most ? step * (most / std::abs(step)) : step;
}

}  // namespace

RootSet::RootSet(const Characteristic& characteristic)
    : resolvent_(characteristic),
      sensitivity_(characteristic),
      typical_rate_(std::min(1.0, characteristic.fastest_rate())),
      start_(generic_vector(characteristic.size)) {}

bool RootSet::is_known(Complex lambda) const {
    const Complex upper(lambda.real(), std::abs(lambda.imag()));
    return std::any_of(clusters_.begin(), clusters_.end(), [&](const Cluster& cluster) {
        return same_root(cluster.centre, upper, cluster.radius);
    });
}

/// Inverse iteration, which converges quadratically even where several modes share the root.
std::optional<Complex> RootSet::polished(Complex guess) {
    Complex lambda = guess;
    double last_step = std::numeric_limits<double>::infinity();
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
        if (!resolvent_.move_to(lambda)) return std::nullopt;
        if (iteration == 0) {
            vector_ = start_;
            resolvent_.factors().solve(vector_.data());
            vector_.normalize();
        }
        resolvent_.apply_slope(vector_, image_);
        resolvent_.factors().solve(image_.data());
        const Complex step = limited(1.0 / vector_.dot(image_), lambda);
        const double size = std::abs(step);
        if (!std::isfinite(size)) return std::nullopt;
        // Near a defective root, or a root at 0, the steps stop shrinking once they reach the rounding error.
        const double stalled_below = iteration > 10 ? 1e-3 : root_resolution;
        if (size < stalled_below * scale_at(lambda) && size >= last_step) return lambda;
        lambda -= step;
        if (size <= root_resolution * std::abs(lambda)) return lambda;
        if (size < negligible * typical_rate_) return lambda;
        last_step = size;
        vector_ = image_.normalized();
    }
    if (last_step < root_resolution * scale_at(lambda)) return lambda;
    return std::nullopt;
}

/// The least circle about a root on which the determinant has several correct digits.
double RootSet::first_radius(Complex lambda) {
    const double ordinary = root_resolution * scale_at(lambda);
    if (std::abs(lambda) > slow * typical_rate_) return ordinary;
    const auto simple = sensitivity_.of_simple(lambda);
    if (!simple) return ordinary;
    const double clear = 1e5 * simple->rounding + 1e2 * (std::abs(simple->step) + negligible * typical_rate_);
    return std::min(ordinary, root_resolution * std::abs(lambda) + clear);
}

/// Integrates the derivative of log det round the least circle on which that gives a whole number: the
/// multiplicity. Its first moment is the mean of the roots inside, which rounding does not spread.
std::optional<RootSet::Cluster> RootSet::cluster_at(Complex lambda) {
    const std::array<Complex, 3> directions{
        1, {-0.5, std::numbers::sqrt3 / 2}, {-0.5, -std::numbers::sqrt3 / 2}};
    double radius = first_radius(lambda);
    for (; radius < max_radius * scale_at(lambda); radius *= 10) {
        if (std::abs(lambda.imag()) < radius / 2) lambda.imag(0);
        Complex count = 0;
        Complex moment = 0;
        for (const Complex direction : directions) {
            const Complex offset = radius * direction;
            const auto slope = resolvent_.log_slope_at(lambda + offset);
            if (!slope) return std::nullopt;
            const Complex share = *slope * offset / 3.0;
            count += share;
            moment += share * offset;
        }
        const double whole = std::round(count.real());
        if (whole < 1 || whole > max_multiplicity || !(std::abs(count - whole) < 1e-4)) continue;
        const Complex centre = lambda + moment / whole;
        return Cluster{{centre.real(), lambda.imag() == 0 ? 0 : std::abs(centre.imag())},
                       static_cast<int>(whole),
                       radius};
    }
    return std::nullopt;
}

bool RootSet::add_near(Complex guess) {
    const auto lambda = polished(guess);
    if (!lambda || is_known(*lambda)) return false;
    const auto cluster = cluster_at(*lambda);
    if (!cluster) return false;
    // A wide circle has counted again any known root that it holds.
    std::erase_if(clusters_, [&](const Cluster& known) {
        return same_root(known.centre, cluster->centre, cluster->radius);
    });
    clusters_.push_back(*cluster);
    return true;
}

bool RootSet::add_unknown_near(Complex guess) {
    Complex lambda = guess;
    for (int iteration = 0; iteration < max_iterations; ++iteration) {
        const auto slope = resolvent_.log_slope_at(lambda);
        if (!slope) break;
        const Complex step = limited(1.0 / (*slope - log_slope(lambda)), lambda);
        if (!std::isfinite(std::norm(step))) break;
        lambda -= step;
        if (std::abs(step) < 100 * root_resolution * std::abs(lambda)) break;
    }
    return add_near(lambda);
}

bool RootSet::add_pulling(const std::vector<Winding::Sample>& samples, const std::function<int()>& missing) {
    std::vector<std::pair<double, Complex>> pulls;
    for (const auto& [lambda, slope] : samples)
        pulls.emplace_back(std::abs(slope - log_slope(lambda)), lambda);
    std::sort(pulls.begin(), pulls.end(), [](const auto& a, const auto& b) { return a.first > b.first; });
    const int before = missing();
    for (const bool deflated : {false, true}) {
        int patience = 8 + (deflated ? 0 : 4 * before);
        for (const auto& [pull, lambda] : pulls) {
            if (missing() <= 0 || patience == 0) break;
            if (!(deflated ? add_unknown_near(lambda) : add_near(lambda))) --patience;
        }
    }
    return missing() < before;
}

Complex RootSet::log_slope(Complex lambda) const {
    Complex sum = 0;
    for (const auto& [centre, multiplicity, radius] : clusters_) {
        sum += static_cast<double>(multiplicity) / (lambda - centre);
        if (centre.imag() != 0) sum += static_cast<double>(multiplicity) / (lambda - std::conj(centre));
    }
    return sum;
}

int RootSet::count_right_of(double line) const {
    int count = 0;
    for (const auto& [centre, multiplicity, radius] : clusters_) {
        if (centre.real() > line) count += multiplicity * (centre.imag() == 0 ? 1 : 2);
    }
    return count;
}

std::vector<Complex> RootSet::all() const {
    std::vector<Complex> roots;
    for (const auto& [centre, multiplicity, radius] : clusters_) {
        roots.insert(roots.end(), multiplicity, centre);
        if (centre.imag() != 0) roots.insert(roots.end(), multiplicity, std::conj(centre));
    }
    sort_roots(roots);
    return roots;
}

void sort_roots(std::vector<Complex>& roots) {
    std::sort(roots.begin(), roots.end(), [](Complex a, Complex b) {
        return std::pair(a.real(), a.imag()) > std::pair(b.real(), b.imag());
    });
}

}  // namespace tarry
