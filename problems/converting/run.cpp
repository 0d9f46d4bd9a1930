#include <tarry/problems/converting/events.hpp>
#include <tarry/problems/converting/run.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tarry::converting {
namespace {

// XPPAUT's defaults.
constexpr double usual_total = 20;
constexpr double usual_dt = 0.05;
/// A folded variable that starts at 0 and falls must pass a level to trigger its jump.
constexpr double below_zero = 1e-12;

/// Without the rounding error of a product or a sum of decimals.
std::string tidy(double value) {
    return fmt::format("{:.15g}", value);
}

class RunWriter {
public:
    RunWriter(const OdeFile& file, Translator& translator, Remarks& remarks)
        : file_(file), translator_(translator), remarks_(remarks), start_(number("t0", 0)) {}

    Run write() {
        Run run{.settings = {{"name", R"("run")"}, {"do", R"("simulate")"}}};
        add_times(run.settings);
        add_section(run.settings);
        refuse_options();
        jumps_ = jumps_of(file_, start_, translator_, remarks_);
        add_folds();
        add_starts();
        if (!translator_.delayed.empty() && number("delay", 0) <= 0) {
            remarks_.warn(translator_.delayed.begin()->second,
                          "the spec has this delay, though XPPAUT ignores it until the option delay is set.");
        }
        note_unused_options();
        run.groups = {{"history", history_}, {"initial", initial_}, {"jumps", jumps_, true}};
        return run;
    }

private:
    /// XPPAUT knows an option by its first letters, and keeps the last value that it is given.
    const Option* option(std::string_view name) {
        const Option* found = nullptr;
        for (const Option& each : file_.options) {
            if (each.name.starts_with(name) && !(name == "dt" && each.name.starts_with("dtm"))) found = &each;
        }
        used_.insert(found);
        return found;
    }

    double number(std::string_view name, double usual) {
        if (const Option* given = option(name))
            remarks_.attempt(given->place, [&] { usual = number_in(given->value); });
        return usual;
    }

    Place place_of(std::string_view name) {
        const Option* given = option(name);
        return given == nullptr ? Place{} : given->place;
    }

    void add_times(Entries& settings) {
        const double total = number("total", usual_total);
        const double dt = number("dt", usual_dt);
        const double stride = std::floor(number("nout", number("njmp", 1)));
        if (dt <= 0) remarks_.refuse(place_of("dt"), "dt must be positive: Tarry's time runs forwards.");
        if (total <= 0) remarks_.refuse(place_of("total"), "total must be positive: a run needs an end.");
        settings.push_back(
            {"time", fmt::format("[{}, {}]", start_, tidy(start_ + total)), place_of("total")});
        settings.push_back({"every", tidy(dt * std::max(stride, 1.0)), place_of("dt")});
        if (number("trans", start_) > start_)
            remarks_.warn(place_of("trans"), "trans is not converted: the run's outputs begin at its start.");
    }

    void add_section(Entries& settings) {
        const Option* map = option("poimap");
        if (map == nullptr) return;
        const Option* variable = option("poivar");
        const std::string name = variable == nullptr ? file_.named(Role::variable)[0]->name : variable->value;
        const double level = number("poipln", 0);
        const double sign = number("poisgn", 1);
        if (!map->value.starts_with('s') || name == "t")
            return remarks_.warn(map->place, "this kind of poimap is not converted: the run has no section.");
        const std::string when =
            fmt::format("{} {} {}", translator_.spelt(name), level < 0 ? '+' : '-', std::abs(level));
        settings.push_back({"section",
                            fmt::format(R"({{"when": {}, "direction": {}}})", json_text(when), sign),
                            map->place});
    }

    void refuse_options() {
        const Option* method = option("meth");
        if (method != nullptr && method->value.starts_with('d'))
            remarks_.refuse(method->place,
                            "meth=discrete makes the equations a map, and Tarry's time is continuous.");
        used_.erase(method);
        if (const Option* library = option("dll_"))
            remarks_.refuse(library->place,
                            library->name + " is not converted: Tarry calls no compiled code.");
    }

