// Finds a layer that a step has passed over without any of its stages falling into it.
#pragma once

#include <tarry/core/simulation/stepping/accuracy.hpp>

#include <optional>
#include <vector>

namespace tarry::simulation {

/// The rate -s/(1e-9 + s) is -1 on both sides of a layer at s = 0 and a pole beside it, so no estimate of
/// error sees them. But the denominator is smooth, and shows the way. Where a guard varies much among the
/// stages, its least size within the step is sought, and the equations are put to the test there.
class Layers {
public:
    Layers(const Program& program, const Past& past, Dynamics& dynamics, Accuracy& accuracy);

    /// The fraction of the step at which there is one. A method with few stages shows too little of the
    /// guards, so that all are looked at.
    std::optional<double> find(bool has_few_stages);
    /// The guard of a layer that was found in an attempt from the present time.
    [[nodiscard]] std::optional<NodeId> just_ahead() const;

private:
    struct Sample {
        double fraction = 0;
        double value = 0;  ///< of the guard
    };

    /// Its sign at the stages, or 0 if it comes near zero.
    [[nodiscard]] int side_of(std::size_t guard) const;
    [[nodiscard]] bool is_suspect(std::size_t guard) const;
    /// Fills in the values of all guards across the step, and the usual defects.
    void survey();
    [[nodiscard]] Sample surveyed(std::size_t index) const;
    void search();
    /// These two take samples of opposite signs.
    void pass_zero(Sample before, Sample after);
    void search_zero(Sample before, Sample after);
    /// Around a sample that is smaller than its neighbours.
    void search_dip(Sample before, Sample least, Sample after);
    Sample sample_at(double fraction);
    /// Tests the last evaluation, which stands for the part `reach` of the step.
    void test_rates(double fraction, double reach);
    void test_bottom(double fraction);
    /// Tests the state in which the variables that pass zero between two fractions are exactly that.
    void test_at_zero(double before, double after);
    [[nodiscard]] double defect(int channel, double fraction) const;
    /// Of an output in the last evaluation.
    double rounding_of(int output);
    /// Whether the guard reads the channel's present value.
    [[nodiscard]] bool is_moved_by(int channel) const;
    /// Whether the layer is just ahead, and a switch or a breaking point with it, at which the step will be
    /// cut. So it is in x/(abs(x) + 1e-30), whose pole lies only on the extension beyond the switch.
    bool is_at_switch();
    /// Sees that no error of a variable can carry the guard over the layer that has been found.
    void tighten();

    const Program* program_;
    const Past* past_;
    Dynamics* dynamics_;
    Accuracy* accuracy_;
    std::vector<int> sides_;  ///< the sign of each denominator at present, or 0 before the first step
    /// Of each denominator: until this time its zero is known to be a pole. A very short step could not tell.
    std::vector<double> pole_until_;
    std::vector<std::size_t> suspects_;
    std::size_t guard_ = 0;        ///< the one that is being searched
    std::optional<double> layer_;  ///< its fraction, once it has been found
    double found_at_ = unknown;    ///< the start of the last step that had one
    NodeId found_guard_ = 0;
    std::vector<double> surveyed_;  ///< by fraction and then by guard
    /// The second largest in the survey, since one sample may fall into the layer.
    std::vector<double> usual_defects_;
    std::vector<double> largest_defects_;
    std::vector<double> rates_;
    std::vector<double> rounding_;  ///< of each slot, or empty until it is needed
};

}  // namespace tarry::simulation
