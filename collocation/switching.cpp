#include <tarry/collocation/switching.hpp>
#include <tarry/core/model/switches.hpp>
#include <tarry/core/numbers/batch.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

using Setting = SwitchSettings;

/// The spacing of a difference quotient, as a part of the interval beside a switch.
constexpr double difference_step = 3e-4;
/// Two switches that are nearer than this part of the period have met.
constexpr double least_arc = 1e-5;
/// An orbit slides once a switch slows its own function by this factor, or speeds it up.
constexpr double most_speedup = 1e3;
/// An extremum is sought between the nodes if it comes within this part of the function's range of zero.
constexpr double near_switch = 0.05;
/// Within this part it touches the switch.
constexpr double touching = 2e-7;
constexpr int zooms = 5;
constexpr int bisections = 45;

/// Three times that lead up to the interval, and three that lead away.
Vector times_around(const Mesh& mesh, int interval) {
    const Vector steps = Vector::LinSpaced(3, 0, 2 * difference_step);
    Vector times(6);
    times << mesh.points()[interval] - mesh.width(mesh.wrapped(interval - 1)) * steps.array(),
        mesh.points()[interval + 1] + mesh.width(mesh.wrapped(interval + 1)) * steps.array();
    return times;
}

std::vector<NodeId> reads_of(const Graph& graph, NodeId function) {
    std::vector<NodeId> reads = graph.reachable({&function, 1});
    std::erase_if(reads, [&](NodeId id) { return graph[id].op != Op::at; });
    return reads;
}

struct Sample {
    double time;
    double value;
};

/// The least of `sign` times the function between two times.
Sample extremum_between(double low, double high, double sign, int which, const SwitchFunctions& functions) {
    Sample best{};
    for (int zoom = 0; zoom < zooms; ++zoom) {
        const Vector times = Vector::LinSpaced(batch_width, low, high);
        Eigen::Index place = 0;
        best.value = sign * (sign * functions(times).col(which)).minCoeff(&place);
        best.time = times[place];
        low = times[std::max<Eigen::Index>(place - 1, 0)];
        high = times[std::min<Eigen::Index>(place + 1, batch_width - 1)];
    }
    return best;
}

double zero_between(Sample low, Sample high, int which, const SwitchFunctions& functions) {
    for (int step = 0; step < bisections; ++step) {
        const double middle = (low.time + high.time) / 2;
        ((functions(Vector::Constant(1, middle))(0, which) > 0) == (low.value > 0) ? low : high).time =
            middle;
    }
    return low.time - std::floor(low.time);
}

}  // namespace

std::vector<int> switch_intervals(const Mesh& mesh) {
    std::vector<int> found;
    for (int i = 0; i < mesh.intervals(); ++i) {
        if (mesh.is_switch(i)) found.push_back(i);
    }
    return found;
}

std::optional<Fault> Switching::follow(const Field& field, const Mesh& mesh,
                                       const SwitchFunctions& functions) {
    const auto count = static_cast<int>(field.switches.size());
    settings_.setZero(mesh.intervals(), Setting::count(count));
    speedups_.setOnes(mesh.intervals());
    switches_.assign(mesh.intervals(), -1);
    const std::vector<int> places = switch_intervals(mesh);
    const auto arcs = std::ssize(places);
    Vector times(7 * arcs);
    for (int k = 0; k < arcs; ++k) {
        const double begin = mesh.points()[places[k]];
        const double end = k + 1 < arcs ? mesh.points()[places[k + 1]] : mesh.points()[places[0]] + 1;

        times.segment<7>(7L * k) << times_around(mesh, places[k]), (begin + end) / 2;
    }
    const Matrix values = functions(times);
    const auto side = [&](Eigen::Index arc, int which) {
        return values(7 * (arc % arcs) + 6, which) > 0 ? 1.0 : 0.0;
    };

    std::vector<bool> is_held(count);
    for (int k = 0; k < arcs; ++k) {
        const Matrix around = values.middleRows(7L * k, 6);
        // Of those that change their side, the switch is the one that is nearest to zero here.
        const Eigen::ArrayXd distances =
            (around.row(0).array() / (around.row(0) - around.row(2)).array()).abs();
        std::vector<int> changed;
        for (int which = 0; which < count; ++which) {
            if (side(k + arcs - 1, which) != side(k, which)) changed.push_back(which);
        }
        if (changed.empty())
            return Fault{"the orbit only touches a switch that it crossed", Fault::Kind::grazing};
        const int nearest = std::ranges::min(changed, {}, [&](int which) { return distances[which]; });
        for (const int which : changed) {
            if (distances[which] > 2 * distances[nearest] + 1) continue;
            if (reads_of(field.graph, field.switches[which]) !=
                reads_of(field.graph, field.switches[nearest]))
                return Fault{"two different switches act at the same time", Fault::Kind::other};
            is_held[which] = true;
        }
        if (auto fault = cross(places[k], nearest, mesh, around)) return fault;
    }
    for (int k = 0; k < arcs; ++k) {
        const int next = places[(k + 1) % arcs];
        if (times[7L * k + 6] - mesh.points()[places[k]] > least_arc) continue;
        if (switches_[places[k]] != switches_[next])
            return Fault{"two different switches act at the same time", Fault::Kind::other};
        return Fault{"the orbit only touches a switch that it crossed", Fault::Kind::grazing};
    }
    for (int i = 0, passed = 0; i < mesh.intervals(); ++i) {
        const int before = passed;
        passed += mesh.is_switch(i) ? 1 : 0;
        for (int which = 0; which < count; ++which) {
            settings_(i, Setting::before(which)) =
                is_held[which] ? side(before + arcs - 1, which) : Setting::natural;
            settings_(i, Setting::after(which)) =
                is_held[which] ? side(passed + arcs - 1, which) : Setting::natural;
        }
    }
    return std::nullopt;
}

