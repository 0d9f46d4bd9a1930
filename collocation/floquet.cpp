#include <tarry/collocation/essential_growth.hpp>
#include <tarry/collocation/floquet.hpp>
#include <tarry/collocation/multiplier_error.hpp>
#include <tarry/collocation/pieces.hpp>
#include <tarry/core/algebra/arnoldi.hpp>
#include <tarry/core/algebra/kernels.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace tarry {
namespace {

/// A piece magnifies the error of the orbit's own slope by its growth, and so must not grow by much.
constexpr double max_growth = 100;
/// Rounding limits one Arnoldi iteration to multipliers within this factor of each other. Greater ones are
/// found first, and projected out of the operator.
constexpr double widest_ratio = 1e4;
/// Multipliers above this modulus are checked for multiplicity.
constexpr double twins_above = 0.02;
constexpr double converged_direction = 1e-11;
constexpr int max_passes = 200;
constexpr int plain_after_failure = 5;
/// Multipliers are sought from this factor beyond the essential circle, or from halfway to the unit circle.
constexpr double clear_of_essential = 1.25;
/// The Krylov space lets one there outgrow those of the circle by so many factors of e, up to a dimension.
constexpr double essential_separation = 9;
constexpr double most_separating_vectors = 200;
/// A multiplier that errs by less than this part of itself is the orbit's own, however near that circle.
constexpr double resolved_mode = 0.02;
/// One that lies so many radii out, and beyond this modulus, stays with its error, however large that is.
constexpr double widest_scatter = 2;
constexpr double harmless_modulus = 0.5;

/// Carries a history round the period, and at each cut drops its part along the flow and along the modes that
/// have been taken out. Its eigenvalues are the other multipliers.
class Monodromy {
public:
    Monodromy(ForwardSolver& forward, const Matrix& rates, const Vector& scales, std::span<const int> cuts,
              const Matrix& along_symmetry)
        : forward_(forward),
          scales_(scales),
          pieces_(forward, scales, max_growth, cuts),
          dropped_(pieces_.count()) {
        if (!is_forced()) trivial_ = drop(rates);
        if (along_symmetry.size() > 0) drop(along_symmetry);
    }

    [[nodiscard]] double trivial_multiplier() const { return trivial_; }
    [[nodiscard]] int trivial_modes() const { return trivial_modes_; }
    [[nodiscard]] const Pieces& pieces() const { return pieces_; }
    [[nodiscard]] bool grows_much() const { return pieces_.count() > 1; }
    [[nodiscard]] Eigen::Index size() const { return pieces_.history_size(0); }
    /// A forced orbit has no flow to drop.
    [[nodiscard]] bool is_forced() const { return forward_.orbit().field->is_forced; }

    /// Applies the operator to `history` and normalises the result. Gives the logarithm of its norm before
    /// that.
    double carry(Vector& history) {
        double growth = 0;
        for (int k = 0; k < pieces_.count(); ++k) {
            history = next_cut(k, history, {});
            const double length = history.norm();
            growth += std::log(length);
            if (length > 0) history *= 1 / length;
        }
        return growth;
    }

    /// The operator divided by exp(`shift`).
    Operator scaled(double shift) {
        if (shift == 0 && !grows_much()) {
            return [this](const ConstVectorView& in, VectorView out) {
                pieces_.solve_from(0, in.data(), out.data());
                project(0, out, {});
            };
        }
        return [this, shift](const ConstVectorView& in, VectorView out) {
            Vector history = in;
            const double growth = carry(history);
            out = std::exp(growth - shift) * history;
        };
    }

