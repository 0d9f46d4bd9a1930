#include <tarry/collocation/essential_growth.hpp>
#include <tarry/core/algebra/difference_loop.hpp>
#include <tarry/core/algebra/nonnegative.hpp>

#include <algorithm>
#include <map>
#include <numbers>

namespace tarry {
namespace {

/// Coefficients and lags that vary by less than this part of themselves are constant.
constexpr double unvarying = 1e-10;
/// One delay is followed back so many times, from each of so many phases.
constexpr int followed_delays = 1500;
constexpr int followed_phases = 6;
/// With several delays, their operator is applied so many times.
constexpr int operator_passes = 150;

bool is_present(const LinearisedOrbit& orbit, const Field::Term& term) {
    return orbit.lags.col(term.place).isZero(0);
}

/// Factors what multiplies the present derivatives and algebraic variables.
bool factor_present(const LinearisedOrbit& orbit, int point, SparseLu<double>& factors) {
    const Field& field = *orbit.field;
    Sparse<double> matrix{field.channels, field.channels};
    for (int i = 0; i < field.channels; ++i) matrix.add(i, i, field.is_algebraic(i) ? 0 : 1);
    for (int index = 0; const auto& term : field.terms) {
        const double coefficient = orbit.coefficients(point, index++);
        if (field.is_leading(term) && is_present(orbit, term))
            matrix.add(term.row, term.channel, -coefficient);
    }
    return factors.factor(matrix);
}

/// At each collocation point, derivative or algebraic variable `row` holds so much of `column` at `place`.
struct Link {
    int row;
    int column;
    int place;
    Vector values;
};

/// The leading terms with lags, solved for the present.
std::vector<Link> links_of(const LinearisedOrbit& orbit) {
    const Field& field = *orbit.field;
    std::map<std::pair<int, int>, std::vector<int>> terms_by_read;
    for (int index = 0; index < std::ssize(field.terms); ++index) {
        const Field::Term& term = field.terms[index];
        if (field.is_leading(term) && !is_present(orbit, term))
            terms_by_read[{term.place, term.channel}].push_back(index);
    }
    std::map<std::tuple<int, int, int>, Vector> found;
    SparseLu<double> factors;
    Vector column;
    for (int point = 0; point < orbit.mesh->size() && !terms_by_read.empty(); ++point) {
        if (!factor_present(orbit, point, factors)) continue;
        for (const auto& [read, indices] : terms_by_read) {
            column.setZero(field.channels);
            for (const int index : indices)
                column[field.terms[index].row] += orbit.coefficients(point, index);
            factors.solve(column.data());
            for (int row = 0; row < field.channels; ++row) {
                if (column[row] == 0) continue;
                found.try_emplace({row, read.second, read.first}, Vector::Zero(orbit.mesh->size()))
                    .first->second[point] = column[row];
            }
        }
    }
    std::vector<Link> links;
    for (auto& [key, values] : found)
        links.push_back({std::get<0>(key), std::get<1>(key), std::get<2>(key), std::move(values)});
    return links;
}

/// The weight of a step in a mean over a quasiperiodic sequence, which then converges faster than any power.
double birkhoff_weight(int step, int steps) {
    const double x = (step + 0.5) / steps;
    return std::exp(-1 / (x * (1 - x)));
}

/// An irreducible block of the difference equation, in scaled time.
class PeriodicLoop {
public:
    PeriodicLoop(const LinearisedOrbit& orbit, int size, std::vector<Link> links)
        : orbit_(orbit), mesh_(*orbit.mesh), size_(size), links_(std::move(links)) {
        for (int i = 0; i < mesh_.intervals(); ++i) {
            for (const double fraction : mesh_.collocation_nodes())
                times_.push_back(mesh_.points()[i] + fraction * mesh_.width(i));
        }
    }

    [[nodiscard]] std::optional<double> growth() const {
        const auto is_constant = [](const auto& values) {
            return values.maxCoeff() - values.minCoeff() <= unvarying * std::abs(values[0]);
        };
        const auto stays = [&](const Link& link) {
            return is_constant(link.values) && is_constant(orbit_.lags.col(link.place));
        };
        if (std::ranges::all_of(links_, stays)) return strong_abscissa(frozen());
        const auto is_alike = [&](const Link& link) { return link.place == links_.front().place; };
        if (!std::ranges::all_of(links_, is_alike)) return by_absolute_values();
        // A delay in resonance with the period meets the same few phases again and again.
        Eigen::Index strongest = 0;
        links_.front().values.cwiseAbs().maxCoeff(&strongest);
        std::optional<double> greatest;
        for (int k = 0; k < followed_phases; ++k)
            greatest = std::max(greatest, along_one_delay(times_[strongest] + k / std::numbers::phi));
        return greatest;
    }

private:
    [[nodiscard]] DifferenceLoop frozen() const {
        std::map<int, Matrix> by_place;
        for (const auto& [row, column, place, values] : links_)
            by_place.try_emplace(place, Matrix::Zero(size_, size_)).first->second(row, column) = values[0];
        DifferenceLoop loop;
        for (auto& [place, matrix] : by_place) loop.push_back({orbit_.lags(0, place), std::move(matrix)});
        return loop;
    }