    void add_folds() {
        for (const Option& each : file_.options) {
            if (!each.name.starts_with("fold")) continue;
            used_.insert(&each);
            const Declaration* declared = file_.find(each.value);
            if (declared == nullptr || declared->role != Role::variable) {
                remarks_.refuse(each.place,
                                fmt::format("fold must name a variable, and {} is none.", each.value));
                continue;
            }
            if (!folded_.insert(each.value).second) continue;
            const std::string name = translator_.spelt(each.value);
            const auto add = [&](const std::string& when, int direction, const std::string& value) {
                jumps_.push_back({"",
                                  fmt::format(R"({{"when": {}, "direction": {}, "set": {{{}: {}}}}})",
                                              json_text(when), direction, json_text(name), json_text(value)),
                                  each.place});
            };
            add(fmt::format("{} - {}", name, period()), 1, fmt::format("{} - {}", name, period()));
            add(fmt::format("{} + {}", name, below_zero), -1, fmt::format("{} + {}", name, period()));
            refuse_setting(each);
        }
    }

    double period() { return number("tor_per", 2 * std::numbers::pi); }

    void refuse_setting(const Option& fold) {
        for (const Event& event : file_.events) {
            if (std::ranges::count(event.assignments, fold.value, &Assignment::name) > 0)
                remarks_.refuse(event.place,
                                fmt::format("a global cannot set {}, which is folded.", fold.value));
        }
    }

    void add_starts() {
        std::map<std::string, std::vector<const Start*>> starts;
        for (const Start& start : file_.starts) {
            const Declaration* declared = file_.find(start.name);
            if (declared == nullptr || declared->role != Role::variable)
                remarks_.refuse(start.place,
                                fmt::format("{} has no equation, so it can have no start.", start.name));
            starts[start.name].push_back(&start);
        }
        for (const Declaration* variable : file_.named(Role::variable))
            add_start(*variable, starts[variable->name]);
        for (const Declaration* solved : file_.named(Role::solved)) {
            remarks_.attempt(solved->place, [&] {
                const std::string guess = translator_.text(solved->term, solved->place).text;
                history_.push_back({translator_.spelt(solved->name), json_value(guess), solved->place});
            });
        }
    }

    /// "init" gives the start alone, and x(0)=... the past too. The last wins, but an array's wins over all.
    void add_start(const Declaration& variable, const std::vector<const Start*>& starts) {
        const Start* first = nullptr;
        const Start* past = nullptr;
        for (const Start* start : starts) {
            if (first == nullptr || start->is_of_array || !first->is_of_array) first = start;
            if (start->is_history) past = start;
        }
        const std::string key = translator_.spelt(variable.name);
        const Place& place = first == nullptr ? variable.place : first->place;
        std::string value = "0";
        if (first != nullptr) remarks_.attempt(place, [&] { value = initial_value(*first); });
        if (folded_.contains(variable.name) && value != "0")
            value = fmt::format("mod({}, {})", value, period());
        if (!translator_.delayed.contains(variable.name))
            return history_.push_back({key, json_value(value), place});

        std::string history = "0";
        if (past != nullptr) {
            remarks_.attempt(past->place, [&] { history = translator_.text(past->term, past->place).text; });
        } else if (value != "0") {
            remarks_.warn(place, "as in XPPAUT, this gives the start alone, and the past before it is 0.");
        }
        history_.push_back({key, json_value(history), past == nullptr ? place : past->place});
        if (history != value) initial_.push_back({key, json_value(value), place});
    }

    std::string initial_value(const Start& start) {
        if (!start.is_history) {
            Context context{start.place, {{"t", start_}}};
            return translator_.text(start.term, context).text;
        }
        if (translator_.constants.known(start.term, {{"t", start_}}) != start.leading_number) {
            remarks_.warn(
                start.place,
                fmt::format("as in XPPAUT, this formula is the past alone, and the run starts from {}.",
                            start.leading_number));
        }
        return fmt::to_string(start.leading_number);
    }

    void note_unused_options() {
        std::vector<std::string> unused;
        for (const Option& each : file_.options) {
            if (!used_.contains(&each)) unused.push_back(each.name + "=" + each.value);
        }
        if (!unused.empty())
            remarks_.note(fmt::format("XPPAUT's options that are not used: {}", fmt::join(unused, ", ")));
    }

    const OdeFile& file_;
    Translator& translator_;
    Remarks& remarks_;
    std::set<const Option*> used_;
    double start_;
    Names folded_;
    Entries history_, initial_, jumps_;
};

}  // namespace

Run run_of(const OdeFile& file, Translator& translator, Remarks& remarks) {
    return RunWriter(file, translator, remarks).write();
}

}  // namespace tarry::converting
