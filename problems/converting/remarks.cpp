#include <tarry/problems/converting/remarks.hpp>
#include <tarry/problems/spec.hpp>
#include <tarry/problems/text.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <tuple>

namespace tarry::converting {
namespace {

/// As many as a spec's mistakes.
constexpr std::size_t max_refusals = 50;

bool is_same(const Place& a, const Place& b) {
    return a.line == b.line && a.file == b.file;
}

}  // namespace

void Remarks::refuse(const Place& place, const std::string& cause) {
    if (std::ranges::any_of(refusals_, [&](const Remark& each) { return is_same(each.place, place); }))
        return;
    refusals_.push_back({place, cause});
    if (refusals_.size() == max_refusals) raise_any();
}

void Remarks::warn(const Place& place, const std::string& doubt) {
    const auto is_told = [&](const Remark& each) { return is_same(each.place, place) && each.text == doubt; };
    if (std::ranges::none_of(warnings_, is_told)) warnings_.push_back({place, doubt});
}

void Remarks::raise_any() const {
    if (!refusals_.empty()) throw SpecError(fmt::to_string(fmt::join(lines_of(refusals_), "\n")));
}

std::vector<std::string> Remarks::lines_of(std::vector<Remark> remarks) {
    std::ranges::stable_sort(remarks, {},
                             [](const Remark& each) { return std::tie(each.place.file, each.place.line); });
    std::vector<std::string> lines;
    for (const auto& [place, text] : remarks) {
        const std::string line = place.line > 0 ? fmt::format(":{}", place.line) : "";
        lines.push_back(printable(fmt::format("{}{}: {}", place.file, line, text)));
    }
    return lines;
}

}  // namespace tarry::converting
