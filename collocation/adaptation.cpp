#include <tarry/collocation/adaptation.hpp>

#include <cmath>

namespace tarry {
namespace {

/// An interval's density is at least this part of its neighbour's. The error estimate vanishes by chance
/// wherever a high derivative changes sign, and features move from one orbit to the next.
constexpr double grading = 0.6;
/// Errors below this are rounding, and say nothing about the mesh.
constexpr double noise = 1e-14;

}  // namespace

MeshDensity::MeshDensity(const Mesh& mesh, const Vector& errors) : mesh_(mesh), widths_(mesh.intervals()) {
    const int count = mesh.intervals();
    for (int i = 0; i < count; ++i) widths_[i] = mesh.width(i);
    Vector density = (errors.array() + noise).pow(1.0 / (mesh.degree() + 1)) / widths_.array();
    // Where the estimate is only noise, it would keep any mesh as it is.
    const double mean = (widths_.array() > 2 * Mesh::switch_width).select(density, 0).matrix().dot(widths_);
    for (int i = 0; i < count; ++i) {
        if (errors[i] < noise || mesh.is_switch(i)) density[i] = std::min(density[i], mean);
    }
    for (int k = 1; k < 2 * count; ++k) {
        const int i = k % count;
        const int before = (k - 1) % count;
        density[i] = std::max(density[i], grading * density[before]);
        density[count - 1 - i] = std::max(density[count - 1 - i], grading * density[count - 1 - before]);
    }
    shares_ = density.cwiseProduct(widths_);
}

double MeshDensity::error_with(int intervals) const {
    return std::pow(shares_.sum() / intervals, mesh_.degree() + 1);
}

Vector MeshDensity::shares_for(double error, double least) const {
    return (shares_ / std::pow(error, 1.0 / (mesh_.degree() + 1))).cwiseMax(least * widths_);
}

int MeshDensity::intervals_for(double error, double least) const {
    return static_cast<int>(std::ceil(std::min(1e9, shares_for(error, least).sum())));
}

Mesh MeshDensity::mesh_for(double error, double least) const {
    return divided(shares_for(error, least), intervals_for(error, least), mesh_.degree());
}

Mesh MeshDensity::mesh_of(int intervals, int degree) const {
    // A tenth of the intervals is spread evenly, for the Floquet modes where the orbit itself is flat.
    return divided(shares_ + 0.1 * shares_.sum() * widths_, intervals, degree);
}

/// The switches stay where they are, and each arc between them gets its part of the intervals.
Mesh MeshDensity::divided(const Vector& shares, int intervals, int degree) const {
    const double usual = shares.sum() / intervals;
    std::vector<double> points;
    for (int begin = 0, end = 1; begin < mesh_.intervals(); begin = end++) {
        while (end < mesh_.intervals() && !mesh_.is_switch(begin) && !mesh_.is_switch(end)) ++end;
        const double total = shares.segment(begin, end - begin).sum();
        const int count =
            mesh_.is_switch(begin) ? 1 : std::max(1, static_cast<int>(std::ceil(total / usual - 1e-6)));
        const double each = total / count;
        points.push_back(mesh_.points()[begin]);
        double passed = 0;
        for (int k = 1, i = begin; k < count; ++k) {
            while (passed + shares[i] < k * each) passed += shares[i++];
            points.push_back(mesh_.points()[i] + widths_[i] * (k * each - passed) / shares[i]);
        }
    }
    points.push_back(1);
    return {points, degree};
}

}  // namespace tarry
