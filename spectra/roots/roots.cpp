#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/spectra/roots/generator.hpp>
#include <tarry/spectra/roots/modal.hpp>
#include <tarry/spectra/roots/refinement.hpp>
#include <tarry/spectra/roots/root_set.hpp>
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/roots/winding.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <set>

namespace tarry {
namespace {

/// In units of one over the longest lag. A chain has a pair of roots for each 2 pi of it.
constexpr double max_height = 5e4;
/// Further left, exp(-lambda tau) leaves the range of doubles.
constexpr double leftmost_line = -300;
constexpr int max_discretisations = 4;

/// Finds roots until they are as many as a winding number counts. Time is in units of the longest lag.
class Search {
public:
    /// `unstable_height` is the root_height of the imaginary axis.
    Search(const Characteristic& characteristic, double unstable_height, int count, double leftmost)
        : characteristic_(characteristic),
          known_(characteristic),
          count_(count),
          unstable_height_(unstable_height),
          floor_(std::max(leftmost, leftmost_line)) {
        if (!(unstable_height_ <= max_height)) {
            throw Failure(
                fmt::format("unstable roots may have frequencies up to {:.3g} over the longest delay, "
                            "and the limit is {:g}",
                            unstable_height_, max_height));
        }
    }

    std::vector<Complex> run(const std::vector<Complex>& nearby) {
        for (const Complex guess : nearby) known_.add_near(guess);
        if (known_.all().empty()) {
            discretise(count_);
            while (is_network(characteristic_) && search_between(last_sought())) {
            }
        }
        for (;;) {
            const double line = next_line();
            const auto winding = count_roots(characteristic_, line, max_steps());
            if (!winding) {
                retreat(line);
            } else if (find_counted(*winding, line)) {
                if (winding->roots >= sought() || line <= floor_) return known_.all();
                counted_ = line;
                reach_ = std::min(1.0, 5 * reach_);
            }
        }
    }

private:
    [[nodiscard]] int sought() const {
        return std::max(count_, known_.count_right_of(0) + Roots::stable_sought);
    }
    /// The real part of the last root sought, or of the last known.
    [[nodiscard]] double last_sought() const {
        const auto roots = known_.all();
        return roots.empty() ? 0 : roots[std::min<std::size_t>(sought(), roots.size()) - 1].real();
    }
    /// The bound on the roots ignores cancellation, so it can outgrow them by far. A count that needs a
    /// taller contour than this is not worth its cost.
    [[nodiscard]] double affordable_height() const { return 200 + 30.0 * sought() + 4 * unstable_height_; }
    [[nodiscard]] int max_steps() const {
        return static_cast<int>(40 * affordable_height()) + 200 * characteristic_.size;
    }

    /// In the first clear gap beyond the roots sought, or where more of them may lie.
    double next_line() {
        constexpr double clear_gap = 1e-4;
        constexpr double beyond_last = 0.25;
        const auto roots = known_.all();
        double line = std::min({counted_, 0.0, roots.empty() ? 0 : roots.back().real()}) - reach_;
        if (std::ssize(roots) >= sought()) {
            auto last = roots.begin() + sought() - 1;
            while (last + 1 != roots.end() && last->real() - (last + 1)->real() < clear_gap) ++last;
            // Where the next root is not known, the gap before the last is the best guess for that after it.
            const auto clear_of_last = [&](Complex root) {
                return std::abs(root.real() - last->real()) >= clear_gap;
            };
            const auto before = std::find_if(std::make_reverse_iterator(last), roots.rend(), clear_of_last);
            double gap = before == roots.rend() ? 1 : before->real() - last->real();
            if (last + 1 != roots.end()) gap = last->real() - (last + 1)->real();
            line = std::min(last->real() - std::min(gap / 2, beyond_last), -clear_gap / 2);
        } else if (reach_ >= 1) {
            while (line > leftmost_line && root_height(characteristic_, line) < 2 * std::numbers::pi)
                line -= 1;
        }
        line = std::max(line - nudge_, floor_);
        while (root_height(characteristic_, line) > affordable_height()) floor_ = line *= 0.8;
        return line;
    }

