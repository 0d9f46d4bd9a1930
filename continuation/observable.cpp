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
    }
    if (is_among(model.variables(), measured)) return;
    if (is_among(model.outputs(), measured)) {
        meter_ = std::make_shared<const OutputMeter>(model);
    } else if (kind_ == Kind::period) {
        index_ = std::string::npos;
    } else {
        throw std::invalid_argument(name + " is no parameter, variable, output, extreme or period");
    }
}

double Observable::operator()(const Point& point) const {
    if (kind_ == Kind::parameter) return point.model.parameter_values()[index_];
    const Orbit* orbit = point.orbit();
    if (kind_ == Kind::period && orbit != nullptr) return orbit->period;
    const bool is_extreme = kind_ == Kind::min || kind_ == Kind::max;
    if (is_extreme != (orbit != nullptr) || index_ == std::string::npos)
        return std::numeric_limits<double>::quiet_NaN();
    if (meter_ == nullptr)
        return orbit == nullptr ? point.steady()->state[index_]
                                : (kind_ == Kind::min ? orbit->min : orbit->max)[index_];
    if ((orbit == nullptr ? point.steady()->outputs : orbit->output_min).empty()) {
        Point measured = point;
        meter_->measure(measured);
        return (*this)(measured);
    }
    return orbit == nullptr ? point.steady()->outputs[index_]
                            : (kind_ == Kind::min ? orbit->output_min : orbit->output_max)[index_];
}

double Observable::scale(const Point& point) const {
    const bool is_variable = kind_ != Kind::parameter && kind_ != Kind::period && meter_ == nullptr;
    return is_variable && !point.scales.empty() ? point.scales[index_] : 0;
}

}  // namespace tarry
