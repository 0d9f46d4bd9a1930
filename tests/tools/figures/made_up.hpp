// Results that are written down rather than computed.
#pragma once

#include <tarry/problems/results.hpp>

#include <string>
#include <vector>

namespace made_up {

/// The variables are "u" and those in `more`, and the parameters are gamma = 1 and m = 2.
tarry::Model model(const std::vector<std::string>& more = {});

/// Every variable has the value `u`.
tarry::Point steady(double gamma, double u, int unstable = 0, const tarry::Model& of = model());
/// Every variable rises evenly from `min` to `max`, and falls back.
tarry::Point orbit(double gamma, double min, double max, int unstable = 0, double period = 3);
tarry::Point special(tarry::PointType type, tarry::Point point);

/// One branch in gamma. Its special points are numbered in the order given.
tarry::StepResult branch_step(const std::string& name, const std::vector<tarry::Point>& points,
                              const std::vector<tarry::End>& ends = {tarry::End::bound, tarry::End::bound});
tarry::StepResult single_step(const std::string& name, const std::vector<tarry::Point>& points);

tarry::Results results(const std::vector<tarry::StepResult>& steps, const tarry::Model& of = model());
/// The step "rest" with a Hopf point at gamma = 1, and the step "cycles" with a mark at gamma = 1.5.
tarry::Results hopf_bifurcation();

}  // namespace made_up
