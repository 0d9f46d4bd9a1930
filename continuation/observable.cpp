#include <tarry/continuation/observable.hpp>
#include <tarry/continuation/outputs.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace tarry {

Observable::Observable(const Model& model, const std::string& name) {
    const auto is_among = [&](const std::vector<std::string>& names, std::string_view wanted) {
        index_ = std::ranges::find(names, wanted) - names.begin();
        return index_ < names.size();
    };
    std::string_view measured = name;
    if (is_among(model.parameters(), name)) {
        kind_ = Kind::parameter;
        return;
    }
    if (name.ends_with(')') && (name.starts_with("min(") || name.starts_with("max("))) {
        kind_ = name.starts_with("min") ? Kind::min : Kind::max;
        measured = measured.substr(4, name.size() - 5);
    } else {
        kind_ = name == "period" ? Kind::period : Kind::state;
        if (name == "rotation_number") kind_ = Kind::rotation_number;
    }
    if (is_among(model.variables(), measured)) return;
    if (is_among(model.outputs(), measured)) {
        meter_ = std::make_shared<const OutputMeter>(model);
    } else if (name == "frequency" && model.frequency()) {
        kind_ = Kind::frequency;
    } else if (kind_ == Kind::period || kind_ == Kind::rotation_number) {
        index_ = std::string::npos;
    } else {
        throw std::invalid_argument(name + " is no parameter, variable, output, extreme or period");
    }
}

template <class Motion>
double Observable::extreme_of(const Point& point, const Motion& motion) const {
    if (meter_ == nullptr) return (kind_ == Kind::min ? motion.min : motion.max)[index_];
    if (!motion.output_min.empty())
        return (kind_ == Kind::min ? motion.output_min : motion.output_max)[index_];
    Point measured = point;
    meter_->measure(measured);
    return (*this)(measured);
}

double Observable::operator()(const Point& point) const {
    if (kind_ == Kind::parameter) return point.model.parameter_values()[index_];
    if (kind_ == Kind::frequency) return point.model.frequency().value();
    const Orbit* orbit = point.orbit();
    const Torus* torus = point.torus();
    if (kind_ == Kind::period && orbit != nullptr) return orbit->period;
    if (kind_ == Kind::rotation_number && torus != nullptr) return torus->rotation_number();
    const bool is_extreme = kind_ == Kind::min || kind_ == Kind::max;
    if (is_extreme != (point.steady() == nullptr) || index_ == std::string::npos)
        return std::numeric_limits<double>::quiet_NaN();
    if (is_extreme) return orbit != nullptr ? extreme_of(point, *orbit) : extreme_of(point, *torus);
    if (meter_ == nullptr) return point.steady()->state[index_];
    if (!point.steady()->outputs.empty()) return point.steady()->outputs[index_];
    Point measured = point;
    meter_->measure(measured);
    return (*this)(measured);
}

double Observable::scale(const Point& point) const {
    const bool is_variable = kind_ != Kind::parameter && kind_ != Kind::frequency && kind_ != Kind::period &&
                             kind_ != Kind::rotation_number && meter_ == nullptr;
    return is_variable && !point.scales.empty() ? point.scales[index_] : 0;
}

}  // namespace tarry
