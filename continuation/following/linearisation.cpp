#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/linearisation.hpp>
#include <tarry/continuation/orbits/orbit_modes.hpp>
#include <tarry/continuation/orbits/orbit_starts.hpp>
#include <tarry/continuation/tracing/abscissas.hpp>
#include <tarry/core/model/frames/moving.hpp>
#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/roots/same_root.hpp>
#include <tarry/spectra/steady_field.hpp>

#include <fmt/format.h>

#include <algorithm>

namespace tarry {
namespace {

constexpr int max_panels_for_modes = 512;
/// Two Gauss rules agree if their results differ by less than this part.
constexpr double agreeing_matrices = 1e-10;
constexpr double agreeing_modes = 1e-6;
/// Inverse iteration stands this part of a root away from it, so that a multiple root's vectors grow alike.
constexpr double off_root = 1e-9;
constexpr int inverse_iterations = 3;
/// A vector or a mode is confirmed if its residual would be this many times greater a little further on.
constexpr double least_contrast = 10;
constexpr double further_on = 1e-3;
constexpr double twisted_solve_accuracy = 1e-11;

/// What `compute` gives with a rule for kernels that is fine enough for it.
template <class Compute, class Agree>
auto with_enough_panels(const Model& model, const Compute& compute, const Agree& agree) {
    int panels = Lowering{}.kernel_panels;
    auto result = compute(panels);
    if (!needs_gauss_rules(model)) return result;
    while ((panels *= 2) <= max_panels_for_modes) {
        auto finer = compute(panels);
        if (agree(result, finer)) return finer;
        result = std::move(finer);
    }
    throw Failure("the integrals of the linearised equations do not converge with the finest Gauss rule");
}

/// Of the equations as they are written, without the terms that hold conserved totals. A frame is uniform.
Characteristic written_characteristic(const Point& point, int panels) {
    if (point.steady() == nullptr) throw std::invalid_argument("this point is not a steady state");
    SteadyField field(point.model, {},
                      {.kernel_panels = panels,
                       .holds_totals = false,
                       .moves = !is_fixed_by_symmetry(point),
                       .follows = false});
    if (!field.evaluate(to_eigen(point.steady()->state), point.model.values_in_frame()))
        throw Failure(field.undefined().value_or("the equations have no value at this state"));
    return field.characteristic();
}

RowMatrix<Complex> delta_at(const Characteristic& characteristic, Complex lambda) {
    return delta_series(characteristic, lambda, 1)[0].dense();
}

/// With a rule that serves at each of the `places`. The matrix is judged with its slope, since it may be 0.
Characteristic characteristic_for(const Point& point, const std::vector<Complex>& places) {
    const auto agree = [&](const Characteristic& a, const Characteristic& b) {
        return std::ranges::all_of(places, [&](Complex lambda) {
            const auto fine = delta_series(b, lambda, 2);
            const RowMatrix<Complex> value = fine[0].dense();
            const double size =
                value.norm() + (std::abs(lambda) + 1 / b.longest_lag()) * fine[1].dense().norm();
            return (delta_at(a, lambda) - value).norm() <= agreeing_matrices * size;
        });
    };
    return with_enough_panels(
        point.model, [&](int panels) { return written_characteristic(point, panels); }, agree);
}

std::vector<Complex> as_list(const ComplexVector& vector) {
    return {vector.begin(), vector.end()};
}

/// How many of the values before `last` are the same as value `index`.
int count_same(const std::vector<Complex>& values, const std::vector<double>& errors, std::size_t index,
               std::size_t last) {
    const auto error = [&](std::size_t k) { return k < errors.size() ? errors[k] : 0; };
    int count = 0;
    for (std::size_t k = 0; k < last; ++k) {
        // Two values that are both lost in their errors are not known to be one.
        const double reach = std::min(error(k) + error(index), agreeing_modes * std::abs(values[index]));
        count += static_cast<int>(same_root(values[k], values[index], reach));
    }
    return count;
}

/// A null vector at the root that is orthogonal to the `others`, if there is one.
std::optional<ComplexVector> null_vector(const Characteristic& characteristic, Complex root, double rate,
                                         const Vector& units, const std::vector<ComplexVector>& others) {
    const auto beside = delta_series(characteristic, root + off_root * rate, 2);
    const Factored factors(beside[0], units);
    ComplexVector vector = generic_vector(units.size(), 1 + others.size()).cwiseProduct(units);
    for (int round = 0; round < inverse_iterations; ++round) {
        vector = factors.solve(beside[1] * vector).col(0).stableNormalized();
        for (const ComplexVector& other : others) vector -= other.dot(vector) * other;
    }
    const auto residual = [&](Complex lambda) {
        return (delta_series(characteristic, lambda, 1)[0] * vector).cwiseQuotient(units).norm();
    };
    if (least_contrast * residual(root) < residual(root + further_on * rate)) return standard_form(vector);
    return std::nullopt;
}

/// The real functions of a mode: the mode itself, or its real and imaginary parts.
Twist twist_of(Complex multiplier) {
    if (multiplier.imag() == 0) return Twist::by(multiplier.real());
    const Complex back = 1.0 / multiplier;
    return {2, Eigen::Matrix2d{{back.real(), back.imag()}, {-back.imag(), back.real()}}};
}

struct BorderedMode {
    Vector values;
    double gap = 0;  ///< how hard the borders must force it, which is 0 for a true mode
};

/// Number `which` of the solutions with `count` generic borders.
std::optional<BorderedMode> bordered_mode(PeriodicSystem& system, const Vector& x, const Twist& twist,
                                          int count, int which) {
    const LinearisedOrbit& linearised = system.linearised(x);
    const Eigen::Index size = system.collocation().size();
    const Eigen::Index values = twist.copies * size;
    const int borders = twist.copies * count;
    Matrix columns = Matrix::Zero(values, borders);
    Matrix rows = Matrix::Zero(values + borders, borders);
    for (int k = 0; k < borders; ++k) {
        const unsigned seed = 2 * (k / twist.copies);
        const Eigen::Index first = k % twist.copies * size;
        columns.col(k).segment(first, size) = generic_direction(system, seed).head(size);
        rows.col(k).segment(first, size) =
            generic_direction(system, seed + 1).cwiseProduct(system.scales().weights).head(size);
    }
    Vector units = Vector::Ones(values + borders);
    units.head(values) = system.scales().unknowns.head(size).replicate(twist.copies, 1);
    Vector found(units.size());
    const Vector right = Vector::Unit(found.size(), values + static_cast<Eigen::Index>(twist.copies) * which);
    if (!system.solve_bordered({linearised, rows, units, &columns, twist}, right, found,
                               twisted_solve_accuracy))
        return std::nullopt;
    return BorderedMode{found.head(values), found.tail(borders).norm()};
}

/// A mode over its first period.
struct ModeShape {
    PiecewisePolynomial parts;  ///< the channels, and then their imaginary parts if it has any
    int channels = 0;
    PiecewisePolynomial orbit;
    std::vector<int> logarithms;  ///< the variables of which `parts` has the relative change