/// Where the switch acts on its own function, a perturbation of that grows exponentially through the
/// interval. With the logarithmic mean of the two speeds it grows by their ratio, as it should.
std::optional<Fault> Switching::cross(int interval, int which, const Mesh& mesh, const Matrix& around) {
    const auto slope = [&](int first, int neighbour) {
        const auto values = around.col(which).segment<3>(first);
        return (4 * values[1] - 3 * values[0] - values[2]) /
               (2 * difference_step * mesh.width(mesh.wrapped(neighbour)));
    };
    const double before = -slope(0, interval - 1);
    const double speedup = slope(3, interval + 1) / before;
    const bool is_transversal = speedup > 1 / most_speedup && speedup < most_speedup;
    if (!is_transversal) {
        return Fault{
            fmt::format("a switch changes the speed at which it is crossed by a factor of {:.3g}, so the "
                        "orbit would slide along it",
                        speedup),
            Fault::Kind::sliding};
    }
    const double mean = speedup == 1 ? before : before * (speedup - 1) / std::log(speedup);
    settings_(interval, Setting::share) = 0.5;
    settings_(interval, Setting::steepness(which)) = 1 / (mean * mesh.width(interval));
    speedups_[interval] = speedup;
    switches_[interval] = which;
    return std::nullopt;
}

Matrix Switching::at_collocation_points(const Mesh& mesh) const {
    return Matrix::NullaryExpr(mesh.size(), settings_.cols(), [&](Eigen::Index point, Eigen::Index setting) {
        return settings_(point / mesh.degree(), setting);
    });
}

Matrix Switching::at_nodes(const Mesh& mesh) const {
    Matrix settings = at_collocation_points(mesh);
    for (const int interval : switch_intervals(mesh)) {
        const double growth = std::log(speedups_[interval]);
        for (int j = 1; j <= mesh.degree(); ++j) {
            auto own = settings.row(interval * mesh.degree() + j - 1);
            for (int which = 0; Setting::steepness(which) < own.size(); ++which)
                own[Setting::steepness(which)] = 0;
            const double part = mesh.basis().node(j);
            own[Setting::share] = growth == 0 ? part : std::expm1(growth * part) / std::expm1(growth);
        }
    }
    return settings;
}