    /// Follows an eigenvector round the period.
    ModeQuality quality_of(const ComplexVector& mode) {
        // The real part in the phase that makes it longest.
        Vector history = (mode * std::polar(1.0, -std::arg(mode.cwiseProduct(mode).sum()) / 2)).real();
        ModeQuality quality{.pieces = pieces_.count()};
        for (int k = 0; k < pieces_.count(); ++k) {
            history = pieces_.carry_one(k, history.normalized());
            quality.resolution +=
                resolution_error(forward_, scales_, pieces_.first_interval(k), pieces_.first_interval(k + 1));
            const double along_flow =
                is_forced() ? 0 : std::abs(dropped_[(k + 1) % pieces_.count()][0].dot(history));
            project(k, history, {});
            // What is left is no smaller than the rounding error of the projection.
            if (along_flow > 0)
                quality.shear += along_flow / std::max(history.norm(),
                                                       std::numeric_limits<double>::epsilon() * along_flow);
        }
        return quality;
    }

    /// Projects out the modes to which `histories` tend in so many periods.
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
    /// Takes out a periodic eigenfunction, and gives its multiplier as computed.
    double drop(const Matrix& periodic) {
        const Vector mode = pieces_.state_of(periodic);
        Vector image(mode.size());
        pieces_.carry(mode, image);
        double multiplier = 1;
        for (int k = 0; k < pieces_.count(); ++k) {
            Vector own = pieces_.part(mode, k);
            multiplier *= own.isZero(0) ? 0 : pieces_.part(image, k).dot(own) / own.squaredNorm();
            for (const Vector& earlier : dropped_[k]) own -= earlier.dot(own) * earlier;
            dropped_[k].emplace_back(own.normalized());
        }
        ++trivial_modes_;
        return multiplier;
    }

    Vector next_cut(int cut, const Vector& history, const std::vector<Vector>& also_dropped) {
        Vector next = pieces_.carry_one(cut, history);
        project(cut, next, also_dropped);
        return next;
    }

    /// `next` is a history at the end of the piece that starts at `cut`.
    void project(int cut, VectorView next, const std::vector<Vector>& also_dropped) const {
        for (int pass = 0; pass < (grows_much() ? 2 : 1); ++pass) {
            for (const auto* modes : {&std::as_const(dropped_[(cut + 1) % pieces_.count()]), &also_dropped}) {
                for (const Vector& mode : *modes) {
                    double part = 0;
                    project_out(mode.data(), mode.size(), 1, next.data(), &part);
                }
            }
        }
    }

