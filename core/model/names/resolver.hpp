// Gives names their meanings. A definition is expanded where it is used, once for each list of arguments.
#pragma once

#include <tarry/core/model/names/names.hpp>

#include <span>

namespace tarry {

/// After a mistake a value is a stand-in, so that the other mistakes are found too.
class Resolver final : private Vocabulary {
public:
    /// All of these must outlive it.
    Resolver(const Names& names, Graph& graph, std::span<const double> parameters, MistakeList& mistakes);

    /// An expression that is used as it stands: it reads no derivative but in neutral terms, and nothing that
    /// does not exist.
    Quantity parse(const std::string& text, const Path& path, const Bindings& bindings = {});
    /// The same for a definition or a named delay.
    Quantity value_of(const Symbol& symbol, const Member& member);
    Expr speed_of(const Member& threshold);
    Expr rate_of(int channel);
    /// Looks for mistakes in the definitions that nothing uses.
    void check_unused();

    /// The value of a whole constant, unless it is a mistake.
    std::optional<int> number_in(const std::string& text, const Path& path);
    std::optional<int> number_in_key(const std::vector<Token>& subscript, const Path& path);
    /// The value of what depends on parameters alone, which become fixed.
    double fix(Expr value);
    void spend_on(const Path& path, std::size_t effort);

    [[nodiscard]] const Names& names() const { return names_; }
    [[nodiscard]] MistakeList& mistakes() const { return mistakes_; }
    [[nodiscard]] const std::set<int>& fixed() const { return fixed_; }
    /// Where each time, and each integral's variable, is first written.
    [[nodiscard]] const std::map<NodeId, Mistake>& places() const { return places_; }

private:
    /// The text that is being read.
    struct Setting {
        Path path;
        const Bindings* bindings = nullptr;
        const Member* solved = nullptr;  ///< the implicit delay whose condition it is
        Expr unknown;                    ///< what stands for that delay there
    };

    [[nodiscard]] bool defines(const std::string& name) const override;
    std::optional<Quantity> meaning(const Use& use) override;
    void unknown(const Token& name, std::vector<std::string> also_known) override;
    Quantity rate_of(const Quantity& quantity, std::size_t offset) override;
    void note_place(NodeId variable, std::size_t offset) override;
    int whole_number(Expr value, std::size_t offset) override;
    [[nodiscard]] std::optional<std::pair<int, int>> ends_of(const std::string& index) const override;
    void spend(std::size_t effort) override;

    Quantity read_at(const Setting& setting, const std::function<Quantity()>& work);
    Quantity read(const std::string& text, const Setting& setting, Locals locals = {});
    Expr read_real(const std::string& text, const Member& delay, const char* key, Expr unknown = {});
    void check_loop_depth(NodeId last);

    Quantity of_array(const Use& use, const Symbol& array);
    Quantity of_table(const Use& use, const Symbol& table);
    Quantity of_member(const Use& use, const Symbol& symbol, const Member& member);
    Quantity stray(const Use& use, const std::string& range);
    Quantity expand(const Symbol& symbol, const Member& member, const std::vector<Quantity>& arguments);
    Quantity formula(const Symbol& symbol, const Member& member, const std::vector<Quantity>& arguments);
    Expr delay(const Symbol& symbol, const Member& member);
    void enter(const std::string& name, std::size_t offset);

    Quantity finished(const Quantity& value, const Path& path);
    Expr differentiated(Expr value);
    Expr without_derivatives(Expr value);

    const Names& names_;
    Graph& graph_;
    std::span<const double> parameters_;
    MistakeList& mistakes_;
    std::set<int> fixed_;

    const Setting* setting_ = nullptr;
    std::map<std::string, std::vector<Token>> tokens_;
    std::map<std::pair<const Member*, std::vector<NodeId>>, Quantity> expanded_;
    std::map<const Member*, Quantity> rates_;
    std::vector<std::string> expanding_;
    std::size_t delayed_depth_ = 0;  ///< how many were being expanded at the last read of another time
    std::map<NodeId, Mistake> places_;
    /// What does not exist is read as channel -1, -2 and so on. It is a mistake only if it is still there at
    /// the end, so that `if` can guard an index.
    std::vector<Mistake> strays_;
    Mistake last_prime_;
    std::map<int, Mistake> primes_;  ///< where the derivative of a channel was last taken
    std::vector<int> loop_depths_;   ///< by node
    std::size_t effort_ = 0;
};

}  // namespace tarry
