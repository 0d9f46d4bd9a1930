// Finds the first time at which one of several functions turns negative, however briefly.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace tarry::simulation {

/// Walks with a stride that resolves the functions, and that it keeps from one search to the next. Wherever
/// a function bends enough to dip below zero between samples, it looks closer.
class Scanner {
public:
    /// Fills in the value of each function. Values that are not finite are passed over.
    using Sampler = std::function<void(double time, std::span<double> values)>;

    explicit Scanner(std::size_t functions = 0);

    /// A time just beyond the first zero on the way from `from` to `to`, which may lie backwards.
    std::optional<double> first_negative(double from, double to, const Sampler& sample);

private:
    struct Point {
        double time = 0;
        std::vector<double> values;

        void move_to(double when, const Sampler& sample);
        [[nodiscard]] bool negative() const;
    };

    std::optional<double> search(const Point& first, const Point& middle, const Point& last, int depth,
                                 const Sampler& sample);
    double locate(const Point& first, const Point& last, const Sampler& sample);

    double stride_ = 0;
    double resolution_ = 0;
    int closer_looks_ = 0;  ///< within this stride
    std::vector<Point> stride_points_;
    std::vector<Point> middles_;  ///< one for each depth of the search
    Point before_, beyond_, trial_;
};

}  // namespace tarry::simulation
