// Chooses the points of a curve at which the coefficient of its normal form is computed.
//
// That costs as much as the rest of a point. So the coefficient has steps of its own, which span several
// points while it is far from 0 and follows its trend.
#pragma once

#include <optional>
#include <vector>

namespace tarry {

class FormSchedule {
public:
    /// The coefficient at the end of a further step, if its trend leaves no doubt of its sign there.
    [[nodiscard]] std::optional<double> foreseen(double length) const;
    /// The curve has advanced by such a step.
    void skip(double length);
    /// It has advanced to a point with this coefficient.
    void record(double length, double coefficient);

private:
    struct Sample {
        double position;
        double coefficient;
    };

    std::vector<Sample> samples_;  ///< the last three, of one sign
    double position_ = 0;
    int skipped_ = 0;  ///< since the last of them
};

}  // namespace tarry
