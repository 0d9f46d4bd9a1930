#include <tarry/problems/converting/source.hpp>
#include <tarry/problems/reading/encoding.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <fstream>

namespace tarry::converting {
namespace {

constexpr int max_includes = 64;
/// Of the statements with their arrays written out.
constexpr std::size_t max_statements = 50'000;
constexpr int max_index = 1'000'000;
constexpr auto nowhere = std::string::npos;

struct Span {
    int first = 0;
    int last = 0;
};

std::optional<int> index_in(std::string_view text) {
    text = trimmed(text);
    int value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool is_whole = error == std::errc() && end == text.data() + text.size();
    return is_whole && value >= -max_index && value <= max_index ? std::optional(value) : std::nullopt;
}

/// Replaces the line's [1..9], if it has one, by [j].
std::optional<Span> take_span(std::string& line) {
    const auto dots = line.find("..");
    const auto open = dots == nowhere ? nowhere : line.rfind('[', dots);
    if (open == nowhere) return std::nullopt;
    const auto close = line.find(']', dots);
    const auto first = index_in(line.substr(open + 1, dots - open - 1));
    const auto last = close == nowhere ? std::nullopt : index_in(line.substr(dots + 2, close - dots - 2));
    if (!first || !last) throw Refusal("an array's range must be two whole numbers, as in x[1..9].");
    line.replace(open + 1, close - open - 1, "j");
    if (line.find("..") != nowhere) throw Refusal("a line can have only one range such as [1..9].");
    return Span{*first, *last};
}

long long subscript_value(std::string text, std::optional<int> j) {
    std::erase(text, ' ');
    text = keyword_of(text);
    if (const auto number = index_in(text)) return *number;
    if (j && text == "j") return *j;
    if (const auto number =
            j && text.size() > 2 && text[0] == 'j' ? index_in(text.substr(2)) : std::nullopt) {
        if (text[1] == '+') return *j + *number;
        if (text[1] == '-') return *j - *number;
        if (text[1] == '*') return static_cast<long long>(*j) * *number;
    }
    throw Refusal(
        fmt::format("the subscript [{}] is not understood. XPPAUT knows [3], and within an array [j], [j+1], "
                    "[j-1] and [j*2].",
                    text));
}

/// Whether the bracket at `open` is that of int[mu]{...}.
bool opens_integral(const std::string& line, std::size_t open) {
    const auto close = line.find(']', open);
    return open >= 3 && keyword_of(line.substr(open - 3, 3)) == "int" && close != nowhere &&
           trimmed(std::string_view(line).substr(close + 1)).starts_with('{');
}

std::string with_subscripts(const std::string& line, std::optional<int> j) {
    std::string written;
    for (std::size_t at = 0; at < line.size(); ++at) {
        if (line[at] != '[' || opens_integral(line, at)) {
            written += line[at];
            continue;
        }
        const auto close = line.find(']', at);
        if (close == nowhere) throw Refusal("a ] is missing.");
        written += fmt::to_string(subscript_value(line.substr(at + 1, close - at - 1), j));
        at = close;
    }
    return written;
}

bool is_comment(std::string_view line) {
    return line.starts_with('#') || line.starts_with('"');
}

/// Text from a web page has spaces that do not break.
std::string with_plain_spaces(std::string_view text) {
    constexpr std::string_view unbreakable = "\u00A0";
    std::string plain;
    while (!text.empty()) {
        const bool is_unbreakable = text.starts_with(unbreakable);
        plain += is_unbreakable || text[0] == '\t' ? ' ' : text[0];
        text.remove_prefix(is_unbreakable ? unbreakable.size() : 1);
    }
    return plain;
}

std::vector<Statement> joined_lines(std::string_view text, const std::string& file, Remarks& remarks) {
    std::vector<Statement> lines;
    bool continues = false;
    for (int number = 1; !text.empty(); ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        if (!continues) {
            lines.push_back({{file, number}});
        } else if (is_comment(trimmed(lines.back().text)) && !trimmed(line).empty() &&
                   !is_comment(trimmed(line))) {
            remarks.warn({file, number},
                         "XPPAUT takes this line as part of the comment above, which has a \\.");
        }
        const auto slash = line.find('\\');
        continues = slash != nowhere;
        const bool is_text = is_comment(trimmed(lines.back().text.empty() ? line : lines.back().text));
        const std::string_view after = continues ? trimmed(line.substr(slash + 1)) : "";
        if (!is_text && !after.empty() && !is_comment(after) && after != "\\")
            remarks.refuse({file, number}, "a \\ continues a line, and must end it.");
        lines.back().text += is_text ? line : line.substr(0, slash);
    }
    for (Statement& line : lines) line.text = std::string(trimmed(line.text));
    return lines;
}

class SourceReader {
public:
    SourceReader(const Folder& folder, Remarks& remarks) : folder_(folder), remarks_(remarks) {}

