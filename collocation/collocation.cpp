#include <tarry/collocation/collocation.hpp>
#include <tarry/collocation/degree.hpp>
#include <tarry/collocation/essential_growth.hpp>
#include <tarry/core/model/forcing.hpp>
#include <tarry/core/model/frames/frame.hpp>
#include <tarry/core/model/switches.hpp>

#include <limits>

namespace tarry {
namespace {

/// The rates jump at a switch if they change by more than this part of their largest values.
constexpr double least_jump = 1e-8;
/// Less damping than this is not worth its factors.
constexpr double least_damping = 0.2;

Lowering for_orbits(Lowering how) {
    how.for_orbits = true;
    return how;
}

/// The frequency of a moving frame is an unknown, and stands before the free parameters.
std::vector<int> with_frequency(std::vector<int> free_parameters, const Model& model, const Lowering& how) {
    if (how.moves && frame_of(model) != nullptr)
        free_parameters.insert(free_parameters.begin(), static_cast<int>(model.parameters().size()));
    return free_parameters;
}

/// The defect u' - period * f is nearly a Legendre polynomial, whose extrema are the nodes. The error is its
/// integral, which is at most about this much of its height times the width.
double integral_of_legendre(int degree) {
    return 0.5 / (degree * std::sqrt(degree));
}

}  // namespace

Collocation::Collocation(const Model& model, const std::vector<int>& free_parameters, const Lowering& how,
                         Mesh mesh)
    : model_(model),
      field_(model, with_frequency(free_parameters, model, how), for_orbits(how)),
      mesh_(std::move(mesh)),
      free_parameters_(static_cast<int>(free_parameters.size()) + (field_.moves ? 1 : 0)),
      linear_(field_.linear),
      values_(field_.values),
      switch_values_(field_.switching),
      linearised_{&field_, &mesh_} {
    trajectory_.set_turns(field_.turns);
    for (const auto& term : field_.terms) {
        if (term_places_.empty() || term_places_.back() != term.place) term_places_.push_back(term.place);
        if (term.order > 0 && (slope_places_.empty() || slope_places_.back() != term.place))
            slope_places_.push_back(term.place);
    }
    set_mesh(mesh_);
}

void Collocation::set_mesh(Mesh mesh) {
    mesh_ = std::move(mesh);
    if (!field_.algebraic.empty()) mesh_.lean();
    const Eigen::Index points = mesh_.size();
    const int places = field_.stencils();
    if (field_.has_leading_terms()) linearised_.lags.setZero(points, std::ssize(field_.linear.places));
    // Those of a mesh that has only moved are still good guesses.
    if (points != linearised_.coefficients.rows())
        thresholds_.assign((points / batch_width + 1) * field_.linear.loops, Batch::Zero());
    residual_.resize(size());
    linearised_.first_nodes.setConstant(points, places, mesh_.size());
    linearised_.weights.resize(points * (mesh_.degree() + 1), places);
    linearised_.coefficients.resize(points, std::ssize(field_.terms));
    linearised_.columns.resize(size(), 1 + free_parameters_);
    open_at(0);
}

void Collocation::open_at(int interval) {
    std::vector<double> nodes;
    for (int j = 1; j <= mesh_.degree(); ++j) nodes.push_back(mesh_.basis().node(j));
    collocation_times_ = times_at(mesh_.collocation_nodes(), interval);
    node_times_ = times_at(nodes, interval);
}

Collocation::Times Collocation::times_at(std::span<const double> fractions, int opening) const {
    Times times{Vector(mesh_.size()), Vector(mesh_.size())};
    for (int i = 0, next = 0; i < mesh_.intervals(); ++i) {
        for (const double fraction : fractions) {
            times.starts[next] = mesh_.points()[std::max(i, opening)];
            times.offsets[next++] = i < opening ? 0 : fraction * mesh_.width(i);
        }
    }
    return times;
}

void Collocation::set_orbit(const ConstVectorView& values, double period,
                            const std::vector<double>& parameters) {
    parameters_ = parameters;
    trajectory_.set(mesh_, values, field_.channels, field_.variables, period);
    if (field_.is_forced)
        forcing_periods_ = std::round(period / forcing_period_at(model_.equations(), parameters));
}

template <class Collect>
bool Collocation::run(Evaluator<Batch>& evaluator, const Times& times, std::vector<Batch>* memory,
                      Collect collect) {
    const auto size = static_cast<int>(times.starts.size());
    const auto parameters = static_cast<int>(parameters_.size());
    const auto loops = static_cast<std::size_t>(field_.linear.loops);
    for (int first = 0; first < size; first += batch_width) {
        const int count = std::min(batch_width, size - first);
        const auto batch_of = [&](const auto& all) {
            Batch batch = Batch::Constant(all[first + count - 1]);
            batch.head(count) = all.segment(first, count);
            return batch;
        };
        if (first == 0 || times.settings.size() > 0 || field_.is_forced) {
            evaluator.bind([&](int index) -> Batch {
                if (index < parameters) return Batch::Constant(parameters_[index]);
                if (!field_.is_forced) return batch_of(times.settings.col(index - parameters));
                // A jump of the forcing then falls in the middle of the switch that begins at it.
                return forcing_periods_ *
                       (batch_of(times.starts) + batch_of(times.offsets) - Mesh::switch_width / 2);
            });
        }
        trajectory_.set_origins(batch_of(times.starts), batch_of(times.offsets));
        evaluator.run(trajectory_, Batch::Zero(),
                      memory == nullptr ? std::span<Batch>()
                                        : std::span(*memory).subspan(first / batch_width * loops, loops));
        if (!collect(first, count)) return false;
    }
    return true;
}

Matrix Collocation::outputs_at(Evaluator<Batch>& evaluator, const Vector& times, int outputs,
                               Matrix settings) {
    Matrix values(times.size(), outputs);
    run(evaluator, {times, Vector::Zero(times.size()), std::move(settings)}, nullptr,
        [&](int first, int count) {
            for (int k = 0; k < outputs; ++k) values.col(k).segment(first, count) = evaluator[k].head(count);
            return true;
        });
    return values;
}

SwitchFunctions Collocation::switch_functions() {
    return [this](const Vector& times) {
        return outputs_at(switch_values_, times, static_cast<int>(field_.switches.size()));
    };
}

std::vector<double> Collocation::loose_switches(const ConstVectorView& values, double period,
                                                const std::vector<double>& parameters) {
    const auto switches = static_cast<int>(field_.switches.size());
    if (switches == 0) return {};
    set_orbit(values, period, parameters);
    Eigen::RowVectorXd natural = Eigen::RowVectorXd::Zero(SwitchSettings::count(switches));
    for (int k = 0; k < switches; ++k)
        natural[SwitchSettings::before(k)] = natural[SwitchSettings::after(k)] = SwitchSettings::natural;
    std::vector<double> times;
    Eigen::ArrayXd largest;
    for (const auto& [time, which] : loose_crossings(mesh_, switch_functions())) {
        if (largest.size() == 0) {
            const Matrix all =
                outputs_at(values_, mesh_.nodes(), field_.channels, natural.replicate(mesh_.size(), 1));
            largest = all.cwiseAbs().colwise().maxCoeff();
        }
        Matrix sides = natural.replicate(2, 1);
        sides.col(SwitchSettings::before(which)) << 0, 1;
        const Matrix rates = outputs_at(values_, Vector::Constant(2, time), field_.channels, sides);
        if (((rates.row(1) - rates.row(0)).transpose().array().abs() > least_jump * largest).any())
            times.push_back(time);
    }
    return times;
}

Vector Collocation::with_accumulators(const Vector& variables, double period,
                                      const std::vector<double>& parameters) {
    Vector values = Vector::Zero(size());
    values.head(variables.size()) = variables;
    // The rate at the Gauss points is the slope there, which fixes the rise over each interval.
    const int degree = mesh_.degree();
    Matrix slopes(degree, degree);
    for (int c = 0; c < degree; ++c)
        slopes.row(c) = Eigen::Map<const Vector>(&mesh_.gauss_slopes()[c][1], degree);
    SparseLu<double> integration;
    integration.factor(Sparse<double>::of(slopes));

    for (Eigen::Index channel = field_.variables; const Tape& tape : field_.accumulators) {
        set_orbit(values, period, parameters);
        auto own = values.segment(channel++ * mesh_.size(), mesh_.size());
        Evaluator<Batch> rate(tape);
        run(rate, collocation_times_, nullptr, [&](int first, int count) {
            own.segment(first, count) = rate[0].head(count);
            return true;
        });
        double start = 0;
        for (int i = 0; i < mesh_.intervals(); ++i) {
            auto nodes = own.segment(static_cast<Eigen::Index>(i) * degree, degree);
            integration.solve(nodes.data());
            nodes = start + period * mesh_.width(i) * nodes.array();
            start = nodes[degree - 1];
        }
    }
    return values;
}

bool Collocation::evaluate(const ConstVectorView& values, double period,
                           const std::vector<double>& parameters) {
    if (!(period > 0)) {
        fault_ = {"the period is not positive"};
        return false;
    }
    linearised_.period = period_ = period;
    set_orbit(values, period, parameters);
    shortest_delays_.setConstant(std::ssize(field_.linear.places), std::numeric_limits<double>::infinity());
    if (!field_.switches.empty()) {
        if (auto fault = switching_.follow(field_, mesh_, switch_functions())) {
            fault_ = std::move(*fault);
            return false;
        }
        collocation_times_.settings = switching_.at_collocation_points(mesh_);
        node_times_.settings = switching_.at_nodes(mesh_);
    }
    const bool defined = run(linear_, collocation_times_, &thresholds_, [&](int first, int count) {
        if (auto cause = undefined(linear_, static_cast<int>(field_.linear.outputs.size()))) {
            fault_ = {std::move(*cause)};
            return false;
        }
        collect_rates(first, count);
        collect_slope_places(first, count);
        return collect_places(first, count);
    });
    if (!defined) return false;
    add_slopes();
    drop_idle_places();
    return true;
}

std::optional<std::string> Collocation::undefined(const Evaluator<Batch>& evaluator, int outputs) const {
    for (int i = 0; i < field_.thresholds; ++i) {
        const double slowest = evaluator[field_.speed(i)].minCoeff();
        if (slowest <= 0) return field_.stalled(i, slowest);
    }
    for (int output = 0; output < outputs; ++output) {
        if (std::isfinite(evaluator[output].sum())) continue;
        int lane = 0;
        while (lane + 1 < batch_width && std::isfinite(evaluator[output][lane])) ++lane;
        return evaluator.explain(field_.graph, output, lane);
    }
    return std::nullopt;
}

/// The equations are u' - period * f = 0, and f reads at scaled times x + time / period. A neutral term
/// reads u' / period.
void Collocation::collect_rates(int first, int count) {
    const auto output = [&](int index) { return linear_[index].head(count); };
    for (int row = 0; row < field_.channels; ++row) {
        const Eigen::Index start = static_cast<Eigen::Index>(row) * mesh_.size() + first;
        auto columns = linearised_.columns.middleRows(start, count);
        residual_.segment(start, count) = -weight_of(row) * output(row);
        if (field_.is_algebraic(row)) {
            columns.col(0) = output(field_.stretch(row)) / period_;
        } else {
            columns.col(0) = output(field_.stretch(row)) - output(row);
        }
        for (int k = 0; k < free_parameters_; ++k)
            columns.col(1 + k) = -weight_of(row) * output(field_.sensitivity(row, k));
    }
    for (int index = 0; const auto& term : field_.terms) {
        const double weight = term.order == 0 ? weight_of(term.row) : weight_of(term.row) / period_;
        linearised_.coefficients.col(index++).segment(first, count) = weight * output(term.coefficient);
    }
}

void Collocation::collect_slope_places(int first, int count) {
    const int degree = mesh_.degree();
    for (const int place : slope_places_) {
        const auto stencil = place + std::ssize(field_.linear.places);
        const auto& where = trajectory_.place(place);
        for (int lane = 0; lane < count; ++lane) {
            linearised_.first_nodes(first + lane, stencil) =
                where.interval[lane] * degree + where.periods[lane] * mesh_.size();
            std::copy_n(
                trajectory_.slope_weights(place, lane).begin(), degree + 1,
                &linearised_.weights(static_cast<Eigen::Index>(first + lane) * (degree + 1), stencil));
        }
    }
}

bool Collocation::collect_places(int first, int count) {
    for (const int place : term_places_) {
        const double latest = linear_.time_of(place).maxCoeff();
        if (latest > 1e-14 * period_ && !field_.advances) {
            fault_ = {field_.advanced(place, latest), Fault::Kind::advance};
            return false;
        }
        shortest_delays_[place] = std::min(
            shortest_delays_[place], field_.advances ? linear_.time_of(place).abs().minCoeff() : -latest);
        if (field_.has_leading_terms())
            linearised_.lags.col(place).segment(first, count) = linear_.time_of(place).head(count) / -period_;
        const auto& where = trajectory_.place(place);
        double* weights =
            &linearised_.weights(static_cast<Eigen::Index>(first) * (mesh_.degree() + 1), place);
        int* const nodes = &linearised_.first_nodes(first, place);
        with_degree(mesh_.degree(), [&, period = mesh_.size()](auto degree) {
            for (int lane = 0; lane < count; ++lane) {
                nodes[lane] = where.interval[lane] * degree + where.periods[lane] * period;
                for (int j = 0; j <= degree; ++j) *weights++ = where.weights[j][lane];
            }
        });
    }
    return true;
}

/// A term that is lost in the rounding of others, as one behind a factor exp(-100) is, must not lengthen the
/// history.
void Collocation::drop_idle_places() {
    constexpr double negligible = 1e-30;
    if (term_places_.size() < 2 || field_.has_kernels || mesh_.has_switches() || field_.is_neutral) return;
    const Eigen::RowVectorXd sizes = linearised_.coefficients.cwiseAbs().colwise().maxCoeff();
    const int farthest =
        std::ranges::max(term_places_, {}, [&](int place) { return shortest_delays_[place]; });
    for (Eigen::Index index = 0; const auto& term : field_.terms) {
        const double size = sizes[index++];
        const auto outweighs = [&](const Field::Term& other) {
            return other.row == term.row && other.channel == term.channel &&
                   size < negligible * sizes[&other - field_.terms.data()];
        };
        if (term.place == farthest && std::ranges::none_of(field_.terms, outweighs)) return;
    }
    for (int point = 0; point < mesh_.size(); ++point)
        linearised_.first_nodes(point, farthest) = point - point % mesh_.degree();
    linearised_.weights.col(farthest).setZero();
}

double Collocation::shortest_window(int channel) const {
    double window = 0;
    for (const auto& term : field_.terms) {
        if (term.channel == channel && shortest_delays_.size() > 0)
            window = std::max(window, shortest_delays_[term.place]);
    }
    return window > 0 ? window : std::numeric_limits<double>::infinity();
}

Sparse<double> Collocation::term_sizes() const {
    Sparse<double> sizes{field_.channels, field_.channels};
    Vector weights = mesh_.node_weights();
    for (int i = 0; i < mesh_.intervals(); ++i) {
        if (mesh_.is_switch(i))
            weights.segment(static_cast<Eigen::Index>(i) * mesh_.degree(), mesh_.degree()).setZero();
    }
    for (int index = 0; const auto& term : field_.terms)
        sizes.add(term.row, term.channel, linearised_.coefficients.col(index++).cwiseAbs().dot(weights));
    return sizes;
}

void Collocation::add_slopes() {
    with_degree(mesh_.degree(), [&](auto degree) {
        double* residual = residual_.data();
        for (int channel = 0; channel < field_.channels; ++channel) {
            if (field_.is_algebraic(channel)) {
                residual += mesh_.size();
                continue;
            }
            const double* nodes = trajectory_.values(channel);
            for (int i = 0; i < mesh_.intervals(); ++i, nodes += degree) {
                std::array<double, degree> changes;
                for (int j = 0; j < degree; ++j)
                    changes[j] = (nodes[j + 1] - nodes[0]) * (1 / mesh_.width(i));
                for (int c = 0; c < degree; ++c)
                    *residual++ += dot<degree>(&mesh_.gauss_slopes()[c][1], changes.data());
            }
        }
    });
}

/// Where the equations are stiff, an error e leaves a defect of J e, however wide the interval is. So
/// it does in an algebraic equation.
bool Collocation::damp(int interval, RowMatrix<double>& defects) {
    const int first = interval * mesh_.degree();
    const int middle = first + mesh_.degree() / 2;
    const double time = integral_of_legendre(mesh_.degree()) * mesh_.width(interval);
    damping_.reset(field_.channels);
    bool is_stiff = !field_.algebraic.empty();
    for (int index = 0; const auto& term : field_.terms) {
        const double entry = -time * linearised_.coefficients(middle, index++);
        if (shortest_delays_[term.place] > 0 || term.order > 0) continue;
        damping_.add(term.row, term.channel, entry);
        is_stiff = is_stiff || (term.row == term.channel && entry > least_damping);
    }
    if (!is_stiff) return false;
    for (int channel = 0; channel < field_.channels; ++channel)
        damping_.add(channel, channel, field_.is_algebraic(channel) ? 0 : 1);
    if (!damping_factors_.factor(damping_)) return false;
    damping_factors_.solve(defects.data(), defects.cols());
    return true;
}

Inspection Collocation::inspect() {
    Inspection found{Matrix(mesh_.size(), field_.channels), Matrix::Zero(mesh_.intervals(), field_.channels)};
    // The nodes lie between the collocation points, whose thresholds are therefore good guesses.
    auto guesses = thresholds_;
    run(values_, node_times_, &guesses, [&](int first, int count) {
        for (int row = 0; row < field_.channels; ++row)
            found.rates.col(row).segment(first, count) = values_[row].head(count);
        for (int i = 0; i < field_.thresholds; ++i) {
            found.longest_threshold = std::max(found.longest_threshold, values_[field_.delay(i)].maxCoeff());
        }
        found.fault = undefined(values_, field_.channels);
        return !found.fault;
    });
    if (!found.fault && field_.has_leading_terms() && !has_index_one(linearised_))
        found.fault = "the index of the equations rises above one on the orbit";
    if (found.fault) return found;

    const int degree = mesh_.degree();
    Matrix flow = found.rates;
    RowMatrix<double> defects(field_.channels, degree + 1);
    for (int i = 0; i < mesh_.intervals(); ++i) {
        if (mesh_.is_switch(i)) continue;
        for (int channel = 0; channel < field_.channels; ++channel) {
            for (int j = 0; j <= degree; ++j) {
                const int node = i + j == 0 ? mesh_.size() : i * degree + j;
                const double slope = field_.is_algebraic(channel) ? 0 : trajectory_.slopes(channel, i)[j];
                defects(channel, j) = slope - weight_of(channel) * found.rates(node - 1, channel);
            }
        }
        const bool is_damped = damp(i, defects);
        found.errors.row(i) =
            integral_of_legendre(degree) * mesh_.width(i) * defects.cwiseAbs().rowwise().maxCoeff();
        for (int channel = 0; is_damped && channel < field_.channels; ++channel) {
            if (field_.is_algebraic(channel)) defects.row(channel).setZero();
            for (int j = 1; j <= degree; ++j)
                flow(i * degree + j - 1, channel) =
                    (trajectory_.slopes(channel, i)[j] - defects(channel, j)) / period_;
        }
    }
    found.rates = std::move(flow);
    return found;
}

}  // namespace tarry
