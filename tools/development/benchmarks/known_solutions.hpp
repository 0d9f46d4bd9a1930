// Initial value problems with solutions in closed form, for the benchmark and the tests.
#pragma once

#include <tarry/core/simulation/simulation.hpp>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <string>
#include <vector>

namespace tarry::known {

struct Problem {
    std::string name;
    Model model;
    SimulationOptions options;
    std::function<double(double)> solution;  ///< of the first variable
};

/// For an equation in u alone.
inline SimulationOptions from(const std::string& history, double start, double end) {
    return {.history = std::vector<Formula>{{"u", history}}, .start = start, .end = end};
}

/// The largest error over the whole run, between the steps' ends too.
inline double error_of(const Problem& problem) {
    constexpr int samples = 997;
    SimulationOptions options = problem.options;
    options.every = (options.end - options.start) / samples;
    const Simulation run = simulate(problem.model, options);
    if (run.end != SimulationEnd::finished) throw Failure(problem.name + ": " + run.message);
    double largest = 0;
    for (int k = 0; k <= samples; ++k) {
        largest = std::max(largest, std::abs(run.values[0].at(k) - problem.solution(run.times[k])));
    }
    return largest;
}

/// Feldstein and Neves's equation, which has a breaking point of order 1 at t = 2.
inline Problem feldstein_neves() {
    return {
        "Feldstein and Neves", Model::parse({{"u", "u(u - sqrt(2) + 1)/(2*sqrt(t))"}}), from("1", 1, 5),
        [](double t) { return t <= 2 ? std::sqrt(t) : t / 4 + 0.5 + (1 - std::sqrt(0.5)) * std::sqrt(t); }};
}

/// The solution of t exp(t) = 1, at which the next problem has a breaking point of order 0.
constexpr double omega = 0.5671432904097838;

inline Problem history_with_jump() {
    return {"history with a jump", Model::parse({{"u", "-u - u(t - 1 - u)"}}), from("if(t < -1, 0, 1)", 0, 1),
            [](double t) { return t <= omega ? std::exp(-t) : std::exp(-t) * (1 + std::exp(omega)) - 1; }};
}

/// Each stage of each step reads within that step, as long as the steps are longer than a millionth.
inline Problem tiny_delay() {
    return {"tiny delay", Model::parse({{"u", "-exp(-1e-6*u)*u(t - 1e-6*u)"}}), from("exp(-t)", 0, 2),
            [](double t) { return std::exp(-t); }};
}

inline Problem vanishing_delay() {
    return {"vanishing delay", Model::parse({{"u", "1 - u(exp(1 - 1/t))"}}), from("log(t)", 0.1, 10),
            [](double t) { return std::log(t); }};
}

inline Problem oscillation() {
    return {"ten periods of a cosine", Model::parse({{"u", "-pi/2*u(t - 1)"}}), from("cos(pi*t/2)", 0, 40),
            [](double t) { return std::cos(std::numbers::pi * t / 2); }};
}

/// With u = exp(t), the threshold condition says that u - u(t - tau) = 1/2.
inline Problem threshold() {
    return {"threshold", Model::parse({{"u", "u(t - tau) + 0.5"}}, {}, {.thresholds = {{"tau", "u", "0.5"}}}),
            from("exp(t)", 0, 2), [](double t) { return std::exp(t); }};
}

inline Problem kernel() {
    return {"kernel", Model::parse({{"u", "-2/pi*integral(sin(t - s)*u(s), s, t - pi, t)"}}),
            from("cos(t)", 0, 10), [](double t) { return std::cos(t); }};
}

inline std::vector<Problem> problems() {
    return {feldstein_neves(), history_with_jump(), tiny_delay(), vanishing_delay(),
            oscillation(),     threshold(),         kernel()};
}

}  // namespace tarry::known
