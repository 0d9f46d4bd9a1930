#include "table.hpp"

#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace tarry::job {
namespace {

/// The signs before the decimal point of a number, or 0 for other text.
std::size_t whole_part(std::string_view cell) {
    if (cell.find_first_not_of("0123456789.+-e") != std::string_view::npos) return 0;
    return std::min(cell.find_first_of(".e"), cell.size());
}

void align_column(std::vector<Row>& rows, std::size_t column) {
    std::size_t point = 0;
    for (const Row& row : rows) point = std::max(point, whole_part(row[column]));
    std::size_t width = 0;
    for (Row& row : rows) {
        std::string& cell = row[column];
        cell = printable(cell);
        if (whole_part(cell) > 0) cell.insert(0, point - whole_part(cell), ' ');
        width = std::max(width, character_count(cell));
    }
    for (Row& row : rows) row[column].append(width - character_count(row[column]), ' ');
}

}  // namespace

std::string number(double value) {
    // Adding zero turns -0 into 0.
    return fmt::format("{:.8g}", value + 0.0);
}

void append(Lines& lines, const Lines& more) {
    lines.insert(lines.end(), more.begin(), more.end());
}

Lines wrapped(const std::string& text) {
    constexpr std::size_t width = 100;
    Lines lines{" "};
    std::istringstream words(text);
    for (std::string word; words >> word;) {
        if (character_count(lines.back()) + character_count(word) >= width) lines.emplace_back("   ");
        lines.back() += ' ' + word;
    }
    return lines;
}

Lines aligned(std::vector<Row> rows) {
    for (std::size_t column = 0; !rows.empty() && column < rows.front().size(); ++column)
        align_column(rows, column);
    Lines lines;
    for (const Row& row : rows) {
        std::string& line = lines.emplace_back();
        for (const std::string& cell : row) line += "  " + cell;
        line.erase(line.find_last_not_of(' ') + 1);
    }
    return lines;
}

}  // namespace tarry::job
