// What there is to say of a model's lines: refusals, warnings, and notes for the spec's description.
#pragma once

#include <tarry/core/expression/tokens.hpp>

#include <stdexcept>
#include <string>
#include <vector>

namespace tarry::converting {

struct Place {
    std::string file;
    int line = 0;  ///< 0 for the file as a whole
};

/// The line in hand cannot be converted.
struct Refusal : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Remarks {
public:
    /// One line gets one refusal, however many entries of an array it stands for.
    void refuse(const Place& place, const std::string& cause);
    void warn(const Place& place, const std::string& doubt);
    void note(const std::string& text) { notes_.push_back(text); }

    /// Calls `work`, and puts its Refusal down to `place`.
    void attempt(const Place& place, const auto& work) {
        try {
            work();
        } catch (const Refusal& refusal) {
            refuse(place, refusal.what());
        } catch (const SyntaxError& error) {
            refuse(place, error.what());
        }
    }

    /// Throws a SpecError if anything was refused.
    void raise_any() const;
    [[nodiscard]] std::vector<std::string> warnings() const { return lines_of(warnings_); }
    [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }

private:
    struct Remark {
        Place place;
        std::string text;
    };

    static std::vector<std::string> lines_of(std::vector<Remark> remarks);

    std::vector<Remark> refusals_;
    std::vector<Remark> warnings_;
    std::vector<std::string> notes_;
};

}  // namespace tarry::converting