    /// The first collocation point of the interval at this time, and the weights that interpolate there.
    [[nodiscard]] int weights_at(double time, Vector& weights) const {
        const int interval = mesh_.interval_of(time, 0);
        const double x = (time - mesh_.points()[interval]) / mesh_.width(interval);
        const std::vector<double>& nodes = mesh_.collocation_nodes();
        weights.setOnes(mesh_.degree());
        for (int j = 0; j < mesh_.degree(); ++j) {
            for (int k = 0; k < mesh_.degree(); ++k)
                weights[j] *= k == j ? 1 : (x - nodes[k]) / (nodes[j] - nodes[k]);
        }
        return interval * mesh_.degree();
    }

    /// The value now is a product of matrices times that many delays ago.
    [[nodiscard]] std::optional<double> along_one_delay(double time) const {
        Vector product = generic_vector(size_).normalized();
        Vector next;
        Vector weights;
        double growth = 0;
        double elapsed = 0;
        for (int step = 0; step < followed_delays; ++step) {
            time -= std::floor(time);
            const int first = weights_at(time, weights);
            next.setZero(size_);
            for (const auto& [row, column, place, values] : links_)
                next[column] += product[row] * values.segment(first, weights.size()).dot(weights);
            const double length = next.norm();
            if (length == 0) return std::nullopt;
            product = next / length;
            const double lag =
                orbit_.lags.col(links_.front().place).segment(first, weights.size()).dot(weights);
            const double weight = birkhoff_weight(step, followed_delays);
            growth += weight * std::log(length);
            elapsed += weight * lag;
            time -= lag;
        }
        return elapsed > 0 ? std::optional(growth / elapsed) : std::nullopt;
    }

    /// A positive operator on the values at the collocation points, which are joined by straight lines.
    [[nodiscard]] Sparse<double> operator_at(double rate) const {
        const int points = mesh_.size();
        Sparse<double> matrix{size_ * points, size_ * points};
        for (const auto& [row, column, place, values] : links_) {
            for (int point = 0; point < points; ++point) {
                const double lag = orbit_.lags(point, place);
                const double then = times_[point] - lag - std::floor(times_[point] - lag - times_[0]);
                const int before = std::max(
                    0, static_cast<int>(std::ranges::upper_bound(times_, then) - times_.begin()) - 1);
                const double end = before + 1 < points ? times_[before + 1] : times_[0] + 1;
                const double share = (then - times_[before]) / (end - times_[before]);
                const double size = std::abs(values[point]) * std::exp(-rate * lag);
                matrix.add(row * points + point, column * points + before, (1 - share) * size);
                matrix.add(row * points + point, column * points + (before + 1) % points, share * size);
            }
        }
        return matrix;
    }

    [[nodiscard]] std::optional<double> by_absolute_values() const {
        const auto log_radius = [&](double rate) {
            const Sparse<double> matrix = operator_at(rate);
            Vector values = Vector::Ones(matrix.rows);
            double growth = 0;
            double total = 0;
            for (int pass = 0; pass < operator_passes; ++pass) {
                values = matrix * values;
                const double weight = birkhoff_weight(pass, operator_passes);
                growth += weight * std::log(values.mean());
                total += weight;
                values /= values.mean();
            }
            return growth / total;
        };
        double shortest = std::numeric_limits<double>::infinity();
        double longest = 0;
        for (const Link& link : links_) {
            shortest = std::min(shortest, orbit_.lags.col(link.place).minCoeff());
            longest = std::max(longest, orbit_.lags.col(link.place).maxCoeff());
        }
        const double level = log_radius(0);
        if (!std::isfinite(level)) return std::nullopt;
        return falling_zero(log_radius, level, std::max(shortest, 1e-3 * longest), longest);
    }

    const LinearisedOrbit& orbit_;
    const Mesh& mesh_;
    int size_;
    std::vector<Link> links_;
    std::vector<double> times_;  ///< of the collocation points
};

}  // namespace

bool has_index_one(const LinearisedOrbit& orbit) {
    SparseLu<double> factors;
    std::optional<bool> was_negative;
    for (int point = 0; point < orbit.mesh->size(); point += 2) {
        if (!factor_present(orbit, point, factors)) return false;
        bool is_negative = factors.is_odd();
        for (const double pivot : factors.inverse_pivots()) is_negative = is_negative != (pivot < 0);
        if (was_negative.value_or(is_negative) != is_negative) return false;
        was_negative = is_negative;
    }
    return true;
}

std::optional<double> essential_growth(const LinearisedOrbit& orbit) {
    if (!orbit.field->has_leading_terms() || orbit.field->advances) return std::nullopt;
    const std::vector<Link> links = links_of(orbit);
    Sparse<double> sizes{orbit.field->channels, orbit.field->channels};
    for (const Link& link : links) sizes.add(link.row, link.column, link.values.cwiseAbs().maxCoeff());
    const Vector scales = balancing_scales(sizes);
    std::optional<double> greatest;
    for (const std::vector<int>& block : irreducible_blocks(sizes)) {
        const auto size = static_cast<int>(block.size());
        const auto within = [&](int channel) {
            return static_cast<int>(std::ranges::find(block, channel) - block.begin());
        };
        std::vector<Link> own;
        for (const auto& [row, column, place, values] : links) {
            if (within(row) < size && within(column) < size)
                own.push_back({within(row), within(column), place, scales[column] / scales[row] * values});
        }
        if (!own.empty()) greatest = std::max(greatest, PeriodicLoop(orbit, size, std::move(own)).growth());
    }
    return greatest ? std::optional(*greatest / orbit.period) : std::nullopt;
}

}  // namespace tarry
