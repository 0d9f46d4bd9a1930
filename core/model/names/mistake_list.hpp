// Gathers the mistakes in a model's text, so that they are told together.
#pragma once

#include <tarry/core/model/errors.hpp>

#include <string>
#include <vector>

namespace tarry {

/// As in a Mistake.
using Path = std::vector<std::string>;

class MistakeList {
public:
    /// Only the first at each place is kept. Throws when there are more than anyone reads.
    void add(const Path& path, std::size_t offset, const std::string& cause);
    /// Throws at once, for a model that has outgrown a limit.
    [[noreturn]] void give_up(const Path& path, const std::string& cause);

    [[nodiscard]] bool has(const Path& path, std::size_t offset) const;
    [[nodiscard]] bool empty() const { return mistakes_.empty(); }
    void throw_if_any() const;

private:
    std::vector<Mistake> mistakes_;
};

}  // namespace tarry
