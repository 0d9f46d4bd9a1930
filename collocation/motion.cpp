#include <tarry/collocation/motion.hpp>

namespace tarry {
namespace {

/// The Legendre coefficients of w up to this order are made small, each against the orbit's own. The first
/// follows fronts, the second corners, and the third their delayed images.
constexpr int highest_legendre = 3;

/// Coefficients below so many tolerances are too small to be worth following.
constexpr double noise_tolerances = 1000;
/// The cost of doubling an interval, against that of missing a front by one interval.
constexpr double stiffness = 30;
/// The same for missing a switch, and for moving at all, which decides where the orbit has no features.
constexpr double pinning = 1e12;
constexpr double inertia = 1e-6;
/// The cost of missing an image by a period.
constexpr double image_pinning = 1e12;

/// Gives a Legendre coefficient of a polynomial from its values at the nodes.
PerNode<double> legendre_factors(const LobattoBasis& basis, int order) {
    PerNode<double> factors{};
    for (int j = 0; j <= basis.degree(); ++j) {
        const double x = 2 * basis.node(j) - 1;
        const std::array<double, highest_legendre> legendre{x, (3 * x * x - 1) / 2, (5 * x * x - 3) * x / 2};
        factors[j] = (2 * order + 1) * basis.weight(j) * legendre[order - 1];
    }
    return factors;
}

}  // namespace

MeshMotion::MeshMotion(const Mesh& mesh, const ConstVectorView& values, Matrix flow, const Vector& ranges,
                       double tolerance, std::vector<Image> images)
    : mesh_(mesh),
      flow_(std::move(flow)),
      variables_(static_cast<int>(ranges.size())),
      images_(std::move(images)) {
    int count = 0;
    for (int i = 0; i < mesh.intervals(); ++i) {
        shifts_.push_back(count);
        count += mesh.is_switch(i) ? 0 : 1;
    }
    for (int& shift : shifts_) shift %= count;
    normal_.reset(count);
    for (Matrix& each : coupling_)
        each.setZero(static_cast<Eigen::Index>(mesh.degree() + 1) * variables_, mesh.intervals());

    const Matrix nodes =
        values.head(static_cast<Eigen::Index>(mesh.size()) * variables_).reshaped(mesh.size(), variables_);
    PerNode<double> jump{-1};
    jump[mesh.degree()] = 1;
    for (int i = 0; i < mesh.intervals(); ++i) {
        if (!mesh.is_switch(i)) {
            fit_shape(i, nodes, ranges, noise_tolerances * tolerance);
            continue;
        }
        const Vector kink =
            (flow_.row(index_of(i, mesh.degree())) - flow_.row(index_of(i, 0))).head(variables_);
        const double width = std::min(mesh.width(mesh.wrapped(i - 1)), mesh.width(mesh.wrapped(i + 1)));
        const double size = (width * kink.cwiseQuotient(ranges)).squaredNorm();
        for (int variable = 0; size > 0 && variable < variables_; ++variable)
            add_square(i, variable, jump, pinning / (size * ranges[variable] * ranges[variable]));
    }
    std::erase_if(images_, [](const Image& image) { return image.point == 0; });
    for (const Image& image : images_) {
        for (const auto& [one, other] :
             {std::pair(image.point, image.source), std::pair(image.source, image.point)}) {
            normal_.add(shift_at(one), shift_at(one), image_pinning);
            normal_.add(shift_at(one), shift_at(other), -image_pinning);
        }
    }
    factors_.factor(normal_, std::numeric_limits<double>::min());
}

int MeshMotion::index_of(int interval, int node) const {
    const int index = interval * mesh_.degree() + node - 1;
    return index < 0 ? mesh_.size() - 1 : index;
}

void MeshMotion::add_square(int interval, int variable, const PerNode<double>& factors, double weight) {
    const int degree = mesh_.degree();
    std::array<double, 2> effects{};
    for (int j = 0; j <= degree; ++j) {
        const double effect = factors[j] * flow_(index_of(interval, j), variable);
        effects[0] += (1 - mesh_.basis().node(j)) * effect;
        effects[1] += mesh_.basis().node(j) * effect;
    }
    for (const int end : {0, 1}) {
        for (const int other : {0, 1})
            normal_.add(shift_at(interval + end), shift_at(interval + other),
                        weight * effects[end] * effects[other]);
        for (int j = 0; j <= degree; ++j)
            coupling_[end](variable * (degree + 1) + j, interval) += weight * effects[end] * factors[j];
    }
}

void MeshMotion::fit_shape(int interval, const Matrix& values, const Vector& ranges, double floor) {
    const double width = mesh_.width(interval);

    for (int order = 1; order <= std::min(highest_legendre, mesh_.degree() - 1); ++order) {
        const PerNode<double> factors = legendre_factors(mesh_.basis(), order);
        // The orbit's own coefficient, and how that changes over one interval.
        double size = floor * floor;
        for (int variable = 0; variable < variables_; ++variable) {
            Eigen::Vector2d own = Eigen::Vector2d::Zero();
            for (int j = 0; j <= mesh_.degree(); ++j) {
                const int node = index_of(interval, j);
                own += factors[j] * Eigen::Vector2d(values(node, variable), width * flow_(node, variable));
            }
            size += (own / ranges[variable]).squaredNorm();
        }
        for (int variable = 0; variable < variables_; ++variable)
            add_square(interval, variable, factors, 1 / (size * ranges[variable] * ranges[variable]));
    }
    for (const int end : {0, 1}) {
        normal_.add(shift_at(interval + end), shift_at(interval + end),
                    stiffness / (width * width) + inertia);
        normal_.add(shift_at(interval + end), shift_at(interval + 1 - end), -stiffness / (width * width));
    }
}

Vector MeshMotion::split(const ConstVectorView& change, const std::vector<double>& lags) const {
    const int degree = mesh_.degree();
    Vector shifts = Vector::Zero(normal_.rows);
    for (int i = 0; i < mesh_.intervals(); ++i) {
        for (int row = 0; row < coupling_[0].rows(); ++row) {
            const double value = change[row / (degree + 1) * mesh_.size() + index_of(i, row % (degree + 1))];
            for (const int end : {0, 1}) shifts[shift_at(i + end)] -= coupling_[end](row, i) * value;
        }
    }
    for (std::size_t k = 0; k < lags.size(); ++k) {
        shifts[shift_at(images_[k].point)] += image_pinning * lags[k];
        shifts[shift_at(images_[k].source)] -= image_pinning * lags[k];
    }
    factors_.solve(shifts.data());

    Vector result(flow_.size() + mesh_.intervals());
    auto moved = result.head(flow_.size()).reshaped(flow_.rows(), flow_.cols());
    moved = change.reshaped(flow_.rows(), flow_.cols());
    for (int i = 0; i < mesh_.intervals(); ++i) {
        const double first = shifts[shift_at(i)];
        const double stretch = result[flow_.size() + i] = shifts[shift_at(i + 1)] - first;
        for (int j = 1; j <= degree; ++j)
            moved.row(index_of(i, j)) +=
                (first + mesh_.basis().node(j) * stretch) * flow_.row(index_of(i, j));
    }
    // An accumulator starts from zero wherever the first point goes.
    for (Eigen::Index channel = variables_; channel < flow_.cols(); ++channel)
        moved.col(channel).array() -= shifts[shift_at(0)] * flow_(mesh_.size() - 1, channel);
    return result;
}

/// No row weighs an accumulator, since the metric does not.
Vector MeshMotion::pulled_back(const ConstVectorView& row) const {
    const int degree = mesh_.degree();
    Vector result = row.head(flow_.size());
    const Vector along = result.reshaped(flow_.rows(), flow_.cols()).cwiseProduct(flow_).rowwise().sum();
    Vector pulls = Vector::Zero(normal_.rows);
    for (int i = 0; i < mesh_.intervals(); ++i) {
        double stretching = row[flow_.size() + i];
        for (int j = 1; j <= degree; ++j) {
            pulls[shift_at(i)] += along[index_of(i, j)];
            stretching += mesh_.basis().node(j) * along[index_of(i, j)];
        }
        if (mesh_.is_switch(i)) continue;
        pulls[shift_at(i)] -= stretching;
        pulls[shift_at(i + 1)] += stretching;
    }
    factors_.solve(pulls.data());
    for (int i = 0; i < mesh_.intervals(); ++i) {
        for (int entry = 0; entry < coupling_[0].rows(); ++entry) {
            result[entry / (degree + 1) * mesh_.size() + index_of(i, entry % (degree + 1))] -=
                coupling_[0](entry, i) * pulls[shift_at(i)] + coupling_[1](entry, i) * pulls[shift_at(i + 1)];
        }
    }
    return result;
}

}  // namespace tarry
