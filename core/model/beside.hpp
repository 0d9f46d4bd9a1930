// Further expressions with a model's names: starts, sections, jumps and constants.
#pragma once

#include <tarry/core/model/equations.hpp>

#include <memory>
#include <span>

namespace tarry {

/// The value that a key gives to one variable.
struct Assignment {
    int variable = 0;
    NodeId value = 0;
    std::string key;
};

/// Its functions throw ModelError.
class Beside {
public:
    /// The expressions go into `graph`. All of these must outlive it.
    Beside(const Model& model, Graph& graph);
    /// With no names but the built-in ones.
    explicit Beside(Graph& graph);
    ~Beside();

    NodeId parse(const std::string& text);
    /// For keys such as "x'", "u[k]", "u[0]", "E" and "real(E)", by rising variable. A mistake's path is its
    /// key.
    std::vector<Assignment> assignments(const std::vector<Formula>& formulas);
    /// One for each written variable, as an expression in t. Derivatives that are left out follow from the
    /// others. The mistake of a variable that is missing has no path, and says that it has no `noun`.
    std::vector<NodeId> functions_of_time(const std::vector<Formula>& formulas, std::string_view noun);

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace tarry
