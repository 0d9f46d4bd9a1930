#include <tarry/core/model/names/mistake_list.hpp>

#include <algorithm>
#include <map>

namespace tarry {
namespace {

/// Each costs a search for the nearest name.
constexpr std::size_t max_model_mistakes = 60;

std::string subject_of(const Path& path) {
    static const std::map<std::string, std::string> subjects{
        {"equations", "equation for "}, {"algebraic", "equation for "},
        {"define", "definition of "},   {"parameters", "parameter "},
        {"delays", "delay "},           {"outputs", "output "},
        {"indices", "index "},          {"tables", "table "}};
    const auto subject = path.size() < 2 ? subjects.end() : subjects.find(path[0]);
    return subject == subjects.end() ? "" : subject->second + path[1] + ": ";
}

}  // namespace

void MistakeList::add(const Path& path, std::size_t offset, const std::string& cause) {
    if (!has(path, offset)) mistakes_.push_back({path, offset, subject_of(path) + cause});
    if (mistakes_.size() == max_model_mistakes) throw_if_any();
}

void MistakeList::give_up(const Path& path, const std::string& cause) {
    mistakes_ = {{path, 0, subject_of(path) + cause + ". Simplify the model."}};
    throw ModelError(mistakes_);
}

bool MistakeList::has(const Path& path, std::size_t offset) const {
    return std::ranges::any_of(
        mistakes_, [&](const Mistake& other) { return other.offset == offset && other.path == path; });
}

void MistakeList::throw_if_any() const {
    if (!mistakes_.empty()) throw ModelError(mistakes_);
}

}  // namespace tarry
