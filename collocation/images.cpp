#include <tarry/collocation/images.hpp>
#include <tarry/collocation/switching.hpp>
#include <tarry/collocation/trajectory.hpp>
#include <tarry/core/expression/evaluator.hpp>

#include <algorithm>

namespace tarry {
namespace {

constexpr int highest_order = 2;
/// Images pass each other, and switches, within this part of the period.
constexpr double clearance = 2e-4;
/// A mesh point moves by at most this part of the interval that it shortens.
constexpr double reach = 0.3;
constexpr int secant_steps = 4;

/// For each of these scaled times (row), those at which the delayed terms (columns) read.
using ReadTimes = std::function<Matrix(const Vector& times)>;

/// The times at which one term reads at `source`, in any period. It reads at `read` at the `times`.
std::vector<double> times_reading(double source, int term, const Vector& times, const Vector& read,
                                  const ReadTimes& reads) {
    std::vector<double> found;
    for (Eigen::Index k = 1; k < times.size(); ++k) {
        const double before = std::floor(read[k - 1] - source);
        const double after = std::floor(read[k] - source);
        if (std::abs(after - before) != 1) continue;
        const double target = source + std::max(before, after);
        const double slope = (read[k] - read[k - 1]) / (times[k] - times[k - 1]);
        double time = times[k] - (read[k] - target) / slope;
        for (int step = 0; step < secant_steps; ++step)
            time -= (reads(Vector::Constant(1, time))(0, term) - target) / slope;
        found.push_back(std::clamp(time, times[k - 1], times[k]));
    }
    return found;
}

int free_point_near(double time, const Mesh& mesh, const std::vector<Image>& others) {
    const int interval = mesh.interval_of(time, 0);
    const double part = (time - mesh.points()[interval]) / mesh.width(interval);
    const int point = mesh.wrapped(part < 0.5 ? interval : interval + 1);
    const bool is_free = point > 0 && !mesh.is_switch(point) && !mesh.is_switch(point - 1) &&
                         std::ranges::count(others, point, &Image::point) == 0;
    return is_free && std::min(part, 1 - part) < reach ? point : 0;
}

std::vector<Image> images_through(const ReadTimes& reads, const Mesh& mesh) {
    std::vector<Image> found;
    for (const int i : switch_intervals(mesh)) found.push_back({mesh.points()[i], 0, i});
    Vector times(mesh.size() + 1);
    times << 0, mesh.nodes();
    const Matrix read = reads(times);
    for (std::size_t k = 0; k < found.size() && found[k].order < highest_order; ++k) {
        for (int term = 0; term < read.cols(); ++term) {
            for (const double time : times_reading(found[k].time, term, times, read.col(term), reads)) {
                const auto crowds = [&](const Image& other) {
                    return std::abs(std::remainder(time - other.time, 1)) < clearance;
                };
                if (crowds({}) || std::ranges::any_of(found, crowds)) continue;
                found.push_back(
                    {time, found[k].order + 1, found[k].source, free_point_near(time, mesh, found)});
            }
        }
    }
    std::erase_if(found, [](const Image& image) { return image.order == 0; });
    return found;
}

}  // namespace

std::vector<Image> images_on(const Mesh& mesh, const Field& field, const ConstVectorView& values,
                             double period, const std::vector<double>& parameters) {
    const auto terms = static_cast<int>(field.read_times.outputs.size());
    if (terms == 0) return {};
    PeriodicTrajectory trajectory;
    trajectory.set(mesh, values, field.channels, field.variables, period);
    Evaluator<Batch> evaluator(field.read_times);
    evaluator.bind([&](int index) -> Batch { return Batch::Constant(parameters[index]); });
    const auto reads = [&](const Vector& times) {
        Matrix read(times.size(), terms);
        for (Eigen::Index first = 0; first < times.size(); first += batch_width) {
            const auto count = std::min<Eigen::Index>(batch_width, times.size() - first);
            Batch own = Batch::Constant(times[first]);
            own.head(count) = times.segment(first, count);
            trajectory.set_origins(own, Batch::Zero());
            evaluator.run(trajectory, Batch::Zero(), {});
            for (int term = 0; term < terms; ++term)
                read.col(term).segment(first, count) = (own + evaluator[term] / period).head(count);
        }
        return read;
    };
    return images_through(reads, mesh);
}

Mesh moved_onto(const Mesh& mesh, const std::vector<Image>& images) {
    Vector widths = mesh.widths();
    for (const auto& [time, order, source, point] : images) {
        if (point == 0) continue;
        widths[point - 1] += time - mesh.points()[point];
        widths[point] -= time - mesh.points()[point];
    }
    return Mesh::of_widths(widths, mesh.degree());
}

Mesh with_points_for(const Mesh& mesh, const std::vector<Image>& images) {
    std::vector<double> points = mesh.points();
    for (const Image& image : images) {
        if (image.point == 0) points.push_back(image.time);
    }
    std::ranges::sort(points);
    return {points, mesh.degree()};
}

}  // namespace tarry
