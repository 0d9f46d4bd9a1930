// Takes typed values from nodes. What does not fit is noted as a mistake, and reading goes on.
#pragma once

#include <tarry/continuation/options.hpp>
#include <tarry/problems/reading/mistakes.hpp>

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tarry::reading {

using Words = std::vector<std::string>;

/// What the expressions of a spec can refer to.
struct Scope {
    Words variables;
    Words parameters;
    std::optional<Model> model;
    /// The model has mistakes of its own, so expressions that might use its names cannot be judged.
    bool faulty = false;

    /// The variables, and then the outputs.
    [[nodiscard]] Words listed() const;
};

/// The value under `key`, whatever its letter case, or null.
const Node* member(const Node& object, std::string_view key);

class Reader {
public:
    explicit Reader(Mistakes& mistakes, Scope scope = {}) : mistakes_(&mistakes), scope_(std::move(scope)) {}

    [[nodiscard]] Mistakes& mistakes() const { return *mistakes_; }
    [[nodiscard]] const Scope& scope() const { return scope_; }
    /// A reader whose expressions see other parameter values.
    [[nodiscard]] Reader with(const std::vector<NamedValue>& changes) const;

    void refuse(const Node& node, std::string message) const;
    void refuse_key(const Node& node, std::string message) const;
    /// Says that `node` should be `wanted`, and what it is instead.
    void refuse_value(const Node& node, std::string_view wanted) const;

    /// The members of an object, or the items of a list. None if `node` is null or of another type.
    [[nodiscard]] std::span<const Node> members(const Node* node, std::string_view example) const;
    [[nodiscard]] std::span<const Node> items(const Node* node, std::string_view example) const;
    /// Whether `node` is an object. `owner` is what messages call it.
    [[nodiscard]] bool is_object(const Node& node, std::string_view owner, std::string_view example) const;
    /// Refuses all keys but `keys`, and those that differ only in letter case from an earlier one.
    void allow_keys(const Node& object, std::string_view owner, const Words& keys) const;
    [[nodiscard]] const Node* require(const Node& object, std::string_view owner, std::string_view key,
                                      std::string_view example) const;
    /// Whether the key of `node` is one of `names`, which are the spec's own names for a `noun`.
    [[nodiscard]] bool has_key_among(const Node& node, const Words& names, std::string_view noun) const;

    // These give nothing for a null node, so that an optional key needs no test of its own.
    [[nodiscard]] std::optional<std::string> text(const Node* node) const;
    [[nodiscard]] std::optional<std::string> expression(const Node* node) const;
    /// Text that can be part of a label and of a file's name.
    [[nodiscard]] std::optional<std::string> name(const Node* node) const;
    /// The index of a keyword in `choices`.
    [[nodiscard]] std::optional<std::size_t> choice(const Node* node, const Words& choices) const;
    [[nodiscard]] std::optional<bool> truth(const Node* node) const;
    [[nodiscard]] std::optional<double> number(const Node* node) const;
    [[nodiscard]] std::optional<double> positive(const Node* node) const;
    [[nodiscard]] std::optional<int> whole(const Node* node, int least, int most) const;
    enum class Bounds { finite, may_be_infinite };
    /// Two different numbers in either order, under the node's key.
    [[nodiscard]] std::optional<Range> range(const Node* node, Bounds bounds = Bounds::finite) const;

    /// An object of numbers whose keys are among `names`.
    [[nodiscard]] std::vector<NamedValue> values(const Node* node, const Words& names,
                                                 std::string_view noun) const;
    /// An object of ranges whose keys are among `names`.
    [[nodiscard]] std::vector<Range> ranges(const Node* node, const Words& names,
                                            std::string_view noun) const;

    /// Notes the faults of the expression in `node`.
    void refuse_expression(const Node& node, const ModelError& error) const;

private:
    [[nodiscard]] std::optional<double> evaluate(const Node& node) const;

    Mistakes* mistakes_;
    Scope scope_;
};

/// The items of a list, or else the value itself.
std::span<const Node> one_or_more(const Node& node);

}  // namespace tarry::reading
