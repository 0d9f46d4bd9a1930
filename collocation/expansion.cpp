#include <tarry/collocation/expansion.hpp>
#include <tarry/core/expression/evaluator.hpp>

#include <bit>
#include <map>

namespace tarry {
namespace {

/// Derivative number `order` of a term with respect to s.
Complex term_derivative(const ExpansionTerm& term, const FloquetFunction::Place& place, int channel, double s,
                        int order) {
    const FloquetFunction& function = *term.function;
    if (term.power == 0) return term.factor * function.at(place, channel, term.derivative + order);
    if (s == 0 && order < term.power) return 0;
    Complex sum = 0;
    double factor = 1;  // the binomial coefficient, times that from the derivatives of the power
    for (int k = 0; k <= std::min(order, term.power); ++k) {
        const int left = term.power - k;
        sum += factor * (left == 0 ? 1 : (left == 1 ? s : s * s)) *
               function.at(place, channel, term.derivative + order - k);
        factor *= left * (order - k) / (k + 1.0);
    }
    if (term.power == 1 && term.derivative == 0 && order < 3) {
        // An accumulator has gained at the rate of each moment, so its part drift * (t + s) is integrated
        // over s.
        const std::array excess{s * (place.time - s / 2), place.time, 1.0};
        sum -= function.drift(channel) * excess[order];
    }
    return term.factor * sum;
}

/// They may differ in their infinitesimals.
bool are_alike(const ExpansionTerm& one, const ExpansionTerm& other) {
    return one.function == other.function && one.factor == other.factor && one.power == other.power &&
           one.derivative == other.derivative;
}

/// The perturbed orbit as a tape reads it, from one time on the mesh.
template <int Order>
class ExpandedTrajectory {
public:
    using Number = Taylor<Order>;

    ExpandedTrajectory(const Mesh& mesh, double period, const std::vector<ExpansionTerm>& terms,
                       std::size_t places)
        : mesh_(mesh), period_(period), terms_(terms), places_(places) {}

    void locate(int index, const Number& time) {
        auto& [place, shift] = places_[index];
        shift = time;
        const double x = origin + time.base() / period_;
        if (!(std::abs(x) < 1e6)) throw Failure("a delay has no value beside the orbit");
        place.periods = static_cast<int>(std::floor(x));
        place.time = x * period_;
        place.interval = mesh_.interval_of(x - place.periods, place.interval);
        mesh_.basis().values(
            (x - place.periods - mesh_.points()[place.interval]) / mesh_.width(place.interval),
            place.weights);
    }

    /// By Horner's rule in the infinitesimal part of the time.
    [[nodiscard]] Number read(int index, int channel, int order) const {
        const auto& [place, shift] = places_[index];
        const int highest = shift.is_constant() ? 0 : Order;
        Number sum;
        for (int k = highest; k >= 0; --k) {
            if (k < highest) sum = (1.0 / (k + 1)) * (sum * shift.change());
            const ExpansionTerm* last = nullptr;
            Complex value;
            for (const ExpansionTerm& term : terms_) {
                if (k > 0 && k + std::popcount(term.infinitesimals) > Order) continue;
                if (last == nullptr || !are_alike(term, *last))
                    value = term_derivative(term, place, channel, shift.base(), order + k);
                sum.coefficients[term.infinitesimals] += value;
                last = &term;
            }
        }
        return sum;
    }

    /// The part of the slope at a fixed time that has all the infinitesimals.
    [[nodiscard]] Complex last_of_slope(int index, int channel) const {
        const auto& [place, shift] = places_[index];
        Complex sum = 0;
        for (const ExpansionTerm& term : terms_) {
            if (term.infinitesimals + 1 == Number::size)
                sum += term_derivative(term, place, channel, shift.base(), 1);
        }
        return sum;
    }