    ForwardSolver& forward_;
    const Vector& scales_;
    Pieces pieces_;
    std::vector<std::vector<Vector>> dropped_;  ///< at each cut, orthonormal
    double trivial_ = std::numeric_limits<double>::quiet_NaN();
    int trivial_modes_ = 0;
};

int count_above(std::span<const Complex> values, double modulus) {
    return static_cast<int>(std::ranges::count_if(values, [&](Complex z) { return std::abs(z) > modulus; }));
}

/// All eigenvalues above `modulus`, and some more. The search begins with as many as the request has.
std::vector<Eigenpair> all_above(double modulus, const Operator& apply, Eigen::Index size,
                                 ArnoldiRequest request, int power = 1) {
    for (;;) {
        auto pairs = power == 1 ? dominant_eigenpairs(apply, size, request)
                                : dominant_eigenpairs_of_power(apply, power, size, request);
        const auto above = static_cast<int>(std::ranges::count_if(
            pairs, [&](const Eigenpair& pair) { return std::abs(pair.value) > modulus; }));
        if (above + 2 <= request.count) return pairs;
        request.count = above + std::max(above, 3);
    }
}

/// How often to apply the operator to Arnoldi's start. A delay of n periods makes the multipliers fall off n
/// times more slowly, and needs more passes. Too many would lose the smallest wanted mode in rounding.
int warm_up_for(const ForwardSolver& forward, const Multipliers& last) {
    constexpr double passes_per_period = 10;
    if (last.values.empty()) return 0;
    const double periods = -static_cast<double>(forward.earliest()) / forward.orbit().mesh->size();
    const double spread = std::log(std::abs(last.values.front()) / std::abs(last.values.back()));
    return spread > 0
               ? static_cast<int>(std::min(passes_per_period * periods, std::log(widest_ratio) / spread))
               : 0;
}

/// The power of the operator that about spans the delay, if it keeps the last multipliers near enough to 1.
int power_for(const ForwardSolver& forward, const Multipliers& last) {
    constexpr double widest_spread = 30;
    constexpr int least_power = 3;
    if (last.values.empty() || last.plain_turns > 0) return 1;
    const double periods = -static_cast<double>(forward.earliest()) / forward.orbit().mesh->size();
    const double spread =
        std::log(std::max(1.0, std::abs(last.values.front())) / std::abs(last.values.back()));
    // An odd power keeps 1 and -1 apart.
    const int power = static_cast<int>(std::min(2 * periods, std::log(widest_spread) / spread)) | 1;
    return periods > 2 && power >= least_power ? power : 1;
}

struct Multiplier {
    Complex value;
    double error;
};

/// Appends the multipliers for eigenpairs of the operator divided by exp(`shift`).
void append(std::vector<Multiplier>& multipliers, std::span<const Eigenpair> pairs, double shift,
            Monodromy& monodromy, double orbit_error) {
    for (Eigenpair pair : pairs) {
        if (shift != 0) {
            const double modulus = std::abs(pair.value);
            const double unscaled = std::min(Multipliers::largest, std::exp(shift + std::log(modulus)));
            pair.value = pair.value / modulus * unscaled;
            pair.residual = pair.residual / modulus * unscaled;
        }
        const auto partner = std::ranges::find(multipliers, std::conj(pair.value), &Multiplier::value);
        const double error = partner != multipliers.end()
                                 ? partner->error
                                 : multiplier_error(pair, monodromy.quality_of(pair.vector), orbit_error);
        multipliers.push_back({pair.value, error});
    }
}

/// If the greatest multipliers are huge, moves them from the operator to `multipliers` and returns true.
bool take_huge(Monodromy& monodromy, bool may_repeat, double orbit_error,
               std::vector<Multiplier>& multipliers) {
    const auto seed = static_cast<unsigned>(multipliers.size()) + 1;
    Vector history = generic_vector(monodromy.size(), seed);
    monodromy.carry(history);
    monodromy.carry(history);
    const Vector before = history;
    const double shift = monodromy.carry(history);
    if (!(shift > std::log(widest_ratio))) return false;
    const double sign = history.dot(before) > 0 ? 1 : -1;
    if ((history - sign * before).norm() < converged_direction) {
        const Eigenpair pair{sign, history.cast<Complex>(), converged_direction};
        append(multipliers, {&pair, 1}, shift, monodromy, orbit_error);
        monodromy.take_out({history}, 1);
        return true;
    }

    // Their modes are found by powers of the operator, which converge best across the widest gap.
    ArnoldiRequest request{.count = 4, .tolerance = 1e-12, .unit = 1};
    if (may_repeat) request.repeats_above = 1 / widest_ratio;
    const auto pairs = all_above(1 / widest_ratio, monodromy.scaled(shift), monodromy.size(), request);
    const auto ratio_after = [&](std::size_t count) {
        return count < pairs.size() ? std::abs(pairs[count].value / pairs[count - 1].value) : 0;
    };
    std::size_t taken = 1;
    for (std::size_t count = 2;
         count <= pairs.size() && widest_ratio * std::abs(pairs[count - 1].value) > std::abs(pairs[0].value);
         ++count) {
        if (ratio_after(count) < ratio_after(taken)) taken = count;
    }
    append(multipliers, std::span(pairs).first(taken), shift, monodromy, orbit_error);
    std::vector<Vector> histories;
    while (histories.size() < taken)
        histories.push_back(generic_vector(monodromy.size(), seed + histories.size()));
    const double passes = std::log(converged_direction) / std::log(std::min(0.9, ratio_after(taken)));
    monodromy.take_out(std::move(histories), std::min(static_cast<int>(passes) + 2, max_passes));
    return true;
}

void look_beyond(double radius, ArnoldiRequest& request) {
    if (radius == 0) return;
    const double factor = std::clamp(1 / std::sqrt(radius), 1.0, clear_of_essential);
    request.ignored_below = factor * radius;
    request.least_space =
        static_cast<Eigen::Index>(std::min(most_separating_vectors, essential_separation / std::log(factor)));
    request.warm_up = 0;
}

/// The mesh scatters the essential spectrum, and the modes that it makes are too rough to be told from it.
void drop_within(double radius, Multipliers& found) {
    for (auto k = std::ssize(found.values) - 1; k >= 0; --k) {
        const double modulus = std::abs(found.values[k]);
        if (modulus - found.errors[k] > radius || found.errors[k] < resolved_mode * modulus ||
            modulus > std::max(harmless_modulus, widest_scatter * radius))
            continue;
        found.values.erase(found.values.begin() + k);
        found.errors.erase(found.errors.begin() + k);
    }
    found.outside = count_above(found.values, 1);
}

}  // namespace

