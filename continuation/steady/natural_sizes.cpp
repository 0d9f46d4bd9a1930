#include <tarry/continuation/steady/natural_sizes.hpp>
#include <tarry/core/algebra/nonnegative.hpp>

namespace tarry {
namespace {

/// Sizes are sought among the powers of two within this exponent.
constexpr int widest_exponent = 128;
/// One is confirmed at every second of so many below it.
constexpr int confirmed_exponents = 12;
/// Each probe evaluates the whole model, so in a network the rest follow from so many.
constexpr std::size_t most_probed = 24;

Vector linearisation_of(const SteadyField& field) {
    const Vector times = field.times();
    return (Vector(2 * times.size()) << field.coefficients(), times).finished();
}

/// Changes one variable of a steady state at a time, to see what the linearised equations do.
class Probe {
public:
    Probe(SteadyField field, const Vector& state)
        : field_(std::move(field)),
          state_(state),
          parameters_(field_.parameters()),
          at_state_(linearisation_of(field_)),
          rate_(spectral_radius(field_.jacobian_sizes().square_part())) {}

    [[nodiscard]] double rate() const { return rate_; }

    bool is_linear() {
        field_.evaluate(state_ + 0x1p100 * generic_vector(state_.size()), parameters_);
        return linearisation_of(field_) == at_state_;
    }

    /// The least change that alters some term by half, or 0 if there is none.
    double altering_a_term(Eigen::Index variable) {
        return least_change(variable, [&](const Vector& now) {
            const Eigen::ArrayXd change = (now - at_state_).cwiseAbs();
            return !(change <= at_state_.array().abs() / 2 || at_state_.array() == 0).all();
        });
    }

    /// A term that is zero at the state can only be judged by what it adds to the fastest rate.
    double altering_the_rate(Eigen::Index variable) {
        return least_change(variable, [&](const Vector& now) {
            return !now.allFinite() ||
                   (now != at_state_ && spectral_radius(field_.jacobian_sizes().square_part()) > 2 * rate_);
        });
    }

private:
    double least_change(Eigen::Index variable, const std::function<bool(const Vector&)>& alters) {
        const auto alters_at = [&](int exponent) {
            field_.evaluate(state_ + std::ldexp(1.0, exponent) * Vector::Unit(state_.size(), variable),
                            parameters_);
            return alters(linearisation_of(field_));
        };
        int low = -widest_exponent;
        int high = widest_exponent;
        while (high - low > 1) {
            const int middle = (low + high) / 2;
            (alters_at(middle) ? high : low) = middle;
            if (high - low > 1 || high == widest_exponent) continue;
            // A periodic term comes back to its value, so a change that alters nothing may be far too large.
            for (int lower = low - 2; lower >= std::max(low - confirmed_exponents, 1 - widest_exponent);
                 lower -= 2) {
                if (!alters_at(lower)) continue;
                low = -widest_exponent;
                high = lower;
                break;
            }
        }
        return low > -widest_exponent && high < widest_exponent ? std::ldexp(1.0, high) : 0;
    }

    SteadyField field_;
    const Vector& state_;
    std::vector<double> parameters_;
    Vector at_state_;
    double rate_;
};

/// Variables that feed back on each other have sizes that balance their terms. False if none is known.
bool balance_block(Vector& sizes, const std::vector<int>& block, const Vector& balanced) {
    double least = std::numeric_limits<double>::infinity();
    for (const int i : block) {
        if (sizes[i] > 0) least = std::min(least, sizes[i] / balanced[i]);
    }
    if (std::isinf(least)) return false;
    for (const int i : block) {
        if (sizes[i] == 0) sizes[i] = least * balanced[i];
    }
    return true;
}

}  // namespace

Vector with_natural_sizes(Vector sizes, SteadyField field, const Vector& state) {
    const Sparse<double> terms = field.jacobian_sizes().square_part();
    if (!linearisation_of(field).allFinite() || terms.entries.empty())
        return (sizes.array() > 0).select(sizes, 1);
    Probe probe(std::move(field), state);
    const bool is_linear = probe.is_linear();
    const Vector balanced = balancing_scales(terms);
    for (const auto& block : irreducible_blocks(terms)) {
        const auto probed = std::span(block).first(is_linear ? 0 : std::min(block.size(), most_probed));
        for (const int i : probed) {
            if (sizes[i] == 0) sizes[i] = probe.altering_a_term(i);
        }
        if (balance_block(sizes, block, balanced)) continue;
        // Otherwise a variable is as large as earlier ones make it, or as it must be to rival a known one.
        Vector rates = Vector::Zero(sizes.size());
        for (const auto& [row, column, size] : terms.entries) rates[row] += row == column ? size : 0;
        rates = (rates.array() > 0).select(rates, probe.rate());
        const Vector driven = (terms * sizes).cwiseQuotient(rates);
        for (const int i : block) sizes[i] = std::isnormal(driven[i]) ? driven[i] : 0;
        if (balance_block(sizes, block, balanced)) continue;
        for (const int i : probed) sizes[i] = probe.altering_the_rate(i);
        if (balance_block(sizes, block, balanced)) continue;
        for (const auto& [row, column, size] : terms.entries) {
            if (sizes[row] > 0 && sizes[column] == 0 && std::ranges::binary_search(block, column))
                sizes[column] = rates[row] * sizes[row] / size;
        }
        if (balance_block(sizes, block, balanced)) continue;
        // Linear equations have no size, so the first of their variables may have any.
        sizes[block.front()] = 1;
        balance_block(sizes, block, balanced);
    }
    return sizes;
}

}  // namespace tarry
