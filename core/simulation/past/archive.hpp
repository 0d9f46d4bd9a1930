// The steps that no delay reads any more, joined into few, so that a result can hold whole loops of a stiff
// run.
#pragma once

#include <tarry/core/simulation/past/polynomial.hpp>
#include <tarry/core/simulation/simulation.hpp>

#include <span>

namespace tarry::simulation {

class Archive {
public:
    /// It keeps between `room` and twice as many pieces.
    Archive(int variables, double tolerance, std::size_t room);

    /// Appends steps, each with `stride` polynomials of which the variables are the first. If they cannot be
    /// joined into far fewer, it forgets them and all before.
    void add(std::span<const double> mesh, std::span<const Polynomial> polynomials, std::size_t stride);

    /// Its mesh lacks the end, which is the start of the next step.
    [[nodiscard]] const DenseSolution& pieces() const { return joined_; }

private:
    struct Steps;

    bool join(const Steps& steps, std::size_t first, std::size_t last, std::size_t most_pieces);
    void keep_last(std::size_t count);

    DenseSolution joined_;
    double accuracy_;
    std::size_t room_;
};

}  // namespace tarry::simulation