Multipliers floquet_multipliers(ForwardSolver& forward, const Matrix& rates, const Vector& scales,
                                const Multipliers& last, double discretisation_error,
                                std::span<const int> cuts, const Matrix& along_symmetry) {
    const Field& field = *forward.orbit().field;
    const int variables = field.variables - static_cast<int>(std::ranges::count(field.algebraic, true));
    // Multipliers repeat only through a symmetry, which needs two variables beside the flow.
    const bool may_repeat = field.variables >= (field.is_forced ? 2 : 3);
    Monodromy monodromy(forward, rates, scales, cuts, along_symmetry);
    Multipliers found{.trivial = monodromy.trivial_multiplier(), .krylov_size = last.krylov_size};
    for (int k = 0; k < monodromy.pieces().count(); ++k)
        found.cuts.push_back(monodromy.pieces().first_interval(k));
    const double orbit_error = std::fmax(discretisation_error, std::abs(found.trivial - 1));
    const int removed = monodromy.trivial_modes();
    std::vector<Multiplier> multipliers;
    while (monodromy.grows_much() && std::ssize(multipliers) + removed < monodromy.size()) {
        if (!take_huge(monodromy, may_repeat, orbit_error, multipliers)) break;
    }

    ArnoldiRequest request{.count = std::max(0, last.outside - static_cast<int>(multipliers.size())) +
                                    Multipliers::stable_sought,
                           .tolerance = 1e-10,
                           .unit = 1,
                           .space = &found.krylov_size,
                           .warm_up = multipliers.empty() ? warm_up_for(forward, last) : 0};
    if (may_repeat) request.repeats_above = twins_above;
    found.essential = essential_growth(forward.orbit());
    const double radius = found.essential ? std::exp(*found.essential * forward.orbit().period) : 0;
    look_beyond(radius, request);
    found.power = multipliers.empty() && !found.essential ? power_for(forward, last) : 1;
    found.krylov_size = found.krylov_size * last.power / found.power;
    found.plain_turns = std::max(0, last.plain_turns - 1);
    auto others = all_above(1, monodromy.scaled(0), monodromy.size(), request, found.power);
    if (others.empty() && std::exchange(found.power, 1) > 1) {
        found.plain_turns = plain_after_failure;
        others = all_above(1, monodromy.scaled(0), monodromy.size(), request);
    }
    auto& values = found.values;
    for (const Multiplier& huge : multipliers) values.push_back(huge.value);
    for (const Eigenpair& pair : others) values.push_back(pair.value);
    sort_by_modulus(values);
    found.outside = count_above(values, 1);

    // With no delay there are only so many multipliers, and the rest of the list is what was removed.
    std::size_t kept = found.outside + Multipliers::stable_sought;
    if (forward.earliest() == 0) kept = std::min<std::size_t>(kept, variables - removed);
    if (kept > 0 && kept < values.size() && values[kept - 1].imag() > 0) ++kept;
    if (kept < values.size()) values.resize(kept);

    // An error costs a forward solve, so only the multipliers that are kept get one.
    std::erase_if(
        others, [&](const Eigenpair& pair) { return std::ranges::find(values, pair.value) == values.end(); });
    append(multipliers, others, 0, monodromy, orbit_error);
    for (const Complex value : values)
        found.errors.push_back(std::ranges::find(multipliers, value, &Multiplier::value)->error);
    if (found.essential) drop_within(radius, found);
    return found;
}

}  // namespace tarry
