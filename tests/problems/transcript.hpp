// Comparing results in full.
#pragma once

#include "scratch.hpp"
#include "testing.hpp"
#include <tarry/problems/folder.hpp>

#include <sstream>

namespace tarry {

/// Every field as text, with numbers to the bit.
class Transcript {
public:
    explicit Transcript(const Results& results) { add(results.spec.json, results.steps); }
    [[nodiscard]] std::string text() const { return text_.str(); }

private:
    template <class... Parts>
    void add(const Parts&... parts) {
        (one(parts), ...);
    }

    template <class Part>
    void one(const Part& part) {
        if constexpr (std::is_enum_v<Part>) {
            add(static_cast<int>(part));
        } else if constexpr (requires { text_ << part; }) {
            text_ << std::hexfloat << part << ' ';
        } else if constexpr (requires { part.has_value(); }) {
            if (part) add(*part);
        } else if constexpr (requires { part.index(); }) {
            std::visit([this](const auto& value) { this->add(value); }, part);
        } else if constexpr (requires { part.second; }) {
            add(part.first, part.second);
        } else {
            for (const auto& item : part) add(item);
        }
        text_ << ';';
    }

    void one(const SteadyState& steady) { add(steady.state, steady.delays, steady.roots, steady.outputs); }
    void one(const Orbit& orbit) {
        add(orbit.period, orbit.min, orbit.max, orbit.l2, orbit.multipliers, orbit.trivial_multiplier,
            orbit.error, orbit.output_min, orbit.output_max, orbit.output_l2, orbit.turns);
        add(orbit.profile.mesh(), orbit.profile.degree());
        for (int i = 0; i < orbit.profile.components(); ++i) add(orbit.profile.values(i));
    }
    void one(const Torus& torus) {
        add(torus.frequencies, torus.modes, torus.coefficients, torus.min, torus.max, torus.l2,
            torus.exponents, torus.error, torus.output_min, torus.output_max, torus.output_l2);
    }
    void one(const Special& special) {
        add(special.type, special.omega, special.angle, special.normal_form, special.tangent, special.curve,
            special.meaning, special.omega2, special.unfolding, special.torus_rays, special.resonance,
            special.saddle, special.saddles, special.saddle_quantity, special.saddle_index,
            special.parameter_error, special.normal_form_errors, special.criticality, special.multiplicity);
    }
    void one(const Point& point) {
        add(point.model.parameter_values(), point.solution, point.unstable, point.special, point.scales,
            point.uncertain, point.spectrum_errors);
    }
    void one(const LabelledPoint& labelled) { add(labelled.label, labelled.point); }
    void one(const Branch& branch) {
        add(branch.kind, branch.points, branch.special, branch.ends, branch.warnings, branch.varied);
        add(branch.statistics.steps, branch.statistics.rejected, branch.statistics.newton_iterations);
    }
    void one(const BreakingPoint& point) { add(point.time, point.order); }
    void one(const SectionPoints& section) { add(section.times, section.values); }
    void one(const Simulation& run) {
        add(run.end, run.reached, run.message, run.warnings, run.times, run.values, run.breaking_points,
            run.section, run.lyapunov);
        add(run.statistics.steps, run.statistics.rejected, run.statistics.evaluations,
            run.threshold_residual);
        add(run.last_stretch.mesh, run.last_stretch.coefficients, run.longest_delay);
    }
    void one(const Simulated& simulated) { add(simulated.model.parameter_values(), simulated.run); }
    void one(const Manifold& manifold) {
        add(manifold.saddle, manifold.trajectories, manifold.section, manifold.warnings);
    }
    void one(const LeftOver& left) { add(left.label, left.kind, left.reason); }
    void one(const Attractor& attractor) {
        add(attractor.kind, attractor.model.parameter_values(), attractor.min, attractor.max);
    }
    void one(const StableRegion& region) { add(region.stable, region.boxes); }
    void one(const GridAxis& axis) { add(axis.name, axis.values); }
    void one(const StepResult& step) {
        add(step.name, step.status, step.message, step.warnings, step.varied, step.branches, step.special,
            step.seconds, step.simulation, step.manifold, step.unexplored, step.grid, step.runs, step.inputs,
            step.attractors, step.regions, step.searched);
    }

    std::ostringstream text_;
};

inline Results untimed(Results results) {
    for (StepResult& step : results.steps) {
        step.seconds = 0;
        for (StepResult& cell : step.runs) cell.seconds = 0;
    }
    return results;
}

inline void check_read_back(const Results& results, const Scratch& folder) {
    OutputFolder(folder.path()).save(results);
    const bool same = Transcript(load_results(folder.path())).text() == Transcript(results).text();
    CHECK(same);
}

}  // namespace tarry
