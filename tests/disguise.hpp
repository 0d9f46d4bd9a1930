// Seeded changes of coordinates, units and order, which leave a model's dynamics as they are.
#pragma once

#include <tarry/spectra/steady_field.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <random>

namespace tarry::testing {

/// TARRY_TRIALS sets the length of a longer run.
inline int trials(int quick) {
    const char* asked = std::getenv("TARRY_TRIALS");  // NOLINT(concurrency-mt-unsafe)
    return asked != nullptr ? std::atoi(asked) : quick;
}

class Random {
public:
    explicit Random(unsigned seed) : engine_(seed * 2654435761U) {}

    double between(double low, double high) {
        return std::lerp(low, high, std::ldexp(static_cast<double>(engine_()), -32));
    }
    double decades(double low, double high) { return std::pow(10, between(low, high)); }
    int below(int count) { return static_cast<int>(between(0, count)); }
    double sign() { return below(2) == 0 ? 1 : -1; }

private:
    std::mt19937 engine_;
};

/// A model in y0, y1, ... with a steady state at 0, written in variables x = units * (mixing y + shift) that
/// are listed in random order. Its time runs `rate` times as fast, so a delay is written as `tau/rate`.
struct Disguise {
    Disguise(Random& random, int size, int shears, bool shifted)
        : rate(random.decades(-12, 12)),
          units(size),
          shift(size),
          mixing(Matrix::Identity(size, size)),
          unmixing(mixing),
          order(size) {
        std::iota(order.begin(), order.end(), 0);
        for (int i = 0; i < size; ++i) {
            units[i] = random.decades(-12, 12);
            shift[i] = shifted ? random.between(0.1, 2) : 0;
            std::swap(order[i], order[random.below(i + 1)]);
        }
        // Shears by quarters keep the inverse exact.
        for (int k = 0; k < shears && size > 1; ++k) {
            const int i = random.below(size);
            const int j = (i + 1 + random.below(size - 1)) % size;
            const double amount = random.sign() * (1 + random.below(4)) / 4;
            mixing.row(i) += amount * mixing.row(j);
            unmixing.col(j) -= amount * unmixing.col(i);
        }
    }

    [[nodiscard]] Model model(const std::vector<std::string>& rates, std::vector<NamedValue> parameters = {},
                              std::vector<Formula> define = {}) const {
        const auto size = static_cast<int>(order.size());
        std::vector<Formula> equations;

        for (const int i : order) {
            std::string sum = "0";
            std::string y = "0";
            for (int j = 0; j < size; ++j) {
                if (mixing(i, j) != 0) sum += fmt::format(" + ({})*({})", mixing(i, j), rates[j]);
                if (unmixing(i, j) != 0)
                    y += fmt::format(" + ({})*(x{}/{} - {})", unmixing(i, j), j, units[j], shift[j]);
            }

            equations.push_back({fmt::format("x{}", i), fmt::format("rate*{}*({})", units[i], sum)});
            define.push_back({fmt::format("y{}", i), y});
        }
        parameters.push_back({"rate", rate});
        return Model::parse(equations, parameters, {define});
    }

    /// The variables, in the model's order, at these values of y.
    [[nodiscard]] Vector state(const Vector& y) const {
        const Vector x = (mixing * y + shift).cwiseProduct(units);
        return x(order);
    }

    [[nodiscard]] SteadyField field(const std::vector<std::string>& rates) const {
        const Model disguised = model(rates);
        SteadyField steady(disguised, {});
        steady.evaluate(state(Vector::Zero(units.size())), disguised.parameter_values());
        return steady;
    }

    /// The length, in x, of a mode in y.
    [[nodiscard]] double length(const ComplexVector& mode) const {
        return mixing.cast<Complex>().lazyProduct(mode).cwiseProduct(units).norm();
    }

    double rate;
    Vector units;
    Vector shift;
    Matrix mixing;
    Matrix unmixing;
    std::vector<int> order;
};

}  // namespace tarry::testing
