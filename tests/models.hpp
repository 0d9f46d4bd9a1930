// Models that several tests share.
#pragma once

#include <tarry/core/model/model.hpp>

#include <string>

namespace tarry::models {

inline Model mackey_glass(double tau) {
    return Model::parse({{"x", "2*x(t - tau)/(1 + x(t - tau)^10) - x"}}, {{"tau", tau}});
}

/// The scalar threshold equation of Humphries, Eremin and Wang.
inline Model threshold(double gamma, const std::string& speed = "(0.1 + 2*x^2)/(1 + x^2)",
                       const std::string& feedback = "1") {
    return Model::parse({{"u", "1.4*exp(-0.2*tau) * V(u)/V(u(t - tau)) * g(u(t - tau)) - gamma*u"}},
                        {{"gamma", gamma}}, {{{"V(x)", speed}, {"g(x)", feedback}}, {{"tau", "V(u)", "1"}}});
}

/// Their equation with two state-dependent delays.
inline Model two_delays(double k1) {
    return Model::parse({{"u", "-4.75*u - k1*u(t - 1.3 - u) - 2.3*u(t - 6 - u)"}}, {{"k1", k1}});
}

/// z' = (0.3 + i - |z|^2) z + 0.2 z(t - 7), which has the orbit r exp(i w t) with w = 1 - 0.2 sin(7 w).
inline Model rotating_wave() {
    return Model::parse({{"x", "(0.3 - r2)*x - y + 0.2*x(t - 7)"}, {"y", "(0.3 - r2)*y + x + 0.2*y(t - 7)"}},
                        {}, {{{"r2", "x^2 + y^2"}}});
}

}  // namespace tarry::models
