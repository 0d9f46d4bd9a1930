// Draws a line chart with Tarry's renderer, for the gallery's figures that no spec can ask for. It reads the
// JSON that line_chart.py writes from standard input, and prints SVG.
#include <tarry/tools/figures/drawing/chart.hpp>

#include <nlohmann/json.hpp>

#include <cmath>
#include <iostream>

namespace {

using namespace tarry::drawing;
using Json = nlohmann::json;

/// A name with spaces outside brackets is words, and any other is a formula.
Text axis_name(const std::string& name, bool logarithmic) {
    const bool is_words = name.find(' ') < name.find('(');
    Text text = is_words ? words(name) : formula(name);
    return logarithmic ? words("log") + words("10", Run::Level::subscript) + words(" ") + text : text;
}

/// A line with a label has markers and a place in the legend. Others are hairlines.
void add_line(Chart& chart, const Json& line, bool logarithmic) {
    constexpr double hairline = 0.5;
    constexpr double marker_radius = 2.8;
    const auto coordinate = [&](double value) { return logarithmic ? std::log10(value) : value; };
    const auto label = line.at("label").get<std::string>();
    const Colour colour = colour_number(line.at("colour").get<std::size_t>());
    Curve curve{.pen = label.empty() ? Pen{colour, hairline} : Pen{colour}};
    for (const Json& pair : line.at("points")) {
        const Xy point{coordinate(pair.at(0)), coordinate(pair.at(1))};
        chart.x.extent.include(point.x);
        chart.y.extent.include(point.y);
        curve.points.push_back(point);
        if (!label.empty()) chart.markers.push_back({point, {Shape::circle, colour, colour, marker_radius}});
    }
    if (!label.empty()) chart.legend.push_back({curve.pen, words(label)});
    chart.curves.push_back(std::move(curve));
}

Chart chart_of(const Json& json) {
    const bool logarithmic = json.at("logarithmic");
    Chart chart;
    chart.title = json.at("title");
    chart.x.name = axis_name(json.at("x"), logarithmic);
    chart.y.name = axis_name(json.at("y"), logarithmic);
    for (const Json& line : json.at("lines")) add_line(chart, line, logarithmic);
    for (Axis* axis : {&chart.x, &chart.y}) axis->extent = padded(axis->extent, usual_margin);
    return chart;
}

}  // namespace

int main() try { std::cout << render(chart_of(Json::parse(std::cin))); } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
