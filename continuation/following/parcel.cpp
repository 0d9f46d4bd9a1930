#include <tarry/continuation/following/parcel.hpp>

#include <algorithm>
#include <cstring>
#include <stdexcept>
#include <type_traits>

namespace tarry {
namespace {

/// One description of each type serves both ways: passing a value appends it to the bytes when packing, and
/// overwrites it when unpacking. Structs are taken apart by bindings, so a new member does not compile until
/// it is named here.
class Parcel {
public:
    Parcel() = default;
    Parcel(std::string_view bytes, const Model& model) : unread_(bytes), model_(&model) {}

    template <class Value>
    std::string pack(Value& value) {
        pass(value);
        return std::move(written_);
    }

    template <class Value>
    Value unpack() {
        auto value = blank<Value>();
        pass(value);
        require_whole(unread_.empty());
        return value;
    }

private:
    [[nodiscard]] bool unpacks() const { return model_ != nullptr; }

    static void require_whole(bool is_whole) {
        if (!is_whole) throw std::invalid_argument("a branch was damaged on its way between processes");
    }

    template <class Value>
    [[nodiscard]] Value blank() const {
        if constexpr (std::is_same_v<Value, Point>) {
            return Point{*model_};
        } else if constexpr (std::is_same_v<Value, Errand>) {
            return Errand{blank<Point>()};
        } else {
            return Value{};
        }
    }

    template <class... Values>
    void pass_all(Values&... values) {
        (pass(values), ...);
    }

    /// Every item takes at least a byte.
    std::size_t passed_size(std::size_t size) {
        pass(size);
        require_whole(!unpacks() || size <= unread_.size());
        return size;
    }

    template <class Number>
    requires std::is_arithmetic_v<Number> || std::is_enum_v<Number>
    void pass(Number& number) {
        if (unpacks()) {
            require_whole(unread_.size() >= sizeof number);
            std::memcpy(&number, unread_.data(), sizeof number);
            unread_.remove_prefix(sizeof number);
        } else {
            written_.append(reinterpret_cast<const char*>(&number), sizeof number);
        }
    }

    void pass(std::complex<double>& number) {
        std::array parts{number.real(), number.imag()};
        pass(parts);
        number = {parts[0], parts[1]};
    }

    void pass(std::string& text) {
        text.resize(passed_size(text.size()));
        for (char& letter : text) pass(letter);
    }

    void pass(Vector& numbers) {
        numbers.resize(static_cast<Eigen::Index>(passed_size(numbers.size())));
        for (double& number : numbers) pass(number);
    }

    template <class Item, std::size_t size>
    void pass(std::array<Item, size>& items) {
        for (Item& item : items) pass(item);
    }

    template <class Item>
    void pass(std::vector<Item>& items) {
        const std::size_t size = passed_size(items.size());
        if (unpacks()) items.assign(size, blank<Item>());
        for (Item& item : items) pass(item);
    }

    template <class Item>
    void pass(std::pair<std::string, Item>& named) {
        pass_all(named.first, named.second);
    }

    template <class Item>
    void pass(std::map<std::string, Item>& items) {
        std::vector<std::pair<std::string, Item>> list(items.begin(), items.end());
        pass(list);
        items = {list.begin(), list.end()};
    }

    template <class Item>
    void pass(std::optional<Item>& item) {
        bool is_there = item.has_value();
        pass(is_there);
        if (!is_there) return;
        if (unpacks()) item = blank<Item>();
        pass(*item);
    }

    template <class... Kinds>
    void pass(std::variant<Kinds...>& value) {
        std::size_t index = value.index();
        pass(index);
        require_whole(index < sizeof...(Kinds));
        if (unpacks()) value = std::array{std::variant<Kinds...>(blank<Kinds>())...}[index];
        std::visit([this](auto& held) { this->pass(held); }, value);
    }

    void pass(Model& model) {
        std::vector<double> values = model.parameter_values();
        std::optional<double> frequency = model.frequency();
        pass_all(values, frequency);
        if (!unpacks()) return;
        require_whole(values.size() == model.parameters().size());
        std::vector<NamedValue> named;
        for (const std::string& name : model.parameters()) named.push_back({name, values[named.size()]});
        model = model.with(named);
        if (frequency) model = model.moving_at(*frequency);
    }

