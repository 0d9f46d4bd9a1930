#include <tarry/continuation/frames.hpp>
#include <tarry/continuation/problem.hpp>
#include <tarry/continuation/ranges.hpp>

#include <fmt/format.h>

#include <cmath>

namespace tarry {
namespace {

void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

template <class Number>
void require_within(const char* what, Number value, Number least, Number most) {
    if (value >= least && value <= most) return;
    throw std::invalid_argument(fmt::format("{} must lie between {} and {}", what, least, most));
}

void check(const Options& options) {
    constexpr int max_roots = 10000;
    require(options.vary.size() <= 2, "a branch varies one parameter, and a curve two");
    require(options.vary.size() < 2 || options.vary[0].name != options.vary[1].name,
            "the two parameters of a curve must differ");
    for (const Range& range : options.vary) {
        require(range.low < range.high && std::isfinite(range.high - range.low),
                "the bounds of a parameter must be finite and rise");
    }
    require(options.max_points > 0, "max_points must be positive");
    require(options.max_step.value_or(1) > 0, "max_step must be positive");
    require(options.max_period.value_or(1) > 0, "max_period must be positive");
    require(options.max_delay.value_or(1) > 0, "max_delay must be positive");
    require_within("the tolerance", options.tolerance, Options::least_tolerance, Options::greatest_tolerance);
    require_within("roots", options.roots.value_or(0), 0, max_roots);
    require_within("dummy_delays", options.dummy_delays.value_or(1), 1, Options::most_dummy_delays);
    const MeshSize mesh = options.mesh.value_or(MeshSize{});
    require_within("a mesh's intervals", mesh.intervals, 2, MeshSize::max_intervals);
    require_within("a mesh's degree", mesh.degree, 2, PiecewisePolynomial::max_degree);
}

}  // namespace

Problem::Problem(Model its_model, Options its_options)
    : model(std::move(its_model)), options(std::move(its_options)) {
    check(options);
    if (options.held_frequency.empty()) return;
    require(frame() != nullptr, "only a model with a symmetry has a frequency to hold");
    lowering.held_frequency = model.parameter_index(options.held_frequency);
}

Problem Problem::in_frame_of(const Point& point) const {
    Problem other = *this;
    other.lowering.moves = !is_fixed_by_symmetry(point);
    return other;
}

Lowering Problem::steady_lowering() const {
    return {.kernel_panels = lowering.kernel_panels,
            .moves = lowering.moves,
            .held_frequency = lowering.held_frequency};
}

Problem Problem::fixed() const {
    Problem other = *this;
    other.options.vary.clear();
    return other;
}

Problem Problem::exact_at(const Point& point) const {
    Problem other = fixed().in_frame_of(point);
    other.model = point.model;
    other.options.roots.reset();
    other.options.linearisation = Linearisation::exact;
    return other;
}

std::vector<int> Problem::free_parameters() const {
    std::vector<int> indices;
    for (const Range& range : options.vary) indices.push_back(model.parameter_index(range.name));
    return indices;
}

Vector Problem::free_values(const Model& at) const {
    return Vector::NullaryExpr(std::ssize(options.vary),
                               [&](Eigen::Index k) { return at.parameter(options.vary[k].name); });
}

Vector Problem::free_ranges(const ConstVectorView& x) const {
    return Vector::NullaryExpr(std::ssize(options.vary), [&](Eigen::Index k) {
        return width_at(options.vary[k], x[x.size() - free_count() + k]);
    });
}

bool Problem::is_within_bounds(const ConstVectorView& x) const {
    Eigen::Index next = x.size() - free_count();
    return std::ranges::all_of(options.vary, [&](const Range& range) {
        const double value = x[next++];
        return value >= range.low && value <= range.high;
    });
}

Model Problem::model_at(const ConstVectorView& x) const {
    std::vector<NamedValue> changes;
    for (auto index = x.size() - std::ssize(options.vary); const Range& range : options.vary) {
        changes.push_back({range.name, x[index++]});
    }
    Model changed = model.with(changes);
    if (frame_of(model) == nullptr) return changed;
    if (!lowering.moves) return changed.moving_at(0);
    const auto held = lowering.held_frequency;
    return changed.moving_at(held ? changed.parameter_values()[*held] : x[x.size() - free_count() - 1]);
}

Vector hints_from(const Point& point, const std::vector<double>& values) {
    return point.scales.empty() ? Vector(to_eigen(values).cwiseAbs()) : to_eigen(point.scales);
}

std::string at_parameters(const Model& model) {
    constexpr std::size_t most_listed = 12;
    std::string text;
    for (std::size_t i = 0; i < model.parameters().size(); ++i) {
        if (i == most_listed) return text + ", ...";
        text += fmt::format("{} {} = {:.8g}", i == 0 ? " at" : ",", model.parameters()[i],
                            model.parameter_values()[i]);
    }
    return text;
}

}  // namespace tarry
