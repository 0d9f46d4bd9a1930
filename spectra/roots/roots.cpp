#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/spectra/explicit_form.hpp>
#include <tarry/spectra/roots/counted_search.hpp>
#include <tarry/spectra/roots/essential.hpp>
#include <tarry/spectra/roots/generator.hpp>
#include <tarry/spectra/roots/modal.hpp>
#include <tarry/spectra/roots/refinement.hpp>
#include <tarry/spectra/roots/root_set.hpp>
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/roots/winding.hpp>
#include <tarry/spectra/roots/windows.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// Where the chains lie further left than this, the roots between matter little.
constexpr double deepest_envelope = -5;

using Root = Estimate<Complex>;

/// Against the rate of the lags. Below it the delays move the slow roots by less than rounding does, and all
/// other roots lie left of -100.
constexpr double negligible_rate = 1e-50;

/// How many of a block's sorted roots may be reported, if each is off by up to `blur`.
std::size_t candidates(const std::vector<Complex>& roots, int count, double blur) {
    const auto right_of = [&](double line) -> std::size_t {
        return std::ranges::count_if(roots, [&](Complex root) { return root.real() >= line; });
    };
    const std::size_t sought = std::max<std::size_t>(count, right_of(-blur) + Roots::stable_sought);
    return sought >= roots.size() ? roots.size() : right_of(roots[sought - 1].real() - blur);
}

/// Without conjugates and repeats, in units of `rate`.
std::vector<Complex> guesses_from(std::span<const Complex> nearby, double rate) {
    std::vector<Complex> guesses;
    for (const Complex root : nearby) {
        if (root.imag() >= 0 && (guesses.empty() || guesses.back() != root / rate))
            guesses.push_back(root / rate);
    }
    return guesses;
}

double rate_of_lags(const Characteristic& characteristic) {
    return characteristic.longest_lag() > 0 ? 1 / characteristic.longest_lag() : 1;
}

/// Leading terms are no rates, so with them the unit of time is chosen first.
Characteristic in_units_of(const Characteristic& block, double rate) {
    if (!block.has_leading_terms()) return block.scaled(balancing_scales(block.sizes(0)), rate);
    const Characteristic timed = block.scaled(Vector::Ones(block.size), rate);
    return timed.scaled(balancing_scales(timed.sizes(0)));
}

/// The roots of a block in explicit form, in units of `rate`. Notes in `notes` what limits them.
std::vector<Complex> neutral_roots(const Characteristic& scaled, double rate, int count,
                                   const std::vector<Complex>& guesses, double leftmost, Roots& notes) {
    const auto essential = essential_of(scaled);
    const double abscissa = essential.value_or(leftmost_line);
    const double frequency = essential ? chain_frequency(scaled, abscissa) : max_root_height;
    if (essential) notes.essential = std::max(notes.essential, std::optional(*essential * rate));
    notes.chain_frequency = std::max(notes.chain_frequency, frequency * rate);
    Envelope envelope(scaled);
    if (abscissa < 0) envelope.reach(std::max((guesses.empty() ? 0.95 : 0.8) * abscissa, deepest_envelope));
    const double height = envelope.height({0});
    if (height > std::max(frequency, tallest_certain_count)) {
        const RootWindow window = roots_below(scaled, frequency, guesses);
        notes.counted_up_to = std::min(notes.counted_up_to.value_or(HUGE_VAL), frequency * rate);
        notes.complete_from =
            std::max(notes.complete_from, std::max(window.left, std::min(abscissa, 0.0)) * rate);
        return window.roots;
    }
    auto [roots, complete_from] = counted_roots(scaled, envelope, abscissa, count, leftmost, guesses);
    if (complete_from) notes.complete_from = std::max(notes.complete_from, *complete_from * rate);
    return std::move(roots);
}

/// Roots that are not yet refined, each of which may be off by `blur`.
struct RoughRoots {
    std::vector<Complex> values;
    double blur = 0;
};

/// Of a block in explicit form, which is in units of `rate` as they are.
RoughRoots rough_roots(const Characteristic& scaled, double rate, int count, std::span<const Complex> nearby,
                       double leftmost, Roots& notes) {
    const std::vector<Complex> guesses = guesses_from(nearby, rate);
    if (scaled.has_leading_terms())
        return {neutral_roots(scaled, rate, count, guesses, leftmost / rate, notes)};
    if (scaled.longest_lag() > 0 && scaled.fastest_rate() > negligible_rate) {
        const double height = root_height(scaled, 0);
        notes.chain_frequency = std::max(notes.chain_frequency, height * rate);
        const auto modal = in_modal_basis(scaled, height);
        return {modal ? counted_roots(*modal, root_height(*modal, 0), count, leftmost / rate, guesses)
                      : counted_roots(scaled, height, count, leftmost / rate, guesses)};
    }
    // An integral over no time is zero, so only the variables are left.
    const Matrix matrix = without_delays(scaled).topLeftCorner(scaled.variables, scaled.variables);
    std::vector<Complex> roots = eigenvalues(matrix);
    sort_roots(roots);
    for (const Complex root : roots)
        notes.chain_frequency = std::max(notes.chain_frequency, 2 * root.imag() * rate);
    // The QR algorithm's errors are relative to the fastest rate.
    return {roots, 1e-13 * matrix.cwiseAbs().maxCoeff()};
}

