#include <tarry/collocation/adaptation.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarry {
namespace {

/// An interval's density is at least this part of its neighbour's. The error estimate vanishes by chance
/// wherever a high derivative changes sign, and features move from one orbit to the next.
constexpr double grading = 0.6;
/// Errors below this are rounding, and say nothing about the mesh.
constexpr double noise = 1e-14;

/// An interval that is so many times wider than its neighbour is taken in parts.
constexpr double abrupt = 8;

/// Widths that add up to that of the interval, and that grow by steps from those of its neighbours.
std::vector<double> graded_parts(const Mesh& mesh, int interval) {
    double left = mesh.width(interval);
    std::array<std::vector<double>, 2> sides;
    for (const int way : {-1, 1}) {
        const int next = mesh.wrapped(interval + way);
        double part = mesh.width(mesh.is_switch(next) ? mesh.wrapped(next + way) : next);
        for (; abrupt * part < left; left -= part) sides[way > 0 ? 1 : 0].push_back(part *= 2);
    }
    sides[0].push_back(left);
    sides[0].insert(sides[0].end(), sides[1].rbegin(), sides[1].rend());
    return sides[0];
}

}  // namespace

MeshDensity::MeshDensity(const Mesh& mesh, const Vector& errors, std::vector<double> kept)
    : degree_(mesh.degree()), kept_(std::move(kept)) {
    const Vector own_shares = mesh.replaced_at_switches((errors.array() + noise).pow(1.0 / (degree_ + 1)), 0);
    std::vector<double> widths;
    std::vector<double> density;
    for (int i = 0; i < mesh.intervals(); ++i) {
        // Where the estimate is only noise, it would keep any mesh as it is.
        const double own = own_shares[i] / mesh.width(i);
        for (double point = mesh.points()[i]; const double part : graded_parts(mesh, i)) {
            points_.push_back(std::exchange(point, point + part));
            widths.push_back(part);
            density.push_back(errors[i] < noise ? std::min(own, own_shares.sum()) : own);
        }
    }
    const auto count = static_cast<int>(widths.size());
    const auto grade = [&](int i, int neighbour) {
        const double ratio = Mesh::is_switch_width(widths[neighbour]) ? 1 : widths[neighbour] / widths[i];
        density[i] = std::max(density[i], std::min(grading, ratio) * density[neighbour]);
    };
    for (int k = 1; k < 2 * count; ++k) {
        grade(k % count, (k - 1) % count);
        grade(count - 1 - k % count, count - 1 - (k - 1) % count);
    }
    widths_ = to_eigen(widths);
    shares_ = to_eigen(density).cwiseProduct(widths_);
}

double MeshDensity::error_with(int intervals) const {
    return std::pow(shares_.sum() / intervals, degree_ + 1);
}

Vector MeshDensity::shares_for(double error, double least) const {
    return (shares_ / std::pow(error, 1.0 / (degree_ + 1))).cwiseMax(least * widths_);
}

int MeshDensity::intervals_for(double error, double least) const {
    return static_cast<int>(std::ceil(std::min(1e9, shares_for(error, least).sum())));
}

Mesh MeshDensity::mesh_for(double error, double least) const {
    return divided(shares_for(error, least), intervals_for(error, least), degree_);
}

Mesh MeshDensity::mesh_of(int intervals, int degree) const {
    // A tenth of the intervals is spread evenly, for the Floquet modes where the orbit itself is flat.
    return divided(shares_ + 0.1 * shares_.sum() * widths_, intervals, degree);
}

/// Each arc between the points that stay gets its part of the intervals.
Mesh MeshDensity::divided(const Vector& shares, int intervals, int degree) const {
    const double usual = shares.sum() / intervals;
    std::vector<double> points;
    for (int begin = 0, end = 1; begin < widths_.size(); begin = end++) {
        while (end < widths_.size() && !Mesh::is_switch_width(widths_[begin]) &&
               !Mesh::is_switch_width(widths_[end]) && std::ranges::count(kept_, points_[end]) == 0)
            ++end;
        const double total = shares.segment(begin, end - begin).sum();
        const int count = Mesh::is_switch_width(widths_[begin])
                              ? 1
                              : std::max(1, static_cast<int>(std::ceil(total / usual - 1e-6)));
        const double each = total / count;
        points.push_back(points_[begin]);
        double passed = 0;
        for (int k = 1, i = begin; k < count; ++k) {
            while (passed + shares[i] < k * each) passed += shares[i++];
            points.push_back(points_[i] + widths_[i] * (k * each - passed) / shares[i]);
        }
    }
    points.push_back(1);
    return {points, degree};
}

}  // namespace tarry