    [[nodiscard]] Complex at(int variable, double phase) const {
        const Complex value(parts(variable, phase),
                            parts.components() > channels ? parts(channels + variable, phase) : 0);
        return std::ranges::count(logarithms, variable) > 0 ? value * orbit(variable, phase) : value;
    }

    /// Each variable in turn, at the points of the orbit's mesh and between them.
    [[nodiscard]] ComplexVector samples() const {
        const int each = 2 * orbit.degree();
        ComplexVector all(static_cast<Eigen::Index>(orbit.components()) * orbit.intervals() * each);
        Eigen::Index next = 0;
        for (int variable = 0; variable < orbit.components(); ++variable) {
            for (int k = 0; k < orbit.intervals() * each; ++k) {
                const double share = static_cast<double>(k % each) / each;
                all[next++] =
                    at(variable, std::lerp(orbit.mesh()[k / each], orbit.mesh()[k / each + 1], share));
            }
        }
        return all;
    }
};

/// Nothing if the linearised equations have no such multiplier, as under too coarse a rule.
std::optional<ModeShape> mode_shape(const Point& point, std::size_t index, int panels) {
    const auto& multipliers = point.orbit()->multipliers;
    const Complex multiplier = multipliers[index];
    Problem problem = Problem(point.model, {}).in_frame_of(point);
    problem.lowering.kernel_panels = panels;
    const auto [system, x] = orbit_system(problem, point);
    const bool is_near_one = std::abs(multiplier - 1.0) < further_on / least_contrast;
    const int trivial = is_near_one ? system->conditions() - (system->is_forced() ? 1 : 0) : 0;
    const int same = count_same(multipliers, point.spectrum_errors, index, multipliers.size());
    const int earlier = count_same(multipliers, point.spectrum_errors, index, index);
    const Twist twist = twist_of(multiplier);
    for (int count = same + trivial; count > 0; --count) {
        const int which = std::min(earlier, count - 1);
        const auto mode = bordered_mode(*system, x, twist, count, which);
        const auto beside = bordered_mode(*system, x, twist_of((1 + further_on) * multiplier), count, which);
        if (!mode || !beside || !(least_contrast * mode->gap < beside->gap)) continue;
        const Field& field = system->collocation().field();
        return ModeShape{twisted_profile(system->mesh_of(x), field, twist, mode->values), field.channels,
                         point.orbit()->profile, system->problem().lowering.logarithms};
    }
    return std::nullopt;
}

std::string text_of_complex(Complex value) {
    return fmt::format("{:.6g}{:+.6g}i", value.real(), value.imag());
}

}  // namespace

std::vector<std::vector<Complex>> characteristic_matrix(const Point& point, Complex lambda) {
    if (!std::isfinite(std::abs(lambda))) throw std::invalid_argument("lambda must be a finite number");
    if (const double least = abscissas_at(point.model).known; lambda.real() < least)
        throw Failure(fmt::format("the transform of a kernel is known only right of {:.6g}", least));
    const RowMatrix<Complex> matrix = delta_at(characteristic_for(point, {lambda}), lambda);
    if (!matrix.allFinite())
        throw Failure("the characteristic matrix overflows at " + text_of_complex(lambda));
    std::vector<std::vector<Complex>> rows;
    for (const auto& row : matrix.rowwise()) rows.emplace_back(row.begin(), row.end());
    return rows;
}

std::vector<std::vector<Complex>> eigenvectors(const Point& point) {
    const std::vector<Complex> roots =
        point.steady() != nullptr ? point.steady()->roots : std::vector<Complex>();
    const Characteristic characteristic = characteristic_for(point, roots);
    Vector units = hints_from(point, point.steady()->state).cwiseAbs();
    units = (units.array() > 0).select(units, 1);
    // A root near 0 is judged against the slowest rate that is not.
    double slow = characteristic.fastest_rate();
    for (const Complex root : roots) {
        if (std::abs(root) > agreeing_modes * characteristic.fastest_rate())
            slow = std::min(slow, std::abs(root));
    }
    std::vector<std::vector<Complex>> vectors;
    std::vector<std::vector<ComplexVector>> spaces(roots.size());
    for (std::size_t k = 0; k < roots.size(); ++k) {
        std::size_t first = 0;
        while (count_same(roots, point.spectrum_errors, k, first + 1) == 0) ++first;
        std::vector<ComplexVector>& space = spaces[first];
        const double rate = std::max(std::abs(roots[k]), slow > 0 ? slow : 1);
        if (auto vector = null_vector(characteristic, roots[k], rate, units, space)) space.push_back(*vector);
        if (space.empty()) {
            throw Failure(
                fmt::format("the characteristic matrix is not singular at {}. Is this a root of a "
                            "frozen linearisation?",
                            text_of_complex(roots[k])));
        }
        vectors.push_back(as_list(space.back()));
    }
    return vectors;
}

FloquetMode floquet_mode(const Point& point, std::size_t index) {
    const Orbit* orbit = point.orbit();
    if (orbit == nullptr) throw std::invalid_argument("this point is not a periodic orbit");
    if (index >= orbit->multipliers.size())
        throw std::invalid_argument(fmt::format("this orbit has {} multipliers", orbit->multipliers.size()));
    const Complex multiplier = orbit->multipliers[index];
    const auto agree = [](const std::optional<ModeShape>& a, const std::optional<ModeShape>& b) {
        if (!a || !b) return false;
        const ComplexVector first = a->samples().normalized();
        const ComplexVector second = b->samples().normalized();
        return (second - first.dot(second) * first).norm() < agreeing_modes;
    };
    std::optional<ModeShape> shape;
    if (multiplier != 0.0)
        shape = with_enough_panels(
            point.model, [&](int panels) { return mode_shape(point, index, panels); }, agree);
    if (!shape) {
        throw Failure(fmt::format("the multiplier {} is not known well enough to find its mode",
                                  text_of_complex(multiplier)));
    }
    const Complex largest =
        std::ranges::max(as_list(shape->samples()), {}, [](Complex z) { return std::abs(z); });
    return {multiplier,
            [shape = *shape, largest, multiplier, period = orbit->period](int variable, double time) {
                if (variable < 0 || variable >= shape.orbit.components() || !std::isfinite(time))
                    throw std::invalid_argument("a mode needs the index of a variable, and a finite time");
                const double turns = std::floor(time / period);
                const Complex growth =
                    multiplier.imag() == 0 ? std::pow(multiplier.real(), turns) : std::pow(multiplier, turns);
                return growth * shape.at(variable, time / period - turns) / largest;
            }};
}

}  // namespace tarry
