#include <tarry/problems/converting/events.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

namespace tarry::converting {
namespace {

/// Each is checked against each other.
constexpr std::size_t max_events = 2000;

bool is_time(const Term& term) {
    return term.kind == Term::Kind::name && term.name == "t";
}

class JumpWriter {
public:
    JumpWriter(const OdeFile& file, double start, Translator& translator, Remarks& remarks)
        : file_(file), start_(start), translator_(translator), remarks_(remarks) {}

    Entries write() {
        if (file_.events.size() > max_events) {
            remarks_.refuse(file_.events.back().place,
                            fmt::format("there may be {} globals at most.", max_events));
            return {};
        }
        for (const Event& event : file_.events) {
            Context context{event.place};
            remarks_.attempt(event.place, [&] { translator_.text(event.condition, context); });
            watched_.push_back(translator_.with_indirect(context.reads));
        }
        Entries jumps;
        for (const Event& event : file_.events) {
            remarks_.attempt(event.place, [&] {
                const std::string values = values_of(event);
                refuse_chains(event);
                if (values.empty()) return;
                jumps.push_back(
                    {"", fmt::format(R"({{{}, "set": {{{}}}}})", occasion_of(event), values), event.place});
            });
        }
        return jumps;
    }

private:
    std::string occasion_of(const Event& event) {
        const Term& condition = event.condition;
        if (event.sign != 0) {
            return fmt::format(R"("when": {}, "direction": {})",
                               json_text(translator_.text(condition, event.place).text), event.sign);
        }
        if (is_time(condition) && start_ == 0) return R"("at": 0)";
        if (condition.name == "-" && is_time(condition.arguments[0]) &&
            translator_.constants.known(condition.arguments[1]))
            return R"("at": )" + json_value(translator_.text(condition.arguments[1], event.place).text);
        throw Refusal(
            "a global of sign 0 acts only if a step of XPPAUT's lands exactly on the zero. Give it the sign "
            "1 "
            "or -1.");
    }

    /// XPPAUT assigns one variable after another, and a jump sets all at once.
    std::string values_of(const Event& event) {
        std::map<std::string, Text> parameters;
        Context context{event.place};
        for (const auto& [place, name, term] : event.assignments) {
            if (name == "out_put") {
                remarks_.warn(place, "out_put is not converted: the run has evenly spaced outputs.");
                continue;
            }
            if (name == "arret" || name == "no_interp")
                throw Refusal(fmt::format("{} is not converted.", name));
            const Declaration& target = translator_.constants.quantity(name);
            if (target.role != Role::variable)
                throw Refusal(
                    fmt::format("a global can set variables and parameters, and {} is neither.", name));
            context.reads.clear();
            Text value = translator_.text(term, context);
            refuse_hidden_reads(context);
            if (value.text != translator_.text(term, place).text)
                remarks_.warn(place,
                              fmt::format("as in XPPAUT, {} is found from the values just assigned.", name));
            // Parameters change only after all the values have been found.
            (target.is_among_constants ? parameters : context.replaced)[name] = std::move(value);
        }
        context.replaced.merge(parameters);
        std::vector<std::string> members;
        for (const auto& [name, value] : context.replaced)
            members.push_back(json_text(translator_.spelt(name)) + ": " + json_value(value.text));
        return fmt::to_string(fmt::join(members, ", "));
    }

    void refuse_hidden_reads(const Context& context) const {
        for (const std::string& name : context.reads) {
            if (file_.find(name)->role != Role::function) continue;
            for (const std::string& read : translator_.with_indirect({name})) {
                if (!context.replaced.contains(read)) continue;
                throw Refusal(fmt::format("{} reads {} after this global has set it. Make that an argument.",
                                          name, read));
            }
        }
    }

    /// In XPPAUT a global acts if another carries its condition over zero. A jump does not.
    void refuse_chains(const Event& event) {
        Bindings after;
        for (const auto& [place, name, term] : event.assignments) {
            const auto value = translator_.constants.known(term, after);
            after[name] = value.value_or(std::numeric_limits<double>::quiet_NaN());
        }
        for (std::size_t k = 0; k < watched_.size(); ++k) {
            const Event& other = file_.events[k];
            const auto is_watched = [&](const Assignment& each) { return watched_[k].contains(each.name); };
            const auto changed = std::ranges::find_if(event.assignments, is_watched);
            if (&other == &event || changed == event.assignments.end()) continue;
            if (translator_.constants.known(other.condition, after).value_or(0) * other.sign < 0) continue;
            throw Refusal(
                fmt::format("this global sets {}, and so may set off the one on line {}. In Tarry one jump "
                            "never triggers "
                            "another.",
                            changed->name, other.place.line));
        }
    }

    const OdeFile& file_;
    double start_;
    Translator& translator_;
    Remarks& remarks_;
    std::vector<Names> watched_;  ///< by each condition
};

}  // namespace

Entries jumps_of(const OdeFile& file, double start, Translator& translator, Remarks& remarks) {
    return JumpWriter(file, start, translator, remarks).write();
}

}  // namespace tarry::converting
