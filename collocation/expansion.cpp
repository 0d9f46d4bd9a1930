#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/expansion.hpp>
#include <tarry/core/expression/evaluator.hpp>

#include <bit>
#include <map>

namespace tarry {
namespace {

/// Where a tape reads: a time s after the `origin`.
struct Reading {
    const PeriodicTrajectory::Place& place;
    const Batch& origin;
    const Batch& s;
};

/// Derivative number `order` of a term with respect to s.
ComplexBatch term_derivative(const ExpansionTerm& term, const Reading& reading, int channel, int order) {
    const FloquetFunction& function = *term.function;
    const auto& [place, origin, s] = reading;
    if (term.power == 0) {
        const ComplexBatch value = function.at(place, channel, term.derivative + order);
        return term.factor == 1.0 ? value : ComplexBatch(term.factor * value);
    }
    ComplexBatch sum = ComplexBatch::Zero();
    if (order < term.power && (s == 0).all()) return sum;
    double factor = 1;  // the binomial coefficient, times that from the derivatives of the power
    for (int k = 0; k <= std::min(order, term.power); ++k) {
        const int left = term.power - k;
        const Batch weights = factor * power_by_squaring(s, left);
        sum += weights * function.at(place, channel, term.derivative + order - k);
        factor *= left * (order - k) / (k + 1.0);
    }
    if (term.power == 1 && term.derivative == 0 && order < 3) {
        // An accumulator has gained at the rate of each moment, so its part drift * (t + s) is integrated
        // over s.
        const std::array<Batch, 3> excess{s * (origin + s / 2), origin + s, Batch::Ones()};
        sum -= function.drift(channel) * excess[order];
    }
    return term.factor * sum;
}

/// They may differ in their infinitesimals.
bool are_alike(const ExpansionTerm& one, const ExpansionTerm& other) {
    return one.function == other.function && one.factor == other.factor && one.power == other.power &&
           one.derivative == other.derivative;
}

/// The perturbed orbit as a tape reads it, from a batch of times on the mesh.
class ExpandedTrajectory {
public:
    ExpandedTrajectory(PeriodicTrajectory& locator, int order, const std::vector<ExpansionTerm>& terms,
                       std::size_t places)
        : locator_(locator), order_(order), terms_(terms), shifts_(places) {}

    /// Each scaled time is the sum of a start and an offset.
    void set_origins(const Batch& starts, const Batch& offsets, double period) {
        locator_.set_origins(starts, offsets);
        origin_ = period * (starts + offsets);
    }

    void locate(int index, const TaylorBatch& time) {
        shifts_[index] = time;
        locator_.locate(index, time.base());
        if (!locator_.place(index).weights[0].allFinite())
            throw Failure("a delay has no value beside the orbit");
    }

    /// By Horner's rule in the infinitesimal part of the time.
    [[nodiscard]] TaylorBatch read(int index, int channel, int order) const {
        const TaylorBatch& shift = shifts_[index];
        const int highest = shift.is_constant() ? 0 : order_;
        TaylorBatch sum;
        for (int k = highest; k >= 0; --k) {
            if (k < highest) sum = sum * shift.change(Batch::Constant(1.0 / (k + 1)));
            const ExpansionTerm* last = nullptr;
            ComplexBatch value;
            for (const ExpansionTerm& term : terms_) {
                if (k > 0 && k + std::popcount(term.infinitesimals) > order_) continue;
                if (last == nullptr || !are_alike(term, *last))
                    value = term_derivative(term, reading(index), channel, order + k);
                sum.add(term.infinitesimals, value);
                last = &term;
            }
        }
        return sum;
    }

    /// The part of the slope at a fixed time that has these infinitesimals.
    [[nodiscard]] ComplexBatch part_of_slope(int index, int channel, unsigned infinitesimals) const {
        ComplexBatch sum = ComplexBatch::Zero();
        for (const ExpansionTerm& term : terms_) {
            if (term.infinitesimals == infinitesimals)
                sum += term_derivative(term, reading(index), channel, 1);
        }
        return sum;
    }

private:
    [[nodiscard]] Reading reading(int index) const {
        return {locator_.place(index), origin_, shifts_[index].base()};
    }