bool has_roots(const Characteristic& block) {
    return block.variables > std::ranges::count(block.algebraic, true) || block.longest_lag() > 0;
}

/// The explicit form may fall apart further. Its roots are refined on the block itself, whose errors are
/// known.
std::vector<Root> roots_of_block(const Characteristic& block, int count, std::span<const Complex> nearby,
                                 double leftmost, Roots& notes) {
    const double rate = rate_of_lags(block);
    const Characteristic scaled = in_units_of(block, rate);
    RoughRoots rough;
    if (!block.has_leading_terms()) rough = rough_roots(scaled, rate, count, nearby, leftmost, notes);
    for (const Characteristic& part :
         block.has_leading_terms() ? explicit_form(block).blocks() : std::vector<Characteristic>()) {
        if (!has_roots(part)) continue;
        const double own = rate_of_lags(part);
        const auto [values, blur] = rough_roots(in_units_of(part, own), own, count, nearby, leftmost, notes);
        for (const Complex value : values) rough.values.push_back(value * (own / rate));
        sort_roots(rough.values);
        rough.blur = std::max(rough.blur, blur * own / rate);
    }
    auto refined = refined_roots(scaled, rough.values, candidates(rough.values, count, rough.blur));
    for (Root& root : refined) root = {root.value * rate, root.error * rate};
    return refined;
}

bool is_unstable(const Root& root) {
    return sign_of({root.value.real(), root.error}) > 0;
}

bool is_uncertain(const Root& root) {
    return sign_of({root.value.real(), root.error}) == 0;
}

/// By falling real part, with the unstable roots first.
void put_in_order(std::vector<Root>& roots) {
    double least_unstable = std::numeric_limits<double>::infinity();
    for (const Root& root : roots) {
        if (is_unstable(root)) least_unstable = std::min(least_unstable, root.value.real());
    }
    for (Root& root : roots) {
        if (is_unstable(root) || root.value.real() < least_unstable) continue;
        root = {{0, root.value.imag()}, root.error + root.value.real()};
    }
    std::ranges::sort(roots, std::greater(),
                      [](const Root& root) { return std::pair(root.value.real(), root.value.imag()); });
}

/// Takes out the roots that only stand for conservation laws, or for a frame.
void remove_laws(std::vector<Root>& all, const Characteristic& characteristic) {
    for (const double decay : characteristic.decays) {
        const auto distance = [&](const Root& root) { return std::abs(root.value + decay); };
        const auto nearest = std::ranges::min_element(all, {}, distance);
        if (nearest != all.end() && distance(*nearest) < 1e-4 * decay + 10 * nearest->error)
            all.erase(nearest);
    }
}

}  // namespace

Roots find_roots(const Characteristic& characteristic, int count, std::span<const Complex> nearby,
                 double leftmost) {
    const auto laws = static_cast<int>(characteristic.decays.size());
    const int with_laws = laws == 0 ? count : std::max(count, Roots::stable_sought) + laws;
    std::vector<Complex> guesses(nearby.begin(), nearby.end());
    for (const double decay : nearby.empty() ? std::vector<double>() : characteristic.decays)
        guesses.emplace_back(-decay);
    std::vector<Root> all;
    Roots roots{.chain_frequency = 0};
    // A delay that only feeds forward is absent from the blocks.
    for (const Characteristic& block : characteristic.blocks()) {
        if (block.variables > 0)
            std::ranges::copy(roots_of_block(block, with_laws, guesses, leftmost, roots),
                              std::back_inserter(all));
    }
    if (!roots.essential) roots.chain_frequency = std::numeric_limits<double>::infinity();
    remove_laws(all, characteristic);
    put_in_order(all);
    roots.unstable = static_cast<int>(std::ranges::count_if(all, is_unstable));
    roots.uncertain = static_cast<int>(std::ranges::count_if(all, is_uncertain));
    const auto through_uncertain =
        static_cast<int>(all.rend() - std::find_if(all.rbegin(), all.rend(), is_uncertain));
    const int sought = std::max({count, roots.unstable + Roots::stable_sought, through_uncertain});
    for (const auto& [value, error] : all) {
        if (std::ssize(roots.values) >= sought && value.real() != roots.values.back().real()) break;
        roots.values.push_back(value);
        roots.errors.push_back(error);
    }
    return roots;
}

AxisRoots find_axis_roots(const Characteristic& characteristic, std::span<const Complex> nearby) {
    AxisRoots found;
    if (characteristic.longest_lag() == 0) {
        const Roots all = find_roots(characteristic, characteristic.variables);
        for (std::size_t k = 0; k < all.values.size(); ++k)
            found.roots.push_back({all.values[k], all.errors[k]});
        return found;
    }
    const double rate = rate_of_lags(characteristic);
    const RootWindow window =
        roots_in_strip(in_units_of(explicit_form(characteristic), rate), guesses_from(nearby, rate));
    found.beyond = window.beyond;
    for (const auto& [value, error] :
         refined_roots(in_units_of(characteristic, rate), window.roots, window.roots.size()))
        found.roots.push_back({value * rate, error * rate});
    remove_laws(found.roots, characteristic);
    put_in_order(found.roots);
    return found;
}

}  // namespace tarry