    /// True once all that were counted are known. False if another line is to be tried first.
    bool find_counted(const Winding& winding, double line) {
        for (int known = known_.count_right_of(line); known != winding.roots;) {
            const bool gained =
                known < winding.roots &&
                ((is_network(characteristic_) && search_between(line)) || search_from(winding, line) ||
                 search_between(line) || discretise(winding.roots));
            if (!gained && known < winding.roots && line >= -1) {
                throw Failure(fmt::format("{} characteristic roots are counted, and only {} can be found",
                                          winding.roots, known));
            }
            if (!gained) {
                retreat(line);
                return false;
            }
            known = known_.count_right_of(line);
            // A line nearer to those sought may now leave far fewer to find.
            if (known != winding.roots && known > sought() && next_line() > line) return false;
        }
        return true;
    }

    /// The count at this line failed. A root may lie on it, or rounding may have swamped the determinant.
    void retreat(double line) {
        constexpr int max_retreats = 12;
        if (++retreats_ > max_retreats) throw Failure("the characteristic roots cannot be counted");
        if (retreats_ == 1) {
            nudge_ = 3e-5;
        } else {
            floor_ = 0.55 * line;
        }
    }

    /// Starts Newton's method from the points of the contour at which the unknown roots pull hardest.
    bool search_from(const Winding& winding, double line) {
        std::vector<std::pair<double, Complex>> pulls;
        for (const auto& samples : {winding.samples, samples_beyond(characteristic_, line)}) {
            for (const auto& [lambda, log_slope] : samples)
                pulls.emplace_back(std::abs(log_slope - known_.log_slope(lambda)), lambda);
        }
        std::sort(pulls.begin(), pulls.end(), [](const auto& a, const auto& b) { return a.first > b.first; });
        const int before = known_.count_right_of(line);
        for (const bool deflated : {false, true}) {
            int patience = 8 + (deflated ? 0 : 4 * (winding.roots - before));
            for (const auto& [pull, lambda] : pulls) {
                if (known_.count_right_of(line) >= winding.roots || patience == 0) break;
                if (!(deflated ? known_.add_unknown_near(lambda) : known_.add_near(lambda))) --patience;
            }
        }
        return known_.count_right_of(line) > before;
    }

    /// Tries between neighbours of which one is right of the line, and beyond the rightmost.
    bool search_between(double line) {
        const int before = known_.count_right_of(line);
        auto roots = known_.all();
        std::erase_if(roots, [](Complex root) { return root.imag() < 0; });
        roots.erase(std::unique(roots.begin(), roots.end()), roots.end());
        if (roots.size() < 2) return false;
        const auto try_once = [&](Complex guess) {
            if (tried_.emplace(guess.real(), guess.imag()).second) known_.add_near(guess);
        };
        try_once(2.0 * roots[0] - roots[1]);
        for (const bool by_frequency : {false, true}) {
            if (by_frequency) std::ranges::sort(roots, {}, [](Complex root) { return root.imag(); });
            for (std::size_t i = 1; i < roots.size(); ++i) {
                // The very middle of two missing roots would lead to neither.
                if (std::max(roots[i - 1].real(), roots[i].real()) >= line)
                    try_once(0.58 * roots[i - 1] + 0.42 * roots[i]);
            }
            if (known_.count_right_of(line) > before) return true;
        }
        // The lowest has its conjugate for a neighbour.
        for (const double share : {0.0, 0.5}) try_once({roots[0].real(), share * roots[0].imag()});
        return known_.count_right_of(line) > before;
    }