    PeriodicTrajectory& locator_;
    int order_;
    const std::vector<ExpansionTerm>& terms_;
    Batch origin_ = Batch::Zero();
    std::vector<TaylorBatch> shifts_;  ///< for each place
};

/// Notes the outcome of each comparison that the perturbation reaches, and fails if one changes.
void require_one_side(const Tape& tape, std::span<const TaylorBatch> slots, std::map<int, double>& sides) {
    for (int slot = tape.fixed; slot < std::ssize(slots); ++slot) {
        const Instruction& instruction = tape.instructions[slot];
        const bool compares = instruction.op == Op::less;
        if (!compares && !instruction.finds_piece) continue;
        if (slots[instruction.args[0]].is_constant() &&
            (!compares || slots[instruction.args[1]].is_constant()))
            continue;
        const Batch& outcomes = slots[slot].base();
        if ((outcomes != sides.try_emplace(slot, outcomes[0]).first->second).any())
            throw Failure("the orbit passes a corner of the equations");
    }
}

}  // namespace

FloquetFunction::FloquetFunction(const Mesh& mesh, const Field& field, double period,
                                 const ComplexVector& values, Complex multiplier)
    : mesh_(&mesh),
      nodes_(mesh.degree() + 1),
      period_(period),
      multiplier_(multiplier),
      gains_(ComplexVector::Zero(field.channels)) {
    Eigen::MatrixXcd& table =
        derivatives_.emplace_back(static_cast<Eigen::Index>(mesh.intervals()) * nodes_, field.channels);
    for (Eigen::Index channel = 0; channel < field.channels; ++channel) {
        const auto own = values.segment(channel * mesh.size(), mesh.size());
        const Complex last = own[mesh.size() - 1];
        const bool accumulates = channel >= field.variables;
        // An accumulator is stored from 0, and a level can be added that makes it multiply like the rest.
        const Complex level = accumulates && multiplier != 1.0 ? last / (multiplier - 1.0) : 0;
        if (accumulates && multiplier == 1.0) gains_[channel] = last;
        table(0, channel) = level + (accumulates ? 0 : last / multiplier);
        for (Eigen::Index row = 0, node = 0; row < table.rows(); row += nodes_) {
            if (row > 0) table(row, channel) = table(row - 1, channel);
            for (int j = 1; j < nodes_; ++j) table(row + j, channel) = level + own[node++];
        }
    }
}

void FloquetFunction::add_derivative() const {
    Eigen::MatrixXcd table = derivatives_.back();
    for (Eigen::Index channel = 0; channel < table.cols(); ++channel) {
        for (int i = 0; i < mesh_->intervals(); ++i) {
            Complex* const own = &table(static_cast<Eigen::Index>(i) * nodes_, channel);
            const double rate = 1 / (period_ * mesh_->width(i));
            PerNode<Complex> changes;
            for (int j = 1; j < nodes_; ++j) changes[j] = rate * (own[j] - own[0]);
            for (int node = 0; node < nodes_; ++node) {
                Complex slope = 0;
                for (int j = 1; j < nodes_; ++j) slope += mesh_->basis().slope_at_node(node, j) * changes[j];
                own[node] = slope;
            }
        }
    }
    derivatives_.push_back(std::move(table));
}

ComplexBatch FloquetFunction::at(const PeriodicTrajectory::Place& place, int channel, int order) const {
    if (order > most_derivatives) throw Failure("the orbit's polynomials have too few derivatives");
    while (order >= std::ssize(derivatives_)) add_derivative();
    const Complex* const table = &derivatives_[order](0, channel);
    ComplexBatch values;
    with_degree(mesh_->degree(), [&](auto degree) {
        for (int lane = 0; lane < batch_width; ++lane) {
            const Complex* const nodes =
                table + static_cast<std::ptrdiff_t>(place.interval[lane]) * (degree + 1);
            Complex sum = 0;
            for (int j = 0; j <= degree; ++j) sum += place.weights[j][lane] * nodes[j];
            values[lane] = sum;
        }
    });
    if (std::ranges::count(place.periods, 0) == batch_width) return values;
    for (int lane = 0; const int periods : place.periods) {
        Complex& value = values[lane++];
        // Multipliers lie on the unit circle.
        for (int period = 0; period < std::abs(periods); ++period)
            value *= periods < 0 ? std::conj(multiplier_) : multiplier_;
        if (order == 0) value += static_cast<double>(periods) * gains_[channel];
    }
    return values;
}

OrbitExpansion::OrbitExpansion(const Field& field, const Mesh& mesh, const ConstVectorView& values,
                               double period, std::vector<double> parameters, int forcing_periods)
    : field_(field),
      mesh_(mesh),
      period_(period),
      parameters_(std::move(parameters)),
      forcing_periods_(forcing_periods),
      orbit_(function(values.cast<Complex>(), 1)) {
    locator_.set(mesh, values, field.channels, field.variables, period);
}

ComplexVector OrbitExpansion::residual(int order, std::vector<ExpansionTerm> terms) const {
    std::erase_if(terms, [](const ExpansionTerm& term) { return term.factor == 0.0; });
    terms.push_back({0, &orbit_});
    const unsigned all = (1U << static_cast<unsigned>(order)) - 1;
    const Tape& tape = field_.values;
    const auto present = static_cast<int>(tape.places.size());
    ExpandedTrajectory trajectory(locator_, order, terms, tape.places.size() + 1);
    Evaluator<TaylorBatch> rates(tape);
    std::vector<TaylorBatch> thresholds(tape.loops);
    std::map<int, double> sides;
    Eigen::MatrixXcd found(mesh_.size(), field_.channels);
    for (int first = 0; first < mesh_.size(); first += batch_width) {
        const int count = std::min(batch_width, mesh_.size() - first);
        Batch starts;
        Batch offsets;
        for (int lane = 0; lane < batch_width; ++lane) {
            const int point = first + std::min(lane, count - 1);
            const int interval = point / mesh_.degree();
            starts[lane] = mesh_.points()[interval];
            offsets[lane] = mesh_.width(interval) * mesh_.collocation_nodes()[point % mesh_.degree()];
        }
        trajectory.set_origins(starts, offsets, period_);
        if (first == 0 || field_.is_forced) {
            rates.bind([&](int index) {
                if (index < std::ssize(parameters_)) return TaylorBatch(Batch::Constant(parameters_[index]));
                return TaylorBatch(forcing_periods_ * (starts + offsets - Mesh::switch_width / 2));
            });
        }
        rates.run(trajectory, TaylorBatch(), thresholds);
        require_one_side(tape, rates.slots(), sides);
        trajectory.locate(present, TaylorBatch());
        for (int channel = 0; channel < field_.channels; ++channel) {
            ComplexBatch defect = -rates[channel].coefficient(all);
            if (!field_.is_algebraic(channel))
                defect = period_ * (trajectory.part_of_slope(present, channel, all) + defect);
            found.col(channel).segment(first, count) = defect.head(count);
        }
    }
    return found.reshaped();
}

}  // namespace tarry
