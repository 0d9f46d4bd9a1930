#include <tarry/collocation/ring.hpp>

#include <algorithm>
#include <map>
#include <numbers>
#include <tuple>

namespace tarry {
namespace {

constexpr int least_units = 8;
constexpr int most_members = 16;
/// The units may differ by this part of each coefficient and rate, which then counts as an error.
constexpr double most_misfit = 1e-9;

/// Which channel is which member of which unit.
struct Ring {
    int units;
    int members;
    bool by_unit;  ///< else all first members come first

    [[nodiscard]] int channel(int unit, int member) const {
        return by_unit ? unit % units * members + member : member * units + unit % units;
    }
    [[nodiscard]] int unit_of(int channel) const { return by_unit ? channel / members : channel % units; }
    [[nodiscard]] int member_of(int channel) const { return by_unit ? channel % members : channel / units; }
};

template <class Column>
double misfit_of(const Column& one, const Column& other) {
    const double gap = (one - other).template lpNorm<Eigen::Infinity>();
    return gap == 0 ? 0 : gap / other.template lpNorm<Eigen::Infinity>();
}

/// The largest difference of a unit from the first. Infinite once it is too large.
double misfit_of(const Ring& ring, const LinearisedOrbit& orbit,
                 std::initializer_list<const Matrix*> periodic) {
    constexpr double unlike = std::numeric_limits<double>::infinity();
    double misfit = 0;
    for (const Matrix* values : periodic) {
        for (int channel = 0; channel < values->cols(); ++channel) {
            const int first = ring.channel(0, ring.member_of(channel));
            misfit = std::max(misfit, misfit_of(values->col(channel), values->col(first)));
            if (!(misfit <= most_misfit)) return unlike;
        }
    }
    // The terms that are one as seen from their own units: the first of them, and how many there are.
    std::map<std::tuple<int, int, int>, std::pair<Eigen::Index, int>> alike;
    for (Eigen::Index index = 0; const auto& term : orbit.field->terms) {
        const int ahead = ring.unit_of(term.channel) + ring.units - ring.unit_of(term.row);
        const std::tuple key(term.stencil, ring.member_of(term.row),
                             ring.channel(ahead, ring.member_of(term.channel)));
        auto& [first, count] = alike.try_emplace(key, index, 0).first->second;
        misfit = std::max(misfit, misfit_of(orbit.coefficients.col(index++), orbit.coefficients.col(first)));
        if (!(misfit <= most_misfit)) return unlike;
        ++count;
    }
    const auto is_in_all = [&](const auto& entry) { return entry.second.second == ring.units; };
    return std::ranges::all_of(alike, is_in_all) ? misfit : unlike;
}

/// The linear equations of one wave number. A travelling wave has its real and imaginary parts as channels.
class Wave {
public:
    Wave(const Ring& ring, const LinearisedOrbit& whole)
        : ring_(ring), whole_(whole), orbit_{&field_, whole.mesh, whole.first_nodes, whole.weights} {
        orbit_.period = whole.period;
        for (Eigen::Index index = 0; index < std::ssize(whole.field->terms); ++index) {
            if (ring.unit_of(whole.field->terms[index].row) == 0) own_terms_.push_back(index);
        }
    }
    Wave(const Wave&) = delete;
    Wave& operator=(const Wave&) = delete;

