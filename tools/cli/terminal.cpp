#include "terminal.hpp"

#include <tarry/problems/text.hpp>

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace tarry::cli {
namespace {

constexpr std::string_view erase_line = "\r\x1b[K";

void write(std::FILE* stream, std::string_view text) {
    std::fwrite(text.data(), 1, text.size(), stream);
    std::fflush(stream);
}

bool can_redraw() {
    const char* kind = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

/// A line that wrapped could not be erased.
std::string fitted(std::string text) {
    constexpr std::size_t usual_width = 80;
    winsize size{};
    const std::size_t width =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : usual_width;
    std::size_t end = 0;
    for (std::size_t column = 1; column < width && end < text.size(); ++column) {
        end += character_length(std::string_view(text).substr(end));
    }
    text.resize(end);
    return text;
}

}  // namespace

Lines lines_of(std::string_view text) {
    Lines lines;
    while (!text.empty()) {
        lines.emplace_back(text.substr(0, text.find('\n')));
        text.remove_prefix(std::min(lines.back().size() + 1, text.size()));
    }
    return lines;
}

void say(const Lines& lines) {
    for (const std::string& line : lines) write(stdout, printable(line) + '\n');
}

void complain(std::string_view line) {
    write(stderr, printable(line) + '\n');
}

void complain_in_lines(std::string_view text) {
    for (const std::string& line : lines_of(text)) complain(line);
}

void warn(const std::string& warning) {
    complain("warning: " + warning);
}

ProgressLine::ProgressLine(bool wanted) : shown_(wanted && can_redraw()) {}

bool ProgressLine::is_due() const {
    constexpr std::chrono::milliseconds pause(100);
    return shown_ && std::chrono::steady_clock::now() - written_ > pause;
}

void ProgressLine::show(std::string_view text) {
    if (shown_) write(stderr, std::string(erase_line) + fitted(printable(text)));
    written_ = std::chrono::steady_clock::now();
}

void ProgressLine::clear() {
    show("");
}

}  // namespace tarry::cli