    double origin = 0;  ///< in periods

private:
    const Mesh& mesh_;
    double period_;
    const std::vector<ExpansionTerm>& terms_;
    std::vector<std::pair<FloquetFunction::Place, Number>> places_;
};

/// Notes the outcome of each comparison that the perturbation reaches, and fails if one changes.
template <class Number>
void require_one_side(const Tape& tape, std::span<const Number> slots, std::map<int, double>& sides) {
    for (int slot = tape.fixed; slot < std::ssize(slots); ++slot) {
        const Instruction& instruction = tape.instructions[slot];
        const bool compares = instruction.op == Op::less;
        if (!compares && !instruction.finds_piece) continue;
        if (slots[instruction.args[0]].is_constant() &&
            (!compares || slots[instruction.args[1]].is_constant()))
            continue;
        if (sides.try_emplace(slot, slots[slot].base()).first->second != slots[slot].base())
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

Complex FloquetFunction::at(const Place& place, int channel, int order) const {
    if (order > most_derivatives) throw Failure("the orbit's polynomials have too few derivatives");
    while (order >= std::ssize(derivatives_)) add_derivative();
    const Complex* nodes = &derivatives_[order](static_cast<Eigen::Index>(place.interval) * nodes_, channel);
    Complex sum = 0;
    for (int j = 0; j < nodes_; ++j) sum += place.weights[j] * nodes[j];
    // Multipliers lie on the unit circle.
    for (int period = 0; period < std::abs(place.periods); ++period)
        sum *= place.periods < 0 ? std::conj(multiplier_) : multiplier_;
    return order == 0 ? sum + static_cast<double>(place.periods) * gains_[channel] : sum;
}

OrbitExpansion::OrbitExpansion(const Field& field, const Mesh& mesh, const ConstVectorView& values,
                               double period, std::vector<double> parameters, int forcing_periods)
    : field_(field),
      mesh_(mesh),
      period_(period),
      parameters_(std::move(parameters)),
      forcing_periods_(forcing_periods),
      orbit_(function(values.cast<Complex>(), 1)) {}

template <int Order>
ComplexVector OrbitExpansion::residual(const std::vector<ExpansionTerm>& terms) const {
    using Number = Taylor<Order>;
    const Tape& tape = field_.values;
    const auto present = static_cast<int>(tape.places.size());
    ExpandedTrajectory<Order> trajectory(mesh_, period_, terms, tape.places.size() + 1);
    Evaluator<Number> rates(tape);
    std::vector<Number> thresholds(tape.loops);
    std::map<int, double> sides;
    ComplexVector found(static_cast<Eigen::Index>(mesh_.size()) * field_.channels);
    for (int point = 0; point < mesh_.size(); ++point) {
        const int interval = point / mesh_.degree();
        trajectory.origin = mesh_.points()[interval] +
                            mesh_.width(interval) * mesh_.collocation_nodes()[point % mesh_.degree()];
        if (point == 0 || field_.is_forced) {
            rates.bind([&](int index) {
                return Number::constant(index < std::ssize(parameters_)
                                            ? parameters_[index]
                                            : forcing_periods_ *
                                                  (trajectory.origin - Mesh::switch_width / 2));
            });
        }
        rates.run(trajectory, Number(), thresholds);
        require_one_side(tape, rates.slots(), sides);
        trajectory.locate(present, Number());
        for (int channel = 0; channel < field_.channels; ++channel) {
            const Complex rate = rates[channel].coefficients.back();
            found[static_cast<Eigen::Index>(channel) * mesh_.size() + point] =
                field_.is_algebraic(channel) ? -rate
                                             : period_ * (trajectory.last_of_slope(present, channel) - rate);
        }
    }
    return found;
}

ComplexVector OrbitExpansion::residual(int order, std::vector<ExpansionTerm> terms) const {
    std::erase_if(terms, [](const ExpansionTerm& term) { return term.factor == 0.0; });
    terms.push_back({0, &orbit_});
    // A term of the first order is read as one of the second, which spares the compiler a third kind of
    // number.
    for (ExpansionTerm& term : terms) term.infinitesimals *= order == 1 ? 3 : 1;
    return order == 3 ? residual<3>(terms) : residual<2>(terms);
}

}  // namespace tarry
