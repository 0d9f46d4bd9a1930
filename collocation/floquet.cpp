#include <tarry/collocation/floquet.hpp>
#include <tarry/core/algebra/arnoldi.hpp>

#include <algorithm>
#include <numbers>

namespace tarry {
namespace {

/// Rounding disturbs every eigenvalue by 1e-16 of the largest, so a piece of the period grows no more.
constexpr double max_growth = 1e6;
constexpr int max_pieces = 24;

/// The period cut into pieces. A state is the history at each cut, and the operator carries each to the
/// next cut. Its eigenvalues are all the roots, of order `pieces`, of the multipliers.
class Monodromy {
public:
    Monodromy(Sweep& sweep, const Matrix& rates, const Vector& scales, int pieces)
        : sweep_(sweep), scales_(scales) {
        const Mesh& mesh = *sweep.orbit().mesh;
        for (int k = 0; k < pieces; ++k) {
            const int interval =
                std::clamp(mesh.interval_of(static_cast<double>(k) / pieces, 0),
                           k == 0 ? 0 : cuts_.back().interval + 1, mesh.intervals() - pieces + k);
            const int first = sweep.orbit().earliest_node(interval);
            Cut cut{interval, first, interval * mesh.degree() - first + 1, size_};
            for (int node = first; node < first + cut.nodes; ++node) {
                const int periodic = ((node - 1) % mesh.size() + mesh.size()) % mesh.size();
                sweep.nodes(node, 1) = rates.row(periodic);
            }
            cut.flow.resize(cut.nodes * scales.size());
            take(first, cut.nodes, cut.flow);
            size_ += cut.flow.size();
            cuts_.push_back(std::move(cut));
        }
    }

    [[nodiscard]] Eigen::Index size() const { return size_; }

    /// With `quotient`, the direction of the flow is removed, and with it the trivial multiplier.
    void apply(const ConstVectorView& in, VectorView& out, bool quotient) {
        const Mesh& mesh = *sweep_.orbit().mesh;
        for (std::size_t k = 0; k < cuts_.size(); ++k) {
            const bool last = k + 1 == cuts_.size();
            const Cut& from = cuts_[k];
            const Cut& to = cuts_[last ? 0 : k + 1];
            sweep_.nodes(from.first, from.nodes) =
                Eigen::Map<const Matrix>(in.data() + from.offset, from.nodes, scales_.size()) *
                scales_.asDiagonal();
            sweep_.run(from.interval, last ? mesh.intervals() : to.interval);
            auto image = out.segment(to.offset, to.flow.size());
            take(to.first + (last ? mesh.size() : 0), to.nodes, image);
            if (quotient) image -= image.dot(to.flow) / to.flow.squaredNorm() * to.flow;
        }
    }

    /// How much the flow grows in a period. Only with one piece.
    double growth_of_flow() {
        const Vector& flow = cuts_.front().flow;
        Vector image(size_);
        VectorView view(image);
        apply(flow, view, false);
        return image.dot(flow) / flow.squaredNorm();
    }

private:
    struct Cut {
        int interval;
        int first;  ///< node of the history
        int nodes;
        Eigen::Index offset;
        Vector flow;
    };

    /// A constant added to an accumulator changes nothing. Taking it away avoids a false multiplier 1.
    void take(int first, int count, VectorView history) {
        Eigen::Map<Matrix> channels(history.data(), count, scales_.size());
        channels = sweep_.nodes(first, count) * scales_.cwiseInverse().asDiagonal();
        for (Eigen::Index channel = sweep_.orbit().field->variables; channel < scales_.size(); ++channel) {
            channels.col(channel).array() -= +channels(count - 1, channel);
        }
    }