    /// Throws Failure.
    ForwardSolver& solver_for(int number) {
        const int parts = 2 * number % ring_.units == 0 ? 1 : 2;
        field_.variables = field_.channels = parts * ring_.members;
        // Like a forced orbit, a wave has no flow among its modes.
        field_.is_forced = whole_.field->is_forced || number > 0;
        field_.terms.clear();
        orbit_.coefficients.resize(whole_.coefficients.rows(), std::ssize(own_terms_) * parts * parts);
        for (const Eigen::Index index : own_terms_) {
            const Field::Term& term = whole_.field->terms[index];
            const int turns = number * ring_.unit_of(term.channel) % ring_.units;
            const Complex phase = std::polar(1.0, 2 * std::numbers::pi * turns / ring_.units);
            const Eigen::Matrix2d rotation{{phase.real(), -phase.imag()}, {phase.imag(), phase.real()}};
            for (int from = 0; from < parts; ++from) {
                for (int to = 0; to < parts; ++to) {
                    if (rotation(to, from) == 0) continue;
                    orbit_.coefficients.col(std::ssize(field_.terms)) =
                        rotation(to, from) * whole_.coefficients.col(index);
                    Field::Term& part = field_.terms.emplace_back(term);
                    part.row = to * ring_.members + ring_.member_of(term.row);
                    part.channel = from * ring_.members + ring_.member_of(term.channel);
                }
            }
        }
        if (!forward_.prepare(orbit_))
            throw Failure("the collocation equations of one interval are singular");
        return forward_;
    }

    /// The columns of the first unit, for each channel of the last wave.
    [[nodiscard]] Matrix part_of(const Eigen::Ref<const Matrix>& all) const {
        if (all.size() == 0) return {};
        Matrix part(all.rows(), field_.channels);
        for (int k = 0; k < field_.channels; ++k) part.col(k) = all.col(ring_.channel(0, k % ring_.members));
        return part;
    }

private:
    Ring ring_;
    const LinearisedOrbit& whole_;
    std::vector<Eigen::Index> own_terms_;  ///< in the equations of the first unit
    Field field_;
    LinearisedOrbit orbit_;
    ForwardSolver forward_;
};

Multipliers by_waves(const Ring& ring, const LinearisedOrbit& orbit, const Matrix& rates,
                     const Vector& scales, double error, const Matrix& along_symmetry) {
    Wave wave(ring, orbit);
    const Eigen::Map<const Matrix> units(scales.data(), rates.rows(), rates.cols());
    Multipliers found;
    Multipliers last;
    std::vector<std::pair<Complex, double>> all;
    for (int number = 0; 2 * number <= ring.units; ++number) {
        ForwardSolver& forward = wave.solver_for(number);
        last = floquet_multipliers(forward, wave.part_of(rates), wave.part_of(units).reshaped(), last, error,
                                   {}, number == 0 ? wave.part_of(along_symmetry) : Matrix());
        if (number == 0) found = {.trivial = last.trivial, .cuts = last.cuts};
        error = std::fmax(error, std::abs(found.trivial - 1));
        found.outside += last.outside;
        for (std::size_t k = 0; k < last.values.size(); ++k) all.emplace_back(last.values[k], last.errors[k]);
    }
    std::ranges::stable_sort(all, std::greater(), [](const auto& each) {
        return std::pair(std::abs(each.first), each.first.imag());
    });
    for (const auto& [value, own_error] : all) {
        const bool is_full = std::ssize(found.values) >= found.outside + Multipliers::stable_sought;
        if (is_full && found.values.back().imag() <= 0) break;
        found.values.push_back(value);
        found.errors.push_back(own_error);
    }
    return found;
}

}  // namespace

std::optional<Multipliers> ring_multipliers(const LinearisedOrbit& orbit, const Matrix& rates,
                                            const Vector& scales, double discretisation_error,
                                            const Matrix& along_symmetry) {
    const Field& field = *orbit.field;
    if (field.channels > field.variables || field.has_leading_terms()) return std::nullopt;
    for (int members = 1; members <= most_members && members * least_units <= field.channels; ++members) {
        if (field.channels % members != 0) continue;
        for (const bool by_unit : {true, false}) {
            const Ring ring{field.channels / members, members, by_unit};
            if (const double misfit = misfit_of(ring, orbit, {&rates, &along_symmetry});
                misfit <= most_misfit)
                return by_waves(ring, orbit, rates, scales, discretisation_error + misfit, along_symmetry);
        }
    }
    return std::nullopt;
}

}  // namespace tarry
