// Gauss quadrature that halves its worst panel until a tolerance is met.
#pragma once

#include <tarry/core/quadrature/gauss.hpp>

#include <functional>

namespace tarry {

/// An integrand may itself use this object.
class AdaptiveGauss {
public:
    struct Result {
        double value;
        bool is_rough;  ///< it has missed the tolerance
    };

    /// The tolerance is relative to the integral of the absolute value.
    explicit AdaptiveGauss(double tolerance);

    /// From edge(0) to edge(pieces), with the integrand smooth between each edge and the next.
    Result integrate(std::size_t pieces, const std::function<double(std::size_t)>& edge,
                     const std::function<double(double)>& body);

private:
    struct Panel {
        double low, high;
        double left, right;  ///< the integrals over its halves
        double size;         ///< the integral of the absolute value
        double error;
    };

    double tolerance_;
    QuadratureRule rule_;
    std::vector<Panel> panels_;  ///< a stack
};

}  // namespace tarry
