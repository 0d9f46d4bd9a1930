#include <tarry/problems/converting/sections.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace tarry::converting {
namespace {

/// An auxiliary's name is a column's heading, such as "p.e.".
std::string as_name(std::string heading) {
    const auto is_foreign = [](char byte) {
        return static_cast<unsigned char>(byte) < 0x80 && (byte < 'a' || byte > 'z') &&
               (byte < '0' || byte > '9');
    };
    std::ranges::replace_if(heading, is_foreign, '_');
    return heading.empty() || (heading[0] >= '0' && heading[0] <= '9') ? "aux_" + heading : heading;
}

class SectionWriter {
public:
    SectionWriter(const OdeFile& file, Translator& translator, Remarks& remarks)
        : file_(file), translator_(translator), remarks_(remarks) {}

    Sections write() {
        for (const Declaration& each : file_.declarations) remarks_.attempt(each.place, [&] { add(each); });
        for (const Assignment& each : file_.auxiliaries)
            remarks_.attempt(each.place, [&] { add_output(each); });
        add_constraints();
        return {{"parameters", parameters_}, {"tables", tables_},       {"define", definitions_},
                {"equations", equations_},   {"algebraic", algebraic_}, {"outputs", outputs_}};
    }

private:
    void add(const Declaration& declared) {
        if (declared.role == Role::solved) return;
        if (declared.role == Role::table) return add_table(declared);
        std::string key = translator_.spelt(declared.name);
        std::vector<std::string> arguments;
        for (const std::string& argument : declared.arguments)
            arguments.push_back(translator_.spelt(argument));
        if (!arguments.empty()) key += fmt::format("({})", fmt::join(arguments, ", "));
        Entries& section = declared.role == Role::parameter  ? parameters_
                           : declared.role == Role::variable ? equations_
                                                             : definitions_;
        section.push_back({key, json_value(translator_.definition(declared).text), declared.place});
    }

    /// XPPAUT's tables go on in a straight line beyond their ends, and a spec's are constant there.
    void add_table(const Declaration& table) {
        Constants& constants = translator_.constants;
        constants.parameters_read.clear();
        const std::vector<double>& y = constants.samples(table);
        for (const std::string& name : constants.parameters_read)
            remarks_.warn(table.place,
                          fmt::format("this table is filled once, and will not follow changes of {}.", name));
        const auto& [count, low, high, given] = table.samples;
        std::vector<double> x;
        for (int k = 0; k < count; ++k)
            x.push_back(k + 1 == count ? high : low + (high - low) * k / (count - 1));

        const std::string name = translator_.spelt(table.name);
        const std::string inner = translator_.unused(name + "_table");
        tables_.push_back({inner,
                           fmt::format(R"({{"x": [{}], "y": [{}]}})", fmt::join(x, ", "), fmt::join(y, ", ")),
                           table.place});
        const double spacing = (high - low) / (count - 1);
        std::string text = inner + "(u)";
        const auto add_slope = [&](double rise, std::string_view side, double end) {
            if (rise == 0) return;
            text += fmt::format(" {} {}*{}(u {} {}, 0)", rise < 0 ? '-' : '+', std::abs(rise) / spacing, side,
                                end < 0 ? '+' : '-', std::abs(end));
        };
        add_slope(y[1] - y[0], "min", low);
        add_slope(y[count - 1] - y[count - 2], "max", high);
        definitions_.push_back({name + "(u)", json_text(text), table.place});
    }

    void add_output(const Assignment& auxiliary) {
        const auto& [place, heading, term] = auxiliary;
        // "aux i=i" is how XPPAUT shows the fixed quantity i.
        const auto same = std::ranges::find(definitions_, heading, &Entry::key);
        if (term.kind == Term::Kind::name && term.name == heading && same != definitions_.end()) {
            outputs_.push_back(*same);
            definitions_.erase(same);
            return;
        }
        const std::string name = translator_.unused(as_name(heading));
        if (name != heading) remarks_.warn(place, fmt::format("the spec calls this output {}.", name));
        outputs_.push_back({name, json_value(translator_.text(term, place).text), place});
    }

    /// 0 = F becomes y = y + F. All are solved together, so any y serves for any F.
    void add_constraints() {
        const auto solved = file_.named(Role::solved);
        const auto& constraints = file_.constraints;
        if (solved.size() != constraints.size()) {
            return remarks_.refuse(solved.empty() ? constraints[0].place : solved[0]->place,
                                   "there must be one line 0=... for each \"solve\".");
        }
        for (std::size_t k = 0; k < solved.size(); ++k) {
            const Place& place = constraints[k].place;
            remarks_.attempt(place, [&] {
                const std::string name = translator_.spelt(solved[k]->name);
                const std::string zero = translator_.text(constraints[k].term, place).text;
                algebraic_.push_back({name, json_text(fmt::format("{} + ({})", name, zero)), place});
            });
        }
    }

    const OdeFile& file_;
    Translator& translator_;
    Remarks& remarks_;
    Entries parameters_, tables_, definitions_, equations_, algebraic_, outputs_;
};

}  // namespace

Sections model_sections(const OdeFile& file, Translator& translator, Remarks& remarks) {
    return SectionWriter(file, translator, remarks).write();
}

}  // namespace tarry::converting