    /// Each call uses a finer discretisation. False when there is none left to try.
    bool discretise(int expected) {
        if (discretisations_ == max_discretisations) return false;
        const int refinement = 1 << discretisations_++;
        const double resolved =
            std::min(unstable_height_ + 4.0 * sought() / characteristic_.size, 30.0 * refinement);
        const int degree = static_cast<int>(0.7 * resolved) + 8 * refinement;
        const int count = std::min(expected + 16, 60 * refinement);
        auto guesses = generator_eigenvalues(characteristic_, degree, count);
        std::erase_if(guesses,
                      [&](Complex guess) { return guess.imag() < 0 || std::abs(guess) > 2 * degree; });
        // The delays only perturb a very slow mode, and may only perturb a fast oscillation.
        if (characteristic_.size <= max_dense_size || discretisations_ == max_discretisations) {
            for (const Complex guess : eigenvalues(without_delays(characteristic_))) {
                const bool is_fast = std::abs(guess) > degree && guess.imag() > 0;
                if (is_fast || (std::abs(guess) < RootSet::slow && guess.imag() >= 0))
                    guesses.push_back(guess);
            }
        }
        for (const Complex guess : guesses) known_.add_near(guess);
        return true;
    }

    const Characteristic& characteristic_;
    RootSet known_;
    std::set<std::pair<double, double>> tried_;
    int count_;
    double unstable_height_;
    double floor_;         ///< no count is tried left of this line
    double counted_ = 0;   ///< every root right of this line is known
    double reach_ = 0.01;  ///< how much further to look when too few roots are known
    double nudge_ = 0;
    int retreats_ = 0;
    int discretisations_ = 0;
};

using Root = Estimate<Complex>;

/// How many of a block's sorted roots may be reported, if each is off by up to `blur`.
std::size_t candidates(const std::vector<Complex>& roots, int count, double blur) {
    const auto right_of = [&](double line) -> std::size_t {
        return std::ranges::count_if(roots, [&](Complex root) { return root.real() >= line; });
    };
    const std::size_t sought = std::max<std::size_t>(count, right_of(-blur) + Roots::stable_sought);
    return sought >= roots.size() ? roots.size() : right_of(roots[sought - 1].real() - blur);
}

std::vector<Root> roots_of_block(const Characteristic& block, int count, std::span<const Complex> nearby,
                                 double leftmost) {
    const bool has_delays = block.longest_lag() > 0;
    const double rate = has_delays ? 1 / block.longest_lag() : 1;
    const Characteristic scaled = block.scaled(balancing_scales(block.sizes(0)), rate);
    std::vector<Complex> roots;
    double blur = 0;
    if (has_delays) {
        std::vector<Complex> guesses;
        for (const Complex root : nearby) {
            if (root.imag() >= 0 && (guesses.empty() || guesses.back() != root / rate))
                guesses.push_back(root / rate);
        }
        const double height = root_height(scaled, 0);
        const auto modal = in_modal_basis(scaled, height);
        roots = modal ? Search(*modal, root_height(*modal, 0), count, leftmost / rate).run(guesses)
                      : Search(scaled, height, count, leftmost / rate).run(guesses);
    } else {
        // An integral over no time is zero, so only the variables are left.
        const Matrix matrix = without_delays(scaled).topLeftCorner(block.variables, block.variables);
        roots = eigenvalues(matrix);
        sort_roots(roots);
        // The QR algorithm's errors are relative to the fastest rate.
        blur = 1e-13 * matrix.cwiseAbs().maxCoeff();
    }
    auto refined = refined_roots(scaled, roots, candidates(roots, count, blur));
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

}  // namespace

Roots find_roots(const Characteristic& characteristic, int count, std::span<const Complex> nearby,
                 double leftmost) {
    const auto laws = static_cast<int>(characteristic.decays.size());
    const int with_laws = laws == 0 ? count : std::max(count, Roots::stable_sought) + laws;
    std::vector<Root> all;
    // A delay that only feeds forward is absent from the blocks.
    for (const Characteristic& block : characteristic.blocks()) {
        if (block.variables > 0)
            std::ranges::copy(roots_of_block(block, with_laws, nearby, leftmost), std::back_inserter(all));
    }
    for (const double decay : characteristic.decays) {
        const auto distance = [&](const Root& root) { return std::abs(root.value + decay); };
        const auto nearest = std::ranges::min_element(all, {}, distance);
        if (nearest != all.end() && distance(*nearest) < 1e-4 * decay + 10 * nearest->error)
            all.erase(nearest);
    }
    put_in_order(all);
    Roots roots;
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

}  // namespace tarry
