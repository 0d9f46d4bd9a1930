// The values that converting needs at once: tables, the limits of sums and the distances of shifts.
#pragma once

#include <tarry/problems/converting/ode_file.hpp>

#include <set>

namespace tarry::converting {

/// Numbers for a function's arguments, for t or for i'. One that is not known is NaN.
using Bindings = std::map<std::string, double>;

class Constants {
public:
    explicit Constants(const OdeFile& file);

    /// Refuses a term that depends on the time or the state.
    double value(const Term& term, const Bindings& bindings = {});
    /// Nothing where that would refuse.
    std::optional<double> known(const Term& term, const Bindings& bindings = {});
    /// Cut towards zero, as XPPAUT does.
    int whole(const Term& term, const Bindings& bindings);
    const std::vector<double>& samples(const Declaration& table);
    /// What shift(first, distance) reads.
    [[nodiscard]] const Declaration& shifted(const Term& first, int distance) const;
    /// The declaration that a call names. Refuses a wrong number of arguments, and is null for a built-in.
    [[nodiscard]] const Declaration* callee(const Term& call) const;
    [[nodiscard]] const Declaration& quantity(const std::string& name) const;

    /// Counts work, and refuses more than a spec could hold.
    void spend(std::size_t amount);

    /// The parameters that values have depended on.
    std::set<std::string> parameters_read;

private:
    double of_name(const std::string& name, const Bindings& bindings);
    double of_call(const Term& call, const Bindings& bindings);
    double looked_up(const Declaration& table, double x);
    [[noreturn]] void refuse_unknown(const std::string& name) const;

    const OdeFile& file_;
    /// Constants and variables in the order of XPPAUT's memory, along which a shift moves.
    std::vector<const Declaration*> memory_;
    std::map<std::string, int> address_;
    int first_variable_ = 0;
    std::map<std::string, std::vector<double>> samples_;
    std::size_t work_ = 0;
    int depth_ = 0;
};

}  // namespace tarry::converting
