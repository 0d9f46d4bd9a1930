#include <tarry/collocation/mode_operator.hpp>

namespace tarry {

ModeOperator::ModeOperator(const Model& model, const Lowering& how, Mesh mesh)
    : collocation_(model, {}, how, std::move(mesh)) {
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
