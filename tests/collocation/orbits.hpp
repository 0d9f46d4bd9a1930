// Periodic orbits on a given mesh, and their multipliers, without continuation.
#pragma once

#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/direct_solver.hpp>
#include <tarry/collocation/floquet.hpp>
#include <tarry/collocation/scales.hpp>

#include <functional>
#include <stdexcept>

namespace tarry::testing {

struct Guess {
    double period;
    std::function<double(int variable, double phase)> profile;  ///< for a phase from 0 to 1
};

struct AnalysedOrbit {
    Guess solution;
    double error;
    Multipliers multipliers;
};

/// Corrects the guess by so many steps of Newton's method at most.
inline AnalysedOrbit analyse_orbit(const Model& model, const Guess& guess, const Mesh& mesh, int steps = 12) {
    Collocation collocation(model, {}, {}, mesh);
    const int variables = collocation.field().variables;
    const Eigen::Index size = collocation.size();
    const auto& parameters = model.parameter_values();
    Matrix profile(mesh.size(), variables);
    for (int i = 0; i < variables; ++i) {
        for (int node = 0; node < mesh.size(); ++node)
            profile(node, i) = guess.profile(i, mesh.nodes()[node]);
    }
    Vector x(size + 1);
    x << collocation.with_accumulators(profile.reshaped(), guess.period, parameters), guess.period;
    const auto evaluate = [&] {
        if (!collocation.evaluate(x.head(size), x[size], parameters)) throw std::runtime_error("undefined");
    };
    evaluate();
    Matrix phase_row = Matrix::Zero(size + 1, 1);
    phase_row.topRows(profile.size()) = collocation.inspect().rates.leftCols(variables).reshaped();
    const Vector ones = Vector::Ones(size + 1);
    for (Vector right = ones, step = ones; steps > 0 && step.lpNorm<Eigen::Infinity>() > 1e-13; --steps) {
        right << collocation.residual(), 0;
        if (!solve_directly({collocation.linearised(), phase_row, ones}, right, step))
            throw std::runtime_error("singular");
        x -= step;
        evaluate();
    }

    const Inspection inspection = collocation.inspect();
    constexpr double tolerance = 1e-8;
    Vector ranges = channel_ranges(collocation, x.head(size), x[size], Vector::Ones(variables), tolerance);
    ranges = ranges.cwiseMax(ranges.head(variables).maxCoeff() / 10);
    const LocalScales scales = local_scales(collocation, x.head(size), ranges, tolerance);
    const double error = inspection.errors.cwiseQuotient(scales.errors).maxCoeff();
    ForwardSolver forward;
    if (!forward.prepare(collocation.linearised())) throw std::runtime_error("singular");
    return {
        {x[size], mesh.polynomial(x.head(size), variables, variables)},
        error,
        floquet_multipliers(forward, inspection.rates, at_nodes(scales.values, mesh.degree()), {}, error)};
}

}  // namespace tarry::testing