    void pass(PiecewisePolynomial& profile) {
        std::vector<double> mesh = profile.mesh();
        int degree = profile.degree();
        std::vector<double> values;
        for (int k = 0; k < profile.components(); ++k)
            std::ranges::copy(profile.values(k), std::back_inserter(values));
        pass_all(mesh, degree, values);
        if (unpacks() && !values.empty()) profile = {std::move(mesh), degree, std::move(values)};
    }

    void pass(SteadyState& steady) {
        auto& [state, delays, roots, outputs] = steady;
        pass_all(state, delays, roots, outputs);
    }

    void pass(Orbit& orbit) {
        auto& [period, profile, min, max, l2, multipliers, trivial, error, output_min, output_max, output_l2,
               turns] = orbit;
        pass_all(period, profile, min, max, l2, multipliers, trivial, error, output_min, output_max,
                 output_l2, turns);
    }

    void pass(Torus& torus) {
        auto& [frequencies, modes, coefficients, min, max, l2, exponents, error, output_min, output_max,
               output_l2] = torus;
        pass_all(frequencies, modes, coefficients, min, max, l2, exponents, error, output_min, output_max,
                 output_l2);
    }

    void pass(Special& special) {
        auto& [type, omega, angle, form, tangent, curve, meaning, omega2, unfolding, rays, resonance, saddle,
               parameter_error, form_errors, criticality, multiplicity, saddles, quantity, index] = special;
        pass_all(type, omega, angle, form, tangent, curve, meaning, omega2, unfolding, rays, resonance,
                 saddle, parameter_error, form_errors, criticality, multiplicity, saddles, quantity, index);
    }

    void pass(Point& point) {
        auto& [model, solution, unstable, special, scales, uncertain, errors, essential, counted] = point;
        pass_all(model, solution, unstable, special, scales, uncertain, errors, essential, counted);
    }

    void pass(BranchStatistics& statistics) {
        auto& [steps, rejected, iterations] = statistics;
        pass_all(steps, rejected, iterations);
    }

    void pass(Branch& branch) {
        auto& [kind, points, special, ends, warnings, varied, statistics] = branch;
        pass_all(kind, points, special, ends, warnings, varied, statistics);
    }

    void pass(Traced& traced) {
        auto& [branch, visits, left_sideways, is_second_edge] = traced;
        pass_all(branch, visits, left_sideways, is_second_edge);
    }

    void pass(Scheduler::Refusal& refusal) {
        auto& [cause, none_exists] = refusal;
        pass_all(cause, none_exists);
    }

    void pass(Start& start) {
        auto& [point, way, curve, second, beside] = start;
        pass_all(point, way, curve, second, beside);
    }

    void pass(Range& range) {
        auto& [name, low, high] = range;
        pass_all(name, low, high);
    }

    void pass(NamedValue& named) {
        auto& [name, value] = named;
        pass_all(name, value);
    }

    void pass(MeshSize& mesh) {
        auto& [intervals, degree] = mesh;
        pass_all(intervals, degree);
    }

    void pass(Options& options) {
        auto& [vary, mark, max_points, max_step, max_period, tolerance, roots, linearisation, mesh,
               dummy_delays, max_delay, progress, threads, held_frequency, frequencies] = options;
        pass_all(vary, mark, max_points, max_step, max_period, tolerance, roots, linearisation, mesh,
                 dummy_delays, max_delay, held_frequency, frequencies);
    }

    void pass(Errand& errand) {
        auto& [start, options, watched, scans] = errand;
        pass_all(start, options, watched, scans);
    }

    std::string written_;
    std::string_view unread_;
    const Model* model_ = nullptr;
};

}  // namespace

std::string packed(Errand errand) {
    return Parcel().pack(errand);
}

std::string packed(Scheduler::Outcome outcome) {
    return Parcel().pack(outcome);
}

Errand unpacked_errand(std::string_view bytes, const Model& model) {
    return Parcel(bytes, model).unpack<Errand>();
}

Scheduler::Outcome unpacked_outcome(std::string_view bytes, const Model& model) {
    return Parcel(bytes, model).unpack<Scheduler::Outcome>();
}

}  // namespace tarry
