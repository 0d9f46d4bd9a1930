#include <tarry/continuation/torus_values.hpp>
#include <tarry/core/polynomial/basis.hpp>
#include <tarry/tools/report/peaks.hpp>
#include <tarry/tools/report/records.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tarry::report {
namespace {

/// A node takes about four bytes of the file.
constexpr std::size_t nodes_in_all = 2'000'000;
constexpr std::size_t least_share = 64;
/// A thinned profile has two nodes to a group, and each needs a time of its own.
constexpr std::size_t nodes_for_a_group = 4;

void add_polynomial(std::span<const double> mesh, int degree, std::span<const double> values,
                    Numbers& numbers) {
    const auto [low, high] = std::ranges::minmax(values);
    numbers.add_count(mesh.size() - 1);
    numbers.add_count(degree);
    numbers.add_double(low);
    numbers.add_double(high);
    for (const double phase : mesh) numbers.add_fine_fraction(phase);
    for (const double value : values) numbers.add_fraction(high > low ? (value - low) / (high - low) : 0);
}

std::vector<double> phases_of_nodes(const PiecewisePolynomial& profile) {
    const LobattoBasis& basis = LobattoBasis::of_degree(profile.degree());
    const std::vector<double>& mesh = profile.mesh();
    std::vector<double> phases;
    for (std::size_t i = 1; i < mesh.size(); ++i) {
        for (int j = 0; j < basis.degree(); ++j)
            phases.push_back(std::lerp(mesh[i - 1], mesh[i], basis.node(j)));
    }
    phases.push_back(mesh.back());
    return phases;
}

void add_variable(const PiecewisePolynomial& profile, int variable, Store& store) {
    const std::span<const double> values = profile.values(variable);
    if (values.size() <= store.most_nodes)
        return add_polynomial(profile.mesh(), profile.degree(), values, store.numbers);
    // The mesh is dense where the orbit is quick, and so are groups of its nodes.
    std::vector<bool> kept(values.size());
    keep_peaks(values, store.most_nodes / nodes_for_a_group, kept);
    add_polynomial(those_kept(phases_of_nodes(profile), kept), 1, those_kept(values, kept), store.numbers);
}

/// One solution over some turns of the first angle. page/inspector.js knows their number.
PiecewisePolynomial stretch_of(const Torus& torus) {
    constexpr int turns = 10;
    constexpr int intervals = 8 * turns;
    constexpr int degree = 4;
    const TorusValues values(torus);
    std::vector<double> mesh;
    for (int i = 0; i <= intervals; ++i) mesh.push_back(static_cast<double>(i) / intervals);
    const std::vector<double> phases =
        phases_of_nodes({mesh, degree, std::vector<double>(intervals * degree + 1)});
    std::vector<double> nodes;
    for (int variable = 0; variable < std::ssize(torus.coefficients); ++variable) {
        for (const double phase : phases)
            nodes.push_back(
                values.at_time(variable, 2 * std::numbers::pi * turns * phase / torus.frequencies[0]));
    }
    return {mesh, degree, nodes};
}

void add_spectrum(const std::vector<std::complex<double>>& spectrum, Numbers& numbers) {
    numbers.add_count(spectrum.size());
    for (const std::complex<double> value : spectrum) {
        numbers.add_float(value.real());
        numbers.add_float(value.imag());
    }
}

void add_profile(const PiecewisePolynomial& profile, Store& store) {
    store.numbers.add_count(profile.components());
    for (int variable = 0; variable < profile.components(); ++variable)
        add_variable(profile, variable, store);
}

}  // namespace

std::size_t share_of_nodes(const Results& results) {
    std::size_t orbits = 1;
    for (const StepResult& step : results.steps) {
        for (const Branch& branch : step.branches)
            orbits += has_steady_states(branch.kind) ? 0 : branch.points.size();
    }
    return std::max(least_share, nodes_in_all / (orbits * results.spec.model.variables().size()));
}

Json nodes_by_degree() {
    Json all = Json::list().add(Json::list());
    for (int degree = 1; degree <= PiecewisePolynomial::max_degree; ++degree) {
        Json nodes = Json::list();
        for (int j = 0; j <= degree; ++j) nodes.add(LobattoBasis::of_degree(degree).node(j));
        all.add(nodes);
    }
    return all;
}

std::size_t add_record(const Point& point, Store& store) {
    Numbers& numbers = store.numbers;
    const std::size_t place = numbers.place();
    if (const Torus* torus = point.torus()) {
        add_spectrum({torus->exponents.begin(), torus->exponents.end()}, numbers);
        add_profile(stretch_of(*torus), store);
    } else if (const Orbit* orbit = point.orbit()) {
        add_spectrum(orbit->multipliers, numbers);
        add_profile(orbit->profile, store);
    } else {
        add_spectrum(point.steady()->roots, numbers);
        add_profile({}, store);
    }
    return place;
}

}  // namespace tarry::report
