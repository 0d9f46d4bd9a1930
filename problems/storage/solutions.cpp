#include <tarry/problems/storage/format.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/compile.h>

#include <cmath>
#include <span>

// Solutions are most of what a run writes, so their numbers go straight to text and not through a JSON tree.

namespace tarry::storage {
namespace {

void append_list(std::string& text, std::span<const double> numbers) {
    constexpr std::size_t longest_number = 32;
    std::array<char, longest_number> digits{};
    text += '[';
    for (const double& number : numbers) {
        if (&number != numbers.data()) text += ',';
        if (!std::isfinite(number)) {
            text += "null";
        } else if (number == 0 && std::signbit(number)) {
            // "-0" would be read as the integer 0.
            text += "-0.0";
        } else {
            text.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), number));
        }
    }
    text += ']';
}

void append_profile(std::string& text, const PiecewisePolynomial& profile) {
    text += fmt::format(R"({{"degree":{},"mesh":)", profile.degree());
    append_list(text, profile.mesh());
    text += R"(,"values":[)";
    for (int component = 0; component < profile.components(); ++component) {
        if (component > 0) text += ',';
        append_list(text, profile.values(component));
    }
    text += "]}";
}

void append_series(std::string& text, const Torus& torus) {
    text += R"({"modes":[)";
    for (const auto [first, second] : torus.modes)
        text += fmt::format("{}[{},{}]", text.back() == '[' ? "" : ",", first, second);
    text += R"(],"coefficients":[)";
    for (const auto& own : torus.coefficients) {
        if (text.back() != '[') text += ',';
        append_list(text, {reinterpret_cast<const double*>(own.data()), 2 * own.size()});
    }
    text += "]}";
}

File named_by_contents(const StepResult& step, std::string_view kind, std::string text) {
    return {fmt::format("{}.{}-{:016x}.json", step.name, kind, digest_of(text)), std::move(text)};
}

std::string text_of(const DenseSolution& solution) {
    std::string text =
        fmt::format("{{\"variables\": {}, \"degree\": {},\n\"mesh\": ", solution.variables, solution.degree);
    append_list(text, solution.mesh);
    text += ",\n\"coefficients\": ";
    append_list(text, solution.coefficients);
    text += ",\n\"breaking_points\": [";
    for (const auto& [time, order] : solution.breaking_points)
        text += fmt::format(R"({}{{"t":{:.16e},"order":{}}})", text.back() == '[' ? "" : ",", time, order);
    return text + "]}\n";
}

}  // namespace

std::vector<const Point*> profiled_points(const StepResult& step) {
    std::vector<const Point*> points;
    for (const Branch& branch : step.branches) {
        for (const Point& point : branch.points) points.push_back(&point);
        for (const Point& point : branch.special) points.push_back(&point);
    }
    for (const LabelledPoint& labelled : step.special) points.push_back(&labelled.point);
    if (step.manifold) points.push_back(&step.manifold->saddle);
    std::erase_if(points, [](const Point* point) { return point->steady() != nullptr; });
    return points;
}

SolutionFiles solution_files(const StepResult& step) {
    SolutionFiles files;
    if (step.simulation)
        files.dense.push_back(named_by_contents(step, "dense", text_of(step.simulation->run.last_stretch)));
    std::string text;
    for (const Point* point : profiled_points(step)) {
        text += text.empty() ? "{\"profiles\": [\n" : ",\n";
        point->orbit() != nullptr ? append_profile(text, point->orbit()->profile)
                                  : append_series(text, *point->torus());
    }
    if (step.manifold) {
        for (const Simulation& run : step.manifold->trajectories) {
            const auto kind = fmt::format("side{}-dense", files.dense.size() + 1);
            files.dense.push_back(named_by_contents(step, kind, text_of(run.last_stretch)));
        }
    }
    if (!text.empty()) files.profiles = named_by_contents(step, "orbits", std::move(text) + "\n]}\n");
    return files;
}

}  // namespace tarry::storage
