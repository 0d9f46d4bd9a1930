#include <tarry/spectra/delta.hpp>
#include <tarry/spectra/normal_forms/gradient.hpp>

#include <algorithm>

namespace tarry {
namespace {

/// For each variable, the equations that read it, directly or through accumulators.
std::vector<std::vector<int>> readers_of(const Field& field) {
    std::vector<std::vector<int>> readers(field.channels);
    for (const Field::Term& term : field.terms) readers[term.channel].push_back(term.row);
    // An accumulator is read only by variables and by later accumulators.
    for (int channel = field.channels - 1; channel >= 0; --channel) {
        std::vector<int> rows;
        for (const int row : readers[channel]) {
            if (row < field.variables) rows.push_back(row);
            if (row >= field.variables) rows.insert(rows.end(), readers[row].begin(), readers[row].end());
        }
        std::ranges::sort(rows);
        rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
        readers[channel] = std::move(rows);
    }
    readers.resize(field.variables);
    return readers;
}

/// For each equation, the one variable of a group that it reads, or -1.
using Group = std::vector<int>;

std::vector<Group> groups_of(const Field& field) {
    std::vector<Group> groups;
    for (int variable = 0; const std::vector<int>& rows : readers_of(field)) {
        auto group = std::ranges::find_if(groups, [&](const Group& each) {
            return std::ranges::all_of(rows, [&](int row) { return each[row] < 0; });
        });
        if (group == groups.end()) group = groups.emplace(groups.end(), field.variables, -1);
        for (const int row : rows) (*group)[row] = variable;
        ++variable;
    }
    return groups;
}

}  // namespace

ComplexVector gradient_of_mode(const SteadyField& steady, const ComplexVector& left, const Mode& mode) {
    const int variables = steady.field().variables;
    const auto free = std::ssize(steady.free_parameters());
    const Vector units = steady.units().size() > 0 ? steady.units() : Vector::Ones(variables);
    ComplexVector gradient = ComplexVector::Zero(variables + free);
    for (const Group& group : groups_of(steady.field())) {
        Mode change{0, ComplexVector::Zero(variables)};
        for (const int variable : group) {
            if (variable >= 0) change.state[variable] = units[variable];
        }
        const ComplexVector rates = second_derivative(steady, mode, change);
        for (int row = 0; row < variables; ++row) {
            if (group[row] >= 0) gradient[group[row]] += left[row] * rates[row] / units[group[row]];
        }
    }
    for (Eigen::Index k = 0; k < free; ++k) {
        const Mode change{0, ComplexVector::Zero(variables), Vector::Unit(free, k)};
        gradient[variables + k] = product_of(left, second_derivative(steady, mode, change));
    }
    return gradient;
}

}  // namespace tarry
