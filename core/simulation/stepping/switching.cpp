#include <tarry/core/simulation/past/response.hpp>
#include <tarry/core/simulation/stepping/switching.hpp>

#include <algorithm>

namespace tarry::simulation {
namespace {

/// Steps between two looks. One costs half an explicit step, and a trial several.
constexpr int shortest_pause = 16;
constexpr int pause_far_from_stiff = 64;
constexpr int longest_pause = 256;
/// Widths times the fastest response: above the first, that response may be what holds the explicit steps
/// back, and above the second it soon would.
constexpr double held_back = 1;
constexpr double explicit_limit = 2;
/// The implicit method is not worth its set-up for fewer explicit steps than this.
constexpr double least_steps_to_go = 100;
/// The cost of an implicit step in explicit ones, apart from elimination.
constexpr double least_cost_ratio = 3;
/// Operations of an explicit step for each instruction of the rates, and of the factors for each square of
/// the entries in a row.
constexpr double explicit_work = 32;
constexpr double elimination_work = 3;
/// The way back needs this much of a gain, so that the methods do not take turns.
constexpr double hysteresis = 1.5;

}  // namespace

Switching::Switching(const Program& program, Past& past, Dynamics& dynamics)
    : program_(&program),
      past_(&past),
      dynamics_(&dynamics),
      pause_(shortest_pause),
      steps_until_look_(shortest_pause) {}

double Switching::cost_ratio() {
    if (cost_ratio_) return *cost_ratio_;
    const Jacobian* jacobian = dynamics_->jacobian();
    if (jacobian == nullptr) return infinity;
    std::vector<double> entries(program_->channels.own());
    for (const Jacobian::Term& term : jacobian->terms)
        entries[term.row] += jacobian->is_present(term) ? 1 : 0;
    // A few full rows are eliminated last and cost little, so it is the typical row that counts.
    const auto median = entries.begin() + std::ssize(entries) / 2;
    std::ranges::nth_element(entries, median);
    const double elimination = elimination_work * *median * *median * program_->channels.own();
    const auto instructions = static_cast<double>(program_->rates.instructions.size());
    return cost_ratio_.emplace(least_cost_ratio + elimination / (explicit_work * instructions));
}

std::optional<double> Switching::look(bool is_implicit, double width, double room,
                                      std::span<const double> rates) {
    steps_until_look_ = pause_;
    if (is_implicit) {
        const double narrower = hysteresis * width / cost_ratio();
        const double response = fastest_response(*program_, *past_, *dynamics_, rates, narrower);
        return narrower * response < explicit_limit ? std::optional(narrower) : std::nullopt;
    }
    if (least_steps_to_go * width > room) return std::nullopt;
    const double stiffness = width * fastest_response(*program_, *past_, *dynamics_, rates, width);
    if (2 * stiffness < held_back) steps_until_look_ = pause_far_from_stiff;
    if (stiffness < held_back || cost_ratio() * width > room) return std::nullopt;
    return cost_ratio() * width;
}

void Switching::note_trial(bool has_succeeded) {
    steps_until_look_ = pause_ = has_succeeded ? shortest_pause : std::min(2 * pause_, longest_pause);
    if (has_succeeded) widest_ = 0;
}

}  // namespace tarry::simulation
