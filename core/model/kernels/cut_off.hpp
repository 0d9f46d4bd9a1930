// How far back an integral over an infinite past must reach.
#pragma once

#include <tarry/core/expression/graph.hpp>

#include <map>

namespace tarry {

/// Its expressions follow the parameters, so that it holds along a branch.
struct CutOff {
    Expr length;    ///< the lag beyond which the kernel has no weight that a double could hold
    Expr abscissa;  ///< its transform is accurate right of this, which is 0 if it does not decay
    bool is_subexponential = false;
};

/// Remembers the kernels that it has met, of which a network has many alike.
class CutOffs {
public:
    /// The bodies are written in the bound variable `lag`. The parameters must outlive this.
    CutOffs(Expr lag, std::span<const double> parameters) : lag_(lag), parameters_(parameters) {}

    /// Throws Failure unless the body decays by factors that the variables have no part in.
    CutOff of(Expr body);

private:
    CutOff of_kernel(Expr kernel);

    Expr lag_;
    std::span<const double> parameters_;
    std::map<NodeId, CutOff> known_;
};

}  // namespace tarry