    void read(std::string_view bytes, const std::string& file, bool is_included) {
        size_ += bytes.size();
        for (Statement& line : joined_lines(with_plain_spaces(reading::decode(bytes).text), file, remarks_)) {
            const std::string word = keyword_of(line.text.substr(0, line.text.find(' ')));
            const bool ends = word == "done" || word == "d" || (is_included && word == "#done");
            if (ends && line.text.find('=') == nowhere) break;
            remarks_.attempt(line.place, [&] { word == "#include" ? include(line) : take(line); });
        }
        if (block_) remarks_.refuse(block_->place, "this block has no line % to end it.");
    }

    Source source;

private:
    struct Block {
        Place place;
        Span span;
        std::vector<Statement> lines;
    };

    void include(const Statement& line) {
        if (++includes_ > max_includes || size_ > max_model_size)
            throw Refusal("too much is included. Does a file include itself?");
        const std::string name(trimmed(line.text.substr(std::string_view("#include").size())));
        const std::string bytes = companion_file(name, folder_);
        read(bytes, (*folder_ / name).string(), true);
    }

    void take_comment(std::string_view text) {
        text = trimmed(text.substr(std::min(text.find_first_not_of("#\""), text.size())));
        if (text.find_first_not_of("-=*#_ ") == nowhere) return;
        if (source.title.empty() && source.statements.empty()) {
            source.title = text;
        } else {
            source.comments.emplace_back(text);
        }
    }

    void take(Statement& line) {
        if (is_comment(line.text)) return take_comment(line.text);
        // Within braces # is a convolution, and in an option it begins a colour.
        for (auto at = line.text.find('#'); at != nowhere; at = line.text.find('#', at + 1)) {
            const std::string_view before = std::string_view(line.text).substr(0, at);
            if (before.ends_with('=') || std::ranges::count(before, '{') > std::ranges::count(before, '}'))
                break;
            source.comments.push_back(line.text);
            line.text = std::string(trimmed(before));
        }
        if (line.text.empty()) return;
        if (printable(line.text) != line.text)
            throw Refusal("this line has a control character, such as a terminal's code for a colour.");
        if (line.text.starts_with('%')) return switch_block(line);
        if (block_) return block_->lines.push_back(line);
        const auto span = take_span(line.text);
        line.starts_array = line.text.find("](0)") != nowhere;
        span ? repeat({line}, *span) : add(line, std::nullopt);
    }

    void switch_block(Statement& line) {
        if (block_) {
            const Block block = std::move(*block_);
            block_.reset();
            return repeat(block.lines, block.span);
        }
        const auto span = take_span(line.text);
        if (!span) throw Refusal("% begins a block such as %[1..9]. A comment begins with #.");
        block_ = Block{line.place, *span};
    }

    void repeat(const std::vector<Statement>& lines, Span span) {
        const int step = span.last < span.first ? -1 : 1;
        for (int j = span.first; !lines.empty() && j != span.last + step; j += step) {
            for (const Statement& line : lines) add(line, j);
        }
    }

    void add(const Statement& line, std::optional<int> j) {
        written_ += line.text.size();
        if (source.statements.size() >= max_statements || written_ > max_model_size)
            throw Refusal("with its arrays written out the model is too large for a spec.");
        remarks_.attempt(line.place, [&] {
            source.statements.push_back({line.place, with_subscripts(line.text, j), line.starts_array});
        });
    }

    const Folder& folder_;
    Remarks& remarks_;
    std::optional<Block> block_;
    int includes_ = 0;
    std::size_t size_ = 0;
    std::size_t written_ = 0;
};

}  // namespace

Source read_source(std::string_view bytes, const std::string& file_name, const Folder& folder,
                   Remarks& remarks) {
    SourceReader reader(folder, remarks);
    reader.read(bytes, file_name, false);
    return std::move(reader.source);
}

std::optional<std::string> beginning_of(const std::filesystem::path& file, std::size_t most) {
    std::ifstream stream(file, std::ios::binary);
    if (!stream) return std::nullopt;
    std::string bytes(most, '\0');
    stream.read(bytes.data(), std::ssize(bytes));
    if (stream.bad()) return std::nullopt;
    bytes.resize(static_cast<std::size_t>(stream.gcount()));
    return bytes;
}

std::string companion_file(std::string_view name, const Folder& folder) {
    namespace fs = std::filesystem;
    const auto refusal = [&](std::string_view cause) {
        return Refusal(fmt::format("the file \"{}\" {}", name, cause));
    };
    if (!folder) throw refusal("cannot be read, since the model has no folder.");
    std::error_code error;
    const fs::path root = fs::canonical(*folder / ".", error);
    const fs::path file = fs::weakly_canonical(root / name, error);
    if (error || std::ranges::mismatch(root, file).in1 != root.end())
        throw refusal("is outside the model's folder. Copy it there.");
    const auto bytes = is_regular_file(file, error) ? beginning_of(file, max_model_size + 1) : std::nullopt;
    if (!bytes) throw refusal("cannot be read. Put it beside the model.");
    if (bytes->size() > max_model_size) throw refusal("is larger than 4 MB.");
    return *bytes;
}

}  // namespace tarry::converting