    Sweep& sweep_;
    const Vector& scales_;
    std::vector<Cut> cuts_;
    Eigen::Index size_ = 0;
};

/// One multiplier for each set of `pieces` roots: that from the root nearest the positive real axis.
std::vector<Complex> raised(const std::vector<Complex>& roots, int pieces) {
    if (pieces == 1) return roots;
    constexpr double real_within = 1e-6;
    std::vector<Complex> values;
    for (const Complex root : roots) {
        const double turn = std::arg(root) * pieces;
        if (root.imag() < 0 || turn > std::numbers::pi + real_within) continue;
        const double modulus = std::pow(std::abs(root), pieces);
        if (root.imag() == 0 || turn > std::numbers::pi - real_within) {
            values.emplace_back(root.imag() == 0 ? modulus : -modulus);
        } else {
            values.insert(values.end(), {std::polar(modulus, turn), std::polar(modulus, -turn)});
        }
    }
    return values;
}

int count_above(std::span<const Complex> values, double modulus) {
    return static_cast<int>(
        std::count_if(values.begin(), values.end(), [&](Complex z) { return std::abs(z) > modulus; }));
}

std::vector<Complex> leading(Monodromy& monodromy, int pieces, bool quotient, int count, bool may_repeat) {
    const Operator apply = [&](const ConstVectorView& in, VectorView out) {
        monodromy.apply(in, out, quotient);
    };
    ArnoldiRequest request{.count = count * pieces, .tolerance = 1e-10, .unit = 1};
    if (may_repeat) request.repeats_above = std::pow(0.02, 1.0 / pieces);
    return raised(dominant_eigenvalues(apply, monodromy.size(), request), pieces);
}

int pieces_for(std::span<const Complex> values, int intervals) {
    if (values.empty() || std::abs(values.front()) <= max_growth) return 1;
    const double needed = std::ceil(std::log(std::abs(values.front())) / std::log(max_growth / 100));
    return static_cast<int>(std::min<double>({needed, max_pieces, 1.0 * intervals}));
}

}  // namespace

Multipliers floquet_multipliers(Sweep& sweep, const Matrix& rates, const Vector& scales,
                                std::span<const Complex> nearby) {
    const Field& field = *sweep.orbit().field;
    const int intervals = sweep.orbit().mesh->intervals();
    // Only a symmetry makes multipliers repeat, and it takes three variables to have one that does.
    const bool may_repeat = field.variables >= 3;
    int pieces = pieces_for(nearby, intervals);
    int count = count_above(nearby, 1) + Multipliers::stable_sought;
    for (;;) {
        Monodromy monodromy(sweep, rates, scales, pieces);
        Multipliers found{leading(monodromy, pieces, true, count, may_repeat)};
        auto& values = found.values;
        if (const int needed = pieces_for(values, intervals); needed > pieces) {
            pieces = needed;
            continue;
        }
        if (const int above = count_above(values, 1); above + 2 > count) {
            count = std::max(2 * above, above + Multipliers::stable_sought);
            continue;
        }

        // An unstable orbit magnifies the small error of its own slope, so there we ask the whole operator.
        if (pieces == 1 && count_above(values, 10) == 0) {
            found.trivial = monodromy.growth_of_flow();
        } else {
            const auto whole = leading(monodromy, pieces, false, count + 1, false);
            const auto nearer = [](Complex a, Complex b) { return std::abs(a - 1.0) < std::abs(b - 1.0); };
            found.trivial = whole.empty() ? 0 : std::min_element(whole.begin(), whole.end(), nearer)->real();
        }
        found.unstable = count_above(values, 1 + std::clamp(10 * std::abs(found.trivial - 1), 1e-8, 1e-4));

        // With no delay there are only so many multipliers, and the rest of the list is what was removed.
        auto kept = static_cast<std::size_t>(found.unstable + Multipliers::stable_sought);
        if (sweep.earliest() == 0) kept = std::min<std::size_t>(kept, field.variables - 1);
        if (kept > 0 && kept < values.size() && values[kept - 1].imag() > 0) ++kept;
        if (kept < values.size()) values.resize(kept);
        return found;
    }
}

}  // namespace tarry