std::vector<LooseCrossing> loose_crossings(const Mesh& mesh, const SwitchFunctions& functions) {
    // The nodes but for those of the switches, and the same again for the first two of the next period.
    std::vector<double> times;
    std::vector<bool> follows_switch;
    for (int node = 0; node < mesh.size(); ++node) {
        const int interval = node / mesh.degree();
        if (mesh.is_switch(interval) || mesh.is_switch(mesh.wrapped((node + 1) / mesh.degree()))) continue;
        times.push_back(mesh.nodes()[node]);
        follows_switch.push_back(node % mesh.degree() == 0 && mesh.is_switch(mesh.wrapped(interval - 1)));
    }
    const std::size_t count = times.size();
    for (const std::size_t k : {0, 1}) times.push_back(times[k] + 1);
    const Matrix values = functions(to_eigen(times));

    std::vector<LooseCrossing> found;
    for (int which = 0; which < values.cols(); ++which) {
        const double range = values.col(which).maxCoeff() - values.col(which).minCoeff();
        const auto sample = [&](std::size_t k) {
            return Sample{times[k], values(static_cast<Eigen::Index>(k), which)};
        };
        const auto add = [&](Sample low, Sample high) {
            if ((low.value > 0) != (high.value > 0))
                found.push_back({zero_between(low, high, which, functions), which});
        };
        for (std::size_t k = 1; k <= count; ++k) {
            if (follows_switch[k % count]) continue;
            const auto [before, here, after] = std::array{sample(k - 1), sample(k), sample(k + 1)};
            add(before, here);
            const double sign = here.value > 0 ? 1 : -1;
            const bool dips =
                sign * here.value < std::min({sign * before.value, sign * after.value, near_switch * range});
            if (!dips || follows_switch[(k + 1) % count]) continue;
            const Sample extremum = extremum_between(before.time, after.time, sign, which, functions);
            add(before, extremum);
            add(extremum, after);
            if (sign * extremum.value > 0 && sign * extremum.value < touching * range)
                found.push_back({extremum.time - std::floor(extremum.time), which});
        }
    }
    return found;
}

Vector exchange_switches(const Mesh& mesh, Vector widths, Matrix& values) {
    const int degree = mesh.degree();
    const auto row = [&](int interval, int node) {
        return values.row((interval * degree + node - 1 + mesh.size()) % mesh.size());
    };
    // Takes `cut` off the arc that leaves a switch in one direction, at that end, by shrinking all of it.
    const auto shorten = [&](int from, int way, double cut) {
        std::vector<int> arc;
        double length = 0;
        for (int i = mesh.wrapped(from + way); !mesh.is_switch(i); i = mesh.wrapped(i + way)) {
            arc.push_back(i);
            length += widths[i];
        }
        const int near = way > 0 ? 0 : degree;
        const Eigen::RowVectorXd change =
            (row(arc[0], degree - near) - row(arc[0], near)) * (cut / widths[arc[0]]);
        double left = 1;
        for (const int i : arc) {
            for (int j = 0; j < degree; ++j)
                row(i, near + way * j) += (left - mesh.basis().node(j) * widths[i] / length) * change;
            left -= widths[i] / length;
            widths[i] *= 1 - cut / length;
        }
    };
    const std::vector<int> places = switch_intervals(mesh);
    for (int first = places.back(); const int second : places) {
        const int start = std::exchange(first, second);
        double arc = 0;
        for (int i = mesh.wrapped(start + 1); i != second; i = mesh.wrapped(i + 1)) arc -= widths[i];
        if (arc <= 0) continue;
        for (int i = mesh.wrapped(start + 1); i != second; i = mesh.wrapped(i + 1))
            widths[i] = arc / mesh.wrapped(second - start - 1);

        const int after = mesh.wrapped(second + 1);
        shorten(start, -1, arc);
        shorten(second, 1, arc);
        const Eigen::RowVectorXd slope = (row(after, 0) - row(start, 0)) / (arc + 2 * Mesh::switch_width);
        for (int i = start; i != after; i = mesh.wrapped(i + 1)) {
            for (int j = 1; j <= degree; ++j)
                row(i, j) = row(i, 0) + mesh.basis().node(j) * widths[i] * slope;
        }
    }
    return widths;
}

Mesh with_switches(const Mesh& mesh, std::vector<double> times) {
    for (const int interval : switch_intervals(mesh)) times.push_back(mesh.points()[interval]);
    for (double& time : times) time = std::clamp(time, least_arc, 1 - least_arc);
    std::ranges::sort(times);
    const auto duplicates = std::ranges::unique(times, [](double a, double b) { return b - a < least_arc; });
    times.erase(duplicates.begin(), duplicates.end());
    return with_only_switches(mesh, times);
}

Mesh with_only_switches(const Mesh& mesh, const std::vector<double>& times) {
    std::vector<double> points{0, 1};
    for (int i = 1; i < mesh.intervals(); ++i) {
        const double margin = std::max(mesh.width(i - 1), mesh.width(i)) / 4;
        const auto crowds = [&](double time) { return std::abs(time - mesh.points()[i]) < margin; };
        if (!mesh.is_switch(i - 1) && std::ranges::none_of(times, crowds)) points.push_back(mesh.points()[i]);
    }
    for (const double time : times) points.insert(points.end(), {time, time + Mesh::switch_width});
    std::ranges::sort(points);
    points.erase(std::ranges::unique(points).begin(), points.end());
    return {points, mesh.degree()};
}

}  // namespace tarry
