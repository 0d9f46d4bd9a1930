#include <tarry/continuation/steady/meanings.hpp>
#include <tarry/tools/report/records.hpp>
#include <tarry/tools/report/solutions.hpp>

#include <functional>

namespace tarry::report {
namespace {

/// Adds a column of one part of each point. A point that lacks the part has no value there.
template <class Part>
struct Columns {
    Table* table;
    std::vector<const Part*> parts;

    Columns(Table& whole, const Solutions& solutions, const Part* (*part_of)(const Point&)) : table(&whole) {
        for (const Point* point : solutions) parts.push_back(part_of(*point));
    }

    void add(const Quantity& quantity, const std::function<double(const Part&)>& value_of) const {
        Column column;
        for (const Part* part : parts) column.push_back(part == nullptr ? missing : value_of(*part));
        table->add(quantity, column);
    }
};

double entry(const std::vector<double>& values, std::size_t index) {
    return index < values.size() ? values[index] : missing;
}

void add_steady_states(const Columns<SteadyState>& columns, const Model& model) {
    for (std::size_t i = 0; i < model.variables().size(); ++i)
        columns.add(Quantity::value(model.variables()[i]), [&](auto& steady) { return steady.state[i]; });
    for (std::size_t i = 0; i < model.named_delays().size(); ++i) {
        columns.add(Quantity::value(model.named_delays()[i]),
                    [&](auto& steady) { return entry(steady.delays, i); });
    }
    columns.add(Quantity::named(model.has_advances() ? "real part nearest 0" : "largest real part"),
                [](auto& steady) { return steady.roots.empty() ? missing : steady.roots.front().real(); });
}

/// `read` takes an orbit or a torus.
template <class Read>
auto of_orbit_or_torus(Read read) {
    return [read](const Point& point) {
        if (point.steady() != nullptr) return missing;
        return point.orbit() != nullptr ? read(*point.orbit()) : read(*point.torus());
    };
}

void add_measures(const Columns<Point>& points, const Model& model) {
    for (std::size_t i = 0; i < model.variables().size(); ++i) {
        const std::string& name = model.variables()[i];
        points.add(Quantity::measure("min", name),
                   of_orbit_or_torus([&](auto& motion) { return motion.min[i]; }));
        points.add(Quantity::measure("max", name),
                   of_orbit_or_torus([&](auto& motion) { return motion.max[i]; }));
        points.add(Quantity::measure("l2", name),
                   of_orbit_or_torus([&](auto& motion) { return motion.l2[i]; }));
    }
}

void add_tori(const Columns<Torus>& columns) {
    columns.add(Quantity::named("first frequency"), [](auto& torus) { return torus.frequencies[0]; });
    columns.add(Quantity::named("second frequency"), [](auto& torus) { return torus.frequencies[1]; });
    columns.add(Quantity::named("rotation number"), &Torus::rotation_number);
    columns.add(Quantity::named("largest exponent"), [](auto& torus) { return entry(torus.exponents, 0); });
}

void add_multipliers(const Columns<Orbit>& columns, const Model& model) {
    columns.add(Quantity::named("largest modulus"), [](auto& orbit) {
        return orbit.multipliers.empty() ? missing : std::abs(orbit.multipliers.front());
    });
    if (!model.forcing_period())
        columns.add(Quantity::named("trivial multiplier"), &Orbit::trivial_multiplier);
}

void add_bifurcations(const Columns<Special>& columns) {
    columns.add(Quantity::named("frequency"), [](auto& special) { return special.omega.value_or(missing); });
    columns.add(Quantity::named("angle"), [](auto& special) { return special.angle.value_or(missing); });
    columns.add(Quantity::named("l1"), [](auto& special) { return coefficient(special, "l1"); });
}

}  // namespace

Solutions solutions_of(const std::vector<Point>& points) {
    Solutions solutions;
    for (const Point& point : points) solutions.push_back(&point);
    return solutions;
}

Table table_of(const Solutions& solutions, const std::string& name, Store& store) {
    Table table(store, name, solutions.size());
    if (solutions.empty()) return table;
    const Model& model = solutions.front()->model;
    const Columns<Point> points(table, solutions, [](const Point& point) { return &point; });
    for (std::size_t i = 0; i < model.parameters().size(); ++i) {
        points.add(Quantity::parameter(model.parameters()[i]),
                   [&](auto& point) { return point.model.parameter_values()[i]; });
    }
    if (model.frequency())
        points.add(Quantity::named("frequency"), [](auto& point) { return point.model.frequency().value(); });
    add_steady_states({table, solutions, [](const Point& point) { return point.steady(); }}, model);
    const Columns<Orbit> orbits(table, solutions, [](const Point& point) { return point.orbit(); });
    orbits.add(Quantity::named("period"), &Orbit::period);
    add_measures(points, model);
    add_multipliers(orbits, model);
    add_tori({table, solutions, [](const Point& point) { return point.torus(); }});
    points.add(Quantity::named("error"), of_orbit_or_torus([](auto& motion) { return motion.error; }));
    add_bifurcations(
        {table, solutions, [](const Point& point) { return point.special ? &*point.special : nullptr; }});
    points.add(Quantity::named("essential"), [](auto& point) { return point.essential.value_or(missing); });
    if (!model.has_advances()) points.add(Quantity::named("unstable"), &Point::unstable);

    Column records;
    for (const Point* point : solutions) records.push_back(static_cast<double>(add_record(*point, store)));
    table.add_hidden("record", records);
    return table;
}

}  // namespace tarry::report
