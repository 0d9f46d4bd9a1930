#include <tarry/core/algebra/dense.hpp>
#include <tarry/core/model/errors.hpp>
#include <tarry/spectra/roots/counted_search.hpp>
#include <tarry/spectra/roots/generator.hpp>
#include <tarry/spectra/roots/root_set.hpp>
#include <tarry/spectra/roots/roots.hpp>
#include <tarry/spectra/roots/winding.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <set>

namespace tarry {
namespace {

constexpr int max_discretisations = 4;

class Search {
public:
    Search(const Characteristic& characteristic, double unstable_height, int count, double leftmost)
        : characteristic_(characteristic),
          known_(characteristic),
          count_(count),
          unstable_height_(unstable_height),
          floor_(std::max(leftmost, leftmost_line)) {
        if (!(unstable_height_ <= max_root_height)) {
            throw Failure(
                fmt::format("unstable roots may have frequencies up to {:.3g} over the longest delay, "
                            "and the limit is {:g}",
                            unstable_height_, max_root_height));
        }
    }

    /// For a matrix with leading terms. A root at the frequency w may lie only 1 / w^2 right of `essential`,
    /// and the contour is as high as the inverse of that. So it may be higher for roots that are asked for,
    /// or at a single point.
    void bound_by(const Envelope& envelope, double essential, bool is_single) {
        envelope_ = &envelope;
        essential_ = essential;
        further_height_ = std::min(tallest_certain_count, 20.0 * count_ * count_ + (is_single ? 2000 : 0));
    }
    /// Every root right of this line is known.
    [[nodiscard]] double counted() const { return counted_; }
    /// Whether those are fewer than were sought.
    [[nodiscard]] bool is_cut_short() const { return known_.count_right_of(counted_) < sought(); }

    std::vector<Complex> run(const std::vector<Complex>& nearby) {
        for (const Complex guess : nearby) known_.add_near(guess);
        if (known_.all().empty()) {
            discretise(count_);
            while (is_network(characteristic_) && search_between(last_sought())) {
            }
        }
        for (;;) {
            const double line = next_line();
            const auto winding = envelope_ != nullptr ? count_roots_below(characteristic_, line,
                                                                          1.05 * height_at(line), max_steps())
                                                      : count_roots(characteristic_, line, max_steps());
            if (!winding) {
                retreat(line);
            } else if (find_counted(*winding, line)) {
                counted_ = line;
                if (winding->roots >= sought() || line <= floor_) return known_.all();
                reach_ = std::min(1.0, 5 * reach_);
            }
        }
    }

private:
    [[nodiscard]] double height_at(double line) const {
        return envelope_ != nullptr ? envelope_->height({line}) : root_height(characteristic_, line);
    }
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
    [[nodiscard]] double affordable_height() const {
        return 200 + 30.0 * sought() + (envelope_ != nullptr ? 2 : 4) * unstable_height_ + further_height_;
    }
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
            while (line > leftmost_line && height_at(line) < 2 * std::numbers::pi) line -= 1;
        }
        line = std::max(line - nudge_, floor_);
        if (line <= essential_) floor_ = line = (1 - clear_gap) * essential_;
        while (height_at(line) > affordable_height())
            floor_ = line = std::min(0.8 * line, line + 0.3 * (line - essential_));
        return line;
    }

    /// True once all that were counted are known. False if another line is to be tried first.
    bool find_counted(const Winding& winding, double line) {
        for (int known = known_.count_right_of(line); known != winding.roots;) {
            const bool gained =
                known < winding.roots &&
                ((is_network(characteristic_) && search_between(line)) || search_from(winding, line) ||
                 search_between(line) || discretise(winding.roots) || search_inside(winding, line));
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
        std::vector<Winding::Sample> samples = winding.samples;
        std::ranges::copy(samples_beyond(characteristic_, line, height_at(line)),
                          std::back_inserter(samples));
        const auto missing = [&] { return winding.roots - known_.count_right_of(line); };
        if (envelope_ == nullptr) return known_.add_pulling(samples, missing);
        // The whole of a chain pulls on a line beside it, but its lowest roots are those that lie beyond.
        double top = 4 * std::numbers::pi;
        for (const Complex root : known_.all()) top = root.real() > line ? std::max(top, root.imag()) : top;
        for (std::vector<Winding::Sample> lower; lower.size() < samples.size();) {
            top *= 1.5;
            lower = samples;
            std::erase_if(lower, [&](const Winding::Sample& sample) { return sample.lambda.imag() > top; });
            if (known_.add_pulling(lower, missing)) return true;
        }
        return false;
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

    /// The last resort, where many roots near the line hide a few from it: a grid over those that are known.
    bool search_inside(const Winding& winding, double line) {
        constexpr int rows = 300;
        const int before = known_.count_right_of(line);
        Complex corner(line, 1);
        for (const Complex root : known_.all()) {
            if (root.real() > line)
                corner = {std::max(corner.real(), root.real()), std::max(corner.imag(), root.imag())};
        }
        for (int row = 0; row < rows && known_.count_right_of(line) < winding.roots; ++row)
            known_.add_near(
                {std::lerp(line, corner.real(), row % 3 / 3.0), 1.2 * corner.imag() * row / rows});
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
    const Envelope* envelope_ = nullptr;
    double essential_ = -std::numeric_limits<double>::infinity();
    double further_height_ = 0;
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

}  // namespace

std::vector<Complex> counted_roots(const Characteristic& characteristic, double unstable_height, int count,
                                   double leftmost, const std::vector<Complex>& guesses) {
    return Search(characteristic, unstable_height, count, leftmost).run(guesses);
}

BoundedRoots counted_roots(const Characteristic& characteristic, const Envelope& envelope, double essential,
                           int count, double leftmost, const std::vector<Complex>& guesses) {
    Search search(characteristic, envelope.height({0}), count, leftmost);
    search.bound_by(envelope, essential, guesses.empty());
    BoundedRoots found{search.run(guesses)};
    if (search.is_cut_short()) found.complete_from = search.counted();
    return found;
}

}  // namespace tarry
