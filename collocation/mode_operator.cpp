#include <tarry/collocation/mode_operator.hpp>

#include <algorithm>

namespace tarry {
namespace {

bool coefficients_read_slopes(const Field& field) {
    std::vector<NodeId> coefficients;
    for (const Field::Term& term : field.terms)
        coefficients.push_back(field.linear.instructions[field.linear.outputs[term.coefficient]].node);
    return std::ranges::any_of(field.graph.reachable(coefficients), [&](NodeId id) {
        return field.graph[id].op == Op::at && field.graph[id].order > 0;
    });
}

}  // namespace

ModeOperator::ModeOperator(const Model& model, const Lowering& how, Mesh mesh)
    : collocation_(model, {}, how, std::move(mesh)),
      reads_slopes_(coefficients_read_slopes(collocation_.field())) {
    collocation_.join_slopes();
}

void ModeOperator::set_mesh(Mesh mesh) {
    const Mesh& old = collocation_.mesh();
    if (mesh.size() == old.size() && mesh.degree() == old.degree() && mesh.widths() == old.widths()) return;
    collocation_.set_mesh(std::move(mesh));
    linearised_at_.resize(0);
}

const LinearisedOrbit& ModeOperator::linearise(const ConstVectorView& values, double period,
                                               const std::vector<double>& parameters) {
    Vector at(values.size() + 1 + std::ssize(parameters));
    at << values, period, to_eigen(parameters);
    if (at.size() == linearised_at_.size() && at == linearised_at_) return collocation_.linearised();
    linearised_at_.resize(0);
    if (!collocation_.evaluate(values, period, parameters)) throw Failure(collocation_.fault().cause);
    linearised_at_ = std::move(at);
    return collocation_.linearised();
}

ForwardSolver* ModeOperator::prepared_solver() {
    return forward_.prepare(collocation_.linearised()) ? &forward_ : nullptr;
}

}  // namespace tarry
