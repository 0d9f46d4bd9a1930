// The errors of a connecting orbit, and the changes of its meshes and its length that keep them small.
#include <tarry/continuation/connections/connection.hpp>
#include <tarry/continuation/orbits/orbit_mesh.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int max_timeline_fits = 12;

}  // namespace

Vector Connection::errors_of(Leg& leg, const Vector& x) {
    evaluate(x);
    const Inspection found = leg.collocation.inspect();
    if (found.fault) throw StepFailure(*found.fault, End::undefined);
    const Eigen::RowVectorXd units = leg.units.reshaped(leg.timeline.mesh.size(), found.errors.cols()).row(0);
    return (found.errors.bottomRows(leg.timeline.mesh.intervals() - leg.timeline.opening) *
            units.cwiseInverse().asDiagonal())
        .rowwise()
        .maxCoeff();
}

Tail Connection::tail(int leg, Tail::Side side, const Vector& x) const {
    const Leg& own = legs_[leg];
    return {side, own.timeline, own.of(x), side == Tail::Side::departure ? saddles_[leg] : end_of(leg),
            ranges_at(x)};
}

std::optional<std::vector<double>> Connection::better_times(int leg, const Vector& x, int round) {
    const Timeline& timeline = legs_[leg].timeline;
    const double tolerance = problem_.options.tolerance;
    auto times = refitted_times(timeline, saddles_[leg], tail(leg, Tail::Side::departure, x),
                                tail(leg, Tail::Side::approach, x), tolerance);
    if (times && round >= max_timeline_fits)
        throw StepFailure("the connecting orbit does not settle at its saddles");
    if (times) return times;

    const double begin = timeline.time_at(timeline.opening);
    const double length = timeline.duration - begin;
    std::vector<double> points;
    for (int k = timeline.opening; k <= timeline.mesh.intervals(); ++k)
        points.push_back((timeline.time_at(k) - begin) / length);
    // Wider intervals would not tell the growing modes from the fading ones.
    const double turns = length * std::abs(saddles_[leg].roots.front());
    const auto mesh = better_mesh({points, timeline.mesh.degree()}, errors_of(legs_[leg], x), turns,
                                  problem_.options, round);
    if (!mesh) return std::nullopt;
    return to_std((begin + length * to_eigen(mesh->points()).array()).matrix());
}

bool Connection::remesh(Vector& x, const Carried& others, int round) {
    evaluate(x);
    bool changes = false;
    for (Saddle& saddle : saddles_) {
        if (saddle.departure().real() > 0 &&
            saddle.approach().real() < slow_spiral * std::abs(saddle.approach().imag()))
            continue;
        saddle = finder_.saddle_near(saddle.state(), problem_.model_at(x).parameter_values());
        changes = true;
    }
    std::vector<PlacedTimeline> timelines;
    for (int k = 0; k < count(); ++k) {
        const auto times = better_times(k, x, round);
        changes = changes || times;
        timelines.push_back(times ? with_history(*times, legs_[k].timeline.mesh.degree(), saddles_[k])
                                  : PlacedTimeline{legs_[k].timeline});
    }
    if (!changes) return false;

    const auto carry = [&](Vector& vector) {
        std::vector<double> all;
        for (int k = 0; k < count(); ++k) {
            const Vector own = carried(legs_[k].of(vector), legs_[k].timeline, timelines[k], variables());
            all.insert(all.end(), own.begin(), own.end());
        }
        all.insert(all.end(), vector.begin() + values(), vector.end());
        vector = to_eigen(all);
    };
    carry(x);
    for (Vector* other : others.all()) carry(*other);
    for (Eigen::Index k = 0, offset = 0; Leg & leg : legs_) {
        leg.set_timeline(std::move(timelines[k++].timeline));
        leg.offset = offset;
        offset += leg.collocation.size();
    }
    set_weights(x);
    set_reference(x);
    return true;
}

double Connection::end_distance(const Vector& x) {
    evaluate(x);
    double distance = 0;
    for (int k = 0; k < count(); ++k) {
        for (const auto side : {Tail::Side::departure, Tail::Side::approach})
            distance = std::max(distance, tail(k, side, x).distance());
    }
    return distance;
}

/// On the orbits beside this one, the neglected spirals that it ends with are there as it begins, at any
/// phase.
double Connection::winding(const Vector& x, const Vector& border) {
    if (std::ranges::none_of(saddles_, &Saddle::neglected)) return 0;
    const auto response = [&](Complex turn) {
        Vector errors = Vector::Zero(x.size());
        for (int k = 0; k < count(); ++k) {
            const Leg& leg = legs_[k];
            Saddle spirals = end_of(k);
            spirals.unstable = spirals.neglected;
            spirals.modes = spirals.neglected_modes;
            Saddle turned = spirals;
            for (auto& mode : turned.modes) mode.right *= turn;
            const Vector away = leg.of(x) - at_rest(leg.timeline, spirals.levels, variables());
            leg.of(errors) = Projection(leg.timeline, turned, spirals, leg.units)
                                 .residual(Vector::Zero(away.size()), away);
        }
        const Vector change = solved(x, border, errors);
        return parameter().of(change);
    };
    return std::hypot(response(1), response({0, 1}));
}

/// The response to a gap of the size of the tolerance, and to errors in the boundary conditions.
double Connection::parameter_error(const Vector& x, double orbit_error) {
    evaluate(x);
    const Vector border = free_parameters() > 1 ? layout_.parameter(1).unit(x) : Vector();
    const double relative = std::max(problem_.options.tolerance, orbit_error);
    Vector errors = Vector::Zero(x.size());
    for (int k = 0; k < count(); ++k) {
        const Leg& leg = legs_[k];
        const Vector draw = generic_vector(leg.units.size()).cwiseSign().cwiseProduct(leg.units);
        const Vector unstable =
            leg.projection.histories().rowwise().sum() * std::sqrt(leg.timeline.history_nodes());
        leg.of(errors) = std::pow(tail(k, Tail::Side::departure, x).distance(), 2) *
                             (draw - beyond_history(draw, leg.timeline)) +
                         std::pow(tail(k, Tail::Side::approach, x).distance(), 2) * unstable;
    }
    const Vector by_ends = solved(x, border, errors);
    const Vector by_gap = solved(x, border, Vector::Unit(x.size(), values() + count()));
    return std::abs(parameter().of(by_ends)) + relative * std::abs(parameter().of(by_gap)) +
           winding(x, border);
}

}  // namespace tarry
