#include <tarry/continuation/outputs.hpp>
#include <tarry/core/simulation/past/polynomial.hpp>
#include <tarry/problems/listing.hpp>

#include <algorithm>
#include <cmath>
#include <map>

namespace tarry {
namespace {

/// Of the integrals in outputs that are only drawn.
constexpr double drawing_tolerance = 1e-6;

void append_to(std::vector<double>& values, const std::vector<double>& more) {
    values.insert(values.end(), more.begin(), more.end());
}

/// Those of the outputs of an orbit or a torus, to those of its variables.
template <class Motion>
void append_measures(Motion& motion) {
    append_to(motion.min, motion.output_min);
    append_to(motion.max, motion.output_max);
    append_to(motion.l2, motion.output_l2);
}

class Lister {
public:
    Lister(const Model& model, Listing what)
        : listed(model.with_outputs_as_variables()), meter_(model), what_(what) {}

    void change(StepResult& step) const {
        for (Branch& branch : step.branches) {
            for (Point& point : branch.points) change(point);
            for (Point& point : branch.special) change(point);
        }
        for (LabelledPoint& labelled : step.special) change(labelled.point);
        for (Attractor& attractor : step.attractors) {
            if (attractor.min.empty()) continue;
            attractor.min.resize(listed.variables().size(), std::nan(""));
            attractor.max.resize(listed.variables().size(), std::nan(""));
        }
        if (step.simulation) {
            change(step.simulation->run, step.simulation->model);
            step.simulation->model = at_parameters_of(step.simulation->model);
        }
        if (step.manifold) {
            for (Simulation& run : step.manifold->trajectories) change(run, step.manifold->saddle.model);
            change(step.manifold->saddle);
        }
        for (StepResult& cell : step.runs) change(cell);
    }

    Model listed;

private:
    [[nodiscard]] Model at_parameters_of(const Model& model) const {
        std::vector<NamedValue> values;
        for (const std::string& name : model.parameters())
            values.push_back({name, model.parameter_values()[values.size()]});
        const auto frequency = model.frequency();
        return frequency ? listed.with(values).moving_at(*frequency) : listed.with(values);
    }

    void change(Point& point) const {
        if (auto* orbit = std::get_if<Orbit>(&point.solution)) {
            if (what_ == Listing::curves && orbit->profile.components() > 0)
                orbit->profile = meter_.profile_of(point);
            if (!orbit->turns.empty()) orbit->turns.resize(listed.variables().size());
            append_measures(*orbit);
        } else if (auto* torus = std::get_if<Torus>(&point.solution)) {
            if (what_ == Listing::curves)
                std::ranges::move(meter_.series_of(point), std::back_inserter(torus->coefficients));
            append_measures(*torus);
        } else {
            append_to(std::get<SteadyState>(point.solution).state, point.steady()->outputs);
        }
        if (point.special && !point.special->saddle.empty())
            append_to(point.special->saddle,
                      meter_.observer().at_rest(point.model.values_in_frame(), point.special->saddle));
        if (!point.scales.empty()) point.scales.resize(listed.variables().size());
        point.model = at_parameters_of(point.model);
    }

    void change(Simulation& run, const Model& model) const {
        if (run.values.empty()) return;
        const auto delays = run.values.begin() + std::ssize(model.variables());
        std::rotate(delays, delays + std::ssize(model.named_delays()), run.values.end());
        if (what_ == Listing::curves && !run.last_stretch.mesh.empty())
            run.last_stretch = with_outputs(run.last_stretch, model);
    }

    /// An output has no value where its own delay reaches back beyond the stretch.
    [[nodiscard]] DenseSolution with_outputs(const DenseSolution& stretch, const Model& model) const {
        using simulation::degree;
        if (stretch.degree != degree) return stretch;
        const std::vector<double>& mesh = stretch.mesh;
        std::vector<double> times;
        for (std::size_t i = 1; i < mesh.size(); ++i) {
            // A hair within the step, at whose ends the solution may jump.
            for (const double node : simulation::fitting_nodes())
                times.push_back(std::lerp(mesh[i - 1], mesh[i], std::clamp(node, 1e-7, 1 - 1e-7)));
        }
        const auto solution = [&](int variable, double time) {
            return time < mesh.front() ? std::nan("") : stretch(variable, time);
        };
        const auto columns =
            meter_.observer().values((model.frequency() ? model.moving_at(0) : model).values_in_frame(),
                                     solution, times, drawing_tolerance);
        DenseSolution both{
            static_cast<int>(listed.variables().size()), degree, {mesh.front()}, {}, stretch.breaking_points};
        const std::ptrdiff_t size = stretch.variables * (degree + 1L);
        for (std::ptrdiff_t i = 0; i + 1 < std::ssize(mesh); ++i) {
            std::copy_n(stretch.coefficients.begin() + i * size, size, std::back_inserter(both.coefficients));
            for (const std::vector<double>& column : columns) {
                simulation::Samples samples;
                std::copy_n(column.begin() + i * (degree + 1), samples.size(), samples.begin());
                simulation::Polynomial polynomial{std::nan("")};
                if (std::ranges::none_of(samples, [](double value) { return std::isnan(value); }))
                    polynomial = simulation::fit(samples).polynomial;
                std::ranges::copy(polynomial, std::back_inserter(both.coefficients));
            }
            both.mesh.push_back(mesh[i + 1]);
        }
        return both;
    }

    OutputMeter meter_;
    Listing what_;
};

}  // namespace

Results with_outputs_listed(Results results, Listing what) {
    if (results.spec.model.outputs().empty()) return results;
    const Lister lister(results.spec.model, what);
    for (StepResult& step : results.steps) lister.change(step);
    results.spec.model = lister.listed;
    return results;
}

std::vector<Family> families_among(const std::vector<std::string>& variables) {
    std::vector<Family> families;
    std::map<std::string, std::size_t> places;
    for (int variable = 0; variable < std::ssize(variables); ++variable) {
        std::string name = variables[variable];
        if (name.starts_with('[')) continue;
        std::vector<int> subscripts;
        for (auto open = name.find('['); open != std::string::npos; open = name.find('[')) {
            subscripts.push_back(std::stoi(name.substr(open + 1)));
            name.erase(open, name.find(']') + 1 - open);
        }
        const auto [place, is_new] = places.try_emplace(name, families.size());
        if (is_new) families.push_back({name});
        families[place->second].variables.push_back(variable);
        families[place->second].subscripts.push_back(std::move(subscripts));
    }
    return families;
}

}  // namespace tarry
