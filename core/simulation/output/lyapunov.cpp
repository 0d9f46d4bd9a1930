#include <tarry/core/simulation/output/lyapunov.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>

namespace tarry::simulation {
namespace {

/// This part of the run is left for the solution and the vectors to settle.
constexpr double transient = 0.1;
/// The vectors are renewed after this part of the longest delay, and at least so many steps.
constexpr double renewal_interval = 0.25;
constexpr int renewal_steps = 4;
/// They are rewritten over this many times the longest delay, which leaves it room to grow.
constexpr double rewritten_windows = 2;
/// The norm sums over this many times in the window, and some more for each vector.
constexpr int least_samples = 24;
constexpr int samples_per_vector = 4;

using Vector = std::vector<double>;

double dot(const Vector& a, const Vector& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// The triangular factor, by columns, from the modified method of Gram and Schmidt.
std::vector<Vector> triangular_factor(std::vector<Vector> vectors) {
    std::vector<Vector> factor(vectors.size());
    for (std::size_t j = 0; j < vectors.size(); ++j) {
        for (std::size_t i = 0; i < j; ++i) {
            const double part = factor[j].emplace_back(dot(vectors[i], vectors[j]));
            for (std::size_t k = 0; k < vectors[j].size(); ++k) vectors[j][k] -= part * vectors[i][k];
        }
        const double length = factor[j].emplace_back(std::sqrt(dot(vectors[j], vectors[j])));
        for (double& entry : vectors[j]) entry = length > 0 ? entry / length : 0;
    }
    return factor;
}

/// Multiplies the tangent vectors by the inverse of the factor.
void divide(std::span<Polynomial> polynomials, const std::vector<Vector>& factor, const Channels& channels) {
    for (int j = 0; j < channels.tangents; ++j) {
        for (int channel = 0; channel < channels.own(); ++channel) {
            Polynomial& target = polynomials[channels.tangent(j, channel)];
            for (int i = 0; i < j; ++i) {
                const Polynomial& done = polynomials[channels.tangent(i, channel)];
                for (int power = 0; power <= degree; ++power) target[power] -= factor[j][i] * done[power];
            }
            for (double& coefficient : target)
                coefficient = factor[j][j] > 0 ? coefficient / factor[j][j] : 0;
        }
    }
}

}  // namespace

Lyapunov::Lyapunov(const Program& program, Past& past, const SimulationOptions& options)
    : program_(&program),
      past_(&past),
      gauge_changes_(program.gauge_changes, program.parameters, past, quadrature_tolerance(options)),
      transient_end_(std::lerp(options.start, options.end, transient)),
      growth_(program.channels.tangents) {}

/// Waves of unrelated lengths and phases, which lean towards every direction.
void Lyapunov::seed(double window) {
    const Channels& channels = program_->channels;
    std::minstd_rand numbers;
    const auto random = [&] { return static_cast<double>(numbers()) / std::minstd_rand::max(); };
    for (int vector = 0; vector < channels.tangents; ++vector) {
        for (int variable = 0; variable < channels.variables; ++variable) {
            const double frequency = window > 0 ? std::numbers::pi * (vector + random()) / window : 0;
            const double phase = 2 * std::numbers::pi * random();
            const auto wave = [&](double time) {
                return std::cos(frequency * (time - past_->now()) + phase) / weights_[variable];
            };
            const int channel = channels.tangent(vector, variable);
            past_->step.channels[channel] = {wave(past_->now())};
            const double since = past_->now() - rewritten_windows * window;
            past_->rewrite_since(since, [&](double start, double width, std::span<Polynomial> piece) {
                Samples values;
                std::ranges::transform(fitting_nodes(), values.begin(),
                                       [&](double node) { return wave(start + node * width); });
                piece[channel] = fit(values).polynomial;
            });
        }
    }
}

std::vector<double> Lyapunov::orthonormalise(double window) {
    const Channels& channels = program_->channels;
    const int samples = least_samples + samples_per_vector * channels.tangents;
    std::vector<Vector> vectors(channels.tangents);
    Spot spot;
    for (int sample = 0; sample < samples; ++sample) {
        const double time = past_->now() - window * sample / (samples - 1);
        past_->locate(spot, time, time);
        for (int j = 0; j < channels.tangents; ++j) {
            for (int variable = 0; variable < channels.variables; ++variable) {
                vectors[j].push_back(weights_[variable] *
                                     past_->read(spot, channels.tangent(j, variable), 0));
            }
        }
    }
    const auto factor = triangular_factor(std::move(vectors));
    divide(past_->step.channels, factor, channels);
    past_->rewrite_since(
        past_->now() - rewritten_windows * window,
        [&](double, double, std::span<Polynomial> piece) { divide(piece, factor, channels); });
    past_->rebase();
    Vector growth;
    for (const Vector& column : factor) growth.push_back(std::log(column.back()));
    return growth;
}

bool Lyapunov::update(double longest_delay, std::span<const double> scales, bool is_last) {
    const double now = past_->now();
    if (weights_.empty()) {
        if (now - longest_delay <= past_->start()) return false;
        for (const double scale : scales.first(program_->channels.variables)) {
            weights_.push_back(scale > 0 ? 1 / scale : 1);
        }
        seed(longest_delay);
    } else if (!is_last &&
               (++steps_ < renewal_steps || now - last_time_ < renewal_interval * longest_delay)) {
        return false;
    }
    const Vector growth = orthonormalise(longest_delay);
    if (now > averaged_since_) std::ranges::transform(growth_, growth, growth_.begin(), std::plus());
    if (now >= transient_end_) averaged_since_ = std::min(averaged_since_, now);
    last_time_ = now;
    steps_ = 0;
    return true;
}

void Lyapunov::cross(const Crossing& crossing) {
    const auto output = program_->gauge_outputs.find(crossing.gauge);
    if (output == program_->gauge_outputs.end() || crossing.gauge_rate == 0) return;
    gauge_changes_.run(past_->now());
    const Channels& channels = program_->channels;
    for (int vector = 0; vector < channels.tangents; ++vector) {
        const double earlier_by = gauge_changes_[output->second + vector] / crossing.gauge_rate;
        for (int channel = 0; channel < channels.own(); ++channel) {
            past_->step.channels[channels.tangent(vector, channel)][0] +=
                earlier_by * crossing.rate_jumps[channel];
        }
    }
}

std::vector<double> Lyapunov::exponents() const {
    if (last_time_ <= averaged_since_) return {};
    Vector rates;
    for (const double growth : growth_) {
        if (!std::isfinite(growth)) return {};
        rates.push_back(growth / (last_time_ - averaged_since_));
    }
    std::ranges::sort(rates, std::greater());
    return rates;
}

}  // namespace tarry::simulation
