// The two ways in which Tarry says no. Part of the public API.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace tarry {

/// One fault in the text of a model.
struct Mistake {
    /// Which text: {"equations", "u"}, {"define", "V(x)"}, {"delays", "tau", "speed"} or {"parameters", "a"}.
    /// Empty for an expression that stands alone.
    std::vector<std::string> path;
    /// Bytes into that text, or `in_name` when the fault lies in the name that ends the path.
    std::size_t offset = 0;
    /// The cause and the way out, as in: equation for u: unknown name "gama". Did you mean "gamma"?
    std::string message;

    static constexpr std::size_t in_name = static_cast<std::size_t>(-1);
};

/// A model or an expression cannot be understood.
class ModelError : public std::invalid_argument {
public:
    explicit ModelError(std::vector<Mistake> mistakes);
    [[nodiscard]] const std::vector<Mistake>& mistakes() const { return mistakes_; }

private:
    std::vector<Mistake> mistakes_;
};

/// A computation cannot be done. The message says where and why, with numbers.
class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace tarry
