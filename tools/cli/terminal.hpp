// All that the program prints goes through here, so that no control character of a user's text gets out.
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

namespace tarry::cli {

using Lines = std::vector<std::string>;

Lines lines_of(std::string_view text);

/// To standard output.
void say(const Lines& lines);

/// To standard error.
void complain(std::string_view line);
void complain_in_lines(std::string_view text);
void warn(const std::string& warning);

/// A line of standard error that is written over and over. It shows only on a terminal.
class ProgressLine {
public:
    explicit ProgressLine(bool wanted);

    /// Whether the line is shown, and has stood long enough to be read.
    [[nodiscard]] bool is_due() const;
    void show(std::string_view text);
    void clear();

private:
    bool shown_;
    std::chrono::steady_clock::time_point written_;
};

}  // namespace tarry::cli
